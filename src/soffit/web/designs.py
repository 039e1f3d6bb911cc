"""What the page is told of a design."""

from typing import Any

import soffit

from .drafts import awaits_design, designed_form
from .messages import with_field_names, worded


def outcome(design: soffit.Design) -> dict[str, Any]:
    """The designed member's `form`. If there is no design, the form is None, and the `reasons` say why."""
    if design.member and design.type:
        return {"form": designed_form(design.member, design.notes), "reasons": []}
    errors = [worded(problem) for problem in design.result.errors if not awaits_design([problem.message])]
    return {"form": None, "reasons": errors or with_field_names(design.notes)}
