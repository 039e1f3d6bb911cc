"""Bars, grades and quantities as drawings have them, and any text at all."""

import contextlib
from math import pi

import pytest
from helpers import HEADER, ROWS, faults, member, result, warned
from hypothesis import given, settings
from hypothesis import strategies as st

import soffit
from soffit.model import units as u
from soffit.reading import bar_names
from soffit.reading.member.file import data_of
from soffit.reading.quantities import amount
from soffit.reading.schedule.headers import likely_key, read_header
from soffit.reading.text import Misread, nearest


def area(diameter):
    return pi / 4 * diameter**2


@pytest.mark.parametrize(
    ("name", "areas"),
    [
        ("3-#25", [3 * 0.79 * 25.4**2]),
        ("4-No.19", [4 * 0.44 * 25.4**2]),
        ("4/2-D22", [4 * area(22), 2 * area(22)]),
        ('3Ø5/8"', [3 * area(15.875)]),
        ("2T16+(2T12)", [2 * area(16)]),
        ("4HA20", [4 * area(20)]),
        ("3-#8 CONT.", [3 * 0.79 * 25.4**2]),
        ("4-25M INF.", [2000]),
        ("D10+D13@200", [(area(10) + area(13)) / 400]),
        ("Ø12@200+Ø10@300", [area(12) / 200 + area(10) / 300]),
        ("DB12@0.20", [area(12) / 200]),
        ("Ø12 c/15cm", [area(12) / 150]),
        ("eØ10c/20", [area(10) / 200]),
    ],
)
def test_bars_as_drawings_name_them(name, areas):
    layers = data_of(member(bottom=name)).spans[0].bars.bottom.layers
    assert [sum(n * bar.area for n, bar in each.bars) / (each.spacing or 1) for each in layers] == pytest.approx(areas)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"bottom": "6-2-D22"}, "ambiguous"),
        ({"bottom": "4-25M SUP."}, "the other face"),
        ({"bottom": "3-#25", "code": "EC2"}, "Ø25"),
        ({"bottom": {"area": "1200 mm2"}}, "diameter, or their depth"),
        ({"fc": "C30", "code": "EC2"}, "cube"),
    ],
)
def test_what_is_asked_about(keys, words):
    assert words in " ".join(faults(**keys).values())


@pytest.mark.parametrize(("grade", "fy"), [("SD400S", 400), ("B450C", 450), ("A615Gr60", 413.69), ("400W", 400)])
def test_grades(grade, fy):
    data = data_of(member(fy=grade, fc="C30"))
    assert (data.concrete.fc, data.steel.fy) == pytest.approx((30, fy), abs=0.01)


@pytest.mark.parametrize("name", ["2L-T10@150", "T10@100/200", "4 legs Ø10@150", "D10"])
def test_stirrups(name):
    assert data_of(member(stirrup=name)).spans[0].section.stirrup == 10


@pytest.mark.parametrize(
    "keys",
    [
        {"stirrup": "R10", "stirrups": "10-150"},
        {"stirrup": "R10", "stirrups": "10@150"},
        {"stirrup": "R10", "stirrups": "4L-10@100/150"},
        {"stirrup": "R10", "stirrups": "10mm c/150"},
        {"stirrup": "2L-R10", "stirrups": "φ10@150"},
        {"stirrup": "R10mm", "stirrups": "Ø10@150"},
        {"stirrup": "R10", "stirrups": {"diameter": "10 mm", "spacing": "150 mm"}},
        {"stirrup": "R10", "support_stirrups": "Ø10@150", "support_reach": "50%"},
        {"stirrups": {"diameter": "R10", "spacing": "150 mm"}},
        {"stirrups": "R10mm@150"},
    ],
)
def test_plain_stirrups_need_their_strength_however_they_are_written(keys):
    assert result(**keys).strength == "incomplete"
    assert warned(result(**keys), "steel.fyt")
    assert result(**keys, fyt="250 MPa").strength == "pass"


def test_a_schedules_plain_stirrups_in_two_columns():
    contents = f"{HEADER},bars.stirrups\n{ROWS[0].replace(',10,', ',R10,')},10-150\n".encode()
    assert next(soffit.check_schedule("a.csv", contents=contents).rows()).strength == "incomplete"


def test_as_many_layers_as_spans_are_queried():
    keys = {"span": ["6 m"] * 3, "supports": "continuous", "top": "4Ø25"}
    assert warned(result(**keys, bottom="3Ø20; 3Ø20; 3Ø20"), "read as 3 layers")
    assert not warned(result(**keys, bottom="3Ø20; 3Ø20"), "layers")


def test_only_a_slip_gets_a_suggestion():
    words = ["partial", "live", "rain", "cover", "sustained_live"]
    typed = ["axial", "main", "line load", "lvie", "covr", "sustaned live"]
    assert [nearest(each, words) for each in typed] == [None, None, None, "live", "cover", "sustained_live"]


PIECES = [
    *"0123456789.,/-+@#Ø()'\"x^²%=; ",
    "mm",
    "kN",
    "m",
    "T",
    "D",
    "M",
    "e9",
    "ft",
    "c/",
    "１",
    "٣",
    "top",
    "dead",
    "\n",
]
TEXTS = st.text(max_size=30) | st.builds(
    lambda a, n: "".join(a) * n, st.lists(st.sampled_from(PIECES), max_size=9), st.sampled_from([1, 1, 1, 3000])
)


@settings(max_examples=1500)
@given(TEXTS, st.sampled_from([u.LENGTH, u.MOMENT, u.SHARE, u.LINE_LOAD, u.ROTATIONAL_STIFFNESS]))
def test_any_text_is_a_quantity_or_a_clear_error(text, kind):
    with contextlib.suppress(Misread):
        assert abs(amount(text, kind).value) < float("inf")


@settings(max_examples=1500)
@given(TEXTS, st.sampled_from(["metric", "Korean", "ACI 318M"]), st.sampled_from(["SI", "US"]))
def test_any_text_is_bars_or_a_clear_error(text, series, system):
    assert bar_names.names_bars(text) in (True, False)
    with contextlib.suppress(Misread):
        assert bar_names.size_of(text, series, system).diameter < float("inf")
    with contextlib.suppress(Misread):
        groups = [
            group for each in bar_names.layers_in(text)[:3] for group in bar_names.layer_of(each, series, system)[0]
        ]
        assert all(count > 0 and 3 <= bar.diameter <= 60 for count, bar in groups)


@settings(max_examples=600)
@given(TEXTS)
def test_any_text_is_a_header_or_is_not(text):
    assert all(key is None or key for key in (read_header(text).key, likely_key(text)))


def test_extra_bars_may_be_one_text():
    as_table = member(extra=[{"face": "bottom", "bars": "2Ø20", "start": "1 m", "end": "5 m"}])
    assert member(extra="bottom 2Ø20 from 1 m to 5 m") == as_table
    assert "bottom 2Ø20 from" in faults(extra="2Ø20")["bars.extra"]
