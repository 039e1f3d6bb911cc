"""The estimate against closed forms, published models and its own limits."""

from itertools import pairwise
from math import exp, hypot

import numpy as np
import pytest
from helpers import AS, D, cracked, faults, found, member, span

import soffit
from soffit.codes import ageing
from soffit.mechanics import curvature

L, E, N = 6000, 30_000, 200 / 30
ELASTIC = {"Ec": "30 GPa", "creep": 0, "shrinkage": 0}
SYMMETRIC = ELASTIC | {"top": "4Ø25", "fr": "15 MPa", "live": 0}
WHOLE = 5.4e9 + 2 * (N - 1) * AS * 237.5**2
# Shear deflection for a unit of free moment: 1.2 / GA.
SHEAR = 1.2 / (E / 2.4 * 180_000)
FREE = 15 * L**2 / 8


def estimate(index=0, **keys):
    return span(index, estimate=True, **keys).estimate


@pytest.mark.parametrize(
    ("keys", "index", "times_stiffness", "free_moment"),
    [
        ({}, 0, 5 * 15 * L**4 / 384, FREE),
        ({"supports": "cantilever", "dead": "5 kN/m"}, 0, 5 * L**4 / 8, 5 * L**2 / 2),
        ({"supports": "fixed"}, 0, 15 * L**4 / 384, FREE),
        ({"supports": "propped"}, 0, 15 * L**4 / 184.6, 4 * 0.4215 * 0.5785 * FREE),
        ({"dead": 0, "point": [{"at": "3 m", "dead": "9 kN"}]}, 0, 9000 * L**3 / 48, 9000 * L / 4),
        ({"span": ["6 m", "6 m"], "supports": "continuous"}, 1, 15 * L**4 / 184.6, 4 * 0.4215 * 0.5785 * FREE),
        (
            {"span": ["6 m", "4 m"], "supports": ["pin", "pin", "free"]},
            1,
            15 * 4000 * (3 * 4000**3 + 4 * 4000**2 * L - L**3) / 24,
            15 * 4000**2 / 2,
        ),
    ],
)
def test_uncracked_without_creep_gives_the_closed_forms(keys, index, times_stiffness, free_moment):
    figures = estimate(index, **SYMMETRIC | keys)
    expected = times_stiffness / (E * WHOLE) + free_moment * SHEAR
    assert (figures.immediate, figures.total) == pytest.approx([expected] * 2, rel=1e-3)


def test_a_cantilever_shears_alike_from_either_root():
    keys = {"span": ["6 m", "2 m"], "top": "3Ø20", "dead": "40 kN/m"}
    right = estimate(1, **keys, supports=["pin", "pin", "free"])
    left = estimate(0, **keys | {"span": ["2 m", "6 m"]}, supports=["free", "pin", "pin"])
    assert left.total == pytest.approx(right.total)


def test_across_cracks_the_compressed_part_of_the_web_carries_the_shear():
    keys = {"span": "3 m", "fr": "0.1 MPa", "dead": 0, "live": 0, "point": [{"at": "1.5 m", "dead": "200 kN"}]}
    (kd, inertia), moment = cracked(N), 200e3 * 3000 / 4
    expected = moment * (3000**2 / (12 * E * inertia) + SHEAR * 600 / kd)
    assert estimate(**ELASTIC | keys).immediate == pytest.approx(expected, rel=5e-3)


def test_creep_of_a_symmetric_section_by_the_age_adjusted_modulus():
    """Curvature grows by φ times the concrete's share of the age-adjusted inertia."""
    steel = 2 * AS * 237.5**2
    concrete = 5.4e9 - steel
    share = concrete / (concrete + N * (1 + 0.8 * 2.5) * steel)
    figures = estimate(**SYMMETRIC | {"creep": 2.5})
    assert figures.total == pytest.approx((figures.immediate - FREE * SHEAR) * (1 + 2.5 * share) + FREE * SHEAR * 3.5)


