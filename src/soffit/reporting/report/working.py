"""The working: one member's recorded calculation steps, as lines that a checker can follow by hand."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...engine.calculation import Calculation
from ...model import units as u
from ...model.formula import Sheet, Step
from ...model.ledger import spell
from .notation import Writer, Written, expression, numeral, symbol
from .terms import TERMS

DIGITS = 4
NO_BREAK = "\u00a0"
# These parts are the same for every span, so they are shown only once.
_WHOLE_MEMBER = ("Materials", "Strength of the materials")
_ORDER = ("Materials", "Flange", "Supports", "Loads", "Section", "Creep", "Long-term", "Deflection")
_SYMBOLS = {"f_c": "f'_c", "rho_c": "rho'"}


@dataclass(frozen=True)
class Line:
    """One line of working: symbol = formula = numbers = result. A given or tabulated value has no formula."""

    title: str
    symbol: Written
    formula: Written | None
    numbers: Written | None
    results: tuple[Written, ...]
    clause: str

    @property
    def chain(self) -> list[Written]:
        """The expressions between the equals signs, without any that the next one repeats."""
        stages = [self.symbol, self.formula, self.numbers, *self.results]
        shown = [stage for stage in stages if stage]
        return [stage for stage, after in zip(shown, [*shown[1:], None], strict=True) if not _repeats(stage, after)]

    def __str__(self) -> str:
        return " = ".join(stage.text for stage in self.chain)


def _repeats(stage: Written, after: Written | None) -> bool:
    """Whether the next stage says the same, with or without a unit."""
    return after is not None and stage.text in (after.text, after.text.rpartition(" ")[0])


@dataclass(frozen=True)
class Part:
    """A headed group of lines in the working, such as "Materials"."""

    title: str
    lines: tuple[Line, ...]
    remark: str = ""


def units_remark(system: u.System) -> str:
    """The sentence that says which units the numbers in the formulas are in."""
    units = "N, mm and MPa" if system == "SI" else "lb, in and psi, or N, mm and MPa where a code's constants are SI"
    return f"Numbers in formulas are in {units}."


def _quantity(value: float, unit: u.Unit) -> Written:
    written = numeral(value / unit.size, DIGITS)
    if not unit.label:
        return written
    if unit.label == "%":
        return Written(f"{written.text}%", f'{written.math} "%"')
    return Written(f"{written.text} {unit.label}", f'{written.math} thin "{unit.label}"')


def _rounded(value: Any, digits: int) -> Any:
    """A number, or each number in an array, rounded as it is printed with `digits` significant figures."""

    def round_one(number: float) -> float:
        text, power = u.split_figure(float(number), digits)
        return float(f"{text}e{power}")

    return np.array([round_one(item) for item in value]) if np.ndim(value) else np.float64(round_one(value))


def _line(step: Step, row: int, system: u.System, clause: str) -> Line:
    """The line for one recorded step of span `row`."""
    value = float(step.value[row])
    title = step.title
    formula = step.formula
    if step.position is not None:
        title += f", at {u.SPAN.show(float(step.position[row]), system, 3).replace(' ', NO_BREAK)}"
    display_unit = step.kind.unit(system)
    if formula is None:
        return _stated(title, step.symbol, _quantity(value, display_unit), clause)
    formula_system = formula.system or system
    formula_unit = step.kind.working(formula_system)
    kinds = formula.parameters
    exact = {
        name: (np.asarray(argument)[..., row] if np.ndim(argument) else argument)
        / (kind.working(formula_system).size if kind else 1)
        for (name, kind), argument in zip(kinds.items(), step.arguments, strict=True)
    }
    # Print the numbers with enough digits that a checker who uses them gets the printed result.
    for digits in range(DIGITS, 13):
        values = {name: _rounded(argument, digits) for name, argument in exact.items()}
        with np.errstate(all="ignore"):
            recomputed = float(formula.function(**values))
        if u.figure(recomputed, DIGITS) == u.figure(value / formula_unit.size, DIGITS):
            break
    names = zip(kinds.items(), step.symbols, strict=True)
    symbols = {name: given_symbol or _SYMBOLS.get(name, name) for (name, kind), given_symbol in names if kind}
    tree = expression(formula.function)
    units = [display_unit] if np.isclose(display_unit.size, formula_unit.size, atol=0) else [formula_unit, display_unit]
    return Line(
        title=title,
        symbol=symbol(step.symbol),
        formula=Writer(values, symbols, digits)(tree),
        numbers=Writer(values, {}, digits)(tree),
        results=tuple(_quantity(value, unit) for unit in units),
        clause=clause,
    )


def _stated(title: str, name: str, value: Written, clause: str = "") -> Line:
    """A line that states a value without a formula."""
    return Line(title=title, symbol=symbol(name), formula=None, numbers=None, results=(value,), clause=clause)


def _magnitude(value: float) -> float:
    """An absolute value to nine figures, by which a number is recognised when it appears again."""
    return float(f"{abs(value):.9g}")


def _inputs(value: object) -> Iterator[float]:
    """The magnitude of every number in a member's data, at any depth."""
    if isinstance(value, float):
        yield _magnitude(value)
    if isinstance(value, tuple):
        for item in value:
            yield from _inputs(item)
    elif hasattr(value, "__dict__"):
        for item in vars(value).values():
            yield from _inputs(item)


