from math import log

import pytest
from helpers import EC, IG, MCR, D, branson, check, cracked, faults, found, ids, result, span, warned

L = 6000
ICR = cracked()[1]
LIGHT = {"dead": "2 kN/m", "live": "0 kN/m", "top": "4Ø25"}


def sag(load, inertia):
    return 5 * load * L**4 / (384 * EC * inertia)


DEAD, SUSTAINED, FULL = (sag(w, branson(w * L**2 / 8)) for w in (15, 20, 35))


def point(at, force="5 kN"):
    return LIGHT | {"dead": "0 kN/m", "point": [{"at": at, "dead": force}]}


@pytest.mark.parametrize(
    ("keys", "times_stiffness", "moments"),
    [
        (LIGHT, 5 * 2 * L**4 / 384, {"mid": 9}),
        (LIGHT | {"supports": "cantilever"}, 2 * L**4 / 8, {"left": 36}),
        (LIGHT | {"supports": "fixed"}, 2 * L**4 / 384, {"left": 6, "mid": 3, "right": 6}),
        (LIGHT | {"supports": "propped"}, 2 * L**4 / 184.6, {"left": 9, "mid": 72 * 9 / 128}),
        (LIGHT | {"supports": ["pin", "fixed"]}, 2 * L**4 / 184.6, {"mid": 72 * 9 / 128, "right": 9}),
        (LIGHT | {"supports": ["free", "fixed"]}, 2 * L**4 / 8, {"right": 36}),
        (point("3 m"), 5000 * L**3 / 48, {"mid": 7.5}),
        (point("4.1 m"), 5000 * 1900 * (L**2 - 1900**2) ** 1.5 / (9 * 3**0.5 * L), {"mid": 5 * 4.1 * 1.9 / 6}),
        (point("3 m") | {"supports": "fixed"}, 5000 * L**3 / 192, {"left": 3.75, "mid": 3.75, "right": 3.75}),
        (point("6 m") | {"supports": "cantilever"}, 5000 * L**3 / 3, {"left": 30}),
        (point("2 m") | {"supports": "cantilever"}, 5000 * 2000**2 * (3 * L - 2000) / 6, {"left": 10}),
        (
            LIGHT | {"dead": "0 kN/m", "partial": [{"start": "0 m", "end": "3 m", "dead": "2 kN/m"}]},
            0.006563 * 2 * L**4,
            {"mid": 72 * 9 / 128},
        ),
    ],
)
def test_uncracked_closed_forms(keys, times_stiffness, moments):
    checked = span(**keys)
    assert checked.deflection.immediate == pytest.approx(times_stiffness / (EC * IG), rel=1e-3)
    assert {name: section.Ma for name, section in checked.sections.items()} == pytest.approx(moments, rel=1e-3)


def test_first_loading_takes_an_inertia_for_each_level():
    figures = span().deflection
    assert (figures.dead, figures.sustained, figures.immediate) == pytest.approx((DEAD, SUSTAINED, FULL))
    assert (figures.live, figures.long_term) == pytest.approx((FULL - DEAD, 2 * SUSTAINED))
    assert figures.total == pytest.approx(FULL + 2 * SUSTAINED)
    assert figures.after_attachment == pytest.approx(2 * SUSTAINED + FULL - DEAD)


def test_preloaded_takes_the_full_loads():
    assert span(history="preloaded").deflection.dead == pytest.approx(FULL * 15 / 35)


@pytest.mark.parametrize("code", ["ACI 318-19", "ACI 318-25"])
def test_aci_2019_inertia(code):
    for load in (10, 35):
        expected = ICR / (1 - (2 / 3 * MCR / (load * L**2 / 8)) ** 2 * (1 - ICR / IG))
        assert span(code=code, dead=f"{load} kN/m", live=0).Ie == pytest.approx(expected)
    assert span(code=code, dead="9 kN/m", live=0).Ie == pytest.approx(IG)


@pytest.mark.parametrize(
    ("duration", "factor"),
    [
        ("45.65625 days", 0.5),
        ("3 months", 1.0),
        ("6 months", 1.2),
        ("1 year", 1.4),
        ("2 years", 1.4 + 0.6 * log(2) / log(5)),
        ("5 years", 2.0),
        ("50 years", 2.0),
    ],
)
def test_time_factor(duration, factor):
    assert span(duration=duration).multiplier == pytest.approx(factor)


