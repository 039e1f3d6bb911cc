"""The result classes that Python users get, with their displays for the terminal and for notebooks."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape

from ..model.results import SCOPE_NOTE, MemberResult
from . import wording

_COLOURS = {"pass": "#1b7a43", "fail": "#b3261e", "error": "#b3261e", "incomplete": "#8a5a00", "not checked": "#8a5a00"}


def _status(word: str, tone: str = "") -> str:
    return f'<b style="color:{_COLOURS[tone or word]}">{word}</b>'


def html_list(title: str, items: Iterable[object]) -> str:
    """A bold title and a bulleted list as HTML, or an empty string if there are no items."""
    lines = "".join(f"<li>{escape(str(item))}</li>" for item in items)
    return f"<p><b>{title}</b></p><ul>{lines}</ul>" if lines else ""


def html_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A table as HTML with its statuses in colour, or an empty string if there are no rows."""
    lines = []
    for row in rows:
        cells = "".join(f"<td>{_status(cell) if cell in _COLOURS else escape(cell)}</td>" for cell in row)
        lines.append(f"<tr>{cells}</tr>")
    if not lines:
        return ""
    headings = "".join(f"<th>{escape(heading)}</th>" for heading in header)
    return f"<table><tr>{headings}</tr>{''.join(lines)}</table>"


@dataclass(frozen=True, repr=False)
class Result(MemberResult):
    """A member's verdict, checks and values, in mm, MPa and kN·m. Printing it gives the text of `soffit check`."""

    @classmethod
    def of(cls, result: MemberResult) -> "Result":
        """Wrap the engine's result so that it can be printed and shown in a notebook."""
        return cls(**vars(result))

    def __str__(self) -> str:
        from .terminal import screen

        return screen.as_text(screen.member(self))

    def __repr__(self) -> str:
        headline = wording.headline(self).replace("\n", " ")
        return f"<Result {self.name!r}, {self.code}: {self.status}. {headline} {SCOPE_NOTE}>"

    def _repr_html_(self) -> str:
        checks = [row[:7] for row in wording.check_rows(self)]
        verdict = _status(*wording.verdict(self.status, self.strength))
        return "".join(
            [
                f"<div><h4>{verdict} · {escape(self.name)} · {escape(self.code)}</h4>",
                *[f"<p>{escape(line)}</p>" for line in wording.headline(self).splitlines()],
                html_table(["Check", "At", "Value", "Limit", "Ratio", "Result", "Clause"], checks),
                *[html_table(grid.header, grid.rows) for grid in wording.figure_tables(self)],
                html_list("Errors", self.errors),
                html_list("Not checked", wording.unchecked(self)),
                html_list("Warnings", self.warnings),
                html_list("Assumptions and defaults", self.assumptions),
                f"<p>{SCOPE_NOTE}</p></div>",
            ]
        )


class Comparison(tuple[Result, ...]):
    """A member's result under each code. In a notebook it shows as a table."""

    code: str

    def _repr_html_(self) -> str:
        grid = wording.comparison(self, self.code)
        notes = html_list("Warnings", wording.notices(self))
        return f"<div><p>{escape(grid.title)}</p>{html_table(grid.header, grid.rows)}{notes}<p>{SCOPE_NOTE}</p></div>"