@pytest.mark.parametrize(("stress", "factor"), [(0.3, 1), (0.55, exp(0.15)), (0.7, exp(0.225))])
def test_creep_grows_under_a_high_sustained_stress(stress, factor):
    """With its modulus and creep given, strength bears on nothing else. Shear strain stays linear."""
    keys = ELASTIC | {"fr": "0.1 MPa", "dead": "40 kN/m", "live": 0}
    (kd, inertia), moment = cracked(N), 40 * L**2 / 8
    weak = estimate(**keys | {"creep": 2}, fcm=f"{moment * kd / inertia / stress} MPa")
    strong = estimate(**keys | {"creep": 2 * factor}, fcm="100 MPa")
    assert weak.total == pytest.approx(strong.total - 2 * (factor - 1) * moment * SHEAR * 600 / kd, rel=1e-3)


def test_shrinkage_curvature_of_an_unloaded_section():
    centroid = (180_000 * 300 + (N - 1) * AS * D) / (180_000 + (N - 1) * AS)
    inertia = 5.4e9 + 180_000 * (centroid - 300) ** 2 + (N - 1) * AS * (D - centroid) ** 2
    figures = estimate(**ELASTIC | {"shrinkage": 5e-4, "dead": 0, "live": 0})
    assert figures.total == pytest.approx(5e-4 * N * AS * (D - centroid) / inertia * L**2 / 8, rel=1e-6)


def test_tension_stiffening_under_constant_moment():
    keys = ELASTIC | {"top": "4Ø25", "fr": "3 MPa", "dead": None, "live": None}
    ends = [{"at": at, "dead": "5000 kN"} for at in ("30 mm", "5970 mm")]
    figures = estimate(**keys, point=ends)
    first, second = (2 * N - 1) * AS, (N - 1) * AS * 62.5 + N * AS * D
    kd = ((first**2 + 600 * second) ** 0.5 - first) / 300
    open_ = 100 * kd**3 + (N - 1) * AS * (kd - 62.5) ** 2 + N * AS * (D - kd) ** 2
    for beta, sag in ((1, figures.immediate), (0.5, figures.total)):
        zeta = 1 - beta * (3 * WHOLE / 300 / 150e6) ** 2
        bending = 150e6 / E * (zeta / open_ + (1 - zeta) / WHOLE) * L**2 / 8
        # The loads stand too near the supports for the stations to follow the cracks beside them.
        assert 1 < (sag - bending) / (150e6 * SHEAR) < 1 + zeta * (600 / kd - 1)


def test_cracking_moves_moment_to_the_stiffer_part():
    """A fixed beam with next to no tensile strength has two stiffnesses, and its ends do not turn."""
    keys = {"supports": "fixed", "fr": "0.1 MPa", "bottom": "4Ø25", "support_top": "2Ø16", "support_bottom": []}
    figures = estimate(**ELASTIC | keys, dead="60 kN/m", live=0)
    x = np.linspace(0, L / 2, 20_001)
    sagging, hogging = cracked(N)[1], cracked(N, 402.12, 542)[1]

    def bending(end):
        moment = 30 * x * (L - x) - end
        return moment / (E * np.where(moment > 0, sagging, hogging))

    ends = np.linspace(1e8, 1.8e8, 801)
    end = np.interp(0, [-np.trapezoid(bending(each), x) for each in ends], ends)
    assert end < 0.8 * 60 * L**2 / 12
    shear = SHEAR * 600 * (end / cracked(N, 402.12, 542)[0] + (60 * L**2 / 8 - end) / cracked(N)[0])
    assert figures.immediate == pytest.approx(np.trapezoid(bending(end) * x, x) + shear, rel=5e-3)


def test_no_convergence_is_an_error(monkeypatch):
    monkeypatch.setattr(curvature, "MAX_ITERATIONS", 0)
    with pytest.raises(soffit.InputError, match="did not converge"):
        soffit.check(member(supports="fixed", top="2Ø20"))


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"dead": "12 kN/m", "live": "1 kN/m", "bottom": "2Ø16"},
        {"dead": "1 kN/m", "live": 0, "point": [{"at": "2.3 m", "dead": "35 kN"}], "bottom": "2Ø16"},
        {"supports": "cantilever", "span": "2 m", "top": "2Ø16"},
        {"supports": "fixed", "top": "2Ø16", "live": "5 kN/m"},
        {"supports": "both ends continuous", "support_top": "3Ø20"},
        {"span": ["7 m", "5 m", "2 m"], "supports": ["fixed", "pin", "pin", "free"], "support_top": "4Ø20"},
        {"code": "EC2", "span": ["7 m", "6 m"], "supports": "continuous", "support_top": "4Ø20"},
    ],
)
def test_doubling_the_stations_changes_nothing(keys):
    def figures(stations):
        spans = soffit.check(member(**keys, stations=stations)).spans
        return [v for s in spans for v in (s.estimate.immediate, s.estimate.total, s.deflection.total)]

    assert figures(128) == pytest.approx(figures(256), rel=5e-3)


