"""Loads in parts, varying loads, panels and stages, against closed forms."""

import pytest
from helpers import EC, IG, branson, faults, found, member, result, span, steel_stress, warned

import soffit

L = 6000
BARE = {"fr": "15 MPa", "dead": 0, "live": 0, "top": "4Ø25"}


def sag(load):
    return 5 * load * L**4 / (384 * EC * branson(load * L**2 / 8))


def test_a_triangular_load():
    checked = span(**BARE, partial=[{"start": "0 m", "end": "6 m", "dead": ["0 kN/m", "12 kN/m"]}])
    assert checked.sections["mid"].Ma == pytest.approx(12 * 36 / 9 / 3**0.5, rel=1e-3)
    assert checked.deflection.immediate == pytest.approx(0.006522 * 12 * L**4 / (EC * IG), rel=1e-3)


def test_a_varying_load_over_two_spans_is_cut_at_the_support():
    def part(start, end, *loads):
        return [{"start": f"{start} m", "end": f"{end} m", "live": [f"{load} kN/m" for load in loads]}]

    two = BARE | {"span": ["6 m", "5 m"], "supports": "continuous"}
    own = {"spans.1.loads.partial": part(4, 6, 0, 4), "spans.2.loads.partial": part(0, 3, 4, 10)}
    assert result(**two, partial=part(4, 9, 0, 10)).spans == result(**two, **own).spans


def test_panels_give_a_trapezoid_and_a_triangle():
    checked = result(**BARE | {"dead": "5 kPa", "panels": ["4 m", "8 m"]})
    assert checked.spans[0].sections["mid"].Ma == pytest.approx(10 * (3 * 36 - 4 * 4) / 24 + 15 * 36 / 12)
    assert checked.reactions[0].dead == pytest.approx((10 * 4 + 15 * 3) / 2)


@pytest.mark.parametrize(
    ("keys", "weight"),
    [({"tributary_width": "4 m"}, 0.18 + 3.7 * 0.15), ({"panels": ["6 m", "6 m"]}, 0.3 * 0.45 + 3 * 0.15)],
)
def test_a_tee_carries_its_slab_from_as_far_as_its_pressures(keys, weight):
    assert span(bf="1200 mm", hf="150 mm", self_weight=True, **keys).self_weight == pytest.approx(24 * weight)


PARTS = {"tributary_width": "4 m", "dead": {"Finishes": "1.5 kPa", "wall": "9 kN/m"}}


def test_parts_add_up_whatever_their_kind():
    parted = span(**PARTS, live={"office": "2.5 kPa", "plant": "10 kN/m"})
    assert parted.deflection.total == pytest.approx(sag(35) + 2 * sag(20))


def test_a_part_can_be_added_swept_and_saved():
    beam = member(dead="6 kN/m").replace({"loads.dead.wall": "9 kN/m"})
    assert soffit.Member.from_toml(beam.to_toml()) == beam
    assert soffit.sweep(beam, {"loads.dead.wall": ([9, 14], "kN/m")})["deflection_dead"] == pytest.approx(
        [sag(15), sag(20)]
    )


def test_a_spans_own_parts_join_the_members():
    two = {"span": ["6 m", "6 m"], "supports": "continuous", "top": "4Ø25"}
    own = {"dead": {"finishes": ["6 kN/m", "4 kN/m"]}, "spans.2.loads.dead": {"wall": "9 kN/m"}}
    assert result(**two, **own).reactions == result(**two, dead=["6 kN/m", "13 kN/m"]).reactions


@pytest.mark.parametrize("later", [["finishes"], "FINISHES", "40%", 0.4])
def test_dead_load_that_arrives_after_the_partitions(later):
    assert span(**PARTS, dead_after=later).deflection.after_attachment == pytest.approx(sag(35) + 2 * sag(20) - sag(9))


def test_later_dead_load_reaches_eurocode_2_and_the_estimate():
    usual, later = (span(estimate=True, code="EC2", **PARTS, **keys) for keys in ({}, {"dead_after": "finishes"}))
    before = span(estimate=True, code="EC2", dead="9 kN/m", live=0)
    assert later.deflection.after_attachment == pytest.approx(
        usual.deflection.after_attachment + usual.deflection.dead - before.deflection.dead
    )
    assert later.estimate.after_attachment > usual.estimate.after_attachment


