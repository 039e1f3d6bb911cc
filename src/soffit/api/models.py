"""Makes the blank schedule of bars that goes with an analysis model."""

from collections import Counter
from collections.abc import Sequence

from ..model import units as u
from ..model.problems import refusal
from ..reading.etabs.frame import Frame
from ..reading.etabs.members import concrete_spans
from ..reading.etabs.selection import Selection
from ..reading.etabs.tables import Workbook
from ..reading.schedule.instructions import Instructions
from ..reading.sources import read_model
from ..reading.text import counted
from ..reporting import starters


def bars_template(
    data: bytes, source: str, instructions: Instructions, definitions: Sequence[Workbook] = ()
) -> starters.Rows:
    """The rows of a blank schedule of bars for the analysis model in `data`, which was read from the file `source`.

    There is a row for each section, or for each beam label if the model does not name its sections.
    """
    frame = read_model(data, source, instructions, None, definitions)
    if not isinstance(frame, Frame):
        raise refusal(
            "this file is not an ETABS workbook, or a table with columns for member, case, station, moment and shear",
            source,
        )
    beams = [span.beam for span in concrete_spans(frame, source, Selection(instructions))]
    span_counts = Counter((beam.section, "" if beam.section else beam.label) for beam in beams)
    rows = []
    for (name, label), count in sorted(span_counts.items()):
        description = counted(count, "span")
        if section := frame.sections.get(name):
            size = " by ".join(u.LENGTH.show(length, frame.system) for length in section[:2])
            description = f"{size}, {description}"
        rows.append((name, label, description))
    return starters.bars_schedule(rows, not frame.lacks_sizes, frame.system)
