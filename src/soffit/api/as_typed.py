"""What is known of a member while it is being typed: its check, or what it needs if its bars are still blank."""

from functools import lru_cache
from typing import NamedTuple

from ..design.demands import moment_demands, shear_demands, with_trial_bars
from ..engine.by_member import result_of
from ..engine.calculation import Calculation
from ..model.results import MemberResult
from ..reading.member.briefs import read_brief
from ..reading.member.file import Member
from ..reading.member.keys import Tree
from ..reporting import demands, in_use
from ..reporting.figures.selection import Figures, before_design
from ..reporting.figures.svg import by_caption
from ..reporting.wording import Grid
from .members import calculation_of


class InUse(NamedTuple):
    """By key: the `defaults` that were calculated for the member, and `remarks` on what some values mean for it."""

    defaults: dict[str, str]
    remarks: dict[str, str]


@lru_cache(maxsize=1)
def _calculation(member: Member, with_estimate: bool) -> Calculation:
    """The last calculation is kept for the drawings, so that they hardly delay the next check."""
    return calculation_of(member, with_estimate)


def checked(member: Member, with_estimate: bool) -> tuple[MemberResult, InUse]:
    """A member's result, and the values that it was found with. Raises InputError if the member is impossible.

    The best estimate takes half of the time. It is made only if it is asked for, or if it governs.
    """
    calculation = _calculation(member, with_estimate)
    return result_of(calculation, 0), InUse(in_use.defaults(calculation), in_use.remarks(calculation))


def figures(member: Member, with_estimate: bool) -> dict[str, str]:
    """A member's drawings and charts, as SVG by caption."""
    return by_caption(Figures(_calculation(member, with_estimate)).every_drawing(with_estimate))


def _with_trial_bars(keys: Tree) -> Calculation | None:
    _, brief = read_brief(keys, "", "", ())
    return None if brief.chooses_size else with_trial_bars(brief)


def required(keys: Tree) -> tuple[list[Grid], InUse] | None:
    """The tables of the steel that a member with blank bars requires. None if its size is blank too.

    Raises InputError if the member lacks anything that a design cannot choose.
    """
    calculation = _with_trial_bars(keys)
    if calculation is None:
        return None
    member = calculation.batch.choices
    moments = list(moment_demands(calculation))
    tables = demands.moment_table(moments, member), demands.shear_table(list(shear_demands(calculation)), member)
    defaults = in_use.defaults(calculation) | in_use.steel_required(moments, member)
    return [table for table in tables if table.rows], InUse(defaults, in_use.remarks(calculation))


def figures_without_bars(keys: Tree) -> dict[str, str]:
    """The outline and the factored envelopes of a member with blank bars, as SVG by caption."""
    calculation = _with_trial_bars(keys)
    return by_caption(before_design(calculation)) if calculation else {}
