"""The words on a drawing of reinforcement: the names and lengths of bars, and the notes under it."""

from ...design.bar_list import BarList
from ...design.bar_runs import BarRun
from ...model import units as u
from ...model.bars import layer_name
from ...model.member import Bar, Layer, MemberData

DETAILERS = (
    "Laps that divide long bars, the hooks of stirrups and bending allowances are not included: "
    "they are the detailer's."
)


def bars_name(bar: Bar | None, number: float, area: float, spacing: float | None, system: u.System) -> str:
    """Bars of one size, such as 4Ø20 or Ø12@200, or their area if their size is not known."""
    if bar is None:
        return u.AREA.show(area, system)
    if spacing:
        return layer_name(Layer.model_construct(bars=((1, bar),), spacing=round(spacing, 3)), system)
    return layer_name(Layer.model_construct(bars=((number, bar),), spacing=None), system)


def length_on_drawing(length: float, system: u.System) -> str:
    """A length to the nearest millimetre, or in feet and inches to the nearest half inch."""
    if system == "SI":
        return f"{length:.0f} mm"
    feet, inches = divmod(round(2 * length / u.INCH) / 2, 12)
    return f"{feet:.0f}'-{inches:g}\"" if feet else f'{inches:g}"'


def run_label(run: BarRun, mark: int, system: u.System) -> str:
    """A set of bars with its mark, length and hooks, such as "(2) 3Ø20 top, 4250 mm with hook 240 mm"."""
    name = bars_name(run.bar, run.number, run.area, run.spacing, system)
    place = f"{run.side}, layer {run.layer + 1}" if run.layer else run.side
    label = f"({mark}) {name} {place}, {length_on_drawing(run.length, system)}{' *' if run.is_assumed else ''}"
    legs = list(dict.fromkeys(length_on_drawing(leg, system) for leg in run.hooks if leg))
    if not legs:
        return label
    return f"{label} with {'hooks' if all(run.hooks) else 'hook'} {' and '.join(legs)}"


def secondary_bars(bars: BarList, system: u.System) -> str:
    """The labels of the skin, flange and distribution bars, which are drawn only in the sections."""
    return " ".join(
        f"({line.mark}) {bars_name(line.bar, line.number, 0, None, system)} {line.use.lower()} bars, "
        f"{length_on_drawing(line.length, system)}."
        for line in bars.lines
        if line.use in ("Skin", "Flange", "Distribution")
    )


def notes_on(member: MemberData, bars: BarList) -> list[str]:
    """What someone who builds from the drawing must know about its lengths."""
    notes = []
    if any(run.is_assumed for run in bars.runs):
        notes.append("* The input gives no length for these bars, so Soffit has chosen where they stop.")
    if not member.is_drawn:
        notes.append("Bar lengths are not for construction: they are effective lengths, and were not checked.")
    if "hooked in ties" in (member.spans[0].bars.left_end, member.spans[-1].bars.right_end):
        notes.append("Ties in the end support must enclose the hooks.")
    return [*notes, "Laps that divide long bars are not shown."]