def test_compression_steel_is_over_the_compressed_faces_width():
    assert span(top="2Ø20").multiplier == pytest.approx(2 / (1 + 50 * 628.32 / (300 * D)))
    assert span(top="2Ø20", bf="1 m", hf="100 mm").multiplier == pytest.approx(2 / (1 + 50 * 628.32 / (1000 * D)))
    root = span(supports="cantilever", span="2 m", top="4Ø25", bottom="2Ø20", bf="500 mm", hf="100 mm")
    assert root.multiplier == pytest.approx(2 / (1 + 50 * 628.32 / (300 * D)))


@pytest.mark.parametrize(("under", "base"), [("dead", DEAD), ("sustained", SUSTAINED)])
def test_creep_before_attachment_is_that_of_the_load_then_acting(under, base):
    figures = span(attached_under=under, attached_after="6 months").deflection
    assert figures.after_attachment == pytest.approx(2 * SUSTAINED + FULL - base - 1.2 * base)


@pytest.mark.parametrize(
    ("keys", "limits"),
    [
        ({}, {"live": 360, "after_attachment": 480}),
        ({"limit": "Non Damageable"}, {"live": 360, "after_attachment": 240}),
        ({"limit": "floor"}, {"live": 360}),
        ({"limit": "roof"}, {"live": 180}),
        ({"limit": "L/600"}, {"live": 360, "after_attachment": 600}),
        ({"limit": "20 mm"}, {"live": 360, "after_attachment": 300}),
        ({"limit": "L/250", "applies_to": "total"}, {"live": 360, "total": 250}),
        ({"limit": "floor", "code": "CSA A23.3-14", "clear_span": "5.4 m"}, {"live": 400}),
        ({"limit": "floor", "clear_span": "5.4 m"}, {"live": 360}),
        ({"code": "KDS", "member": "bridge T girder"}, {"live": 800}),
        ({"code": "KDS", "limit": "traffic with pedestrians"}, {"live": 1000}),
        ({"code": "KDS", "limit": "traffic", "supports": "cantilever"} | LIGHT, {"live": 300}),
        ({"code": "KDS", "limit": "traffic with pedestrians", "supports": "cantilever"} | LIGHT, {"live": 375}),
        ({"code": "EC2"}, {"quasi_permanent": 250, "after_attachment": 500}),
        ({"code": "EC2", "limit": "floor", "eurocode.total_divisor": 300}, {"quasi_permanent": 300}),
    ],
)
def test_limits(keys, limits):
    checks = {c.id.removeprefix("deflection_"): L / c.limit for c in span(**keys).checks if "deflection" in c.id}
    assert checks == pytest.approx(limits)


def test_a_roof_takes_the_largest_variable_load():
    roof = span(limit="roof", live="3 kN/m", roof_live="5 kN/m", snow="20 kN/m")
    assert roof.deflection.live == pytest.approx(FULL - DEAD)


def test_camber_offsets_the_total_against_the_non_damageable_limit_alone():
    after, total = 2 * SUSTAINED + FULL - DEAD, 2 * SUSTAINED + FULL
    for camber, value in (("10 mm", total - 10), ("1 mm", after)):
        assert check("deflection_after_attachment", limit="non-damageable", camber=camber).value == pytest.approx(value)
    checked = result(camber="10 mm")
    assert found(checked, "deflection_after_attachment").value == pytest.approx(after)
    assert warned(checked, "Camber is not counted")


def test_the_other_history_is_named_when_it_changes_the_verdict():
    # Live-load deflection is 6.4 mm on first loading, and 5.0 mm when preloaded.
    assert FULL - DEAD > 6 > FULL * 20 / 35
    keys = {"limit": "6 mm", "applies_to": "live"}
    assert warned(result(**keys), '"preloaded"), deflection would pass')
    assert warned(result(**keys, history="preloaded"), '"first loading"), deflection would fail')
    assert not warned(result(limit="floor"), "other load history")


def moments(*values):
    return [f"{value} kN*m" for value in values]


