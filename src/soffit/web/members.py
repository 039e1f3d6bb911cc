"""The page's routes for the member that is open in the form."""

import warnings
from collections.abc import Callable
from threading import Lock
from typing import Any, Literal
from urllib.parse import quote

from fastapi import Response
from pydantic import BaseModel

import soffit

from ..model.problems import Problem
from ..reading.member.build import build_member
from ..reading.member.file import changed, dump_toml, from_tree
from ..reading.member.keys import Tree, put
from ..reporting import wording
from ..reporting.labels import LABELS
from .form_tree import from_form, to_form

_TYPESETTING = Lock()
_SEVERAL_SETS = (
    "this field has several sets of bars: click + to add a layer, "
    'or enter the bars of each span under "Bars in this span"'
)
_FLANGE_KEYS = [f"section.{name}" for name in ("shape", "bf", "hf", "spacing", "bf_bottom", "hf_bottom")]


class Draft(BaseModel):
    """A member as the form holds it, which may still have errors."""

    form: dict[str, Any]

    def member(self) -> soffit.Member:
        """The member that the form describes. Raises InputError if the form has errors."""
        bars = self.form.get("bars")
        for face, layers in bars.items() if isinstance(bars, dict) else ():
            if face in ("bottom", "top") and ";" in str(layers):
                raise soffit.InputError([Problem(f"bars.{face}", _SEVERAL_SETS)])
        return from_tree(changed(from_form(self.form), {}))


class Choice(Draft):
    """A member, with the code or the member type that the user has chosen to change it to."""

    key: Literal["code", "member"]
    value: str


def summary(result: soffit.Result) -> list[Any]:
    """The cells of a member's row in the job: verdict, governing check, ratio and strength status."""
    check = result.governing
    cells = [check.title, wording.ratio_text(check.ratio)] if check else ["", ""]
    return [wording.verdict(result.status, result.strength), *cells, result.strength]


def check(draft: Draft) -> dict[str, Any]:
    """Check the member, and return everything that the Results tab shows except the drawings."""
    result = soffit.check(draft.member())
    rows = wording.check_rows(result)
    return {
        "summary": summary(result),
        "status": result.status,
        "verdict": wording.verdict(result.status, result.strength),
        "headline": wording.headline(result),
        "leading": [row._asdict() for row in wording.leading(rows)],
        "checks": [row._asdict() for row in rows],
        "tables": [grid._asdict() for grid in wording.figure_tables(result)],
        "cautions": [*wording.unchecked(result), *result.warnings],
        "lists": {
            "Assumptions and defaults": result.assumptions,
            "Factored moments": wording.factored_lines(result),
        },
    }


def figures(draft: Draft) -> dict[str, str]:
    """The member's drawings and charts as SVG, by caption."""
    return soffit.figures(draft.member())


def fix(draft: Draft) -> dict[str, Any]:
    """The changes that would make the member pass, each with its changed form, or a note on why there are none."""
    remedies = soffit.fix(draft.member())
    proposals = [
        {
            "kind": proposal.kind,
            "description": proposal.description,
            "added": proposal.added,
            "status": proposal.result.status,
            "strength": proposal.result.strength,
            "ratio": wording.ratio_text(proposal.result.governing.ratio if proposal.result.governing else None),
            "form": to_form(proposal.member.to_dict()),
        }
        for proposal in remedies.proposals
    ]
    note = ""
    if not proposals:
        note = wording.no_change_passes(remedies.result) if remedies.cannot else wording.NOTHING_TO_FIX
    return {"note": note, "proposals": proposals, "cannot": dict(remedies.cannot)}


def compare(draft: Draft) -> dict[str, Any]:
    """The table of the member's results under every code."""
    member = draft.member()
    results = soffit.compare(member)
    return wording.comparison(results, member.code)._asdict() | {"notices": wording.notices(results)}


def typeset(make: Callable[[], bytes], media_type: str) -> Response:
    """Call `make` to typeset a report, one at a time. Any warnings are sent in the X-Warning header."""
    with _TYPESETTING, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        document = make()
    headers = {"X-Warning": quote(" ".join(dict.fromkeys(str(warning.message) for warning in caught)))}
    return Response(document, media_type=media_type, headers=headers)


def report(draft: Draft, format: Literal["pdf", "html"] = "pdf") -> Response:
    """The member's calculation report, as PDF or HTML."""
    return typeset(
        lambda: soffit.report(draft.member(), format=format), "application/pdf" if format == "pdf" else "text/html"
    )


def save(draft: Draft) -> Response:
    """The form as a member file. It is saved even if it has errors."""
    return Response(dump_toml(from_form(draft.form)), media_type="application/toml")


def _has(tree: Tree, key: str) -> bool:
    node: Any = tree
    for name in key.split("."):
        node = node.get(name) if isinstance(node, dict) else None
    return node is not None


def carry_over(choice: Choice) -> dict[str, Any]:
    """Change the member's code or type, and clear the inputs that the change makes invalid.

    Returns the new form, and a note that names the inputs that were cleared.
    """
    tree = changed(from_form(choice.form), {})
    cleared = []
    known_errors = {problem.key for problem in build_member(tree)[1]}
    put(tree, choice.key, choice.value or None)
    # Clearing one key can make another invalid, so repeat until no new error appears.
    while invalid := [problem.key for problem in build_member(tree)[1] if problem.key not in known_errors]:
        known_errors.update(invalid)
        if "section" in invalid:
            invalid += _FLANGE_KEYS
        for key in invalid:
            if key not in ("section", choice.key) and _has(tree, key):
                put(tree, key, None)
                cleared.append(LABELS.get(key, key))
    note = ""
    if cleared:
        note = (
            f"These inputs were cleared, because they do not apply to “{choice.value or 'beam'}”: "
            f"{'; '.join(cleared)}. Click Undo to restore them."
        )
    return {"form": to_form(tree), "note": note}
