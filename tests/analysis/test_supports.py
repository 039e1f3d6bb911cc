"""Supports with a width. Expected moments are from the closed forms of two equal spans and of a fixed span."""

import pytest
from helpers import CODES, faults, found, member, result, warned

import soffit
from soffit.web.form_tree import from_form, to_form

TWO_SPANS = {"span": ["8 m", "8 m"], "supports": "continuous", "support_top": "4Ø25", "top": "2Ø16"}
TWO_SPANS |= {"dead": "20 kN/m", "live": "10 kN/m", "stirrups": "Ø10@150"}
FIXED = {"supports": "fixed", "top": "4Ø25", "dead": "20 kN/m", "live": "10 kN/m"}
COLUMNS = [{"b": "400 mm", "h": "600 mm", "height": "3 m"}, {"b": "400 mm", "h": "500 mm", "height": "3 m"}]
SLAB = {"member": "slab", "b": None, "h": "200 mm", "stirrup": None, "cover": "20 mm", "bottom": "Ø12@150"}
SLAB |= {"support_top": "Ø16@150", "supports": "continuous", "dead": "6 kPa", "live": "0 kPa"}


def monolithic(width):
    return {"joints": {"width": width, "monolithic": True}}


def at_face(w, span, inset):
    """The hogging moment near the middle support of two equal spans."""
    return w * span**2 / 8 - 5 * w * span / 8 * inset + w * inset**2 / 2


def hogging(checked, side="right"):
    return checked.spans[0].sections[side].Ma


@pytest.mark.parametrize("code", CODES)
def test_a_monolithic_support_is_checked_at_its_face(code):
    checked = result(**TWO_SPANS, **monolithic("600 mm"), code=code)
    assert hogging(checked) == pytest.approx(at_face(30, 8, 0.3))
    assert checked.spans[0].sections["right"].at == pytest.approx(7700)
    assert checked.spans[1].sections["left"].at == pytest.approx(300)
    assert any("at the face of the monolithic support" in line for line in checked.assumptions)


def test_flexure_uses_the_face_and_says_so():
    flexure = found(result(**TWO_SPANS, **monolithic("600 mm")), "flexure", "right")
    assert flexure.value == pytest.approx(at_face(1.2 * 20 + 1.6 * 10, 8, 0.3))
    assert "at the face" in flexure.note


@pytest.mark.parametrize("keys", [{"joints.width": "600 mm"}, {"clear_span": "7.4 m"}, {"joints.monolithic": True}])
def test_the_face_needs_both_a_width_and_a_monolithic_support(keys):
    checked = result(**TWO_SPANS, **keys)
    assert hogging(checked) == pytest.approx(30 * 8**2 / 8)
    assert "Hogging is checked at the centre of the support." in checked.assumptions
    assert warned(checked, "has no width") == ("joints.monolithic" in keys)


def test_the_width_may_come_from_the_clear_span():
    checked = result(**TWO_SPANS, clear_span="7.4 m", joints={"monolithic": True})
    assert hogging(checked) == pytest.approx(at_face(30, 8, 0.3))


def test_a_support_with_no_width_takes_what_the_clear_span_leaves():
    keys = {"clear_span": "7.5 m", "joints": {"monolithic": True, "1": {"width": "200 mm"}}}
    assert hogging(result(**TWO_SPANS, **keys)) == pytest.approx(at_face(30, 8, 0.4))


@pytest.mark.parametrize(("clear", "inset"), [("7.7 m", 0.15), ("7 m", 0.3)])
def test_the_longer_clear_span_is_used_if_the_keys_disagree(clear, inset):
    checked = result(**TWO_SPANS, **monolithic("600 mm"), clear_span=clear)
    assert hogging(checked) == pytest.approx(at_face(30, 8, inset))
    assert warned(checked, "The longer of the two is used")


def test_columns_imply_the_width_of_the_smallest_and_a_monolithic_support():
    # By symmetry the middle joint does not rotate, so its columns change no moment.
    keys = TWO_SPANS | {"live": "0 kN/m", "joints": {"2": {"columns": COLUMNS}}}
    assert hogging(result(**keys)) == pytest.approx(at_face(20, 8, 0.25))
    assert hogging(result(**keys, **{"joints.2.monolithic": False})) == pytest.approx(20 * 8**2 / 8)


def test_joints_sets_every_support_and_a_numbered_joint_overrides_it():
    shared = result(**TWO_SPANS, joints={"columns": COLUMNS, "3": {"stiffness": "9000 kN*m/rad"}})
    one_by_one = {"1": {"columns": COLUMNS}, "2": {"columns": COLUMNS}, "3": {"stiffness": "9000 kN*m/rad"}}
    assert shared.spans == result(**TWO_SPANS, joints=one_by_one).spans