@pytest.mark.parametrize(
    ("keys", "weights"),
    [
        ({}, (0.25, 0.5, 0.25)),
        ({"averaging": "weighted"}, (0.15, 0.7, 0.15)),
        ({"averaging": "midspan"}, (0, 1, 0)),
        ({"code": "CSA A23.3-14", "Ec": f"{EC} MPa", "fr": f"{2 * MCR / 18e6} MPa"}, (0.15, 0.7, 0.15)),
    ],
)
def test_given_moments_and_averaging(keys, weights):
    given = {"supports": "both ends continuous", "support_top": "4Ø25", "support_bottom": []}
    checked = span(**given, **keys, **{"moments.total": moments(-90, 67.5, -90)})
    inertia = sum(weight * branson(m * 1e6) for weight, m in zip(weights, (90, 67.5, 90), strict=True))
    assert checked.Ie == pytest.approx(inertia)
    assert checked.deflection.immediate == pytest.approx(5 * L**2 * (67.5e6 - 18e6) / (48 * EC * inertia))


@pytest.mark.parametrize(("rule", "weight"), [("mean", 0.5), ("weighted", 0.15)])
def test_the_continuous_end_is_the_one_that_hogs(rule, weight):
    keys = {"supports": "one end continuous", "support_top": "4Ø25", "support_bottom": [], "averaging": rule}
    checked = span(**keys, **{"moments.total": moments(0, 78.75, -157.5)})
    assert set(checked.sections) == {"mid", "right"}
    assert checked.sections["mid"].Ma == pytest.approx(1260 * 9 / 128)
    assert checked.Ie == pytest.approx(weight * branson(157.5e6) + (1 - weight) * branson(1260e6 * 9 / 128))


def test_dead_and_live_moments_stand_in_for_loads():
    keys = {"dead": None, "live": None, "moments.dead": "67.5 kNm", "moments.live": "90 kNm"}
    assert span(**keys).deflection.total == pytest.approx(FULL + 2 * SUSTAINED)
    root = span(**keys, supports="cantilever", span="3 m", top="4Ø25", bottom=None)
    assert root.deflection.immediate == pytest.approx(157.5e6 * 3000**2 / (4 * EC * branson(157.5e6)))


def test_moments_off_statics_are_warned_of():
    assert warned(result(**{"moments.total": moments(0, 170, 0)}), "from statics")
    assert not warned(result(**{"moments.total": moments(0, 160, 0)}), "from statics")


@pytest.mark.parametrize(
    "keys",
    [
        {"supports": "both ends continuous", "moments.total": moments(90, 67, 90)},
        {"supports": "both ends continuous", "moments.total": moments(50, 67, 50)},
        {"moments.total": moments(0, 157, 0), "dead": None, "live": None},
        {"moments.dead": moments(0, 67, 0)},
        {"moments.total": moments(0, 157)},
    ],
)
def test_moments_that_would_hide_load_are_refused(keys):
    assert any(key.startswith("moments") for key in faults(top="4Ø25", **keys))


def test_moment_coefficients_on_the_clear_span():
    checked = result(supports="both ends continuous", top="4Ø25", clear_span="5.6 m")
    load = 35 * 5.6**2
    expected = {"left": load / 11, "mid": load / 16, "right": load / 11}
    assert {name: s.Ma for name, s in checked.spans[0].sections.items()} == pytest.approx(expected)
    said = next(line for line in checked.assumptions if "moment coefficients" in line)
    assert ("three or more spans" in said, "built into" in said) == (True, True)
    # Statics leaves the ends wl²/16 beside the span's wl²/16, so K = 1.2 − 0.2 M0/Mm is 0.8.
    expected = 0.8 * 5 * load / 16 * 1e6 * L**2 / (48 * EC * checked.spans[0].Ie)
    assert checked.spans[0].deflection.immediate == pytest.approx(expected)
    assert span(supports="one end continuous", top="4Ø25").sections["left"].Ma == pytest.approx(126)
    assert "uniform load" in faults(supports="one end continuous", **point("3 m"))["supports"]


