"""What must hold for any member."""

import csv
import gc
import io
import json
import weakref

import numpy as np
import pytest
from helpers import BEAM, CODES, SCHEDULE, member
from hypothesis import given, settings
from hypothesis import strategies as st

import soffit
from soffit.analysis.deflection.averaging import InertiaMethod
from soffit.api.members import calculation_of
from soffit.api.schedules import of_members
from soffit.model.batch import batchable
from soffit.reading.member.file import data_of

SUPPORTS = ["simple", "cantilever", "propped", "fixed", "one end continuous", "both ends continuous"]
INCH, KIP = 25.4, 4448.2216152605


@st.composite
def members(draw, most_spans=3):
    def number(low, high):
        return draw(st.floats(low, high))

    count = draw(st.integers(1, most_spans))
    lengths = [f"{number(3, 9)} m" for _ in range(count)]
    ends = [draw(st.sampled_from(["pin", "fixed"])), *["pin"] * (count - 1), draw(st.sampled_from(["pin", "free"]))]
    keys = BEAM | {
        "code": draw(st.sampled_from(CODES)),
        "span": lengths,
        "supports": ends if count > 1 else draw(st.sampled_from(SUPPORTS)),
        "h": f"{number(400, 740)} mm",
        "fc": f"{number(20, 60)} MPa",
        "bottom": draw(st.sampled_from(["2Ø16", "4Ø25", ["4Ø20", "2Ø16"]])),
        "top": draw(st.sampled_from(["2Ø20", "4Ø25"])),
        "dead": f"{number(0.5, 30)} kN/m",
        "live": f"{number(0.5, 30)} kN/m",
        "history": draw(st.sampled_from(["first loading", "preloaded"])),
        "self_weight": True,
        "units": "SI",
    }
    return keys | draw(st.sampled_from([{}, {"bf": "900 mm", "hf": "100 mm"}]))


def numbers(result):
    def walk(value):
        if isinstance(value, dict | list):
            for item in value.values() if isinstance(value, dict) else value:
                yield from walk(item)
        elif isinstance(value, float):
            yield value

    return list(walk(result.to_dict()))


@given(members())
def test_si_and_us_input_agree_under_the_same_constants(keys):
    sizes = {"m": (1000 / INCH / 12, "ft"), "mm": (1 / INCH, "in"), "MPa": (INCH**2 / KIP, "ksi")}
    sizes["kN/m"] = 12 * INCH / KIP, "klf"

    def converted(value):
        if isinstance(value, list):
            return [converted(item) for item in value]
        figure, _, unit = str(value).partition(" ")
        return f"{float(figure) * sizes[unit][0]!r} {sizes[unit][1]}" if unit in sizes else value

    metric, customary = soffit.check(keys), soffit.check({key: converted(value) for key, value in keys.items()})
    assert customary.status == metric.status
    assert numbers(customary) == pytest.approx(numbers(metric), rel=1e-6, abs=1e-6)


@given(members(most_spans=1), st.sampled_from(["dead", "live"]))
def test_more_load_never_deflects_less(keys, load):
    columns = soffit.sweep(keys, {load: (np.linspace(0.5, 60, 25), "kN/m")}, estimate=True)
    for name in ("deflection_immediate", "deflection_total", "estimate_immediate", "estimate_total"):
        assert (np.diff(columns[name]) >= -1e-6).all()


@settings(max_examples=15)
@given(members(), st.lists(members(), min_size=2, max_size=4))
def test_a_batch_equals_its_members_one_at_a_time(first, others):
    numeric = ("h", "fc", "dead", "live", "bottom", "top")
    alike = [first | {key: other[key] for key in numeric} for other in others]
    batch = [soffit.Member(keys, governs=True) for keys in (first, *alike, *others)]
    for together, entry in zip(of_members(batch), batch, strict=True):
        alone = soffit.check(entry)
        assert (together.status, together.warnings) == (alone.status, alone.warnings)
        assert numbers(together) == pytest.approx(numbers(alone), rel=1e-6, abs=1e-7)


@pytest.mark.parametrize("code", ["ACI 318-19", "CSA A23.3-14", "KDS 14 20 30", "EC2"])
@pytest.mark.parametrize("supports", ["simple", "cantilever", "fixed"])
def test_shapes_and_limits_share_a_batch(code, supports):
    flange = {"bf": "1500 mm", "hf": "120 mm"}
    shapes = [{}, flange, flange | {"shape": "L"}, {"shape": "inverted T", "bf": "500 mm", "hf": "150 mm"}]
    shared = {"code": code, "supports": supports, "top": "4Ø25", "camber": "5 mm", "attached_after": "3 months"}
    shared |= {"span": "2.5 m" if supports == "cantilever" else "8 m", "tributary_width": "3 m"}
    limits = ["floor", "damageable", "roof", "non-damageable", "traffic"]
    batch = [soffit.Member(BEAM | shared | shape | {"limit": limit}) for shape in shapes for limit in limits]
    assert len(batchable([data_of(entry) for entry in batch])) == 1
    for together, entry in zip(of_members(batch), batch, strict=True):
        alone = soffit.check(entry, estimate=False)
        assert together.status != "error"
        assert (together.status, together.warnings) == (alone.status, alone.warnings)
        assert together.assumptions == alone.assumptions
        assert numbers(together) == pytest.approx(numbers(alone), rel=1e-6, abs=1e-7)


