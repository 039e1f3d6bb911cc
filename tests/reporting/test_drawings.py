"""The elevation and the sections, as SVG and as DXF, and the bar list."""

import io
import math
from itertools import combinations

import ezdxf
import openpyxl
import pytest
from helpers import SCHEDULE, member
from reporting.reports import MEMBERS, ON_COLUMNS

import soffit
from soffit.api.members import calculation_of
from soffit.api.schedules import of_members
from soffit.design.bar_list import BarLists
from soffit.engine.batches import calculate_all
from soffit.reading.member.file import data_of
from soffit.reporting.figures.selection import Figures
from soffit.reporting.figures.shapes import text_width

# Two spans on supports 400 mm wide. The cover is 40 mm, so bars run 160 mm past the centre of an end support.
TWO_SPANS = {
    "span": ["6 m", "5 m"],
    "supports": "continuous",
    "top": "2Ø16",
    "bottom": "3Ø20",
    "stirrups": "Ø10@100/200",
    "joints": {"width": "400 mm", "2": {"bars": {"top": "2Ø16+2Ø25", "reach": "1.5 m"}}},
    "bars.lengths": "drawn",
    "bars.left.ends": "hooked",
    "extra": [{"face": "bottom", "bars": "1Ø16", "start": "1 m", "end": "4 m"}],
}


def listed(**keys):
    lines = BarLists(calculation_of(member(**keys))).of(0).lines
    return [(line.use, line.bar.name, line.shape, round(line.length), round(line.number, 2)) for line in lines]


def test_the_bar_list_of_two_spans():
    # Span 1 has 1300, 3000 and 1300 mm of stirrups, and span 2 has 1300, 2250 and 1050 mm.
    assert listed(**TWO_SPANS) == [
        ("Top", "Ø16", "One hook", 11_320 + 200, 2),
        ("Top", "Ø25", "Straight", 3000, 2),
        ("Bottom", "Ø20", "One hook", 11_320 + 240, 3),
        ("Bottom", "Ø16", "Straight", 3000, 1),
        ("Stirrup", "Ø10", "Closed", 2 * (220 + 520), 13 + 15 + 13 + 13 + 12 + 11),
    ]


def test_the_bar_list_of_a_slab_and_of_a_deep_beam():
    slab = {"member": "slab", "b": None, "h": "250 mm", "bottom": "Ø16@200", "distribution": "Ø12@250"}
    assert listed(**slab) == [("Bottom", "Ø16", "Straight", 6000, 5), ("Distribution", "Ø12", "Straight", 1000, 24)]
    assert listed(h="1000 mm", skin="Ø12@250", stirrups="4L-Ø10@300")[1:] == [
        ("Stirrup", "Ø10", "Closed", 2 * (220 + 920), 20),
        ("Stirrup", "Ø10", "Single leg", 920, 40),
        ("Skin", "Ø12", "Straight", 6000, 6),
    ]


@pytest.mark.parametrize("shapes", [("box", "I"), ("I", "box")])
def test_each_member_of_a_batch_has_the_stirrups_of_its_own_shape(shapes):
    beams = [member(shape=shape, bf="1200 mm", hf="120 mm", stirrups="Ø10@200") for shape in shapes]
    ((_, calculation),) = calculate_all(list(map(data_of, beams)), estimate=False)
    widths = {shape: BarLists(calculation).of(index).stirrups[0].width for index, shape in enumerate(shapes)}
    assert widths == {"box": 1200 - 2 * 40, "I": 300 - 2 * 40}


def runs_of(side, **keys):
    runs = BarLists(calculation_of(member(**keys))).of(0).runs
    return [(run.bar.name, run.number, round(run.start), round(run.end)) for run in runs if run.side == side]


def test_top_bars_that_change_size_at_a_support_are_each_developed_past_it():
    keys = {"span": ["6 m", "2 m"], "supports": ["pin", "pin", "free"], "stirrups": "Ø10@200"}
    back, overhang = runs_of("top", **keys, **{"spans.1.bars.top": "2Ø25", "spans.2.bars.top": "3Ø16"})
    # ACI 318-19, 25.4.2.4, for a top bar with C = 2.5: ld = 420 × 1.3 ψs db / (1.1 × √30 × 2.5).
    assert 0 <= back[3] - 6000 - 36.25 * 25 < 50
    assert 0 <= 6000 - overhang[2] - 36.25 * 0.8 * 16 < 50


def test_the_spans_bars_are_lapped_with_support_bars_of_another_size():
    keys = {"bottom": "2Ø25", "bars.support.bottom": "3Ø16", "bars.support.reach": "1.2 m", "stirrups": "Ø10@200"}
    # A class B lap is 1.3 × 420 × 25 / (1.1 × √30 × 2.5) = 906 mm, which is rounded up to 950 mm.
    assert set(runs_of("bottom", **keys)) == {("Ø16", 3, 0, 1200), ("Ø25", 2, 250, 5750), ("Ø16", 3, 4800, 6000)}
    assert any("spliced by" in text for text in soffit.check(member(**keys)).assumptions)