def test_aci_209_at_its_standard_conditions_and_off_them():
    def model(humidity, size, cured=7):
        return ageing.Aci209(*np.array([[30], [humidity], [size], [cured]], dtype=float), "N")

    late, week = np.array([1e12]), np.array([7.0])
    assert model(0.4, 76).creep(late, week)[0] == pytest.approx(2.35, rel=0.01)
    assert model(0.4, 76).shrinkage(late)[0] == pytest.approx(780e-6, rel=0.01)
    creep = 2.35 * 1.25 * 28**-0.118 * 0.801 * 2 / 3 * (1 + 1.13 * exp(-2.13)) * 365**0.6 / (10 + 365**0.6)
    assert model(0.7, 200).creep(np.array([393.0]), np.array([28.0]))[0] == pytest.approx(creep)
    for humidity, factor in ((0.7, 0.686), (0.9, 0.3)):
        expected = 780e-6 * 1.1 * factor * 1.2 * exp(-0.472) * 0.5
        assert model(humidity, 200, cured=3).shrinkage(np.array([38.0]))[0] == pytest.approx(expected)


def test_gl2000_on_the_example_of_aci_209_2r():
    """32.5 MPa, 70% humidity and V/S = 100 mm, cured for 7 days and loaded at 14. The guide prints Φ = 0.961."""
    model, year = ageing.Gl2000(*np.array([[32.5], [0.7], [200], [7]]), "N"), np.array([365.0])
    creep = 2 * 351**0.3 / (351**0.3 + 14) + (0.5 * 351 / 358) ** 0.5 + 2.5 * 0.46786 * (351 / 1551) ** 0.5
    assert model.creep(year, np.array([14.0]))[0] == pytest.approx(0.961 * creep, rel=1e-3)
    assert model.shrinkage(year)[0] == pytest.approx(865e-6 * 0.717 * (358 / 1558) ** 0.5, rel=2e-3)


def test_eurocode_2_keeps_its_own_creep_model_unless_another_is_named():
    usual, own, other = (span(estimate=True, code="EC2", model=model) for model in (None, "EN 1992", "GL2000"))
    assert usual.deflection == own.deflection != other.deflection
    assert usual.estimate == other.estimate != own.estimate


def test_saturated_concrete_is_not_counted_on_to_swell():
    assert estimate(humidity="100%").shrinkage == 0


def test_the_band_is_lopsided_and_wider_near_cracking():
    far = estimate(fr="0.1 MPa")
    assert (far.low, far.high) == pytest.approx((0.69 * far.total, 1.4 * far.total), rel=1e-3)
    keys = ELASTIC | {"bottom": "2Ø16", "dead": "12 kN/m", "live": 0}
    weak, near, strong = (estimate(**keys, fr=f"{3 * share} MPa") for share in (0.7, 1, 1.3))
    assert near.high - near.total == pytest.approx(hypot(0.4 * near.total, weak.total - near.total))
    assert near.total - near.low == pytest.approx(hypot(0.31 * near.total, near.total - strong.total))
    assert near.high > 1.6 * near.total


def test_measured_strength_stands_in_for_the_specified():
    assert estimate(fc="20 MPa", fcm="38 MPa") == estimate(fc="30 MPa")
    gain = exp(0.25 * (1 - 2))
    assert estimate(fcm=f"{38 * gain} MPa", fcm_age="7 days").total == pytest.approx(estimate().total)


