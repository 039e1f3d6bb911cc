"""Numbers with units, as people type them. They are parsed, never evaluated."""

import math
import re
from functools import cache, lru_cache
from numbers import Real
from typing import Any, NamedTuple

from ..model import units as u
from .text import Misread, plain, quoted

# Every unit that is accepted. A unit of mass is read as its weight, so kg/cm2 and pcf have their usual meanings.
_DEFINITIONS = f"""
mm = [length] = millimetre = millimeter
n = [force] = newton
day = [time] = d
hz = [frequency] = hertz
cm = 10 * mm = _ = centimetre = centimeter
m = 1000 * mm = _ = metre = meter
inch = {u.INCH} * mm = in = inches
ft = 12 * inch = _ = foot = feet
dan = 10 * n
kn = 1000 * n = _ = kilonewton
mn = 1000 * kn
kgf = {u.GRAVITY} * n = kg
tf = 1000 * kgf = t = tonf = tonne
lb = {u.POUND} * n = lbf = pound
kip = 1000 * lb = k
pa = n / m ** 2
kpa = 1000 * pa
mpa = 1000 * kpa
gpa = 1000 * mpa
ksc = kgf / cm ** 2
psi = lb / inch ** 2
ksi = 1000 * psi
psf = lb / ft ** 2
ksf = 1000 * psf
plf = lb / ft
klf = 1000 * plf
pcf = lb / ft ** 3
week = 7 * day = wk
year = {u.YEAR} * day = y = yr
month = year / 12 = mo
""".strip().splitlines()
_NAMES = {
    name: parts[0]
    for parts in ([part.strip() for part in line.split("=")] for line in _DEFINITIONS)
    for name in (parts[0], *parts[2:])
    if name != "_"
}
_US = {"inch", "ft", "lb", "kip", "psi", "ksi", "psf", "ksf", "plf", "klf", "pcf"}
_ATOM = re.compile(rf"[ *·⋅.×x-]*({'|'.join(sorted(_NAMES, key=len, reverse=True))})s?(?: ?(?:\^|\*\*)? ?([1-4]))?")
_BASE = {
    "length": "mm",
    "area": "mm**2",
    "stress": "n/mm**2",
    "pressure": "n/mm**2",
    "force": "n",
    "line load": "n/mm",
    "moment": "n*mm",
    "rotational stiffness": "n*mm",
    "density": "kgf/m**3",
    "time": "day",
    "frequency": "hz",
}
_PINT_BASE = _BASE | {"stress": "MPa", "pressure": "MPa", "force": "N", "line load": "N/mm", "moment": "N*mm"}
_PINT_BASE |= {"rotational stiffness": "N*mm/rad", "frequency": "Hz", "percentage": "", "number": "", "strain": ""}

_NUMBER = re.compile(r"([+-]? ?(?:\d[\d.,]*(?: \d{3}(?!\d|/)[\d.,]*)*|[.,]\d+)(?:[eE][+-]?\d{1,3})?) ?(.*)")
_INCHES = r"(?:(\d+(?:\.\d+)?)(?![\d/]))?[ -]*(?:(\d+)/([1-9]\d*))?"
_FEET_AND_INCHES = re.compile(rf"(\d+) ?(?:'|ft\.?|feet)[ -]*(?=\d){_INCHES} ?(?:\"|''|in\.?|inch|inches)?", re.I)
_FRACTION = re.compile(rf"(?=.*/){_INCHES} ?(?:\"|''|in\.?|inch|inches)", re.I)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_PER_WIDTH = re.compile(r"(.*?) ?(?:/|per) ?(m|ft)")


class Amount(NamedTuple):
    """A value in N and mm, its kind (such as a length), and the system of the unit that it was typed in."""

    value: float
    kind: u.Kind
    system: u.System = "SI"


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(None)
    for line in _DEFINITIONS:
        registry.define(line)
    return registry


