"""Kinds of quantity, and how each is shown in SI and US units.

Stored values are in N, mm, kg/m³ and days.
"""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

System = Literal["SI", "US"]

INCH = 25.4
FOOT = 304.8
POUND = 4.4482216152605
PSI = POUND / INCH**2
PCF = 0.45359237 / 0.3048**3
GRAVITY = 9.80665
KILONEWTON_METRE = 1e6
YEAR = 365.25
MONTH = YEAR / 12

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Unit(NamedTuple):
    """A unit's label, and its size in the stored units."""

    label: str
    size: float


@dataclass(frozen=True, eq=False)
class Kind:
    """A kind of quantity, with the units it is shown in and, where they differ, the units formulas take."""

    name: str
    si: Unit
    us: Unit
    base: "Kind | None" = None

    def unit(self, system: System) -> Unit:
        """The unit that this kind is shown in, such as kN·m or kip·ft."""
        return self.si if system == "SI" else self.us

    def working(self, system: System) -> Unit:
        """The unit that formulas use for this kind: built from N and mm, or from lb and in."""
        return (self.base or self).unit(system)

    def show(self, value: float, system: System, digits: int = 4) -> str:
        """A stored value as text with its unit, to `digits` significant digits."""
        label, size = self.unit(system)
        gap = "" if label in ("", "%") else " "
        return f"{figure(value / size, digits)}{gap}{label}"


def split_figure(value: float, digits: int = 4) -> tuple[str, int]:
    """A number rounded to significant digits, as its digits and a power of ten that is a multiple of three."""
    if value == 0 or not math.isfinite(value):
        return ("0" if value == 0 else str(value)), 0
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    order = int(exponent)
    power = 0 if -3 <= order < 6 else 3 * (order // 3)
    if power == 0 and order >= digits:
        return f"{value:.0f}", 0
    text = f"{float(mantissa) * 10.0 ** (order - power):.{max(0, digits - 1 - order + power)}f}"
    return (text.rstrip("0").rstrip(".") if "." in text else text), power


def figure(value: float, digits: int = 4) -> str:
    """A number as text, to `digits` significant digits: 199.2, or 5.4×10⁹."""
    text, power = split_figure(value, digits)
    return f"{text}×10{superscript(power)}" if power else text


def superscript(power: int) -> str:
    """A whole number in superscript digits."""
    return str(power).translate(_SUPERSCRIPT)


def _kind(name: str, si: tuple[str, float], us: tuple[str, float] | None = None, base: Kind | None = None) -> Kind:
    return Kind(name, Unit(*si), Unit(*(us or si)), base)


NUMBER = _kind("number", ("", 1))
SHARE = _kind("percentage", ("%", 0.01), base=NUMBER)
STRAIN = _kind("strain", ("", 1))
AGE = _kind("time", ("days", 1))
FREQUENCY = _kind("frequency", ("Hz", 1))
ACCELERATION = _kind("acceleration", ("mm/s²", 1), ("in/s²", INCH))
LENGTH = _kind("length", ("mm", 1), ("in", INCH))
SPAN = _kind("length", ("m", 1000), ("ft", FOOT), LENGTH)
AREA = _kind("area", ("mm²", 1), ("in²", INCH**2))
AREA_PER_LENGTH = _kind("area per length", ("mm²/mm", 1), ("in²/in", INCH))
FIRST_MOMENT = _kind("first moment", ("mm³", 1), ("in³", INCH**3))
INERTIA = _kind("inertia", ("mm⁴", 1), ("in⁴", INCH**4))
CURVATURE = _kind("curvature", ("/mm", 1), ("/in", 1 / INCH))
STRESS = _kind("stress", ("MPa", 1), ("psi", PSI))
HIGH_STRESS = _kind("stress", ("MPa", 1), ("ksi", 1000 * PSI), STRESS)
PRESSURE = _kind("pressure", ("kPa", 1e-3), ("psf", POUND / FOOT**2), STRESS)
FORCE = _kind("force", ("kN", 1e3), ("kip", 1000 * POUND), _kind("force", ("N", 1), ("lb", POUND)))
_PER_LENGTH = _kind("line load", ("N/mm", 1), ("lb/in", POUND / INCH))
LINE_LOAD = _kind("line load", ("kN/m", 1), ("kip/ft", 1000 * POUND / FOOT), _PER_LENGTH)
CRACK_PARAMETER = _kind("crack parameter", ("N/mm", 1), ("kip/in", 1000 * POUND / INCH), _PER_LENGTH)
MOMENT = _kind(
    "moment",
    ("kN·m", KILONEWTON_METRE),
    ("kip·ft", 1000 * POUND * FOOT),
    _kind("moment", ("N·mm", 1), ("lb·in", POUND * INCH)),
)
ROTATIONAL_STIFFNESS = _kind(
    "rotational stiffness",
    ("kN·m/rad", KILONEWTON_METRE),
    ("kip·ft/rad", 1000 * POUND * FOOT),
    _kind("rotational stiffness", ("N·mm/rad", 1), ("lb·in/rad", POUND * INCH)),
)
DENSITY = _kind("density", ("kg/m³", 1), ("pcf", PCF))
UNIT_WEIGHT = _kind(
    "unit weight",
    ("kN/m³", 1e-6),
    ("pcf", POUND / FOOT**3),
    _kind("unit weight", ("N/mm³", 1), ("lb/in³", POUND / INCH**3)),
)
VOLUME = _kind("volume", ("m³", 1e9), ("yd³", (3 * FOOT) ** 3))
MASS = _kind("mass", ("kg", 1), ("lb", 0.45359237))


def show_age(days: float) -> str:
    """A time in the unit an engineer would use for it."""
    for name, size in (("year", YEAR), ("month", MONTH)):
        count = days / size
        if count >= 2.5 or (count >= 1 and abs(count - round(count)) < 1e-9):
            return f"{figure(count, 3)} {name}{'' if round(count, 6) == 1 else 's'}"
    return f"{figure(days, 3)} day{'' if days == 1 else 's'}"
