"""Reads the tables of an ETABS workbook into a `Frame`."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

from ...model import units as u
from ...model.problems import refusal
from ..schedule.instructions import Instructions
from ..text import folded
from .cases import WHERE, Definitions, choose_cases
from .diagrams import give_stations
from .forces import SHEAR, Columns, Forces
from .frame import Beam, Frame, Panel, Point, Section
from .tables import Tables

FORCES = "Element Forces - Beams"
ASSIGNMENTS = "Frame Assignments - Section Properties"
SUMMARY = "Frame Assignments - Summary"
RECTANGLES = "Frame Section Property Definitions - Concrete Rectangular"
CONCRETES = "Material Properties - Concrete Data"
BEAMS, COLUMNS, WALLS, POINTS = (f"{kind} Object Connectivity" for kind in ("Beam", "Column", "Wall", "Point"))
_OBJECT = ("Story?", "Label|BeamBay|Beam?", "UniqueName?")


def _rows(book: Tables, title: str, *texts: str, **figures: u.Kind) -> Iterator[Sequence[Any]]:
    """The cells of each row of a table: the columns of `texts`, and then the `figures` in N and mm.

    A name that ends in ? is of a column that may be missing, and | separates its other names. An empty figure is None.
    """
    for table in book.tables(title):
        places = [(table.find if name.endswith("?") else table.column)(*name.rstrip("?").split("|")) for name in texts]
        words = table.texts(*places)
        sizes = [
            (index, 1.0 if index is None or kind is u.NUMBER else table.unit(index, kind)[0])
            for index, kind in zip(map(table.find, figures), figures.values(), strict=True)
        ]
        for number, row in enumerate(table.rows, table.first):
            values = [
                None if i is None or row[i] == "" else table.figure(row[i], number, i) * size for i, size in sizes
            ]
            yield *words(row), *values


def _definitions(book: Tables) -> Definitions:
    defined = Definitions()
    for name, kind, weight in _rows(book, "Load Pattern Definitions", "Name", "Type", SelfWeightMultiplier=u.NUMBER):
        defined.patterns[name] = kind, float(folded(kind) == "dead") if weight is None else weight
    case = ""
    static_cases = _rows(book, "Load Case Definitions - Linear Static", "Name", "LoadName?", LoadSF=u.NUMBER)
    for name, pattern, factor in static_cases:
        if pattern:
            # A case's name may stand only on the first of its rows.
            case = name or case
            factors = defined.cases.setdefault(case, {})
            factors[pattern] = factors.get(pattern, 0) + (1.0 if factor is None else factor)
    return defined


class _Objects:
    """Finds a beam by its unique name, or else by its storey and label."""

    def __init__(self, book: Tables, beams: list[Beam]) -> None:
        self.book = book
        self.by_name = {beam.unique: beam for beam in beams if beam.unique}
        self.by_label = {(beam.level, beam.label): beam for beam in beams}
        # How many rows of the last table that was read are of no beam.
        self.unmatched = 0

    def rows(self, title: str, *texts: str, **figures: u.Kind) -> Iterator[tuple[Beam, Sequence[Any]]]:
        self.unmatched = 0
        for level, label, unique, *cells in _rows(self.book, title, *_OBJECT, *texts, **figures):
            beam = self.by_name.get(unique) if unique and self.by_name else self.by_label.get((level, label))
            if beam:
                yield beam, cells
            else:
                self.unmatched += bool(label or unique)


def read_export(book: Tables, told: Instructions) -> Frame:
    """Read a model's beams, with their forces, sections and geometry. Raises InputError."""
    if not book.has(FORCES):
        where = f"{WHERE} > Analysis Results > Element Output > Frame Output"
        raise refusal(f"the workbook has no table {FORCES}: {where}, or give the workbook that has it too", book.source)
    forces = Forces()
    for table in book.tables(FORCES):
        columns = Columns(
            member=table.column("Beam", "Label"),
            case=table.column("Output Case"),
            station=table.column("Station"),
            moment=table.column("M3"),
            shear=table.find("V2"),
            axial=table.find("P"),
            torsion=table.find("T"),
            weak=table.find("M2"),
            level=table.find("Story"),
            unique=table.find("Unique Name"),
            kind=table.column("Case Type"),
            step=table.find("Step Type"),
            step_number=table.find("Step Number"),
        )
        forces.read(table, columns)
    cases = choose_cases(forces.types, _definitions(book), told, book.source)
    by_case = forces.by_case()
    for series in (step for steps in by_case.values() for step in steps):
        # In ETABS, V2 is negative where the moment rises.
        series.figures[:, SHEAR] *= -1
    give_stations(forces.beams, by_case, cases, book.source)
    frame = Frame(forces.beams, forces.system, cases, forces.has_shears, sources=book.sources)
    frame.notes = cases.notes(forces.types)
    objects = _Objects(book, frame.beams)
    _read_sections(book, frame, objects)
    _read_objects(book, frame, objects)
    _read_structure(book, frame)
    _read_supports(book, frame)
    return frame