def test_it_is_advisory_until_it_is_made_to_govern():
    keys = {"limit": "20 mm", "humidity": "40%", "loaded_at": "3 days", "creep": 8, "shrinkage": 0.002}
    checked = soffit.check(member(**keys))
    assert (checked.status, found(checked, "estimate_after_attachment").status) == ("pass", "advisory")
    assert soffit.check(member(**keys, governs=True), estimate=False).status == "fail"


STAGES = [
    {"name": "Shores struck", "at": "14 days"},
    {"name": "Partitions", "at": "90 days", "partitions": True},
    {"name": "Occupancy", "at": "180 days", "live": "25%"},
]


def test_stages_can_repeat_the_plain_history():
    staged = estimate(stages=[{"at": "28 days"}, {"at": "118 days", "partitions": True, "live": "25%"}])
    plain = estimate(attached_after="90 days")
    assert (staged.total, staged.after_attachment) == pytest.approx((plain.total, plain.after_attachment))


def test_cracks_stay_open_after_a_passing_load():
    light = {"dead": "6 kN/m", "live": "1 kN/m"}
    heavy = {"name": "Stacked blocks", "at": "20 days", "load": "30 kN/m", "passing": True}
    assert (
        estimate(**light, stages=[STAGES[0], heavy, *STAGES[1:]]).total > 1.3 * estimate(**light, stages=STAGES).total
    )


def test_stages_cannot_leave_out_the_sustained_load():
    assert estimate(stages=[{"at": "28 days", "dead": "10%"}]).total == pytest.approx(estimate().total)
    with pytest.raises(soffit.InputError, match="out of order"):
        estimate(stages=STAGES[::-1])
    assert "first stage" in faults(stages=[{"at": "9 days", "passing": True}])["time"]
    assert "time.stages.1.at" in faults(stages=[{"name": "when?"}])


def test_deflection_against_time():
    time = soffit.curves(member(stages=STAGES))[0].time
    figures = estimate(stages=STAGES)
    attached = time["deflection"][time["event"].index("Partitions")]
    assert time["age"][0] == 14
    assert all(a <= b + 1e-9 for column in ("age", "deflection") for a, b in pairwise(time[column]))
    assert (time["deflection"][-1], time["deflection"][-1] - attached) == pytest.approx(
        (figures.total, figures.after_attachment)
    )


def test_curves_run_through_three_regions():
    curves = soffit.curves(member(**ELASTIC, fr="3 MPa"))[0]
    section, loaded = curves.moment_curvature["mid"], curves.load_deflection
    for columns in (section, loaded):
        assert list(dict.fromkeys(columns["region"])) == ["uncracked", "cracked", "yielding"]
    kd = cracked(N)[0]
    yields = AS * 420 * (D - kd / 3) / 1e6
    assert section["moment"][section["region"].index("yielding") - 1] == pytest.approx(yields)
    assert loaded["factor"][loaded["region"].index("yielding") - 1] == pytest.approx(yields / 157.5)
    block = AS * 420 / (38 * 300)
    assert section["moment"][-1] == pytest.approx(AS * 420 * (D - block / 2) / 1e6)
    assert section["curvature"][-1] == pytest.approx(0.0035 * 0.8 / block, rel=0.01)
    assert loaded["deflection"][loaded["factor"].index(1)] == pytest.approx(estimate(**ELASTIC, fr="3 MPa").immediate)


@pytest.mark.parametrize("keys", [{"humidity": "97%"}, {"cured_until": "1 year", "duration": "6 months"}])
def test_a_shrinkage_that_the_model_cannot_take_is_queried(keys):
    keys = keys | {"shrinkage": 0.0008, "limit": "floor"}
    advisory, governing = (soffit.check(member(**keys, **{"estimate.governs": each})) for each in (False, True))
    assert (advisory.status, governing.status) == ("pass", "incomplete")
    assert "time.shrinkage is not used in the estimate" in found(advisory, "hold").note


def test_a_flanged_members_estimate_says_that_it_may_be_low():
    def warned_of(estimate, **keys):
        return any("may be low" in text for text in soffit.check(member(**keys), estimate=estimate).warnings)

    assert warned_of(True, bf="900 mm", hf="100 mm")
    assert warned_of(True, shape="inverted T", bf="600 mm", hf="150 mm")
    assert not warned_of(True)
    assert not warned_of(False, bf="900 mm", hf="100 mm")
