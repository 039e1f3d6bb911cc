"""The member as built, which every check of a batch starts from."""

from dataclasses import dataclass
from functools import cached_property

from ...codes import CODES, Code
from ...codes.inputs import Layout, Materials
from ...model.batch import Array, Batch
from ...model.ledger import Ledger
from ..reinforcement.curtailment import Curtailment
from .materials import find_materials
from .outline import Outline, find_outline
from .supports import Supports, find_supports


@dataclass(frozen=True)
class Beam:
    """The members of a batch, with their code, spans, supports, materials, concrete outline and bars.

    `log` is their ledger.
    """

    batch: Batch
    code: Code
    log: Ledger
    layout: Layout
    supports: Supports
    materials: Materials
    outline: Outline
    bars: Curtailment

    @cached_property
    def duration(self) -> Array:
        """The time under load in days: the user's, or else the code's default."""
        return self.batch.get("time.duration", self.code.duration)


def build_beam(batch: Batch) -> Beam:
    """Work out everything about the members that does not depend on their loads."""
    log = Ledger(batch)
    code = CODES[batch.choices.code]
    layout, supports = find_supports(batch, log)
    materials = find_materials(batch, code, log)
    outline = find_outline(batch, code, log, layout)
    bars = Curtailment(batch, code, log, layout, outline)
    if code.notice:
        log.warn(code.notice)
    return Beam(batch, code, log, layout, supports, materials, outline, bars)