def test_bottom_bars_stop_where_the_soffit_steps():
    keys = {"span": ["7 m", "3 m"], "supports": "continuous", "h": ["750 mm", "450 mm"], "top": "3Ø20"}
    deep, shallow = runs_of("bottom", **keys, bottom="3Ø20", joints={"width": "300 mm"})
    # Each enters the support by ten diameters, which is 50 mm past its centre.
    assert (deep[3], shallow[2] <= 6950) == (7050, True)


def test_extra_bars_keep_the_lengths_that_were_checked():
    extra = ["bottom 1Ø16 from 0.5 m to 4.5 m", "bottom 1Ø16 from 1.5 m to 5.5 m"]
    assert runs_of("bottom", bottom="2Ø20", extra=extra)[1:] == [("Ø16", 1, 500, 4500), ("Ø16", 1, 1500, 5500)]


def test_flange_bars_run_through_an_inner_support():
    keys = {"span": ["6 m", "5 m"], "supports": "continuous", "top": "4Ø20", "bf": "900 mm", "hf": "120 mm"}
    assert listed(**keys, flange="Ø10@150")[-1] == ("Flange", "Ø10", "Straight", 11_000, 4)


def test_a_slabs_top_bars_cross_a_support_in_one_piece():
    slab = {"member": "slab", "b": None, "h": "200 mm", "bottom": "Ø12@200", "span": ["4 m", "4 m"]}
    bars = {"joints.2.bars": {"top": "Ø12@125", "reach": "1 m"}, "spans.2.bars.top": "Ø12@250"}
    assert runs_of("top", **slab, **bars, supports="continuous") == [("Ø12", 4, 3000, 8000), ("Ø12", 4, 3000, 5000)]


def test_a_hook_that_counts_along_its_leg_is_as_long_as_the_check_needs():
    keys = {"code": "EC2", "supports": "fixed", "top": "3Ø20", "stirrups": "Ø10@200", "live": "25 kN/m"}
    keys |= {"joints.width": "400 mm", "bars.lengths": "drawn", "bars.ends": "hooked"}
    needed = next(check for check in soffit.check(member(**keys)).checks() if check.section == "left top")
    (top, _) = BarLists(calculation_of(member(**keys))).of(0).runs
    # The bars have 400 − 40 mm in the support, and the check counts 10 mm less.
    assert (needed.in_strength, needed.limit - 350 > 12 * 20) == ("pass", True)
    assert 350 + top.hooks[0] == pytest.approx(needed.limit + 5, abs=5)


def test_support_bars_with_no_reach_are_drawn_as_long_as_is_advised():
    beam = member(span=["6 m", "6 m"], supports="continuous", top="2Ø16", support_top="4Ø25")
    (advice,) = (check for check in soffit.check(beam).spans[0].checks if check.id == "cut_off")
    run = next(
        run for run in BarLists(calculation_of(beam)).of(0).runs if run.start < 6000 < run.end and run.side == "top"
    )
    assert run.is_assumed
    assert 0 <= 6000 - run.start - advice.limit < 50


def every_figure(beam):
    figures = Figures(calculation_of(beam))
    return [
        *figures.elevations(),
        *figures.sections(with_stresses=True),
        *[drawing for row in figures.at_true_size("") for drawing in row],
    ]


LONG = {"span": ["5 m", "1.2 m", "8 m"] * 3, "supports": "continuous", "top": "2Ø16", "support_top": "4Ø20"}


@pytest.mark.parametrize(
    "keys", [*MEMBERS, TWO_SPANS, LONG | {"stirrups": "Ø10@100/200", "joints.width": "300 mm"}, None]
)
def test_no_label_is_cut_off_or_overlaps_another(keys):
    for drawing in every_figure(member(**keys) if keys else ON_COLUMNS):
        for label in drawing.labels:
            assert -0.01 <= label.left <= drawing.width - text_width(label.text) + 0.01, label
            assert drawing.top <= label.y - 5 or not drawing.height, label
            assert label.y + 4 <= drawing.top + drawing.height, label
        assert [pair for pair in combinations(drawing.labels, 2) if pair[0].overlaps(pair[1])] == []


def test_the_elevation_labels_every_set_of_bars():
    (elevation, *_) = every_figure(member(**TWO_SPANS))
    assert {
        "(1) 2Ø16 top, 11520 mm with hook 200 mm",
        "(2) 2Ø25 top, 3000 mm",
        "(4) 1Ø16 bottom, 3000 mm",
        "(5) 15 × Ø10@200",
        "support 400 mm",
        "1500 mm",
    } <= {label.text for label in elevation.labels}


