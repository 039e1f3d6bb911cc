"""Formulas that record themselves: the expression that computes is the expression that a report prints.

A formula is a function under `@formula`, with one `return`. The first line of its docstring is its title in the report.
The annotation of each parameter gives its kind of quantity. Values are in N and mm, with one value for each row.
"""

import copy
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated, Any, Generic, ParamSpec, get_type_hints

import numpy as np

from . import units as u
from .batch import Array, Mask
from .topics import Topic

Number = Annotated[Array, u.NUMBER]
Length = Annotated[Array, u.LENGTH]
Area = Annotated[Array, u.AREA]
FirstMoment = Annotated[Array, u.FIRST_MOMENT]
Inertia = Annotated[Array, u.INERTIA]
Stress = Annotated[Array, u.STRESS]
Moment = Annotated[Array, u.MOMENT]
Force = Annotated[Array, u.FORCE]
AreaPerLength = Annotated[Array, u.AREA_PER_LENGTH]
LineLoad = Annotated[Array, u.LINE_LOAD]
Density = Annotated[Array, u.DENSITY]
UnitWeight = Annotated[Array, u.UNIT_WEIGHT]
Curvature = Annotated[Array, u.CURVATURE]
Acceleration = Annotated[Array, u.ACCELERATION]
Days = Annotated[Array, u.AGE]
# Printed as its value, never as a symbol.
Constant = Annotated[float | Array, None]

P = ParamSpec("P")


def total(terms: Array) -> Array:
    """The sum over layers or rectangles: (items, rows) to (rows). The report prints it as Σ."""
    return terms.sum(axis=0)


@dataclass(frozen=True)
class Step:
    """One line of the working: a value for every row, with the formula and arguments that gave it, if any."""

    part: str
    rows: Mask | None
    symbol: str
    title: str
    kind: u.Kind
    clause: Topic
    value: Array
    formula: "Formula[...] | None" = None
    arguments: tuple[Any, ...] = ()
    symbols: tuple[str | None, ...] = ()
    position: Array | None = None


@dataclass
class Sheet:
    """The steps of one calculation, in order."""

    steps: list[Step] = field(default_factory=list)
    part: str = ""
    rows: Mask | None = None
    names: dict[int, tuple[Array, str]] = field(default_factory=dict)

    def add(self, step: Step) -> None:
        """Append a step, and remember its symbol for the formulas that use its value."""
        self.steps.append(step)
        self.names[id(step.value)] = (step.value, step.symbol)


_SHEET: ContextVar[Sheet | None] = ContextVar("sheet", default=None)


@contextmanager
def recording(sheet: Sheet | None) -> Iterator[None]:
    """Record the steps inside this block on `sheet`. With None, record nothing."""
    token = _SHEET.set(sheet)
    try:
        yield
    finally:
        _SHEET.reset(token)


def current_part() -> str:
    """The heading that steps are being recorded under. It is empty if there is none."""
    sheet = _SHEET.get()
    return sheet.part if sheet else ""


def is_recording() -> bool:
    """Whether steps are being recorded, as they are for a report."""
    return _SHEET.get() is not None


@contextmanager
def part(title: str | None = None, rows: Mask | None = None) -> Iterator[None]:
    """Print the steps inside this block under the heading `title`, and only for `rows`."""
    sheet = _SHEET.get()
    if sheet is None:
        yield
        return
    outer_part = sheet.part
    outer_rows = sheet.rows
    sheet.part = title or sheet.part
    if rows is not None:
        sheet.rows = rows if sheet.rows is None else rows & sheet.rows
    try:
        yield
    finally:
        sheet.part = outer_part
        sheet.rows = outer_rows


def given(
    symbol: str, value: Array, kind: u.Kind, title: str, clause: Topic = Topic.NONE, at: Array | None = None
) -> Array:
    """Record and return a value that comes from the input, a table or an analysis. `at` is its position in the span."""
    if sheet := _SHEET.get():
        sheet.add(Step(sheet.part, sheet.rows, symbol, title, kind, clause, value, position=at))
    return value


def called(symbol: str, value: Array) -> Array:
    """Give a value a symbol for the formulas that use it, without a line of its own. Returns the value."""
    if sheet := _SHEET.get():
        sheet.names[id(value)] = (value, symbol)
    return value


def either(rows: Mask, then: Callable[[], Array], otherwise: Callable[[], Array]) -> Array:
    """An `if` for arrays: `then()` on `rows`, and `otherwise()` on the rest. A branch that no row needs is not run."""
    if rows.all():
        return then()
    if not rows.any():
        return otherwise()
    with part(rows=rows):
        first = then()
    with part(rows=~rows):
        second = otherwise()
    return np.where(rows, first, second)


class Formula(Generic[P]):
    """A function that records itself as a step when it is called. `system` is set if its constants carry units."""

    def __init__(self, function: Callable[P, Array], symbol: str, kind: u.Kind, clause: Topic, system: u.System | None):
        self.function = function
        self.symbol = symbol
        self.kind = kind
        self.clause = clause
        self.system = system
        self.title = (function.__doc__ or "").partition("\n")[0].rstrip(".")
        self.position: Array | None = None

    @cached_property
    def parameters(self) -> dict[str, u.Kind | None]:
        """Each parameter's kind of quantity; None for a constant."""
        hints = get_type_hints(self.function, include_extras=True)
        return {name: hint.__metadata__[0] for name, hint in hints.items() if name != "return"}

    @cached_property
    def _inch_pound(self) -> "Formula[P]":
        return Formula(self.function, self.symbol, self.kind, self.clause, "US")

    def using(self, system: u.System) -> "Formula[P]":
        """The same expression, for constants in that system's units."""
        return self._inch_pound if system == "US" else self

    def named(
        self, symbol: str = "", title: str = "", clause: Topic = Topic.NONE, at: Array | None = None
    ) -> "Formula[P]":
        """The same formula under another symbol, title or clause, or at a position along the span."""
        if _SHEET.get() is None:
            return self
        twin = copy.copy(self)
        twin.symbol = symbol or self.symbol
        twin.title = title or self.title
        twin.clause = clause or self.clause
        twin.position = at
        return twin

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> Array:
        """Calculate the formula, and record it as a step if a report is being made."""
        if self.system == "US":
            function: Callable[..., Array] = self.function
            pairs: Iterator[tuple[Any, u.Kind | None]] = zip(args, self.parameters.values(), strict=True)
            in_inches = [argument / kind.working("US").size if kind else argument for argument, kind in pairs]
            value = function(*in_inches) * self.kind.working("US").size
        else:
            value = self.function(*args, **kwargs)
        if sheet := _SHEET.get():
            symbols = tuple(sheet.names.get(id(argument), (None, None))[1] for argument in args)
            step = Step(
                sheet.part,
                sheet.rows,
                self.symbol,
                self.title,
                self.kind,
                self.clause,
                value,
                self,
                args,
                symbols,
                self.position,
            )
            sheet.add(step)
        return value


def formula(
    symbol: str, kind: u.Kind, clause: Topic = Topic.NONE, system: u.System | None = None
) -> Callable[[Callable[P, Array]], Formula[P]]:
    """Make a function a `Formula`, whose result has this symbol and this kind of quantity."""
    return lambda function: Formula(function, symbol, kind, clause, system)
