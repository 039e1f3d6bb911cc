"""The working: one member's recorded calculation, as blocks of lines that a checker can follow by hand."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...engine.by_member import check_of
from ...engine.calculation import Calculation
from ...model import units as u
from ...model.formula import Sheet, Step
from ...model.ledger import Finding, Position
from .blocks import WHOLE_MEMBER, Block, Sources, all_blocks, governing_blocks, inputs_of, magnitude
from .conclusions import Conclusion, conclusion, usual_symbols
from .lines import Line, Symbols, on_row, place_of, quantity, stated, worked
from .notation import Written
from .terms import TERMS

_SYMBOLS = {"f_c": "f'_c", "rho_c": "rho'"}
# A formula of more characters than this is written in symbols only once in a short report.
_SHORT_FORMULA = 40


@dataclass(frozen=True)
class Part:
    """A headed group of lines in the working, such as "Materials", and the conclusions of its checks."""

    title: str
    lines: tuple[Line, ...]
    remark: str = ""
    conclusions: tuple[Conclusion, ...] = ()
    # The index of its span.
    row: int = 0
    # In a short report, whether it is the governing section of a main check, and so has all of its steps.
    is_complete: bool = False


def units_remark(system: u.System) -> str:
    """The sentence that says which units the numbers in the formulas are in."""
    units = "N, mm and MPa" if system == "SI" else "lb, in and psi, or N, mm and MPa where a code's constants are SI"
    return f"Numbers in formulas are in {units}."


def working(calculation: Calculation, sheet: Sheet, full: bool = True) -> list[Part]:
    """The working of one member, from the steps recorded on `sheet`.

    With `full`, it has every section, span by span. Otherwise it has only the governing section of each check. Every
    number in it is an input, or is given on an earlier line than the one that uses it.
    """
    inputs = {0.0, 1.0, *inputs_of(calculation.batch.choices)}
    sources = [Sources(sheet, row, inputs) for row in range(calculation.batch.spans)]
    blocks = all_blocks(calculation, sources)
    # For each span, the numbers that the reader has seen.
    known = [set(inputs) for _ in sources]
    earlier_by_subject: dict[str, dict[str, set[str]]] = {}
    printed: set[object] = set()
    parts = []
    for block in blocks if full else governing_blocks(blocks, sources):
        writer = _BlockWriter(calculation, block, sources[block.row], known[block.row])
        lines = writer.lines()
        if block.title in WHOLE_MEMBER:
            for numbers in known[1:]:
                numbers |= known[0]
        heading = _heading(block, calculation.batch.spans, writer.system)
        lines, remark = _without_repeats(heading, lines, earlier_by_subject.setdefault(block.subject, {}))
        if not full:
            lines = tuple(_formulas_once(lines, printed))
        parts.append(
            Part(heading, lines, remark, tuple(map(writer.conclusion, block.findings)), block.row, block.is_complete)
        )
    return parts


def _formulas_once(lines: tuple[Line, ...], printed: set[object]) -> Iterator[Line]:
    """The lines, with only the numbers of any long formula that is in `printed` already. Adds the others to it."""
    for line in lines:
        is_long = line.formula is not None and len(line.formula.text) > _SHORT_FORMULA
        yield (
            replace(line, formula=None, title=f"{line.title}, as before") if is_long and line.rule in printed else line
        )
        printed.add(line.rule)


def _heading(block: Block, spans: int, system: u.System) -> str:
    """A block's heading, with its span. A section where bars change is named by its position, and not its number."""
    title = block.title
    if title[-1].isdigit():
        named = (finding.section for finding in block.findings if isinstance(finding.section, Position))
        places = [position.x for position in named] + [
            step.position for step in block.steps if step.position is not None
        ]
        if places:
            title = f"{title.rpartition(',')[0]}, at {u.SPAN.show(round(places[0][block.row], 1), system, 3)}"
    if spans == 1 or block.title in WHOLE_MEMBER:
        return title
    return f"Span {block.row + 1}: {title[0].lower()}{title[1:]}"


