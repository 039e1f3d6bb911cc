"""An ETABS workbook's tables, joined."""

from collections.abc import Iterator, Sequence
from typing import Any

from ...model import units as u
from ...model.problems import refusal
from ..schedule.instructions import Instructions
from ..text import folded
from .cases import WHERE, Definitions, choose_cases
from .forces import Columns, Forces
from .frame import Beam, Frame, Section
from .tables import Workbook

FORCES = "Element Forces - Beams"
ASSIGNMENTS, SUMMARY = "Frame Assignments - Section Properties", "Frame Assignments - Summary"
RECTANGLES, CONCRETES = (
    "Frame Section Property Definitions - Concrete Rectangular",
    "Material Properties - Concrete Data",
)
BEAMS, COLUMNS, POINTS = (f"{each} Object Connectivity" for each in ("Beam", "Column", "Point"))
_OBJECT = ("Story?", "Label|BeamBay|Beam?", "UniqueName?")


def _rows(book: Workbook, title: str, *texts: str, **figures: u.Kind) -> Iterator[Sequence[Any]]:
    """Texts, then figures in N and mm. A column marked ? may be lacking, and an empty figure is None."""
    for table in book.tables(title):
        words = table.texts(*[(table.find if n[-1] == "?" else table.column)(*n.rstrip("?").split("|")) for n in texts])
        places = [(table.find(name), kind) for name, kind in figures.items()]
        sizes = [(i, 1.0 if i is None or kind is u.NUMBER else table.unit(i, kind)[0]) for i, kind in places]
        for number, row in enumerate(table.rows, table.first):
            yield (
                *words(row),
                *[None if i is None or row[i] == "" else table.figure(row[i], number, i) * size for i, size in sizes],
            )


def _definitions(book: Workbook) -> Definitions:
    found, case = Definitions(), ""
    for name, kind, weight in _rows(book, "Load Pattern Definitions", "Name", "Type", SelfWeightMultiplier=u.NUMBER):
        found.patterns[name] = kind, float(folded(kind) == "dead") if weight is None else weight
    for name, load, factor in _rows(
        book, "Load Case Definitions - Linear Static", "Name", "LoadName?", LoadSF=u.NUMBER
    ):
        if load:
            loads = found.cases.setdefault(case := name or case, {})
            loads[load] = loads.get(load, 0) + (1.0 if factor is None else factor)
    return found


class _Objects:
    """Finds a beam by its unique name, or else by its storey and label."""

    def __init__(self, book: Workbook, beams: list[Beam]) -> None:
        self.book, self.unmatched = book, 0
        self.by_name = {beam.unique: beam for beam in beams if beam.unique}
        self.by_label = {(beam.level, beam.label): beam for beam in beams}

    def rows(self, title: str, *texts: str, **figures: u.Kind) -> Iterator[tuple[Beam, Sequence[Any]]]:
        self.unmatched = 0
        for level, label, unique, *rest in _rows(self.book, title, *_OBJECT, *texts, **figures):
            if beam := self.by_name.get(unique) if unique and self.by_name else self.by_label.get((level, label)):
                yield beam, rest
            else:
                self.unmatched += bool(label or unique)


def read_export(book: Workbook, told: Instructions) -> Frame:
    if not book.has(FORCES):
        raise refusal(
            f"the workbook has no table {FORCES}: {WHERE} > Analysis Results > Element Output > Frame Output",
            book.source,
        )
    forces, has_shears = Forces(), True
    for table in book.tables(FORCES):
        columns = Columns(
            member=table.column("Beam", "Label"),
            case=table.column("Output Case"),
            station=table.column("Station"),
            moment=table.column("M3"),
            shear=table.find("V2"),
            axial=table.find("P"),
            torsion=table.find("T"),
            level=table.find("Story"),
            unique=table.find("Unique Name"),
            kind=table.column("Case Type"),
            step=table.find("Step Type"),
        )
        forces.read(table, columns)
        has_shears &= columns.shear is not None
    cases = choose_cases(forces.static, forces.others, _definitions(book), told, book.source)
    frame = Frame(forces.diagrams(cases, (1, -1), book.source), forces.system, has_shears, notes=cases.notes)
    objects = _Objects(book, frame.beams)
    _read_sections(book, frame, objects)
    _read_geometry(book, frame, objects)
    return frame


def _read_sections(book: Workbook, frame: Frame, objects: _Objects) -> None:
    concretes = {
        name: (fc, folded(light) == "yes")
        for name, light, fc in _rows(book, CONCRETES, "Material", "LtWtConc?", Fc=u.STRESS)
    }
    for name, material, h, b in _rows(book, RECTANGLES, "Name", "Material?", Depth=u.LENGTH, Width=u.LENGTH):
        if b and h:
            frame.sections[name] = Section(b, h, *concretes.get(material, (None, False)))
    for beam, (section, length) in objects.rows(SUMMARY, "AnalysisSection?", Length=u.SPAN):
        beam.section, beam.length = section, length
        beam.skipped = bool(section and frame.sections) and section not in frame.sections
    for beam, (section, shape) in objects.rows(ASSIGNMENTS, "SectionProperty", "Shape?"):
        beam.section = section
        beam.skipped = (
            folded(shape) != "concreterectangular" if shape else bool(frame.sections) and section not in frame.sections
        )
    needed = [ASSIGNMENTS] * (not book.has(SUMMARY)) + [RECTANGLES, CONCRETES]
    if lacking := [title for title in needed if not book.has(title)]:
        frame.lacks_sizes = f"the workbook has no table {' or '.join(lacking)}: {WHERE} > Model Definition"


def _read_geometry(book: Workbook, frame: Frame, objects: _Objects) -> None:
    for beam, (offset,) in objects.rows("Frame Assignments - End Length Offsets", OffsetJ=u.LENGTH):
        if offset is not None and beam.stations and not beam.length:
            beam.length = beam.stations[-1].x + offset
    for beam, (first, last, length) in objects.rows(BEAMS, "UniquePtI", "UniquePtJ", Length=u.SPAN):
        beam.points, beam.length = (first, last), length or beam.length
    if objects.unmatched:
        frame.notes.append(
            f"{objects.unmatched:,} beams of the model have no forces in the workbook, and are not checked."
        )
    for name, *place in _rows(book, POINTS, "UniqueName", X=u.SPAN, Y=u.SPAN, Z=u.SPAN):
        if None not in place:
            frame.points[name] = place[0], place[1], place[2]
    for ends in _rows(book, COLUMNS, "UniquePtI", "UniquePtJ"):
        known = all(end in frame.points for end in ends)
        foot, top = sorted(ends, key=lambda end: frame.points[end][2]) if known else ends
        frame.columns[top] = foot
    if lacking := [title for title in (BEAMS, COLUMNS, POINTS) if not book.has(title)]:
        frame.wanted = f"export {', '.join(lacking)}"
