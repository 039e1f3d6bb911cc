"""The design of one member."""

import math
import re

import pytest
from design_cases import KINDS, random_member
from exhaustive import SIZES, area, least_steel

import soffit
from soffit.design.cage import Cage
from soffit.design.stock import stock_of
from soffit.model.bars import bar_counts
from soffit.model.member import Face
from soffit.reading.member.file import data_of

BEAM = {
    "code": "ACI 318-19",
    "span": "7 m",
    "supports": "simple",
    "fc": "30 MPa",
    "fy": "420 MPa",
    "b": "350 mm",
    "h": "650 mm",
    "cover": "40 mm",
    "dead": "20 kN/m",
    "live": "14 kN/m",
    "sustained_live": "25%",
    "limit": "floor",
}
THREE = {"supports": "continuous", "span": ["7 m", "6 m", "7 m"]}
SLAB = {"member": "slab", "b": None, "h": "200 mm", "span": "4 m", "cover": "25 mm", "dead": "2 kPa", "live": "4 kPa"}


def designed(replace=(), **changes):
    return soffit.design({key: value for key, value in (BEAM | changes).items() if value is not None}, replace=replace)


def bars(design):
    return design.member.to_dict()["bars"]


def assert_passes_from_its_file(design):
    result = soffit.check(soffit.Member.from_toml(design.member.to_toml()), estimate=False)
    assert (design.status, result.service, result.strength) == ("pass", "pass", "pass")
    assert [check.id for check in result.checks() if "not checked" in (check.status, check.in_strength)] == []
    assert bars(design)["lengths"] == "drawn"
    return result


def assert_can_be_built(member):
    """The rules of good practice, read from the bars themselves."""
    cage = Cage.of(member)
    sizes = stock_of(member).main
    inch = 25.4 if member.units == "US" else 25
    bottoms = [layer for span in cage.spans for layer in (*span.bottom, *span.extra)]
    tops = [layer for part in (*cage.spans, *cage.supports) for layer in part.top or ()]
    for layers in (bottoms, tops):
        used = {sizes.index(bar) for layer in layers for _, bar in layer.bars}
        assert max(used, default=0) - min(used, default=0) <= 1
        assert all(sum(count % 2 for count, _ in layer.bars) <= 1 for layer in layers)
    spaced = [layer for span in cage.spans for zone in (*span.stirrups, span.bottom, span.skin) for layer in zone]
    assert all(math.isclose(layer.spacing / inch, round(layer.spacing / inch)) for layer in spaced if layer.spacing)
    if member.kind != "beam":
        return
    for index, span in enumerate(cage.spans):
        legs = span.stirrups[1][0].legs
        assert min(sum(count for count, _ in face[0].bars) for face in (span.bottom, span.top)) >= max(legs, 2)
        for support in (support for support in cage.supports[index : index + 2] if support.top):
            assert bar_counts(Face("", span.top)) <= bar_counts(Face("", support.top))
            assert support.reach


@pytest.mark.parametrize("seed", range(3 * len(KINDS)))
def test_a_random_member_is_designed_and_passes(seed):
    design = soffit.design(random_member(seed))
    result = assert_passes_from_its_file(design)
    assert not any("spliced" in text for text in result.assumptions)
    assert all(section.required <= section.provided for section in design.sections)
    assert_can_be_built(data_of(design.member))


@pytest.mark.parametrize(
    ("code", "span", "b", "h", "limit"),
    [
        ("ACI 318-14", 4800, 300, 450, "damageable"),
        ("ACI 318-19", 6000, 300, 500, "floor"),
        ("CSA A23.3-19", 6500, 300, 700, "damageable"),
        ("EC2", 6500, 250, 600, None),
    ],
)
def test_a_simple_span_is_within_5_percent_of_an_exhaustive_search(code, span, b, h, limit):
    keys = BEAM | {"code": code, "span": f"{span} mm", "b": f"{b} mm", "h": f"{h} mm", "limit": limit}
    keys = {key: value for key, value in keys.items() if value}
    options = {"bar_sizes": [f"Ø{size}" for size in SIZES], "stirrup_sizes": ["Ø10"], "curtail": False}
    design = soffit.design(keys | {"design": options})
    assert design.status == "pass"
    assert least_steel(keys, span, b, h, 40, ceiling=design.steel / 1.05)[1] is None
    # The search does find bars when it may use more steel.
    assert least_steel(keys, span, b, h, 40, ceiling=1.5 * design.steel)[1]


def test_the_quantities_by_hand():
    design = designed(bottom="4Ø25", top="2Ø16", stirrups="Ø10@200", ends="hooked", **{"joints.width": "300 mm"})
    # Each bar runs 110 mm past the centre of each support, and has two hooks of 12 diameters, rounded up.
    main = area("4Ø25") * (7220 + 2 * 300) + area("2Ø16") * (7220 + 2 * 200)
    # There are 34 stirrups in the 6700 mm between the supports.
    stirrups = 34 * 2 * (270 + 570) * area("1Ø10")
    assert design.steel == pytest.approx((main + stirrups) * 7850e-9)
    assert design.concrete == pytest.approx(0.35 * 0.65 * 7)