def _read_sections(book: Tables, frame: Frame, objects: _Objects) -> None:
    concretes = {
        name: (fc, folded(light) == "yes")
        for name, light, fc in _rows(book, CONCRETES, "Material", "LtWtConc?", Fc=u.STRESS)
    }
    of_other_materials = set()
    for name, material, h, b in _rows(book, RECTANGLES, "Name", "Material?", Depth=u.LENGTH, Width=u.LENGTH):
        if concretes and material and material not in concretes:
            of_other_materials.add(name)
        elif b and h:
            frame.sections[name] = Section(b, h, *concretes.get(material, (None, False)))

    def is_unknown(section: str) -> bool:
        return section in of_other_materials or (bool(section and frame.sections) and section not in frame.sections)

    for beam, (section, length, angle) in objects.rows(SUMMARY, "AnalysisSection?", Length=u.SPAN, AxisAngle=u.NUMBER):
        beam.section = section
        beam.length = length
        beam.angle = angle or 0
        beam.skipped = is_unknown(section)
    for beam, (section, shape) in objects.rows(ASSIGNMENTS, "SectionProperty", "Shape?"):
        beam.section = section
        has_another_shape = folded(shape) != "concreterectangular" if shape else is_unknown(section)
        beam.skipped = has_another_shape or section in of_other_materials
    needed = [RECTANGLES, CONCRETES] if book.has(SUMMARY) else [ASSIGNMENTS, RECTANGLES, CONCRETES]
    if lacking := [title for title in needed if not book.has(title)]:
        mend = f"{WHERE} > Model Definition, or give the workbook that has it too"
        frame.lacks_sizes = f"the workbook has no table {' or '.join(lacking)}: {mend}"


def _read_objects(book: Tables, frame: Frame, objects: _Objects) -> None:
    """Read each beam's length, joints, axes and springs."""
    for beam, (offset,) in objects.rows("Frame Assignments - End Length Offsets", OffsetJ=u.LENGTH):
        if offset is not None and beam.stations and not beam.length:
            beam.length = beam.stations[-1].x + offset
    for beam, (angle,) in objects.rows("Frame Assignments - Local Axes", Angle=u.NUMBER):
        beam.angle = angle or beam.angle
    for beam, _ in objects.rows("Frame Assignments - Line Springs"):
        beam.has_springs = True
    for beam, (first, last, length) in objects.rows(BEAMS, "UniquePtI", "UniquePtJ", Length=u.SPAN):
        beam.points = first, last
        beam.length = length or beam.length
    if objects.unmatched:
        text = f"{objects.unmatched:,} beams of the model have no forces in the workbook, and are not checked."
        frame.notes.append(text)
    for beam in frame.beams:
        beam.angle = math.remainder(beam.angle, 360)


def _read_structure(book: Tables, frame: Frame) -> None:
    """Read the joints, the columns and the walls."""
    geometry = frame.geometry
    points = geometry.points
    for name, x, y, z in _rows(book, POINTS, "UniqueName", X=u.SPAN, Y=u.SPAN, Z=u.SPAN):
        if None not in (x, y, z):
            points[name] = x, y, z
    for ends in _rows(book, COLUMNS, "UniquePtI", "UniquePtJ"):
        foot, top = sorted(ends, key=lambda end: points[end][2]) if all(end in points for end in ends) else ends
        geometry.columns[top] = foot
    for names in _rows(book, WALLS, *[f"UniquePt{number}?" for number in range(1, 5)]):
        corners = [points[name] for name in names if name in points]
        if len(corners) > 2:
            geometry.walls.append(_panel(corners))
    geometry.lacking = [title for title in (BEAMS, COLUMNS, POINTS) if not book.has(title)]


def _panel(corners: list[Point]) -> Panel:
    first, last = max(combinations(corners, 2), key=lambda pair: math.dist(pair[0][:2], pair[1][:2]))
    levels = [corner[2] for corner in corners]
    return Panel(*first[:2], *last[:2], min(levels), max(levels))


def _read_supports(book: Tables, frame: Frame) -> None:
    """Read the restraints, the springs, and the joints' displacements under the dead load."""
    geometry = frame.geometry
    for name, vertical in _rows(book, "Joint Assignments - Restraints", "UniqueName?", "UZ?"):
        if name and folded(vertical) == "yes":
            geometry.restrained.add(name)
    geometry.on_springs = {name for (name,) in _rows(book, "Joint Assignments - Springs", "UniqueName?") if name}
    dead = set(frame.cases.dead)
    for name, case, rise in (
        _rows(book, "Joint Displacements", "UniqueName?", "OutputCase?", Uz=u.LENGTH) if dead else ()
    ):
        if name and case in dead and rise is not None:
            geometry.rises[name] = geometry.rises.get(name, 0) + rise
    if not book.has("Joint Assignments - Restraints"):
        # The foot of a column that does not move at all must be restrained.
        geometry.restrained = {foot for foot in geometry.columns.values() if geometry.rises.get(foot) == 0}