@pytest.mark.parametrize(
    ("keys", "divisors"),
    [
        ({}, (16, 18.5, 21, 8)),
        ({"member": "ribbed slab"}, (16, 18.5, 21, 8)),
        ({"member": "slab"}, (20, 24, 28, 10)),
        ({"code": "NSCP 2015", "member": "slab"}, (20, 24, 28, 10)),
        ({"code": "CSA A23.3-14", "fy": "400 MPa"}, (16, 18, 21, 8)),
        ({"code": "CSA A23.3-14", "fy": "400 MPa", "member": "slab"}, (20, 24, 28, 10)),
        ({"code": "KDS", "fy": "400 MPa"}, (16, 18.5, 21, 8)),
        ({"code": "KDS", "member": "bridge T girder"}, (1 / 0.070, 1 / 0.065, 1 / 0.065)),
        ({"code": "KDS", "member": "box girder"}, (1 / 0.060, 1 / 0.055, 1 / 0.055)),
        ({"code": "KDS", "member": "footbridge"}, (1 / 0.035, 1 / 0.033, 1 / 0.033)),
        ({"code": "KDS", "member": "bridge slab"}, (L / 360, L / 300, L / 300)),
    ],
)
def test_thickness_tables(keys, divisors):
    kinds = ("simple", "one end continuous", "both ends continuous", "cantilever")
    for supports, divisor in zip(kinds, divisors, strict=False):
        least = check("min_thickness", supports=supports, top="4Ø25", **keys)
        assert (least.limit, least.status) == (pytest.approx(L / divisor), "advisory")


@pytest.mark.parametrize(
    ("keys", "factor"),
    [
        ({"fy": "280 MPa"}, 0.8),
        ({"fy": "40 ksi", "units": "US"}, 0.8),
        ({"density": "1500 kg/m3"}, 1.2),
        ({"density": "1840 kg/m3"}, 1.098),
        ({"density": "2000 kg/m3"}, 1),
        ({"density": "100 pcf", "fy": "60 ksi", "units": "US"}, 1.15),
        ({"density": "115 pcf", "fy": "60 ksi", "units": "US"}, 1.09),
        ({"code": "CSA A23.3-14", "fy": "500 MPa"}, 0.4 + 500 / 670),
        ({"code": "CSA A23.3-14", "fy": "400 MPa", "density": "2000 kg/m3", "clear_span": "5.4 m"}, 1.05 * 0.9),
        ({"code": "KDS", "fy": "300 MPa"}, 0.43 + 3 / 7),
        ({"code": "KDS", "fy": "400 MPa", "density": "1600 kg/m3"}, 1.154),
        ({"code": "KDS", "fy": "400 MPa", "density": "2000 kg/m3"}, 1.09),
    ],
)
def test_thickness_modifiers(keys, factor):
    assert check("min_thickness", **keys).limit == pytest.approx(375 * factor)


def test_a_short_continuous_bridge_slab_is_at_least_165_mm():
    keys = {"code": "KDS", "member": "bridge slab", "supports": "fixed", "span": "1.5 m", "top": "4Ø25"}
    assert check("min_thickness", **keys).limit == 165


def test_without_loads_thickness_governs_and_nothing_passes():
    assert result(dead=None, live=None).status == "incomplete"
    assert result(dead=None, live=None, h="300 mm").status == "fail"


def test_a_deep_beam_never_passes():
    checked = result(span="2.4 m")
    assert (checked.status, "deep_beam" in ids(checked)) == ("incomplete", True)
    assert result(span="2.5 m").status == "pass"


def test_given_moments_can_lift_a_span_and_make_its_middle_hog():
    keys = {"moments.dead": moments(-200, -150, -200), "moments.live": moments(-100, -80, -100)}
    checked = result(**keys, supports="both ends continuous", support_top=["4Ø25"] * 2, dead=None, live=None)
    assert found(checked, "uplift_after_attachment").ratio > 1
    assert found(checked, "top_steel").status == "not checked"


@pytest.mark.parametrize(
    ("code", "deep", "slender"), [("KDS", 2.4, 2.41), ("EC2", 1.79, 1.8), ("CSA A23.3-14", 1.19, 1.2)]
)
def test_each_code_has_its_own_deep_beam(code, deep, slender):
    assert ["deep_beam" in ids(result(code=code, span=f"{length} m")) for length in (deep, slender)] == [True, False]


def test_loads_that_the_given_moments_cannot_include_hold_the_member():
    given = {"moments.dead": moments(0, 67.5, 0), "moments.live": moments(0, 90, 0), "limit": "floor"}
    assert result(**given).status == "pass"
    assert result(**given, dead="30 kN/m").status == "incomplete"
    assert result(**given, dead=None, live=None, point=[{"at": "3 m", "dead": "100 kN"}]).status == "incomplete"


