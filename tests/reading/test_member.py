"""Member files as people type and save them."""

import dataclasses
import pickle

import pint
import pytest
from helpers import AS, BEAM, check, faults, found, member, result, span, warned

import soffit
from soffit.model import units as u
from soffit.reading.bar_names import layer_of
from soffit.reading.quantities import amount
from soffit.reading.text import Misread
from soffit.reporting.starters import member_file

KIP = 4448.2216152605
TEXT = member_file("beam", "SI")


@pytest.mark.parametrize(
    ("kind", "value", "spellings"),
    [
        (u.MOMENT, 2e6, ["2 kNm", "2 kN-m", "2 kN*m", "2kN·m", "2 KN.M", "2 kN m", "2000 Nm", "2e6 N-mm", "0,002 MNm"]),
        (u.MOMENT, KIP * 304.8, ["1 kip-ft", "1 k-ft", "1 ft-kips", "12 kip-in", "1000 lb-ft", "1 kft"]),
        (u.LINE_LOAD, KIP / 304.8, ["1 k/ft", "1 klf", "1000 plf", "1 kips/ft", "1 kip per ft", "1000 lbs/ft"]),
        (u.LINE_LOAD, 9.80665, ["1 tf/m", "1000 kgf/m", "1 t/m", "9,80665 kN/m", "９.80665 kN/m"]),
        (u.PRESSURE, 0.00478802589, ["100 psf", "0.1 ksf", "100 lb/sq ft", "4.78802589 kN/m²", "4.78802589 kPa"]),
        (u.STRESS, 30, ["30 Mpa", "30MPA", "30 N/mm²", "30 N/mm^2", "30\xa0MPa", "30 ㎫", "0.03 GPa"]),
        (u.STRESS, 23.53596, ["240 kgf/cm2", "240 kg/cm²", "240 ksc"]),
        (u.STRESS, 27.579029, ["4000 psi", "4,000 psi", "4 ksi"]),
        (u.LENGTH, 6248.4, ["20'-6\"", "20' 6\"", "20’-6”", "20 ft 6 in", "20.5'", '246"', "6 248.4 mm", "6,248.4 mm"]),
        (u.LENGTH, 38.1, ['1 1/2"', "1-1/2 in", '1½"', "3/2 in", "0'-1 1/2\"", "3.81 cm"]),
        (u.AREA, 1963, ["1963 mm2", "1963 mm²", "19.63 cm2", "1963 sq mm"]),
        (u.DENSITY, 2402.7695, ["150 pcf", "150 lb/ft3", "2402.7695 kg/m³", "23.563119 kN/m3"]),
        (u.AGE, 365.25, ["1 year", "12 months", "1 yr", "365.25 days"]),
        (u.SHARE, 0.25, ["25%", "25 %", 0.25]),
    ],
)
def test_units_as_people_type_them(kind, value, spellings):
    assert [amount(each, kind).value for each in spellings] == pytest.approx([value] * len(spellings), rel=1e-6)


@pytest.mark.parametrize(
    "typed",
    [
        "2*3 m",
        "10**10**10 m",
        "__import__('os')",
        "6 m + 1 m",
        "nan m",
        "1e999 m",
        "6 kN",
        "6",
        6,
        "1,200 mm",
        "2×10³ mm",
        "6 7 m",
        True,
    ],
)
def test_a_length_is_parsed_and_never_evaluated_or_guessed(typed):
    with pytest.raises(Misread):
        amount(typed, u.LENGTH)


@pytest.mark.parametrize(
    ("series", "area", "names"),
    [
        ("metric", AS, ["4Ø25", "4ø25", "4Φ25", "4⌀25", "4T25", "4-25mm", "4 – 25 mm ø", "4-DB25", "4-D25", "4x25mm"]),
        ("Korean", 4 * 506.7, ["4-D25", "4-HD25", "4 SHD25"]),
        ("Korean", AS, ["4Ø25", "4-DB25"]),
        ("metric", 3 * 645.16, ["3-#9", "3#9", "3 No. 9"]),
        ("metric", 2 * 1.27 * 645.16, ["2-US#10"]),
        ("metric", 2800, ["4-30M"]),
        ("metric", 515.22, ["2T16+1T12"]),
    ],
)
def test_bar_names(series, area, names):
    areas = [sum(count * bar.area for count, bar in layer_of(name, series, "SI")[0]) for name in names]
    assert areas == pytest.approx([area] * len(names), rel=1e-5)