def test_a_free_end_ignores_the_shared_keys_and_refuses_its_own():
    keys = TWO_SPANS | {"span": ["8 m", "2.5 m"], "supports": ["pin", "pin", "free"]}
    assert result(**keys, **monolithic("400 mm")).spans[1].sections["left"].Ma == pytest.approx(30 * 2.3**2 / 2)
    assert "free" in faults(**keys, **{"joints.3.width": "400 mm"})["joints.3"]


def test_columns_do_not_shorten_the_projection_of_a_cantilever():
    keys = FIXED | {"supports": "cantilever", "span": "2.5 m"}
    assert hogging(result(**keys, joints={"columns": COLUMNS}), "left") == pytest.approx(30 * 2.5**2 / 2)
    assert hogging(result(**keys, **monolithic("500 mm")), "left") == pytest.approx(30 * 2.25**2 / 2)


def test_the_clear_span_follows_the_widths():
    checked = result(code="CSA A23.3-19", joints={"width": "400 mm"})
    assert found(checked, "deflection_live").limit == pytest.approx(5600 / 360)
    assert found(checked, "shear", "left").note == found(result(code="CSA 19", clear_span="5.6 m"), "shear").note
    assert "wider than the span" in faults(joints={"width": "7 m"})["joints.width"]


def test_support_bars_that_stop_inside_the_support_do_not_count_at_its_face():
    keys = TWO_SPANS | monolithic("600 mm")
    short = found(result(**keys, **{"support.reach": "200 mm"}), "flexure", "right")
    assert short.limit == pytest.approx(found(result(**keys | {"support_top": "2Ø16"}), "flexure", "right").limit)


def test_the_concrete_centres_moment_at_the_face():
    # Worked Examples to Eurocode 2, continuous wide T-beam: 657.4 kN·m, 517.9 kN and 128.5 kN/m give 556.4 kN·m.
    w, span, left, shear = 128.5, 7.5, -657.4, 517.9
    moments = [f"{left + shear * x - w * x**2 / 2} kNm" for x in (0, span / 2, span)]
    keys = {"code": "EC2", "span": "7.5 m", "supports": "both ends continuous", "top": "8Ø25", "b": "900 mm"}
    checked = result(**keys, **monolithic("400 mm"), dead=None, live=None, **{"moments.dead": moments})
    assert hogging(checked, "left") == pytest.approx(556.4, abs=0.05)


@pytest.mark.parametrize(("width", "moment"), [(0.7, 90 - 90 * 0.35 + 15 * 0.35**2), (0.8, 0.65 * 90)])
def test_eurocode_keeps_65_percent_of_the_fixed_end_moment(width, moment):
    checked = result(**FIXED, **monolithic(f"{width} m"), code="EC2")
    assert hogging(checked) == pytest.approx(moment)
    flexure = found(checked, "flexure", "right")
    assert flexure.value == pytest.approx(moment * (1.35 * 20 + 1.5 * 10) / 30)
    assert ("minimum" in flexure.note) == (width == 0.8)


def test_the_minimum_is_never_more_than_the_moment_at_the_centre():
    keys = FIXED | {"code": "EC2", "supports": "simple", "joints.stiffness": "5000 kN*m/rad"}
    assert hogging(result(**keys | {"joints.width": "400 mm", "joints.monolithic": True})) == pytest.approx(
        hogging(result(**keys))
    )


def test_eurocode_takes_r_t_over_8_off_a_support_that_is_not_monolithic():
    checked = result(**TWO_SPANS, code="EC2", joints={"width": "400 mm"})
    assert hogging(checked) == pytest.approx(30 * 8**2 / 8 - 1.25 * 30 * 8 * 0.4 / 8)
    assert found(checked, "flexure", "right").value == pytest.approx(42 * 8**2 / 8 - 1.25 * 42 * 8 * 0.4 / 8)
    assert hogging(result(**TWO_SPANS, code="EC2", clear_span="7.6 m")) == pytest.approx(30 * 8**2 / 8)


@pytest.mark.parametrize("code", ["KDS", "KCI 2003"])
@pytest.mark.parametrize(("clear", "has_minimum"), [(3.0, False), (3.01, True)])
def test_a_korean_slab_over_3_m_keeps_the_fixed_end_moment_of_its_clear_span(code, clear, has_minimum):
    span = clear + 0.6
    keys = SLAB | monolithic("600 mm") | {"span": [f"{span} m"] * 4}
    # Four equal spans: w l²/14 at the middle support, with a shear of 13/28 w l.
    face = 6 * (span**2 / 14 - 13 / 28 * span * 0.3 + 0.3**2 / 2)
    middle = result(**keys, code=code).spans[1].sections["right"].Ma
    assert middle == pytest.approx(6 * clear**2 / 12 if has_minimum else face)
    assert result(**keys, code="ACI 318-19").spans[1].sections["right"].Ma == pytest.approx(face)


