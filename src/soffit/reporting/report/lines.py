"""Writes the lines of one block of the working. Within a block, a symbol has only one value."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...model import units as u
from ...model.formula import Step
from .notation import Writer, Written, expression, numeral, symbol

DIGITS = 4
NO_BREAK = "\u00a0"


@dataclass(frozen=True)
class Line:
    """One line of working: symbol = formula = numbers = result. A given or tabulated value has no formula."""

    title: str
    symbol: Written
    formula: Written | None
    numbers: Written | None
    results: tuple[Written, ...]
    clause: str
    # The function of its formula.
    rule: object = None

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


class Symbols:
    """The symbols of one block. A symbol that comes again with another value gets a number, as in dc,2."""

    def __init__(self) -> None:
        self._values: dict[str, list[str]] = {}

    def has(self, name: str, value: float) -> bool:
        """Whether the block already has this symbol with this value, as it is printed."""
        return u.figure(abs(value), DIGITS) in self._values.get(symbol(name).text, ())

    def of(self, name: str, value: Any) -> str:
        """The name to print for a symbol that has this value. The terms of a sum keep their name."""
        if np.ndim(value):
            return name
        values = self._values.setdefault(symbol(name).text, [])
        if (printed := u.figure(abs(value), DIGITS)) not in values:
            values.append(printed)
        number = values.index(printed) + 1
        if number == 1:
            return name
        return f"{name},{number}" if "_" in name else f"{name}_({number})"


def on_row(argument: Any, row: int) -> Any:
    """A formula's argument on one row: a number, or the terms of a sum."""
    return argument[..., row] if getattr(argument, "ndim", 0) else argument


def quantity(value: float, unit: u.Unit, digits: int = DIGITS) -> Written:
    """A value with its unit."""
    written = numeral(value / unit.size, digits)
    if not unit.label:
        return written
    if unit.label == "%":
        return Written(f"{written.text}%", f'{written.math} "%"')
    return Written(f"{written.text} {unit.label}", f'{written.math} thin "{unit.label}"')


def place_of(step: Step, row: int, system: u.System) -> str:
    """The words that end a title to say where a step is taken, such as ", at 3 m". Most steps have none."""
    if step.position is None:
        return ""
    return f", at {u.SPAN.show(round(float(step.position[row]), 1), system, 3).replace(' ', NO_BREAK)}"


def stated(title: str, name: str, value: Written, clause: str = "") -> Line:
    """A line that states a value without a formula."""
    return Line(title=title, symbol=symbol(name), formula=None, numbers=None, results=(value,), clause=clause)


def _rounded(value: Any, digits: int) -> Any:
    """A number, or each number in an array, rounded as it is printed with `digits` significant figures."""

    def round_one(number: float) -> float:
        text, power = u.split_figure(float(number), digits)
        return float(f"{text}e{power}")

    return np.array([round_one(item) for item in value]) if np.ndim(value) else np.float64(round_one(value))


def worked(step: Step, row: int, system: u.System, clause: str, name: str, arguments: dict[str, str]) -> Line:
    """The line for one step on one row. `name` is its symbol, and `arguments` has the symbol of each parameter."""
    value = float(step.value[row])
    title = step.title + place_of(step, row, system)
    formula = step.formula
    display_unit = step.kind.unit(system)
    if formula is None:
        return stated(title, name, quantity(value, display_unit), clause)
    formula_system = formula.system or system
    formula_unit = step.kind.working(formula_system)
    exact = {
        parameter: on_row(argument, row) / (kind.working(formula_system).size if kind else 1)
        for (parameter, kind), argument in zip(formula.parameters.items(), step.arguments, strict=True)
    }
    # Print the numbers with enough digits that a checker who uses them gets the printed result.
    printed = u.figure(value / formula_unit.size, DIGITS)
    for digits in range(DIGITS, 13):
        values = {parameter: _rounded(argument, digits) for parameter, argument in exact.items()}
        with np.errstate(all="ignore"):
            if u.figure(float(formula.function(**values)), DIGITS) == printed:
                break
    tree = expression(formula.function)
    is_same_unit = abs(display_unit.size / formula_unit.size - 1) < 1e-5
    return Line(
        title=title,
        symbol=symbol(name),
        formula=Writer(values, arguments, digits)(tree),
        numbers=Writer(values, {}, digits)(tree),
        results=tuple(quantity(value, unit) for unit in ([] if is_same_unit else [formula_unit]) + [display_unit]),
        clause=clause,
        rule=formula.function,
    )
