"""Rules for keys of one table that require or exclude one another.

Each rule returns the table's fields with the implied ones filled in, or raises Misread.
"""

import math
from collections.abc import Callable
from typing import Any

from ...model import member as m
from ...model.bars import round_bar
from ..text import Misread

Fields = dict[str, Any]
# Suffixes of marker fields, which say that a load was typed as a pressure, or is a named part of a load.
IS_PRESSURE = " is a pressure"
IS_PART = " is a part"


def _finish_loads(fields: Fields) -> Fields:
    flags = [key for key in fields if key.endswith(IS_PRESSURE)]
    pressures = frozenset(key.removesuffix(IS_PRESSURE) for key in flags if fields.pop(key))
    parts = tuple(fields.pop(key) for key in list(fields) if key.endswith(IS_PART))
    if "panels" in fields and "tributary_width" in fields:
        raise Misread("give panels or tributary_width, not both")
    return fields | {"pressures": pressures, "parts": parts} if flags or parts else fields


def _finish_concrete(fields: Fields) -> Fields:
    kind = fields.get("lightweight", "normal")
    if kind != "normal" and "density" not in fields:
        raise Misread(
            "lightweight concrete needs its density, for Ec and the self-weight: "
            'give it, for example density = "1800 kg/m3"'
        )
    if ("blend" in fields) != kind.endswith("blend"):
        raise Misread(
            'blend (the fraction of normal-weight aggregate) and lightweight = "fine blend" or "coarse blend" must '
            "be given together: give both, or neither"
        )
    return fields


def _finish_section(fields: Fields) -> Fields:
    top = {"bf", "hf", "spacing"} & set(fields)
    bottom = {"bf_bottom", "hf_bottom"} & set(fields)
    shape = fields.setdefault("shape", _implied_shape(bool(top), bool(bottom)))
    if shape == "rectangle" and (top or bottom):
        raise Misread(f"a rectangle has no flange: remove shape, or remove {', '.join(sorted(top | bottom))}")
    if bottom and shape in ("T", "L"):
        raise Misread(f'shape "{shape}" has no bottom flange: remove the bottom flange, or set shape = "I"')
    if "spacing" in top and shape not in ("T", "L"):
        raise Misread("spacing gives the flange width only for a T or L section: give bf instead")
    if len(bottom) == 1 and not top:
        raise Misread("the bottom flange needs both bf_bottom and hf_bottom")
    has_only_bottom_flange = shape == "inverted T" and bottom and not top
    has_thickness_and_width = "hf" in top and len(top) > 1
    if shape != "rectangle" and not has_only_bottom_flange and not has_thickness_and_width:
        raise Misread("the flange needs both its thickness, hf, and its width, bf (or the spacing of the beams)")
    return fields


def _implied_shape(has_top_flange: bool, has_bottom_flange: bool) -> str:
    if has_top_flange:
        return "I" if has_bottom_flange else "T"
    return "inverted T" if has_bottom_flange else "rectangle"


def _finish_layer(fields: Fields) -> Fields:
    if fields.pop("no bars", False):
        raise Misread("the layer has no bars: remove the layer")
    if "d" in fields and "dc" in fields:
        raise Misread("give d or dc, not both")
    given = [key for key in ("bars", "area", "count") if key in fields]
    if "bars" in fields and (len(given) > 1 or "diameter" in fields):
        raise Misread("give the bars by name or by area, not both")
    if "bars" not in fields and "diameter" in fields:
        if len(fields.keys() & {"area", "count", "spacing"}) != 1:
            raise Misread("with diameter, give exactly one of area, count and spacing")
        bar = round_bar(fields["diameter"])
        count = fields.get("count") or fields.get("area", bar.area) / max(bar.area, 1e-9)
        return fields | {"bars": ((count, bar),)}
    if "bars" not in fields and (given != ["area"] or "spacing" in fields):
        raise Misread(
            'give the layer\'s bars, such as bars = "4Ø25", or their area; count and spacing also need diameter'
        )
    return fields


def _finish_extra(fields: Fields) -> Fields:
    if fields.get("end", math.inf) <= fields.get("start", 0):
        raise Misread("the bars end before they start: measure start and end from the left end")
    return _finish_layer(fields)


