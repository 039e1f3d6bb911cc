"""Files for a user to start from: member files with comments, and a schedule with drop-down lists."""

import csv
import io
import re
from collections.abc import Iterable
from typing import BinaryIO

from ..model.results import SCOPE_NOTE
from ..model.units import System
from .tables.csv_output import csv_cell
from .tables.drop_downs import drop_down

Rows = list[list[str | float]]

USUAL_CODE = "ACI 318-19"
KINDS = ("beam", "T-beam", "slab", "cantilever", "continuous")

_COMMON = {
    "SI": {"fc": "30 MPa", "fy": "420 MPa", "cover": "40 mm", "stirrups": "Ø10@200", "at": "2 m", "force": "20 kN"},
    "US": {"fc": "4000 psi", "fy": "60 ksi", "cover": "1.5 in", "stirrups": "#3@8in", "at": "6 ft", "force": "4 kip"},
}
# Each value in SI, then in US units.
_MEMBERS: dict[str, dict[str, tuple[str, str]]] = {
    "beam": {
        "span": ("6 m", "20 ft"),
        "b": ("300 mm", "12 in"),
        "h": ("600 mm", "24 in"),
        "bottom": ("4Ø25", "4-#8"),
        "top": ("2Ø20", "2-#6"),
        "dead": ("12.5 kN/m", "0.85 kip/ft"),
        "live": ("15 kN/m", "1.0 kip/ft"),
    },
    "T-beam": {
        "span": ("8 m", "26 ft"),
        "b": ("350 mm", "14 in"),
        "h": ("650 mm", "26 in"),
        "hf": ("120 mm", "5 in"),
        "spacing": ("3 m", "10 ft"),
        "bottom": ("5Ø25", "5-#8"),
        "top": ("2Ø16", "2-#5"),
        "dead": ("4.5 kN/m", "0.35 kip/ft"),
        "live": ("8 kN/m", "0.6 kip/ft"),
    },
    "slab": {
        "span": ("4 m", "13 ft"),
        "h": ("200 mm", "8 in"),
        "cover": ("20 mm", "0.75 in"),
        "bottom": ("Ø12@150", "#5@9in"),
        "dead": ("1.5 kPa", "30 psf"),
        "live": ("2.4 kPa", "50 psf"),
    },
    "cantilever": {
        "span": ("2.4 m", "8 ft"),
        "b": ("300 mm", "12 in"),
        "h": ("550 mm", "22 in"),
        "bottom": ("2Ø16", "2-#5"),
        "top": ("4Ø20", "4-#7"),
        "dead": ("10 kN/m", "0.7 kip/ft"),
        "live": ("8 kN/m", "0.55 kip/ft"),
    },
    "continuous": {
        "span": ("7 m; 8 m; 7 m", "23 ft; 26 ft; 23 ft"),
        "b": ("300 mm", "12 in"),
        "h": ("650 mm", "26 in"),
        "bottom": ("4Ø20", "4-#6"),
        "top": ("2Ø16", "2-#5"),
        "support": ("4Ø25", "4-#8"),
        "dead": ("16 kN/m", "1.1 kip/ft"),
        "live": ("14 kN/m", "0.95 kip/ft"),
    },
}
_NAMES = {"beam": "B1", "T-beam": "T1", "slab": "S1", "cantilever": "C1", "continuous": "B2"}


def _example_values(kind: str, system: System) -> dict[str, str]:
    """The values of one kind of example member, by key, in the given units."""
    return _COMMON[system] | {key: us if system == "US" else si for key, (si, us) in _MEMBERS[kind].items()}


def _toml_list(items: list[str]) -> str:
    return "[" + ", ".join(f'"{item}"' for item in items) + "]"