@pytest.mark.parametrize(
    ("name", "system", "spacing"),
    [
        ("Ø12@150", "SI", 150),
        ("T12-150", "SI", 150),
        ("12mm @ 15 cm c/c", "SI", 150),
        ("#5@12in", "SI", 304.8),
        ("#5@12", "US", 304.8),
    ],
)
def test_bar_spacings(name, system, spacing):
    assert layer_of(name, "metric", system)[1] == pytest.approx(spacing)


@pytest.mark.parametrize("name", ["4-#20", "4-#10", "#4@30", "Ø12@15", "#8@150", "4-25", "425", "Ø25", "4Ø250"])
def test_doubtful_bars_are_asked_about(name):
    assert "bars.bottom" in faults(bottom=name)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_notepads_encodings(tmp_path, encoding):
    text = TEXT.replace('"B1"', '"Viga nº 1 é"')
    (path := tmp_path / "b.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert soffit.load(path) == soffit.Member.from_toml(text)


def test_the_korean_code_page(tmp_path):
    text = TEXT.replace('"B1"', '"3층 큰보"')
    (path := tmp_path / "b.toml").write_bytes(text.encode("cp949"))
    assert soffit.load(path) == soffit.Member.from_toml(text)


def errors(text):
    with pytest.raises(soffit.InputError) as caught:
        soffit.check(soffit.Member.from_toml(text, "b.toml"))
    return str(caught.value).splitlines()


def test_all_of_a_files_errors_come_at_once():
    text = TEXT.replace('"30 MPa"', "30").replace("sustained_live", "sustaned_live").replace('"damageable"', '"flor"')
    text = text.replace('"4Ø25"', '{ area = "2000 mm2", d = "700 mm" }')
    lines = errors(text)
    assert [line.split(": ")[:2] for line in sorted(lines)] == [
        ["b.toml", key] for key in ("bars.bottom", "concrete.fc", "deflection.limit", "loads.sustaned_live")
    ]
    for mend in ('"30 MPa"', '"sustained_live"', '"floor"', "outside the section"):
        assert mend in "".join(lines)


def test_each_line_that_is_not_toml_is_named():
    lines = errors(TEXT.replace('"6 m"', "6 m").replace('"420 MPa"', "“420 MPa”"))
    assert "line 5: span = 6 m" in lines[0]
    assert "straight quotes" in lines[1]


def test_a_key_in_the_wrong_table_is_sent_home():
    assert "belongs under [concrete]" in errors(TEXT.replace("[steel]", '[steel]\nfc = "30 MPa"'))[0]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"fc": "30 psi"}, "check the unit"),
        ({"span": "6 mm"}, "check the unit"),
        ({"h": "0.6 mm"}, "check the unit"),
        ({"live": "-5 kN/m"}, "negative"),
        ({"live": float("nan")}, "not a number"),
        ({"sustained_live": 25}, '"25%"'),
        ({"live": "3 kPa"}, "tributary_width"),
        ({"format": 2}, "upgrade"),
        ({"bottom": ["2Ø12"] * 21}, "limit of 20"),
        ({"point": [{"at": "1 m", "dead": "1 kN"}] * 201}, "limit of 200"),
    ],
)
def test_bad_values(keys, words):
    assert words in "".join(faults(**keys).values())


def test_unusual_values_and_missing_loads_are_queried():
    assert warned(result(fc="10 MPa"), "concrete.fc = 10 MPa is unusual")
    assert warned(result(sustained_live=None), "sustained")
    assert warned(result(live=None), "No live load")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("#" * 2**21, "limit of 1 MB"),
        ("a = " + "[" * 5000, "TOML"),
        ("a." * 50_000 + "a = 1", "too many parts"),
        ("", "empty"),
    ],
    ids=["large", "deep", "dotted", "empty"],
)
def test_files_past_the_limits(text, words):
    assert words in errors(text)[0]