def test_the_resistance_steps_where_the_bars_stop():
    span = soffit.curves(member(**TWO_SPANS))[0].strength
    steps = [
        x
        for x, before, after in zip(span["x"], span["hogging_resistance"], span["hogging_resistance"][1:], strict=False)
        if after > 1.5 * before
    ]
    assert steps == pytest.approx([4500], abs=1)
    assert {"Factored moments against the resistance", "Factored shears against the resistance"} <= set(
        soffit.figures(member(**TWO_SPANS))
    )


def drawn(*members):
    document = ezdxf.read(io.StringIO(soffit.report(list(members), format="dxf").decode()))
    assert not document.audit().has_errors
    return document


def sizes(document, layer):
    """The width and the height of each polyline on a layer."""
    lines = [list(line.get_points("xy")) for line in document.modelspace().query(f'LWPOLYLINE[layer=="{layer}"]')]
    return [tuple(round(max(axis) - min(axis), 2) for axis in zip(*points, strict=True)) for points in lines]


def test_the_dxf_is_at_true_size_on_named_layers():
    document = drawn(member(**TWO_SPANS))
    assert document.units == ezdxf.units.MM
    assert {(11_400, 600), (300, 600)} <= set(sizes(document, "CONCRETE"))
    assert {(11_320, 240), (3000, 0)} <= set(sizes(document, "BARS")) & set(sizes(document, "BAR_DETAILS"))
    assert sizes(document, "STIRRUPS").count((0, 520)) == 77
    assert (210, 510) in sizes(document, "STIRRUPS")
    assert {round(2 * bar.dxf.radius, 6) for bar in document.modelspace().query("CIRCLE")} == {16, 20, 25}
    assert {entity.dxf.layer for entity in document.modelspace()} <= {layer.dxf.name for layer in document.layers} - {
        "0"
    }


def test_a_us_drawing_is_in_inches_and_says_that_it_fails():
    document = drawn(ON_COLUMNS.replace(name="T%%u\\P1"))
    assert document.units == ezdxf.units.IN
    assert (76.5 * 12 + 18, 24) in sizes(document, "CONCRETE")
    assert document.modelspace().query("TEXT")[0].dxf.text == "T%%%%%%u\\U+005CP1: 14 × 24 in, ACI 318-19. FAIL"


def sheets_of(result):
    book = openpyxl.load_workbook(io.BytesIO(result.to_bytes("xlsx")))
    return book, {sheet.title: list(sheet.values) for sheet in book}


def test_the_workbook_has_a_bar_list_and_totals():
    _, sheets = sheets_of(of_members([member(name="B1"), member(name="=B2", span="4 m")]))
    mass = 4 * math.pi / 4 * 25**2 * 7850e-9
    remark, header, *rows = sheets["Bar list"]
    assert "Laps" in remark[0]
    assert header[:8] == ("Member", "Bar mark", "Use", "Size", "Shape", "Length (mm)", "Number", "Mass (kg)")
    assert [row[:8] for row in rows] == [
        (name, 1, "Bottom", "Ø25", "Straight", length, 4, pytest.approx(mass * length, abs=1e-3))
        for name, length in (("B1", 6000), ("=B2", 4000))
    ]
    totals = {row[0]: row[1] for row in sheets["Quantities"][2:]}
    assert totals == pytest.approx({"Steel, Ø25": mass * 10_000, "All steel": mass * 10_000, "Concrete": 1.8}, abs=1e-3)


def test_the_workbook_of_a_job_describes_its_members_and_is_not_a_schedule():
    result = of_members([ON_COLUMNS])
    header, row = sheets_of(result)[1]["Members"]
    cells = dict(zip(header, row, strict=True))
    assert cells["Spans"] == "24 ft | 30 ft | 22.5 ft"
    assert (cells["Bottom bars"], cells["Top bars"]) == ("3-#8 | 4-#9 | 3-#7", "2-#6, supports 4-#9")
    assert (cells["Dead load"], cells["Other loads"]) == (
        "1.4 kip/ft + self-weight",
        "none | D 10 kip, L 8 kip at 12 ft | none",
    )
    for ending in ("xlsx", "csv"):
        with pytest.raises(soffit.InputError, match="only the results"):
            soffit.check_schedule(f"out.{ending}", contents=result.to_bytes(ending))


def test_each_printed_page_has_the_marks_and_room_for_its_text():
    book, _ = sheets_of(soffit.check_schedule("a.csv", contents=SCHEDULE.replace(",30,", ",12,").encode()))
    results, summary = book.worksheets[:2]
    assert results.print_title_cols == "$A:$A"
    assert results.sheet_properties.pageSetUpPr.fitToPage
    for sheet in (summary, book["Notes"]):
        long = [cell for row in sheet for cell in row if len(str(cell.value)) > 100]
        assert long
        assert all(sheet.row_dimensions[cell.row].height >= 30 for cell in long)