def member_file(kind: str, system: System, code: str = USUAL_CODE) -> str:
    """The text of an example member file that passes, with comments that explain its keys. `kind` is one of KINDS."""
    values = _example_values(kind, system)
    slab = kind == "slab"
    spans = values["span"].split("; ")

    def line(key: str, comment: str = "", value: str = "") -> str:
        """One line of the file, or nothing if this kind of member does not have the key."""
        if not value and key not in values:
            return ""
        entry = f"{key} = {value}" if value else f'{key} = "{values[key]}"'
        return f"{entry:<31} # {comment}\n" if comment else f"{entry}\n"

    if len(spans) > 1:
        span_line = line("span", value=_toml_list(spans))
        supports_line = line("supports", "pin | fixed | free, for each support from the left", _toml_list(["pin"] * 4))
    else:
        span_line = line("span")
        supports_line = line(
            "supports",
            "simple | cantilever | propped | fixed | one end continuous | both ends continuous",
            '"cantilever"' if kind == "cantilever" else '"simple"',
        )
    return "".join(
        [
            f"# A Soffit member file. Give every dimension with its unit. {SCOPE_NOTE}\n\n",
            line("name", value=f'"{_NAMES[kind]}"'),
            line("code", "run `soffit codes` to list the codes", f'"{code}"'),
            span_line,
            supports_line,
            line("member", "a one-way slab is checked as a strip 1 m or 1 ft wide", '"slab"') if slab else "",
            "\n[concrete]\n",
            line("fc", "the unit of fc selects SI or US results; optional keys: density, lightweight, Ec, fr"),
            "\n[steel]\n",
            line("fy"),
            "\n[section]\n",
            line("b", "web width"),
            line("h", "overall depth"),
            line("hf", "flange thickness"),
            line("spacing", "beam spacing, used to find the flange width; or give bf instead"),
            line("cover", "clear cover to the bars" if slab else "clear cover to the stirrups"),
            "\n[bars]                          # `soffit design` chooses any bars that you leave out\n",
            line("bottom", "one layer, or a list of layers with the outermost first"),
            line("top"),
            line("support.top", "top bars over the supports", f'"{values["support"]}"') if "support" in values else "",
            line("stirrups", 'two legs; for four, write "4L-Ø10@150"; at supports, use support.stirrups')
            if not slab
            else "",
            line("lengths", "any reach, start and end are those of the drawing", '"drawn"'),
            line("# ends", "at the end supports; give joints.width to check their anchorage", '"hooked"'),
            line("# distribution", "the bars across the span", '"Ø12@250"' if system == "SI" else '"#4@12in"')
            if slab
            else "",
            "\n[loads]                         # unfactored loads\n",
            line("dead", "Soffit adds the self-weight to this load"),
            line("live"),
            line("sustained_live", "the part of the live load that is sustained", '"25%"'),
            "# self_weight = true\n",
            f'# point = [{{ at = "{values["at"]}", dead = "{values["force"]}", live = "{values["force"]}" }}]\n',
            "\n[deflection]\n",
            line("limit", 'or roof | floor | non-damageable, or a custom limit such as "L/600"', '"damageable"'),
            line("# history", 'or "preloaded"', '"first loading"'),
            line("# attached_under", 'the load acting when partitions are built; or "sustained"', '"dead"'),
            line("# attached_after", "creep before the partitions are built is not counted", '"3 months"'),
            "\n[strength]\n",
            line("governs", "flexure and shear also decide the verdict", "true"),
            '\n# [time]\n# duration = "5 years"\n# loaded_at = "28 days"\n# humidity = "50%"\n',
        ]
    )


def schedule(system: System, code: str = USUAL_CODE) -> Rows:
    """The header and three example rows of a schedule template."""
    span, size, fc, fy, load = (
        ("m", "mm", "MPa", "MPa", "kN/m") if system == "SI" else ("ft", "in", "psi", "ksi", "kip/ft")
    )
    header: list[str | float] = ["Mark", "Code", "Member", f"Span ({span})", "Supports"]
    header += [*[f"{name} ({size})" for name in ("b", "h", "bf", "hf")], f"fc ({fc})", f"fy ({fy})", f"Cover ({size})"]
    header += ["Stirrups", "Bottom", "Top", "Support top", f"Dead ({load})", f"Live ({load})"]
    header += [f"Tributary width ({span})", "Sustained live (%)", "Limit", "Exposure", "Strength governs"]
    return [header, *[_example_row(kind, system, code) for kind in ("beam", "cantilever", "continuous")]]