def _finish_stirrups(fields: Fields) -> Fields:
    named = fields.pop("named legs", None)
    legs = fields.get("legs") or (2 if named is None else named)
    if named not in (None, legs):
        raise Misread("the number of legs is given twice, and the two numbers differ: keep one")
    if "spacing" not in fields or {"area", "count", "d", "dc"} & set(fields):
        raise Misread('give stirrups by size and spacing, such as "Ø10@150" or { bars = "Ø10@150", legs = 4 }')
    if legs != round(legs) or not 1 <= legs <= 40:
        raise Misread("give a whole number of legs, from 1 to 40")
    fields = _finish_layer(fields)
    return fields | {"legs": legs, "bars": tuple((legs * count, bar) for count, bar in fields["bars"])}


def _finish_joint(fields: Fields) -> Fields:
    if "stiffness" in fields and "columns" in fields:
        raise Misread("give stiffness or columns, not both")
    if fields.get("spandrel") and (fields.get("columns") or fields.get("monolithic") is False):
        raise Misread("a spandrel beam is a monolithic support with no columns: remove spandrel, or the other key")
    return fields


def _with_envelope(fields: Fields) -> Fields:
    """The fields of moments that have a factored envelope. If they have nothing else, `dead` stands for its middle."""
    if not fields.keys() >= {"at", *m.ENVELOPE}:
        raise Misread(f"a factored envelope needs the stations, at, and all of {', '.join(m.ENVELOPE)}: give them")
    pairs = list(zip(fields["factored_max"], fields["factored_min"], strict=False))
    if any(maximum < minimum for maximum, minimum in pairs):
        raise Misread("factored_max is less than factored_min at a station: give both with sagging positive")
    if fields.keys() & {"total", "dead", "live"}:
        return fields
    return fields | m.Moments.middle_of(fields["factored_max"], fields["factored_min"])


def _finish_moments(fields: Fields) -> Fields:
    if fields.keys() & {"combinations", *m.ENVELOPE}:
        fields = _with_envelope(fields)
    cases = {"total", "dead", "live"} & set(fields)
    stations = fields.get("at", ())
    if "total" in cases and len(cases) > 1:
        raise Misread("give total, or dead and live, not both")
    if not cases & {"total", "dead"}:
        raise Misread("there are no dead load moments: give moments.dead, including self-weight, or moments.total")
    for case in ("dead", "live"):
        if f"{case}_shear" in fields and not (stations and case in cases):
            raise Misread(
                f"{case}_shear needs moments.{case} at the stations of moments.at: give both, or remove {case}_shear"
            )
    if not stations:
        return fields
    for key, value in fields.items():
        if key in ("combinations", "is_factored_only"):
            continue
        count = len(value.along if key in cases else value)
        if count != len(stations):
            raise Misread(
                f"there are {len(stations)} stations, but {key} has {count} values: give one for each station"
            )
    if len(set(stations)) < 2 or stations[0] < 0 or list(stations) != sorted(stations):
        raise Misread("give two or more stations, measured from the left end and in increasing order")
    return fields


def _finish_deflection(fields: Fields) -> Fields:
    if "applies_to" in fields and not {"own_divisor", "own_limit"} & set(fields):
        raise Misread(
            'applies_to needs a limit of your own: give one, such as limit = "L/250" or "20 mm", or remove applies_to'
        )
    return fields


def _finish_vibration(fields: Fields) -> Fields:
    if fields and "min_frequency" not in fields:
        raise Misread('the vibration check needs a minimum frequency: give it, for example min_frequency = "4 Hz"')
    return fields


def _finish_time(fields: Fields) -> Fields:
    if stages := fields.get("stages"):
        if stages[0].passing:
            raise Misread(
                "the load of the first stage must be sustained, not temporary: remove passing = true from that stage"
            )
        if fields.get("loaded_at", stages[0].at) != stages[0].at:
            raise Misread(
                "the first stage's age is the age at loading, but loaded_at differs: "
                "remove loaded_at, or make the two ages equal"
            )
    return fields


RULES: dict[type[m.Table], Callable[[Fields], Fields]] = {
    m.Loads: _finish_loads,
    m.Concrete: _finish_concrete,
    m.Section: _finish_section,
    m.Layer: _finish_layer,
    m.ExtraLayer: _finish_extra,
    m.Stirrups: _finish_stirrups,
    m.Joint: _finish_joint,
    m.Moments: _finish_moments,
    m.Deflection: _finish_deflection,
    m.Vibration: _finish_vibration,
    m.Time: _finish_time,
}