def test_required_steel_by_hand():
    design = designed()
    (section,) = design.sections
    moment = (1.2 * (20 + 0.35 * 0.65 * 24) + 1.6 * 14) * 7**2 / 8 * 1e6
    d = 650 - 50 - max(map(float, re.findall(r"Ø(\d+)", str(bars(design)["bottom"])))) / 2
    block = d - math.sqrt(d**2 - 2 * moment / (0.9 * 0.85 * 30 * 350))
    assert section.required == pytest.approx(0.85 * 30 * 350 * block / 420)
    assert section.required <= section.provided < 1.1 * section.required
    assert design.notes == ("Strength in flexure governs the bars.",)


@pytest.mark.parametrize(
    "given",
    [
        {"top": "2Ø16"},
        {"bottom": "5Ø25"},
        {"stirrups": "Ø12@150"},
        THREE | {"top": "2Ø16"},
        THREE | {"support.top": "4Ø25", "support.reach": "2.5 m", "lengths": "drawn"},
        THREE | {"spans.2.bars.bottom": "3Ø20"},
        {"ends": "hooked"},
    ],
)
def test_what_is_given_is_kept(given):
    design = designed(**given)
    assert_passes_from_its_file(design)
    assert design.member.replace(given).to_dict() == design.member.to_dict()


def test_replace_makes_a_heavy_beam_lighter():
    heavy = {"bottom": ["4Ø32", "4Ø32"], "top": "4Ø25", "stirrups": "Ø12@100"}
    assert designed(replace="bars", **heavy).member == designed().member
    smaller = designed(replace=["bars", "size"], h="1000 mm", b="600 mm", **heavy)
    assert_passes_from_its_file(smaller)
    assert smaller.concrete < 0.5 * 0.6 * 7


def test_bars_that_are_chosen_again_keep_their_series_and_grade():
    design = designed(replace="bars", code="KDS", fy="500 MPa", bottom="6-D25", stirrups="HD10@100")
    assert bars(design)["stirrups"].startswith("HD10@")
    assert "US#" in str(bars(designed(replace="bars", bottom="6-US#8"))["bottom"])


def test_effective_lengths_are_extended_to_drawn_ones():
    design = designed(bottom="2Ø25", extra=[{"face": "bottom", "bars": "2Ø25", "start": "1.5 m", "end": "5.5 m"}])
    assert_passes_from_its_file(design)
    assert float(bars(design)["extra"][0]["start"].split()[0]) < 1.5
    assert any("effective lengths" in note for note in design.notes)


def test_the_depth_is_the_cheapest_in_its_range():
    options = {"depth": ["450 mm", "800 mm"], "cost_ratio": 70}

    def cost(design):
        return design.steel + design.concrete * 7850 / 70

    others = [designed(h=f"{h} mm", limit="damageable") for h in range(450, 801, 50)]
    chosen = designed(h=None, limit="damageable", design=options)
    assert_passes_from_its_file(chosen)
    assert cost(chosen) <= 1.02 * min(cost(other) for other in others if other.status == "pass")


def test_dearer_steel_gives_a_deeper_beam():
    cheap, dear = (designed(h=None, design={"depth": ["400 mm", "1000 mm"], "cost_ratio": q}) for q in (15, 400))
    assert cheap.concrete < dear.concrete
    assert cheap.steel > dear.steel


def test_a_size_is_left_out_only_for_a_design():
    unsized = soffit.Member(BEAM | {"h": None, "bottom": "4Ø25", "design.depth": ["500 mm", "700 mm"]})
    with pytest.raises(soffit.InputError, match=r"section\.h: this size is not given"):
        soffit.check(unsized)
    assert soffit.design(unsized).status == "pass"


def test_a_larger_size_carries_its_weight_where_the_user_gave_it():
    design = designed(replace="size", h="400 mm", self_weight=False, limit="damageable", design={"width": "350 mm"})
    keys = design.member.to_dict()
    added = 0.35 * (float(keys["section"]["h"].split()[0]) - 400) / 1000 * 24
    assert float(keys["loads"]["dead"].split()[0]) == pytest.approx(20 + added, abs=0.01)
    assert added > 1


def test_the_options():
    options = {"bar_sizes": ["Ø20"], "stirrup_sizes": ["Ø8"], "max_ratio": 0.8, "curtail": False}
    design = designed(**THREE, design=options)
    result = assert_passes_from_its_file(design)
    text = design.member.replace(design=None).to_toml()
    assert set(re.findall(r"Ø(\d+)", text)) == {"8", "20"}
    assert "reach" not in text
    assert "extra" not in text
    assert 0.7 < result.governing.ratio <= 0.8