@given(members())
def test_a_member_written_out_reads_back_the_same(keys):
    member = soffit.Member(keys)
    assert soffit.Member.from_toml(member.to_toml()) == member


JUNK = st.recursive(
    st.one_of(
        st.text(max_size=12), st.floats(), st.integers(), st.booleans(), st.sampled_from(["1 m", "4Ø25", "5 kN"])
    ),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["1", "at", "d", "bars", "top"]), inner)
    ),
    max_leaves=5,
)
KEYS = [*BEAM, "point", "partial", "stages", "moments.total", "methods", "limit", "spans", "joints", "bars", "time"]


@settings(max_examples=400)
@given(st.sampled_from(KEYS), JUNK, st.booleans())
def test_any_value_gives_a_clear_error_or_finite_figures(key, value, continuous):
    keys = BEAM | ({"span": ["6 m", "6 m"], "supports": "continuous", "top": "4Ø25"} if continuous else {})
    try:
        outcome = json.dumps(soffit.check(keys | {key: value}).to_dict(), allow_nan=False)
    except soffit.InputError as error:
        outcome = all(problem.message for problem in error.problems) and error.problems
    assert outcome


CELLS = [
    "",
    "-",
    "0",
    "1;2",
    "=1",
    "1,200",
    "²",
    "D",
    "Size",
    "%",
    "span.1 (m)",
    "bars.bottom.2",
    "As (mm2)",
    "M dead (kNm)",
]


@settings(max_examples=150)
@given(st.lists(st.tuples(st.integers(0, 1), st.integers(0, 14), st.sampled_from(CELLS)), min_size=1, max_size=3))
def test_any_cell_gives_a_clear_error_or_a_row_for_each_member(changes):
    table = list(csv.reader(io.StringIO(SCHEDULE)))
    for row, column, cell in changes:
        table[row][column] = cell
    csv.writer(text := io.StringIO()).writerows(table)
    try:
        outcome = len(soffit.check_schedule("a.csv", contents=text.getvalue().encode())) == 3
    except soffit.InputError as error:
        outcome = all(problem.source == "a.csv" for problem in error.problems)
    assert outcome


def test_a_calculation_is_freed_without_the_garbage_collector():
    """Or a long sweep would hold the arrays of many batches at once."""
    gc.disable()
    try:
        beam = weakref.ref(calculation_of(soffit.Member(**BEAM), True).beam)
        assert beam() is None
    finally:
        gc.enable()


@pytest.mark.parametrize("seed", range(12))
def test_a_sweep_skips_the_integration_only_where_it_cannot_govern(seed, monkeypatch):
    pick = np.random.default_rng(seed)
    count = 1 + seed % 4
    keys = {
        "code": ["ACI 318-19", "ACI 318-14", "CSA 14"][seed % 3],
        "span": [f"{length} m" for length in pick.uniform(5.5, 7, count)],
        "supports": ["fixed", *["pin"] * (count - 1), "fixed" if seed % 2 else "pin"],
        "bottom": f"3Ø{pick.choice([12, 25])}",
        "support_top": f"3Ø{pick.choice([12, 25])}",
        "history": "preloaded" if seed % 5 == 0 else "first loading",
        **({"hf": "100 mm", "bf": "900 mm"} if seed >= 8 else {}),
    }
    varied = {"h": (pick.uniform(250, 900, 400), "mm")}
    varied |= {case: (10 ** pick.uniform(0, 1.5, 400), "kN/m") for case in ("dead", "live")}
    bound = InertiaMethod._cannot_govern
    skipped = []

    def counted(method, stiffness):
        skipped.append(bound(method, stiffness))
        return skipped[-1]

    monkeypatch.setattr(InertiaMethod, "_cannot_govern", counted)
    quick = soffit.sweep(member(**keys), varied)
    assert 0.1 < np.concatenate(skipped).mean() < 0.99
    monkeypatch.setattr(InertiaMethod, "_cannot_govern", lambda method, _: ~method.beam.log.everywhere)
    for name, column in soffit.sweep(member(**keys), varied).items():
        if name.startswith("deflection_"):
            assert quick[name] == pytest.approx(column, rel=1e-9)
