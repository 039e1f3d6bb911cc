"""Functions for one member: its check, its calculation steps, its drawings and curves, and a comparison of codes."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..codes import CODES
from ..engine.batches import calculate_all
from ..engine.by_member import result_of
from ..engine.calculation import Calculation
from ..engine.envelopes import strength_envelopes
from ..engine.order import calculate
from ..estimate.curves import Curves
from ..model.batch import Batch
from ..model.formula import Sheet
from ..model.problems import InputError, refusal
from ..reading.member.file import Member, data_of, load, source_of
from ..reading.sources import is_schedule
from ..reporting.result import Comparison, Result

MemberLike = Member | str | os.PathLike[str] | Mapping[str, Any]


def as_member(member: MemberLike) -> Member:
    """A Member, from a Member, a mapping of its keys, or the path of its member file."""
    if isinstance(member, Member):
        return member
    if isinstance(member, Mapping):
        return Member(member)
    if not isinstance(member, str | os.PathLike):
        raise TypeError(f"one member is needed (a Member, its keys or its file's path), not a {type(member).__name__}")
    if is_schedule(Path(member)):
        raise refusal(
            "this file is a schedule, not a single member: "
            "read it with check_schedule(), then call member() on the result",
            member,
        )
    return load(member)


def calculation_of(member: Member, estimate: bool = True, sheet: Sheet | None = None) -> Calculation:
    """Calculate one member, recording the steps in `sheet`. Raises InputError if the member is impossible."""
    calculation = calculate(Batch([data_of(member)]), estimate, sheet)
    if problems := calculation.problems(0):
        raise InputError(problems, source_of(member))
    return calculation


def check(member: MemberLike, *, estimate: bool = True) -> Result:
    """Check one member against its design code.

    `member` is a Member, a mapping of its keys, or the path of a member file. With `estimate`, the result also has the
    best estimate of the member's real behaviour. Raises InputError, which lists every problem in the input.
    """
    return Result.of(result_of(calculation_of(as_member(member), estimate), 0))


def results_of(members: Sequence[Member]) -> list[Result]:
    """The results of many members, without the best estimate. One that cannot be checked has the status "error"."""
    results: dict[int, Result] = {}
    for indices, calculation in calculate_all([data_of(member) for member in members], estimate=False):
        results |= {index: Result.of(result_of(calculation, number)) for number, index in enumerate(indices)}
    return [results[index] for index in range(len(members))]


def steps(member: MemberLike, *, estimate: bool = True) -> str:
    """The calculation of a member as text, with the formula, numbers, result and clause of each step."""
    from ..reporting.report import working
    from ..reporting.terminal import screen

    sheet = Sheet()
    calculation = calculation_of(as_member(member), estimate, sheet)
    return screen.as_text(
        screen.steps(working.working(calculation, sheet), working.units_remark(calculation.batch.choices.units))
    )


def figures(member: MemberLike) -> dict[str, str]:
    """The drawings and charts of a member's report, as SVG text keyed by caption."""
    from ..reporting.figures.selection import Figures
    from ..reporting.figures.svg import by_caption

    return by_caption(Figures(calculation_of(as_member(member), sheet=Sheet())).every_drawing())


def curves(member: MemberLike) -> tuple[Curves, ...]:
    """Each span's curves: those of the best estimate, and the factored moments and shears with their resistance."""
    from ..reporting.figures.selection import curves_of

    member = as_member(member)
    calculation = calculation_of(member)
    if calculation.analysis is None:
        raise refusal(
            "curves can be calculated only for a member with a span and loads: give both", source_of(member), "loads"
        )
    by_span = curves_of(calculation, range(calculation.batch.spans))
    if not (calculation.strength and calculation.strength.along):
        return tuple(by_span)
    envelopes = strength_envelopes(calculation.strength.along)
    return tuple(replace(span, strength=columns) for span, columns in zip(by_span, envelopes, strict=True))


def compare(member: MemberLike) -> tuple[Result, ...]:
    """Check the same member under every design code. Each result includes the best estimate.

    A code that does not have the member's exposure class uses its own mildest class, and warns that it did so.
    """
    member = as_member(member)
    data = data_of(member)
    under_own_code = calculation_of(member)
    exposure = data.cracking.exposure
    results = []
    for name, code in CODES.items():
        lacks_exposure = exposure is not None and exposure not in code.exposures
        if name == data.code:
            calculation = under_own_code
        else:
            cracking = data.cracking.model_copy(update={"exposure": None}) if lacks_exposure else data.cracking
            calculation = calculate(Batch([replace(data, code=name, cracking=cracking)]), estimate=True)
        result = result_of(calculation, 0)
        if lacks_exposure and code.exposures:
            warning = f"{name} has no exposure class {exposure}, so its mildest class, {code.exposures[0]}, is used."
            result = replace(result, warnings=(*result.warnings, warning))
        results.append(Result.of(result))
    comparison = Comparison(results)
    comparison.code = data.code
    return comparison