def _terms(step: Step, row: int, system: u.System, known: set[float]) -> Iterator[Line]:
    """A line for each of a formula's numbers that is not yet `known` to the reader. Adds them to `known`."""
    parameters = step.formula.parameters.items() if step.formula else ()
    for (name, kind), argument, given_symbol in zip(parameters, step.arguments, step.symbols, strict=True):
        values = np.ravel(np.asarray(argument)[..., row] if np.ndim(argument) else argument).tolist()
        # A combination's load factors are already in its title.
        if kind and name != "gamma_i" and not known >= set(map(_magnitude, values)):
            known.update(map(_magnitude, values))
            quantities = [_quantity(value, kind.unit(system)) for value in values]
            listed = Written(
                ", ".join(quantity.text for quantity in quantities),
                r"\, ".join(quantity.math for quantity in quantities),
            )
            yield _stated(TERMS.get(name, "Where"), given_symbol or _SYMBOLS.get(name, name), listed)


def _compared(calculation: Calculation, row: int, known: set[float]) -> Iterator[Line]:
    """A line for each check's value or limit that no step has given, such as one from a table or an analysis."""
    for finding in (finding for finding in calculation.log.findings if finding.rows[row]):
        place = f" ({spell(finding.section, row)})" if finding.section else ""
        for name, values in (("value", finding.value), ("limit", finding.limit)):
            if values is not None and _magnitude(values[row]) not in known:
                known.add(_magnitude(values[row]))
                result = _quantity(float(values[row]), finding.kind.unit(calculation.log.system))
                clause = calculation.beam.code.clause(finding.clause)
                yield _stated(f"{finding.title}{place}", name, result, clause)


def working(calculation: Calculation, sheet: Sheet) -> list[Part]:
    """The working of one member, span by span, from the steps recorded on `sheet`.

    Every number in the working is an input, or is given on an earlier line than the one that uses it.
    """
    system = calculation.batch.choices.units
    spans = calculation.batch.spans
    parts = []
    earlier_by_kind: dict[str, dict[str, set[str]]] = {}
    known_in_all_spans = {0.0, 1.0, *_inputs(calculation.batch.choices)}
    for row in range(spans):
        # Each part's lines are keyed by their text, so that a repeated line is shown only once.
        lines_by_part: dict[str, dict[str, Line]] = {}
        known = set(known_in_all_spans)
        for step in _steps_in_order(sheet, row):
            lines = list(_terms(step, row, system, known))
            lines.append(_line(step, row, system, calculation.beam.code.clause(step.clause)))
            for line in lines:
                lines_by_part.setdefault(step.part, {}).setdefault(f"{line.title} {line}", line)
            known.add(_magnitude(step.value[row]))
            if step.part in _WHOLE_MEMBER:
                known_in_all_spans |= known
        if compared := {f"{line.title} {line}": line for line in _compared(calculation, row, known)}:
            lines_by_part["Other values used in the checks"] = compared
        for title, lines_by_text in lines_by_part.items():
            whole_member = spans == 1 or title in _WHOLE_MEMBER
            heading = title if whole_member else f"Span {row + 1}: {title[0].lower()}{title[1:]}"
            earlier = earlier_by_kind.setdefault(title.split()[0], {})
            parts.append(_without_repeats(heading, tuple(lines_by_text.values()), earlier))
    return parts


def _steps_in_order(sheet: Sheet, row: int) -> list[Step]:
    """The steps of span `row`, grouped by part, in the report's order. Those of the whole member go with span 1."""
    steps = [step for step in sheet.steps if step.rows is None or step.rows[row]]
    if row > 0:
        steps = [step for step in steps if step.part not in _WHOLE_MEMBER]

    def rank(title: str) -> int:
        return next((index for index, start in enumerate(_ORDER) if title.startswith(start)), len(_ORDER))

    titles = sorted(dict.fromkeys(step.part for step in steps), key=rank)
    return sorted(steps, key=lambda step: titles.index(step.part))


def _without_repeats(heading: str, lines: tuple[Line, ...], earlier: dict[str, set[str]]) -> Part:
    """A part that refers to an earlier one for the lines that they share, as the two sides of a support do.

    `earlier` holds the lines of each earlier part of the same kind, by heading. This part is added to it.
    """
    texts = list(map(str, lines))
    closest = max(earlier, key=lambda name: len(earlier[name].intersection(texts)), default="")
    shared = earlier.get(closest, set())
    earlier[heading] = set(texts)
    if shared >= set(texts):
        return Part(heading, (), f"The same as under “{closest}”.")
    different = tuple(line for line, text in zip(lines, texts, strict=True) if text not in shared)
    if len(lines) - len(different) >= 3:
        return Part(heading, different, f"The same as under “{closest}”, except for the following lines.")
    return Part(heading, lines)