@lru_cache(maxsize=1024)
def _unit(text: str) -> tuple[Any, u.System] | None:
    """A typed unit as a Pint quantity, with its system. None if it has a name that is not in _DEFINITIONS."""
    text = text.lower().replace("''", '"').replace('"', "in").replace("'", "ft").replace(" per ", "/").rstrip(".")
    text = re.sub(r"\b(sq|cu)\.? ?([a-z]+)", lambda match: match[2] + ("2" if match[1] == "sq" else "3"), text)
    text = re.sub(r"\b(k (?=n|pa)|[mg] (?=pa))", lambda match: match[0][0], text)
    registry = _registry()
    names = set()
    unit = registry.Quantity(1.0)
    for index, group in enumerate(text.split("/")):
        sign = 1 if index == 0 else -1
        group = group.strip()
        position = 0
        while position < len(group) or not group:
            if not (atom := _ATOM.match(group, position)) or len(text) > 40:
                return None
            names.add(_NAMES[atom[1]])
            unit *= registry.Quantity(1.0, _NAMES[atom[1]]) ** (sign * int(atom[2] or 1))
            position = atom.end()
    return unit, "US" if names & _US else "SI"


@lru_cache(maxsize=1024)
def unit_size(text: str, kind: u.Kind) -> tuple[float, u.System] | None:
    """The size of a typed unit in N and mm, and its system: "kN" gives 1000. None if it is no unit of `kind`."""
    if kind.name not in _BASE:
        return (0.01, "SI") if kind is u.SHARE and text.lower() in ("%", "percent", "per cent", "pct") else None
    if kind is u.ROTATIONAL_STIFFNESS:
        text = re.sub(r"(?i) ?(?:/|per) ?rad(?:ians?)?$", "", text)
    parsed = _unit(plain(text))
    if parsed is None:
        return None
    unit, system = parsed
    base = _registry().Quantity(1.0, _BASE[kind.name])
    if unit.dimensionality != base.dimensionality:
        return None
    return float(f"{unit.to(base.units).magnitude:.15g}"), system


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    """Whether a text is a known unit of any kind."""
    # A numbered symbol such as n1 is not a power of a unit, as mm2 is.
    if re.fullmatch(r"(?!mm|cm|m\d|in|ft|yd)[a-z]+\d", text, re.I):
        return False
    return text == "%" or _unit(plain(text).removesuffix("/rad")) is not None


def number(text: str, decimal: str = "") -> float:
    """Read a number that has a decimal point or comma. `decimal` is the mark that its file uses, if known."""
    digits = text.replace(" ", "")
    if "," in digits or decimal == ",":
        if _GROUPED.fullmatch(digits) and decimal != digits[-4]:
            whole, part = re.split("[.,]", digits)
            readings = f"{whole}{part} or {float(f'{whole}.{part}'):g}"
            raise Misread(f"{quoted(text)} is ambiguous: it could be {readings}; write it with no thousands separator")
        grouped = re.fullmatch(r"([+-]?[1-9]\d{0,2}(?:([.,])\d{3})+)(?!\2)([.,]\d+)?", digits)
        if grouped and (grouped[3] or digits.count(grouped[2]) > 1):
            digits = grouped[1].replace(grouped[2], "") + (grouped[3] or "")
        digits = digits.replace(",", ".")
    try:
        return float(digits)
    except ValueError:
        raise Misread(f"{quoted(text)} is not a number") from None


def split(text: str) -> tuple[str, str] | None:
    """Split a typed quantity into its number and its unit. None if it does not start with a number."""
    match = _NUMBER.fullmatch(text)
    return (match[1], match[2]) if match else None


def _example(kind: u.Kind, digits: str = "") -> str:
    if kind.name not in _BASE:
        return '"25%"' if kind is u.SHARE else "a plain number"
    labels = dict.fromkeys(unit.label.replace("²", "2").replace("³", "3") for unit in (kind.si, kind.us))
    return " or ".join(f'"{digits} {label}"' if digits else label for label in labels)


def _bare(value: float, kind: u.Kind) -> Amount:
    """A number that was typed without a unit. For a kind that has units, only 0 is accepted."""
    if not math.isfinite(value):
        raise Misread(f"{value} is not a number that can be used: give a finite number")
    if kind is u.SHARE and not 0 <= value <= 1:
        raise Misread(f'{value:g} has no unit: write "{value:g}%"')
    if kind.name in _BASE and value != 0:
        raise Misread(f"{value:g} has no unit: write it as {_example(kind, f'{value:g}')}")
    return Amount(value, kind)


