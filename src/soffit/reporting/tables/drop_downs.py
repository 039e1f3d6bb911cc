"""The drop-down lists in the columns of a schedule workbook."""

from typing import Any, get_args

from ...codes import CODES
from ...model import member as m

CHOICES = {
    "code": list(CODES),
    "member": list(get_args(m.MemberKind)),
    "supports": [*get_args(m.Supports), "continuous"],
    "deflection.limit": list(get_args(m.Limit)),
    "cracking.exposure": list(dict.fromkeys(name for code in CODES.values() for name in code.exposures)),
    "strength.governs": ["yes", "no"],
}


def drop_down(worksheet: Any, column: int, key: str, rows: int) -> None:
    """Give a worksheet's column a drop-down list, if `key` has choices. The user may still type any value."""
    if key in CHOICES:
        worksheet.data_validation(
            1, column, rows + 5000, column, {"validate": "list", "source": CHOICES[key], "show_error": False}
        )
