"""The page's routes for the member that is open in the form.

Each public function is a route, and its name gives the route's address.
"""

from collections.abc import Iterator
from typing import Any, Literal

from fastapi import Response

import soffit

from ..api import as_typed
from ..model.results import MemberResult
from ..reading.member.build import build_member
from ..reading.member.design_notes import commented
from ..reading.member.editing import has_key
from ..reading.member.file import changed, dump_toml
from ..reading.member.keys import put
from ..reporting import wording
from .downloads import typeset
from .drafts import Draft, awaits_design, design_notes
from .form_tree import from_form, to_form
from .messages import field_name, in_page_words, with_field_names
from .summaries import NOT_DESIGNED, Summary, summary

_FLANGE_KEYS = [f"section.{name}" for name in ("shape", "bf", "hf", "spacing", "bf_bottom", "hf_bottom")]
_TRIAL_BARS = (
    "Moments and shears are factored. The steel is for strength alone, with one layer of bars. "
    "Deflection, cracking or a second layer may need more."
)


class Choice(Draft):
    """A member, with the code or the member type that the user has chosen to change it to."""

    key: Literal["code", "member"]
    value: str


def check(draft: Draft, estimate: bool = False) -> dict[str, Any]:
    """Everything that the page shows about the member, except the drawings. See `as_typed` for `estimate`."""
    try:
        result, in_use = as_typed.checked(draft.member(), estimate)
    except soffit.InputError as error:
        _raise_unless_left_to_design(error)
        return _before_design(draft)
    rows = [row._replace(note=in_page_words(row.note)) for row in wording.check_rows(result)]
    return {
        "summary": _summary_of(result),
        "headline": in_page_words(wording.headline(result)),
        "ratios": list(_ratios(result)),
        "leading": [row._asdict() for row in wording.leading(rows)],
        "checks": [row._asdict() for row in rows],
        "tables": [grid._asdict() for grid in wording.figure_tables(result)],
        "cautions": with_field_names([*wording.unchecked(result), *result.warnings]),
        "design": with_field_names(design_notes(draft.form)),
        "lists": {
            "Assumptions and defaults": with_field_names(result.assumptions),
            "Factored moments": wording.factored_lines(result),
        },
        **in_use._asdict(),
    }


def _summary_of(result: MemberResult) -> Summary:
    governing = result.governing
    return summary(result.status, result.strength, *((governing.title, governing.ratio) if governing else ("", None)))


def _ratios(result: MemberResult) -> Iterator[dict[str, str]]:
    """The highest ratio in service and in strength."""
    verdicts = {"Service": result.service, "Strength": result.strength}
    for (name, status), highest in zip(verdicts.items(), result.highest, strict=True):
        yield {"name": name, "status": status, "ratio": wording.ratio_text(highest.ratio if highest else None)}


def _raise_unless_left_to_design(error: soffit.InputError) -> None:
    """Raise the problems that are not about blank bars or a blank size, if there are any."""
    if others := [problem for problem in error.problems if not awaits_design([problem.message])]:
        raise soffit.InputError(others) from None


def _before_design(draft: Draft) -> dict[str, Any]:
    required = as_typed.required(draft.tree())
    if required is None:
        return {"summary": NOT_DESIGNED, "headline": "Click Design to choose the size and the bars, or enter them."}
    tables, in_use = required
    return {
        "summary": NOT_DESIGNED,
        "headline": "Some bars are blank, so nothing is checked yet. Click Design to choose them, or enter them.",
        "required": [table._asdict() for table in tables],
        "note": _TRIAL_BARS if tables else "Enter the loads to see the steel that is required.",
        **in_use._asdict(),
    }


def figures(draft: Draft, estimate: bool = False) -> dict[str, str]:
    """The member's drawings and charts as SVG, by caption. With `estimate`, the estimate's curves too."""
    try:
        return as_typed.figures(draft.member(), estimate)
    except soffit.InputError as error:
        _raise_unless_left_to_design(error)
        return as_typed.figures_without_bars(draft.tree())


def fix(draft: Draft) -> dict[str, Any]:
    """The changes that would make the member pass, each with its changed form, or a note on why there are none."""
    remedies = soffit.fix(draft.member())
    proposals = [
        {
            "kind": proposal.kind,
            "description": "; ".join(map(_change_in_words, proposal.description.split("; "))),
            "added": "" if proposal.added == "none" else proposal.added,
            "summary": _summary_of(proposal.result),
            "form": to_form(proposal.member.to_dict()),
        }
        for proposal in remedies.proposals
    ]
    note = ""
    if not proposals:
        note = wording.no_change_passes(remedies.result) if remedies.cannot else wording.NOTHING_TO_FIX
    cannot = with_field_names(f"{kind}: {reason}" for kind, reason in remedies.cannot.items())
    return {"note": note, "proposals": proposals, "cannot": cannot}


def _change_in_words(change: str) -> str:
    key, equals, value = change.partition(" = ")
    return f"{field_name(key)} {value.strip('[]').replace(', ', ' / ')}" if equals else change


def compare(draft: Draft) -> dict[str, Any]:
    """The table of the member's results under every code."""
    member = draft.member()
    results = soffit.compare(member)
    return wording.comparison(results, member.code)._asdict() | {"notices": with_field_names(wording.notices(results))}


def report(draft: Draft, format: Literal["pdf", "html", "dxf"] = "pdf") -> Response:
    """The member's calculation report as PDF or HTML, or its drawing as DXF."""
    return typeset(lambda: soffit.report(draft.for_report(), format=format), format)


def save(draft: Draft) -> Response:
    """The form as a member file. It is saved even if it has errors."""
    text = dump_toml(from_form(draft.form))
    notes = design_notes(draft.form)
    return Response(commented(text, notes) if notes else text, media_type="application/toml")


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
            if key not in ("section", choice.key) and has_key(tree, key):
                put(tree, key, None)
                cleared.append(field_name(key))
    note = ""
    if cleared:
        note = (
            f"These inputs were cleared, because they do not apply to “{choice.value or 'beam'}”: "
            f"{'; '.join(cleared)}. Click Undo to restore them."
        )
    return {"form": to_form(tree), "note": note}