def test_a_pressure_acts_on_its_width():
    assert span(dead="5 kPa", tributary_width="3 m").deflection == span().deflection


def test_pint_quantities_serve_as_dimensions():
    unit = pint.UnitRegistry()
    given = member(span=6 * unit.m, fc=30 * unit.MPa, live=20 * unit.kN / unit.m, sustained_live=25 * unit.percent)
    for each in (given, soffit.Member.from_toml(given.to_toml())):
        assert soffit.check(each).spans[0].deflection.total == pytest.approx(span().deflection.total)
    assert soffit.check(member(fc=4000 * unit.psi)).units == "US"
    assert "span" in faults(span=6 * unit.kN)


def test_keys_by_table_dot_or_last_word_in_any_case():
    assert member(history="preloaded") == member(deflection={"History": "PRELOADED"})
    assert member().replace({"section.h": "700 mm"}) == soffit.Member(BEAM | {"h": "70 cm"})


def test_members_and_results_are_frozen_and_print_well():
    beam = member(name="<b>B1</b> [red]")
    checked = soffit.check(beam)
    with pytest.raises(AttributeError):
        beam.name = "B2"
    with pytest.raises(dataclasses.FrozenInstanceError):
        checked.status = "pass"
    with pytest.raises(TypeError):
        checked.spans[0].sections["mid"] = None
    assert pickle.loads(pickle.dumps(beam)) == beam
    assert "<b>B1</b> [red]" in str(checked)
    assert "&lt;b&gt;B1" in checked._repr_html_()
    assert all("are not checked" in text for text in (str(checked), repr(checked), checked._repr_html_()))


@pytest.mark.parametrize(
    "keys",
    [{"eurocode.w_max": "0.1 mm"}, {"eurocode.k1": 0.5}, {"kst": 1}, {"beta": 1.3}, {"tributary_width": "3 m"}],
)
def test_a_key_with_no_effect_is_named(keys):
    assert warned(result(**keys), f"{next(iter(keys))} has no effect")
    assert result().warnings == ()


def test_a_slabs_pressure_acts_on_its_strip_alone():
    slab = {"member": "slab", "b": "3 m", "dead": "5 kPa"}
    assert span(**slab, tributary_width="1 m").deflection == span(**slab).deflection


def test_applies_to_needs_a_limit_of_ones_own():
    assert "applies_to" in faults(applies_to="total")["deflection"]


def test_a_stray_byte_is_named_by_its_line():
    assert "line 4: this line has a character" in errors(TEXT.encode().replace(b"ACI", b"AC\xffI"))[0]


@pytest.mark.parametrize(("grade", "fy"), [("SD40", 392.3), ("SD30", 294.2), ("SD400", 400), ("Grade 60", 413.7)])
def test_a_grade_has_its_own_unit(grade, fy):
    assert check("stress_steel", fy=grade).limit == pytest.approx(fy, abs=0.05)


@pytest.mark.parametrize(("key", "words"), [("axial", "Axial force"), ("tendons", "Prestress")])
def test_an_action_that_is_not_checked_is_named(key, words):
    assert faults(**{f"loads.{key}": "150 kN"})[f"loads.{key}"].startswith(f"{words} is not checked")


def test_an_inner_hinge_holds_the_member_until_it_is_called_a_pin():
    keys = {"span": ["5 m", "3 m"], "top": "4Ø25"}
    assert result(**keys, supports=["hinge", "pin", "hinged"]).status == "pass"
    held = result(**keys, supports=["fixed", "Hinge", "pin"])
    assert (held.status, '"pin"' in found(held, "hold").note) == ("incomplete", True)


@pytest.mark.parametrize(
    ("keys", "key", "words"),
    [
        ({"loads.gk": "5 kN/m"}, "loads.gk", '"loads.dead"'),
        ({"section.thickness": "7 in"}, "section.thickness", '"section.h"'),
        ({"spans": ["7 m", "6 m"]}, "spans", 'span = ["7 m"'),
        ({"supports": "continuous"}, "supports", "both ends continuous"),
        ({"span": ["6 m", ""], "supports": "continuous"}, "span", "the value is empty"),
    ],
)
def test_a_first_guess_is_told_its_mend(keys, key, words):
    assert words in faults(**keys)[key]