class _BlockWriter:
    """Writes one block. `known` has the numbers that the reader has seen in its span, and gains those of the block."""

    def __init__(self, calculation: Calculation, block: Block, sources: Sources, known: set[float]) -> None:
        self.calculation = calculation
        self.block = block
        self.row = block.row
        self.sources = sources
        self.known = known
        self.system = calculation.batch.choices.units
        self.symbols = Symbols()

    def lines(self) -> tuple[Line, ...]:
        """The block's lines. One that is repeated is shown only once."""
        lines: dict[str, Line] = {}
        for step in self.block.steps:
            names = dict(self._argument_names(step))
            terms = list(self._terms(step, names))
            arguments = zip(step.formula.parameters if step.formula else (), step.arguments, strict=True)
            printed = {
                key: self.symbols.of(names[key], on_row(value, self.row)) for key, value in arguments if key in names
            }
            name = self.symbols.of(step.symbol, step.value[self.row])
            clause = self.calculation.beam.code.clause(step.clause)
            for line in (*terms, worked(step, self.row, self.system, clause, name, printed)):
                lines.setdefault(f"{line.title} {line}", line)
            self.known.add(magnitude(step.value[self.row]))
        return tuple(lines.values())

    def _argument_names(self, step: Step) -> Iterator[tuple[str, str]]:
        """The symbol of each of a formula's parameters that is not a constant."""
        parameters = step.formula.parameters.items() if step.formula else ()
        for (key, kind), argument, given in zip(parameters, step.arguments, step.symbols, strict=True):
            if not kind:
                continue
            name = given or _SYMBOLS.get(key, key)
            value = on_row(argument, self.row)
            sources = [] if given or np.ndim(value) else self.sources.of(argument, value, kind, step.part, step)
            # The step that gave the number may have a fuller name for it, such as Ie1,D for Ie1.
            yield key, next((source.symbol for source in sources if source.symbol.startswith(f"{name},")), name)

    def _terms(self, step: Step, names: dict[str, str]) -> Iterator[Line]:
        """A line for each of a formula's numbers that the reader has not yet seen."""
        parameters = step.formula.parameters.items() if step.formula else ()
        for (key, kind), argument in zip(parameters, step.arguments, strict=True):
            value = on_row(argument, self.row)
            values = np.ravel(value).tolist()
            # A combination's load factors are already in its title.
            if not kind or key == "gamma_i" or self.known >= set(map(magnitude, values)):
                continue
            self.known.update(map(magnitude, values))
            if not np.ndim(value) and self.symbols.has(names[key], value):
                continue
            written = [quantity(item, kind.unit(self.system)) for item in values]
            listed = Written(", ".join(item.text for item in written), r"\, med ".join(item.math for item in written))
            title = TERMS.get(key, "Where").format(place=place_of(step, self.row, self.system))
            yield stated(title, self.symbols.of(names[key], value), listed)

    def conclusion(self, finding: Finding) -> Conclusion:
        """The conclusion of one of the block's checks."""
        usual = usual_symbols(finding.id, finding.title) if finding.kind is not u.SHARE else ("", "")
        sources = self.sources.of_check(finding, self.block.title)
        names = []
        for column, steps, name in zip((finding.value, finding.limit), sources, usual, strict=True):
            # A step that only has the same value may be of something else.
            for step in steps[:1]:
                if step.value is column or (step.formula and step.part == self.block.title) or not name:
                    name = step.symbol
            names.append(self.symbols.of(name, column[self.row]) if name and column is not None else "")
        return conclusion(check_of(self.calculation, finding, self.row), names[0], names[1], self.system)


def _without_repeats(
    heading: str, lines: tuple[Line, ...], earlier: dict[str, set[str]]
) -> tuple[tuple[Line, ...], str]:
    """The lines to show, and a remark that refers to an earlier block for the others.

    The two sides of a support share many lines. `earlier` holds the lines of each earlier block of the same subject, by
    heading. This block is added to it.
    """
    texts = list(map(str, lines))
    closest = max(earlier, key=lambda name: len(earlier[name].intersection(texts)), default="")
    shared = earlier.get(closest, set())
    earlier[heading] = set(texts)
    different = tuple(line for line, text in zip(lines, texts, strict=True) if text not in shared)
    if lines and not different:
        return (), f"The steps are the same as under “{closest}”."
    if len(lines) - len(different) >= max(3, len(lines) / 3):
        return different, f"The steps are the same as under “{closest}”, except for these."
    return lines, ""