def test_a_point_load_must_show_in_the_given_shears():
    at = ["0 m", "2 m", "4 m", "6 m"]
    uniform = {
        "at": at,
        "dead": ["0 kNm", "60 kNm", "60 kNm", "0 kNm"],
        "dead_shear": ["45 kN", "15 kN", "-15 kN", "-45 kN"],
    }
    keys = {"moments": uniform, "dead": None, "live": None, "limit": "floor"}
    assert result(**keys).status == "pass"
    assert result(**keys, point=[{"at": "3 m", "dead": "45 kN"}]).status == "incomplete"


def test_moments_at_the_faces_are_not_taken_to_lack_their_loads():
    # wl²/12 and wl²/24 over the clear span of 3.4 m.
    given = {"moments.dead": moments(-14.45, 7.225, -14.45), "moments.live": moments(-19.27, 9.63, -19.27)}
    assert result(**given, span="4 m", clear_span="3.4 m", supports="fixed", top="4Ø20").status == "pass"


def test_the_point_loads_of_a_member_and_of_its_one_span_both_act():
    load = {"at": "3 m", "dead": "40 kN"}
    both = result(point=[load], **{"spans.1.loads.point": [load]})
    assert both.spans[0].sections["mid"].Ma == pytest.approx(35 * 6**2 / 8 + 80 * 6 / 4)


def forces_at(stations, w, point=0, at=0):
    """The dead moments and shears of a simple span of 6 m. The second of two equal stations is past the point load."""
    reaction = 3 * w + point * (6 - at) / 6
    past = [x > at or x in stations[:index] for index, x in enumerate(stations)]
    return {
        "at": [f"{x} m" for x in stations],
        "dead": [f"{reaction * x - w * x**2 / 2 - point * max(x - at, 0):.4f} kNm" for x in stations],
        "dead_shear": [
            f"{reaction - w * x - point * is_past:.4f} kN" for x, is_past in zip(stations, past, strict=True)
        ],
    }


def test_stated_loads_must_show_in_the_shears_and_exact_forces_pass():
    keys = {"dead": "10 kN/m", "live": None, "limit": "floor"}
    straight = forces_at([0, 1.5, 3, 4.5, 6], 30)
    left_out = [{"at": "3 m", "dead": "25 kN"}]
    assert result(**keys | {"dead": "30 kN/m"}, moments=straight, point=left_out).status == "incomplete"
    assert result(**keys | {"dead": None}, moments=straight, point=left_out).status == "incomplete"
    two = {"at": ["0 m", "3 m", "6 m"], "dead": moments(0, 187.5, 0), "dead_shear": ["105 kN", "0 kN", "-105 kN"]}
    assert result(**keys, moments=two, point=[{"at": f"{x} m", "dead": "60 kN"} for x in (2, 4)]).status == "pass"
    to_tip = {"at": ["0 m", "1 m", "2 m"], "dead": moments(-90, -22.5, 0), "dead_shear": ["90 kN", "45 kN", "0 kN"]}
    cantilever = {"supports": "cantilever", "span": "2 m", "top": "4Ø25", "moments": to_tip}
    assert result(**keys, **cantilever, point=[{"at": "2 m", "dead": "55 kN"}]).status == "incomplete"
    stepped = forces_at([0, 1, 2, 2.333, 2.333, 3, 4, 5, 6], 10, 60, 2.333)
    assert result(**keys, moments=stepped, point=[{"at": "2.33 m", "dead": "60 kN"}]).status == "pass"


def test_a_clear_span_does_not_excuse_the_moments_of_a_simple_span():
    given = {"moments.dead": moments(0, 45, 0), "moments.live": moments(0, 60, 0), "limit": "floor"}
    assert result(**given, clear_span="5.2 m").status == "incomplete"


def test_a_uniform_dead_load_does_not_confirm_a_live_point_load():
    given = {"moments.dead": moments(0, 67.5, 0), "moments.live": moments(0, 54, 0), "limit": "floor", "live": None}
    assert result(**given).status == "pass"
    assert result(**given, point=[{"at": "3 m", "live": "35 kN"}]).status == "incomplete"