def test_a_korean_beam_has_no_minimum():
    keys = TWO_SPANS | monolithic("600 mm") | {"span": ["8 m"] * 4, "live": "0 kN/m", "code": "KDS"}
    assert result(**keys).spans[1].sections["right"].Ma == pytest.approx(20 * (64 / 14 - 13 / 28 * 8 * 0.3 + 0.045))


def test_stations_that_run_into_a_monolithic_support_are_checked_at_its_face():
    at = [0, 1.5, 3, 4.5, 6]
    moments = {"at": [f"{x} m" for x in at], "dead": [f"{-90 + 90 * x - 15 * x * x} kNm" for x in at]}
    keys = FIXED | {"supports": "both ends continuous", "dead": None, "live": None, "moments": moments}
    assert hogging(result(**keys, **monolithic("500 mm"))) == pytest.approx(90 - 90 * 0.25 + 15 * 0.25**2)
    assert hogging(result(**keys, joints={"width": "500 mm"})) == pytest.approx(90)


# 3Ø25 resist 281 kN·m. The factored moment is 320 kN·m at the centre, and 262 kN·m at a face 300 mm from it.
MARGINAL = TWO_SPANS | {"support_top": "3Ø25", "limit": "non-damageable", "strength.governs": True}


def test_a_member_that_fails_only_at_the_centre_line_is_told_what_to_give():
    assert warned(result(**MARGINAL, clear_span="7.4 m"), "set joints.monolithic = true")
    assert result(**MARGINAL, clear_span="7.4 m", joints={"monolithic": True}).status == "pass"
    assert warned(result(**MARGINAL | {"live": "9 kN/m"}), "give joints.width")


@pytest.mark.parametrize(
    "keys", [{"clear_span": "7.9 m"}, {"bottom": "2Ø16"}, {"support_top": "4Ø25"}, {"joints.monolithic": False}]
)
def test_there_is_no_hint_if_the_faces_would_not_change_the_verdict(keys):
    assert not warned(result(**MARGINAL | keys), "centre lines")


def test_the_form_and_a_schedule_keep_the_shared_keys(tmp_path):
    keys = member(**TWO_SPANS, joints={"width": "600 mm", "columns": COLUMNS, "2": {"monolithic": False}}).to_dict()
    assert from_form(to_form(keys))["joints"] == keys["joints"]
    path = tmp_path / "beams.csv"
    path.write_text(
        "Mark,Code,Span (m),Supports,b (mm),h (mm),fc (MPa),fy (MPa),Cover (mm),Bottom,Top,Dead (kN/m),Live (kN/m),"
        "Self weight,joints.width (mm),joints.monolithic\n"
        "B1,ACI 318-19,6,fixed,300,600,30,420,40,4Ø25,4Ø25,20,10,no,500,yes\n",
        encoding="utf-8",
    )
    assert hogging(soffit.check(soffit.check_schedule(path).member("B1"))) == pytest.approx(90 - 22.5 + 15 * 0.25**2)


def test_a_sweep_refuses_to_vary_a_support():
    with pytest.raises(soffit.InputError, match="cannot be varied"):
        soffit.sweep(member(**TWO_SPANS), **{"joints.width": ["300 mm", "400 mm"]})


@pytest.mark.parametrize("start", [0, 0.3])
@pytest.mark.parametrize("joints", [{"monolithic": True}, {"columns": COLUMNS[:1]}])
def test_stations_from_face_to_face_are_not_reduced_again(start, joints):
    moments = {
        "at": [f"{start + 1.35 * n} m" for n in range(5)],
        "dead": [f"{m} kNm" for m in (-200, -33, 42, 27, -80)],
    }
    keys = FIXED | {"supports": "both ends continuous", "dead": None, "live": None, "moments": moments}
    checked = result(**keys, clear_span="5.4 m", joints=joints)
    assert (hogging(checked, "left"), hogging(checked)) == pytest.approx((200, 80))
    assert not warned(checked, "no width")


def test_stations_must_reach_the_centre_of_a_support_that_is_not_monolithic():
    moments = {"at": [f"{0.3 + 1.35 * n} m" for n in range(5)], "dead": [f"{m} kNm" for m in (-50, 10, 30, 10, -50)]}
    keys = FIXED | {"supports": "both ends continuous", "dead": None, "live": None, "moments": moments}
    assert result(**keys, joints={"width": "600 mm", "monolithic": False}).status == "incomplete"


def test_a_cantilever_is_not_told_to_shorten_its_projection():
    keys = {
        "supports": "cantilever",
        "span": "2 m",
        "top": "4Ø20",
        "dead": "60 kN/m",
        "live": "40 kN/m",
        "limit": "floor",
    }
    for joints in ({}, {"joints.columns": COLUMNS}):
        checked = result(**keys, **joints, stirrups="Ø10@100")
        assert (checked.strength, warned(checked, "joints.width")) == ("fail", False)