@pytest.mark.parametrize(
    ("keys", "key", "words"),
    [
        (PARTS | {"dead_after": ["screed"]}, "deflection.dead_after", "finishes, wall"),
        ({"dead": {"finishes": "1.5 kPa"}}, "loads.dead.finishes", "single tributary width"),
        ({"dead": {"wall": "-9 kN/m"}}, "loads.dead.wall", "downward"),
        ({"dead": {"wall": 9}}, "loads.dead.wall", "no unit"),
        ({"dead": ["1 kN/m", "2 kN/m"]}, "loads.dead", "name the parts"),
        ({"panels": ["4 m"], "tributary_width": "2 m"}, "loads", "not both"),
        ({"panels": ["4 m"] * 3}, "loads.panels", "on both sides"),
    ],
)
def test_loads_that_cannot_be_read(keys, key, words):
    assert words in faults(**keys)[key]


def test_live_load_that_a_stage_leaves_on_is_sustained():
    stages = [{"at": "28 days"}, {"at": "6 months", "live": "100%"}]
    assert span(stages=stages).deflection.long_term == pytest.approx(2 * sag(35))
    assert span(stages=[stages[0], stages[1] | {"passing": True}]).deflection.long_term == pytest.approx(2 * sag(20))


def test_an_added_load_is_sustained_if_it_stays_for_a_year():
    def long_term(until):
        return span(stages=[{"at": "28 days", "load": "6 kN/m"}, {"at": until}]).deflection.long_term

    assert (long_term("3 months"), long_term("2 years")) == pytest.approx((2 * sag(20), 2 * sag(26)))


def test_the_heaviest_stage_is_checked_for_stress():
    shores = {"name": "Shores from above", "at": "21 days", "load": "95 kN/m"}
    checked = result(limit="floor", stages=[{"at": "14 days", "dead": "0%"}, shores, {"at": "6 weeks", "dead": "100%"}])
    steel = found(checked, "stage_stress_steel")
    assert (checked.status, steel.note, steel.value) == (
        "fail",
        shores["name"],
        pytest.approx(steel_stress(95 * L**2 / 8)),
    )
    assert found(checked, "stage_stress_concrete").limit == pytest.approx(30 * 0.9620, rel=1e-3)
    assert warned(checked, "cracks the member more")


def test_a_construction_load_is_off_before_the_partitions_go_in():
    def after(*more):
        first = [{"at": "14 days", "dead": "0%"}, {"at": "21 days", "load": "30 kN/m"}]
        stages = [*first, *more, {"at": "3 months", "dead": "100%", "partitions": True}]
        return span(estimate=True, stages=stages).estimate.after_attachment

    assert after() == pytest.approx(after({"at": "3 months"}))


def test_a_spans_named_load_joins_the_members_plain_one():
    keys = {"span": ["7 m", "7 m"], "supports": "continuous", "top": "4Ø25", "live": "0 kN/m"}
    walls = {str(number): {"loads": {"dead": {"wall": "5 kN/m"}}} for number in (1, 2)}
    result = soffit.check(member(**keys, dead="30 kN/m", spans=walls), estimate=False)
    assert result.to_dict()["spans"][0]["sections"]["right"]["Ma"] == pytest.approx(35 * 7**2 / 8)


def test_panels_that_carry_no_pressure_suit_the_coefficients():
    keys = {"supports": "both ends continuous", "top": "4Ø25", "panels": ["4 m", "4 m"]}
    assert soffit.check(member(**keys)).status == "pass"
    with pytest.raises(soffit.InputError, match="panel loads"):
        soffit.check(member(**keys, live="3 kPa"))


@pytest.mark.parametrize(("keys", "width"), [({}, 3), ({"shape": "L"}, 1.65), ({"tributary_width": "2 m"}, 2)])
def test_the_spacing_of_a_flanged_beam_is_its_tributary_width(keys, width):
    partial = [{"start": "0 m", "end": "6 m", "dead": "1 kPa"}]
    loaded = span(hf="120 mm", spacing="3 m", dead="4 kPa", live="2 kPa", partial=partial, **keys)
    assert loaded.sections["mid"].Ma == pytest.approx(7 * width * 6**2 / 8)


def test_a_row_with_no_spacing_does_not_borrow_that_of_a_like_row(tmp_path):
    header = (
        "Mark,Code,Span (m),Supports,b (mm),h (mm),bf (mm),hf (mm),section.spacing (m),fc (MPa),fy (MPa),Cover (mm)"
    )
    rows = [
        f"B{n},ACI 318-19,6,simple,300,600,900,120,{spacing},30,420,40,4Ø25,4,2" for n, spacing in enumerate(("3", ""))
    ]
    path = tmp_path / "beams.csv"
    plain = "B9,ACI 318-19,6,simple,300,600,900,120,,30,420,40,4Ø25,4 kN/m,2 kN/m"
    path.write_text("\n".join([f"{header},Bottom,Dead (kPa),Live (kPa)", plain, *rows]), encoding="utf-8")
    assert [row.status for row in soffit.check_schedule(path)] == ["pass", "pass", "error"]