def _example_row(kind: str, system: System, code: str) -> list[str | float]:
    """One example member, with its cells in the order of the template's header."""
    values = _example_values(kind, system)

    def numbers(*keys: str) -> list[float]:
        return [float(values[key].split()[0]) for key in keys]

    # The header gives the unit, so several spans are written as "7; 8; 7".
    span = re.sub(" [a-z]+", "", values["span"]) if kind == "continuous" else numbers("span")[0]
    supports = "simple" if kind == "beam" else kind
    row: list[str | float] = [_NAMES[kind], code, "beam", span, supports]
    row += [*numbers("b", "h"), "", "", *numbers("fc", "fy", "cover")]
    row += [values["stirrups"], values["bottom"], values["top"], values.get("support", "")]
    row += [*numbers("dead", "live"), "", 25, "damageable", "", "yes"]
    return row


def bars_schedule(rows: Iterable[tuple[str, str, str]], sized: bool, system: System) -> Rows:
    """An empty schedule of bars for an analysis model, from a (section, label, remark) for each row.

    Columns for b, h and fc are added unless the model is `sized`, which means that it gives them itself.
    """
    size, fc, fy = ("mm", "MPa", "MPa") if system == "SI" else ("in", "psi", "ksi")
    header = ["Section", "Storey", "Label", "Code"]
    if not sized:
        header += [f"b ({size})", f"h ({size})", f"fc ({fc})"]
    header += [
        f"fy ({fy})",
        f"Cover ({size})",
        "Stirrups",
        "Bottom",
        "Top",
        "Support top",
        f"bf ({size})",
        f"hf ({size})",
    ]
    header += ["Sustained live (%)", "Limit", "Exposure", "Strength governs", "Remarks"]
    table: Rows = [list(header)]
    return table + [[section, "", label, *[""] * (len(header) - 5), "yes", remark] for section, label, remark in rows]


def write_csv(file: BinaryIO, rows: Rows) -> None:
    """Write a template's rows as CSV, in UTF-8 with the byte order mark that Excel needs."""
    text = io.StringIO(newline="")
    csv.writer(text).writerows(map(csv_cell, row) for row in rows)
    file.write(text.getvalue().encode("utf-8-sig"))


def write_workbook(file: BinaryIO, table: Rows) -> None:
    """Write a template's rows as an Excel workbook, with drop-down lists in the columns that have choices."""
    import xlsxwriter

    header, *rows = table
    choices = {"Code": "code", "Member": "member", "Supports": "supports", "Limit": "deflection.limit"}
    choices |= {"Exposure": "cracking.exposure", "Strength governs": "strength.governs"}
    with xlsxwriter.Workbook(file, {"strings_to_formulas": False, "strings_to_urls": False}) as book:
        worksheet = book.add_worksheet("Members")
        heading = book.add_format(
            {
                "bold": True,
                "text_wrap": True,
                "align": "center",
                "valign": "top",
                "bg_color": "#1f3a5f",
                "font_color": "#ffffff",
            }
        )
        centred = book.add_format({"align": "center"})
        # Bars are formatted as text, so that a spreadsheet does not turn 4-25 into a date.
        as_text = book.add_format({"align": "center", "num_format": "@"})
        widths = dict.fromkeys(choices, 15) | {"Code": 21, "Supports": 21, "Section": 21, "Remarks": 40}
        worksheet.set_row(0, 32)
        for column, title in enumerate(map(str, header)):
            is_text = title in ("Mark", "Stirrups", "Bottom", "Top", "Support top")
            worksheet.set_column(column, column, widths.get(title, 10), as_text if is_text else centred)
            worksheet.write_string(0, column, title, heading)
            drop_down(worksheet, column, choices.get(title, ""), len(rows))
        for number, row in enumerate(rows, 1):
            worksheet.write_row(number, 0, row)
        worksheet.freeze_panes(1, 1)
