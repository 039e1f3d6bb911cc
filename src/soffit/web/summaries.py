"""A member's verdict in one line, for the page's banner and its tables of members."""

from typing import TypedDict

from ..api.schedules import RowSummary
from ..reporting import wording
from .drafts import awaits_design
from .messages import in_page_words


class Summary(TypedDict):
    """`tone` is the status whose colour the `verdict` takes."""

    verdict: str
    tone: str
    governing: str
    ratio: str
    strength: str


NOT_DESIGNED = Summary(verdict="not designed", tone="not designed", governing="", ratio="", strength="")


def summary(status: str, strength: str, governing: str, ratio: float | None) -> Summary:
    """The summary of a member that was checked."""
    verdict, tone = wording.verdict(status, strength)
    return Summary(verdict=verdict, tone=tone, governing=governing, ratio=wording.ratio_text(ratio), strength=strength)


def summary_of_row(row: RowSummary) -> Summary:
    """The summary of a member of a schedule or a job. If no check governs, its remarks are given instead."""
    if row.status == "error" and awaits_design(row.remarks):
        return NOT_DESIGNED
    return summary(row.status, row.strength, row.governing or in_page_words(" ".join(row.remarks)), row.ratio)