def test_deflection_is_named_with_what_strength_needs_and_a_cheaper_depth():
    design = designed(b="300 mm", h="600 mm", dead="15 kN/m", live="10 kN/m", limit="damageable")
    assert design.notes[0].startswith("Deflection governs the bars; strength alone would need")
    # Mu = 240 kN·m at d = 540 mm needs 1260 mm², less a little for the top bars.
    assert "4Ø20 at the bottom" in design.notes[0]
    depth = re.search(r"cheaper: 300 × (\d+) mm", design.notes[1])[1]
    deeper = designed(b="300 mm", h=f"{depth} mm", dead="15 kN/m", live="10 kN/m", limit="damageable")
    assert deeper.steel + 112 * deeper.concrete < 0.95 * (design.steel + 112 * design.concrete)


def test_where_nothing_passes_the_obstacle_and_the_smallest_size_are_named():
    keys = {"b": "300 mm", "dead": "15 kN/m", "live": "10 kN/m", "limit": "damageable"}
    design = designed(h="350 mm", **keys)
    assert (design.status, design.type, design.to_dict()["member"]) == ("fail", "", None)
    assert "Deflection after attachment" in design.notes[0]
    depth = int(re.search(r"300 × (\d+) mm", design.notes[1])[1])
    assert [designed(h=f"{h} mm", **keys).status for h in (depth - 50, depth)] == ["fail", "pass"]


def test_a_narrow_support_is_named_as_the_obstacle():
    design = designed(supports="cantilever", span="3 m", **{"joints.width": "150 mm"})
    assert design.status == "fail"
    assert '"Anchorage"' in design.notes[0]
    assert "wider support" in design.notes[1]


def test_a_ratio_that_no_bars_can_meet_is_a_failure_though_the_bars_pass():
    assert designed(bottom="4Ø25", top="2Ø16", design={"max_ratio": 0.3}).status == "fail"


@pytest.mark.parametrize(("keys", "words"), [({"hold": "Ask about the tank"}, "tank"), ({"span": "2 m"}, "deep beam")])
def test_what_bars_cannot_change_keeps_a_design_from_passing(keys, words):
    design = designed(**keys)
    assert design.status == "incomplete"
    assert words in " ".join(str(design).split())


@pytest.mark.parametrize(
    ("keys", "name"),
    [
        ({"h": "1000 mm", "span": "10 m"}, "skin"),
        (THREE | {"hf": "120 mm", "spacing": "3 m"}, "flange"),
        (SLAB, "distribution"),
    ],
)
def test_secondary_bars_are_chosen_where_they_are_needed(keys, name):
    design = designed(**keys)
    assert_passes_from_its_file(design)
    assert {"skin", "flange", "distribution"} & set(bars(design)) == {name}


def test_heavy_shear_gets_zones_and_a_wide_beam_gets_legs():
    assert re.fullmatch(r"Ø1\d@\d+/\d+", bars(designed(dead="70 kN/m", live="40 kN/m", h="800 mm"))["stirrups"])
    assert re.match(r"[46]L-", bars(designed(b="1200 mm", h="450 mm", dead="60 kN/m"))["stirrups"])


def test_a_single_section():
    alone = {"member": "section", "span": None, "supports": None, "dead": None, "live": None, "limit": None}
    design = designed(**alone, **{"moments.dead": "-100 kNm", "moments.live": "-80 kNm"})
    assert design.status == "pass"
    assert area(bars(design)["top"]) > 3 * area(bars(design)["bottom"])


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"cover": None}, "section.cover: a design needs the clear cover"),
        ({"dead": None, "live": None}, "a design needs loads"),
        ({"design.depth": ["900 mm", "400 mm"]}, "design.depth: give the smallest and then the largest"),
        ({"design.bar_sizes": ["large"]}, "design.bar_sizes"),
        ({"design.max_ratio": 1.2}, "design.max_ratio"),
        ({"replace": "steel"}, "replace"),
    ],
)
def test_bad_input_is_named(keys, words):
    with pytest.raises(soffit.InputError, match=words):
        designed(**keys)


def test_every_view_states_the_scope():
    design = designed()
    for view in (str(design), repr(design), design._repr_html_(), design.to_dict()["scope"]):
        assert "for the loads given, and has no seismic detailing" in " ".join(view.split())
    assert max(map(len, str(designed(**THREE)).splitlines())) <= 80


@pytest.mark.parametrize(
    "keys",
    [
        {"span": "6 m", "supports": "both ends continuous", "h": "450 mm", "live": "10 kN/m"},
        {"span": ["6 m", "6 m"], "supports": "continuous", "h": "500 mm", "dead": "25 kN/m", "live": "15 kN/m"},
    ],
)
def test_a_span_that_is_softer_once_its_bars_stop_still_gets_a_design(keys):
    """Each passes with 4Ø25 at the top and the bottom."""
    keys = BEAM | {"limit": "damageable"} | keys
    plain = soffit.design(keys | {"bottom": "4Ø25", "top": "4Ø25"})
    design = soffit.design(keys)
    assert (plain.status, design.status) == ("pass", "pass")
    assert design.steel < plain.steel


def test_notes_say_what_was_kept_and_what_was_not():
    assert "were kept" in soffit.design(BEAM | {"bottom": "4Ø28", "top": "4Ø20"}).notes[0]
    assert "bars.stirrups was given as none" in " ".join(soffit.design(BEAM | {"stirrups": "none"}).notes)