@lru_cache(maxsize=16_384)
def _typed(text: str, kinds: tuple[u.Kind, ...]) -> Amount:
    kind = kinds[0]
    typed = plain(text[:200])
    if kind.name == "length":
        if feet := _FEET_AND_INCHES.fullmatch(typed):
            return Amount(int(feet[1]) * u.FOOT + _inches(*feet.groups()[1:]), kind, "US")
        if fraction := _FRACTION.fullmatch(typed):
            return Amount(_inches(*fraction.groups()), kind, "US")
    if not typed:
        advice = f"give a value in {_example(kind)}" if kind.name in _BASE else "give a number"
        raise Misread(f"the value is empty: {advice}")
    if not (parts := split(typed)):
        raise Misread(f"{quoted(text)} cannot be read: give a number, with its unit if it has one ({_example(kind)})")
    digits, unit = parts
    # Nobody gives pounds per square inch to three decimal places.
    value = number(digits.replace(",", "") if unit.lower() == "psi" and _GROUPED.fullmatch(digits) else digits)
    if not unit or not math.isfinite(value):
        return _bare(value, kind)
    for candidate in kinds:
        if size := unit_size(unit, candidate):
            return Amount(value * size[0], candidate, size[1])
    wanted = " or ".join(f"{candidate.name} ({_example(candidate)})" for candidate in kinds)
    raise Misread(f"in {quoted(text)}, {quoted(unit)} is not a unit of {wanted}; give one number and its unit")


def _inches(whole: str | None, numerator: str | None, denominator: str | None) -> float:
    """Whole inches and a fraction, in mm."""
    fraction = int(numerator) / int(denominator) if numerator and denominator else 0
    return (float(whole or 0) + fraction) * u.INCH


def is_pint(value: object) -> bool:
    """Whether a value is a Pint quantity, from any unit registry."""
    return hasattr(value, "magnitude") and hasattr(value, "units")


def from_pint(quantity: Any, kinds: tuple[u.Kind, ...]) -> tuple[Any, u.Kind, u.System]:
    """A user's Pint quantity as its magnitude in N and mm, the first of `kinds` that it fits, and its system."""
    system: u.System = "US" if re.search("inch|foot|pound|kip|psi|ksi", f"{quantity.units:D}") else "SI"
    for kind in kinds:
        for base in ("kg/m**3", "kgf/m**3") if kind is u.DENSITY else (_PINT_BASE[kind.name],):
            if quantity.is_compatible_with(base or "dimensionless"):
                return quantity.to(base or "dimensionless").magnitude, kind, system
    raise Misread(f"{quantity.units} is not a unit of {kinds[0].name}: use {_example(kinds[0])}")


def amount(value: object, *kinds: u.Kind) -> Amount:
    """Read a string, a plain number or a Pint quantity as the first of `kinds` that its unit fits."""
    if isinstance(value, str):
        return _typed(value, kinds)
    if isinstance(value, Real) and not isinstance(value, bool):
        return _bare(float(value) if abs(value) < 1e300 else math.inf, kinds[0])  # type: ignore[operator]
    if is_pint(value):
        magnitude, kind, system = from_pint(value, kinds)
        if isinstance(magnitude, Real):
            return Amount(float(magnitude), kind, system)
    raise Misread(
        f"{quoted(value)} cannot be read: give one number, with its unit if it has one ({_example(kinds[0])})"
    )


def over_strip(value: object, kind: u.Kind, strip: float | None) -> float:
    """Read an area or a moment, in N and mm. A value per metre or per foot is multiplied by the `strip` width.

    `strip` is the width of a slab's design strip in mm, or None for a member that is not a slab.
    """
    parts = split(plain(value)) if isinstance(value, str) else None
    if parts and (per := _PER_WIDTH.fullmatch(parts[1].lower())) and unit_size(per[1], kind):
        if strip is None:
            raise Misread(
                f"{quoted(value)} is per unit width, which applies only to a slab: "
                'set member = "slab", or give the total for the section'
            )
        return amount(f"{parts[0]} {per[1]}", kind).value * strip / (1000 if per[2] == "m" else u.FOOT)
    return amount(value, kind).value


def typed(value: float, kind: u.Kind, system: u.System) -> str:
    """A value in N and mm as it would be typed in a member file, such as "600 mm"."""
    label, size = kind.unit(system)
    space = "" if label in ("", "%") else " "
    # Adding 0.0 turns -0.0 into 0.0.
    return f"{value / size + 0.0:.10g}{space}{label}".translate(str.maketrans("²³·", "23*"))
