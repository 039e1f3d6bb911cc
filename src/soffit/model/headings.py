"""Headings of the columns that a check adds to a schedule. The reader knows an earlier check's columns by them."""

from . import units as u

VERDICT = "Verdict"
GOVERNING = "Governing check"
RATIO = "Governing ratio"
STRENGTH = "Strength"
STRENGTH_RATIO = "Strength ratio"
REMARKS = "Errors and warnings"
SCOPE = "Scope"
# Starts the sheet of notes in a workbook of results.
CHECKED_BY = "Checked by Soffit"
BAR_LIST = "Bar list"
QUANTITIES = "Quantities"
# Starts the sheets of those names.
FOR_QUANTITIES = "This list is for quantities."
# The columns that describe a member from a member file or a job, after its name and its file.
DESCRIPTION = (
    "Code",
    "Spans",
    "Supports",
    "Size",
    "Bottom bars",
    "Top bars",
    "Stirrups",
    "Dead load",
    "Live load",
    "Other loads",
)
# Starts the heading of each column that describes a design.
DESIGN_PREFIX = "Design: "
# These two columns carry a row's hold or error into the output, so that it is still there when the output is checked.
HELD = "Held until this is emptied"
FAULT = "Error until this is emptied"
ABSENT = "(not in its sheet)"
# The heading and the kind of quantity of each result.
FIGURES: dict[str, tuple[str, u.Kind]] = {
    "deflection_immediate": ("Immediate deflection", u.LENGTH),
    "deflection_live": ("Live-load deflection", u.LENGTH),
    "deflection_after_attachment": ("Deflection after attachment", u.LENGTH),
    "deflection_total": ("Total deflection", u.LENGTH),
    "estimate_total": ("Estimated total deflection", u.LENGTH),
    "estimate_low": ("Estimate, low", u.LENGTH),
    "estimate_high": ("Estimate, high", u.LENGTH),
    "Ma": ("Largest moment in service", u.MOMENT),
    "fc": ("Concrete stress in service", u.STRESS),
    "fs": ("Steel stress in service", u.HIGH_STRESS),
    "stirrups_needed_at": ("Stirrups needed at", u.LENGTH),
}


def is_result(title: str) -> bool:
    """Whether a column's title is one that a check writes, so that its cells are results and not input."""
    if title in (VERDICT, GOVERNING, RATIO, STRENGTH, STRENGTH_RATIO, REMARKS, SCOPE):
        return True
    without_unit = title.rpartition(" (")[0]
    return title.startswith(("Ratio: ", "Advisory: ", DESIGN_PREFIX)) or any(
        without_unit == name for name, _ in FIGURES.values()
    )
