"""A bar list as tables: one member's for its report, and a whole schedule's with its totals for the workbook."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from ...design.bar_list import BarList, Listed
from ...model import units as u
from ...model.headings import BAR_LIST, FOR_QUANTITIES, QUANTITIES
from ..figures.notes import DETAILERS, length_on_drawing
from ..wording import Grid


class MemberBars(NamedTuple):
    """A member's name, its bar list, and what a reader of that list should know about the member."""

    name: str
    bars: BarList
    remark: str


class PlainSheet(NamedTuple):
    """A small sheet: a sentence, and then a table. `formats` has the number format of each column, or "" for text."""

    name: str
    remark: str
    header: list[str]
    formats: list[str]
    rows: list[list[Any]]


def _size(line: Listed) -> str:
    return line.bar.name if line.bar else "by area"


def bar_grid(bars: BarList, system: u.System) -> Grid:
    """One member's bar list."""
    mass = u.MASS.unit(system)
    rows = [
        [
            f"({line.mark})",
            line.use,
            _size(line),
            line.shape,
            length_on_drawing(line.length, system),
            u.figure(line.number, 3),
            u.figure(line.mass / mass.size, 3),
        ]
        for line in bars.lines
    ]
    return Grid("Bar list", ["Mark", "Use", "Size", "Shape", "Length", "Number", f"Mass, {mass.label}"], rows)


def bar_sheets(members: Sequence[MemberBars], left_out: int, system: u.System) -> list[PlainSheet]:
    """The sheets of every bar, and of the totals. `left_out` counts the members that have no list."""
    length, mass = u.LENGTH.unit(system), u.MASS.unit(system)
    remark = f"{FOR_QUANTITIES} {DETAILERS} A slab's bars are those of the strip that was checked."
    if left_out:
        remark += f" Members that have no bars, or could not be checked, are left out: {left_out:,}."
    header = ["Member", "Bar mark", "Use", "Size", "Shape", f"Length ({length.label})", "Number"]
    rows = [
        [
            name,
            line.mark,
            line.use,
            _size(line),
            line.shape,
            round(line.length / length.size, 0 if system == "SI" else 1),
            round(line.number, 2),
            round(line.mass / mass.size, 3),
            about,
        ]
        for name, bars, about in members
        for line in bars.lines
    ]
    formats = ["", "0", "", "", "", "General", "General", "0.0", ""]
    listed = PlainSheet(BAR_LIST, remark, [*header, f"Mass ({mass.label})", "Remarks"], formats, rows)
    return [listed, _totals(members, remark, system)]


def _totals(members: Sequence[MemberBars], remark: str, system: u.System) -> PlainSheet:
    run, mass, volume = (kind.unit(system) for kind in (u.SPAN, u.MASS, u.VOLUME))
    lines = sorted(
        (line for _, bars, _ in members for line in bars.lines), key=lambda line: line.bar.diameter if line.bar else 1e9
    )
    lengths: dict[str, float] = defaultdict(float)
    masses: dict[str, float] = defaultdict(float)
    for line in lines:
        lengths[_size(line)] += line.length * line.number
        masses[_size(line)] += line.mass
    rows: list[list[Any]] = [
        [f"Steel, {size}", round(masses[size] / mass.size, 3), mass.label, round(lengths[size] / run.size, 3)]
        for size in masses
    ]
    rows.append(["All steel", round(sum(masses.values()) / mass.size, 3), mass.label, ""])
    rows.append(
        ["Concrete", round(sum(bars.concrete for _, bars, _ in members) * 1e9 / volume.size, 3), volume.label, ""]
    )
    remark += " Concrete is measured between the centres of the supports, with the effective width of any flange."
    header = ["Item", "Quantity", "Unit", f"Length of bars ({run.label})"]
    return PlainSheet(QUANTITIES, remark, header, ["", "#,##0.00", "", "#,##0.0"], rows)
