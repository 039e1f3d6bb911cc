"""Reads the typed value of one key, and returns the fields of the model that the value gives."""

import re
from collections.abc import Callable
from functools import cache

from ...codes import CODES
from ...model import member as m
from ...model import units as u
from ...model.problems import Problem
from .. import bar_names
from ..quantities import amount, over_strip
from ..text import Misread, folded, plain, quoted
from .entries import Context, Entry, Faults
from .keys import as_list, choose, is_named, options, spelled
from .related_keys import IS_PART, IS_PRESSURE, Fields

_UNIFORM = ("dead", "live", "roof_live", "snow", "rain", "wind", "earthquake")
_TRUTH = dict.fromkeys(("true", "yes", "y", "1", "on"), True) | dict.fromkeys(("false", "no", "n", "0", "off"), False)
_GRADES = {
    "fc": re.compile(r"(?:c ?|ha ?-? ?)(\d\d)( ?/ ?\d{2,3})?"),
    "fy": re.compile(
        r"(?:a ?(?:615|706)m?[ -]?)?(?:sd|hrb|fe ?|[bs](?=[45]\d0)|grade ?|gr\.? ?|(?=[345]00[wr]$))(\d{2,3})[a-ersw]?"
    ),
}
MAX_TEXT = 500
_NEEDS_WIDTH = (
    "this load is a pressure, which needs a single tributary width: give one value of loads.tributary_width, "
    "or give the load as a line load"
)

Parser = Callable[[Entry, Context], Fields]


def truth(value: object) -> bool:
    """Read true or false, which may also be typed as yes or no, on or off, or 1 or 0."""
    answer = _TRUTH.get(folded(str(value)[:20]))
    if answer is None:
        raise Misread(f"{quoted(value)} is neither true nor false: write true or false")
    return answer


def text(value: object) -> str:
    """Read a value as text of at most MAX_TEXT characters, without the spaces around it."""
    if isinstance(value, dict | list | tuple):
        raise Misread(f"{quoted(value)} is not text: put it in quotes")
    stripped = str(value).strip()
    if len(stripped) > MAX_TEXT:
        raise Misread(f"the text is longer than the limit of {MAX_TEXT} characters: shorten it")
    return stripped


def _uniform(entry: Entry, context: Context) -> Fields:
    """A uniform load: a line load, a pressure, or a table of named parts."""
    if is_named(entry.value) and entry.key in ("dead", "live"):
        return _parts(entry, context)
    load = amount(entry.value, u.LINE_LOAD, u.PRESSURE)
    if load.kind is not u.PRESSURE:
        return {entry.key: load.value}
    if abs(load.value) > 1:
        raise Misread(f"{quoted(entry.value)} is not plausible: check the unit")
    if context.width is None:
        raise Misread(_NEEDS_WIDTH)
    return {entry.key: load.value, entry.key + IS_PRESSURE: True}


def _parts(entry: Entry, context: Context) -> Fields:
    """A dead or live load that is given as named parts."""
    if not 1 <= len(entry.value) <= m.MAX_PARTS:
        raise Misread(f'give from 1 to {m.MAX_PARTS} named parts, such as {{ finishes = "1.5 kPa", wall = "9 kN/m" }}')
    fields: Fields = {entry.key: 0.0}
    problems = []
    for name, value in entry.value.items():
        key = f"{entry.key}.{name[:60].casefold()}"
        try:
            part_fields = _uniform(Entry(key, value, entry.table), context)
            if key + IS_PART in fields:
                raise Misread("this part of the load is given twice: keep one")
            if not 0 <= part_fields[key] <= m.measures(m.Part)["load"].high:
                raise Misread(
                    f"{quoted(value)} is not plausible: give a positive load with its unit (loads act downward)"
                )
            fields[key + IS_PART] = m.Part(key=key, load=part_fields.pop(key))
            fields |= part_fields
        except Misread as error:
            problems.append(Problem(f"{entry.path}.{name[:60]}", str(error)))
    if problems:
        raise Faults(problems)
    return fields


def _varying(entry: Entry, context: Context) -> Fields:
    """A partial load: one value, or the values at its start and at its end."""
    values = as_list(entry.value)
    if not 1 <= len(values) <= 2:
        raise Misread('give one load, or the loads at the start and at the end, such as ["0 kN/m", "12 kN/m"]')
    loads = [_line_load(entry._replace(value=value), context)[entry.key] for value in values]
    return dict(zip((entry.key, f"{entry.key}_end"), loads, strict=False))


def _is_fraction(value: object) -> bool:
    return isinstance(value, int | float) or bool(re.fullmatch(r"[\d.,]+ ?%?", plain(str(value)[:40])))


def _dead_after(entry: Entry, context: Context) -> Fields:
    """The dead load that is applied after the partitions are built: a fraction, or the names of its parts."""
    if _is_fraction(entry.value):
        return {"dead_after_share": amount(entry.value, u.SHARE).value}
    names = re.split("[,;+]", entry.value) if isinstance(entry.value, str) else as_list(entry.value)
    return {"dead_after": tuple(dict.fromkeys(text(name)[:60].casefold() for name in names))}


def _reach(entry: Entry, context: Context) -> Fields:
    """How far support bars extend into a span: a length, or a fraction of the span such as L/4, 0.3L or 30%."""
    typed = plain(entry.value) if isinstance(entry.value, str) else ""
    if ratio := re.fullmatch(r"(?i)l ?/ ?([1-9]\d?(?:\.\d+)?)|(0?\.\d+) ?l", typed):
        return {"reach_share": 1 / float(ratio[1]) if ratio[1] else float(ratio[2])}
    if _is_fraction(entry.value):
        return {"reach_share": amount(entry.value, u.SHARE).value}
    return {"reach": amount(entry.value, u.SPAN).value}


def series(entry: Entry, kind: u.Kind, strip: float | None = None) -> tuple[float, ...]:
    """Read a list with one value for each station, in N and mm. `strip` is the width of a slab's design strip."""
    if len(items := as_list(entry.value)) > m.MAX_STATIONS:
        raise Misread(
            f"the list has {len(items)} values, more than the limit of {m.MAX_STATIONS} stations: leave some out"
        )
    values = tuple(
        float(over_strip(item, kind, strip) if kind is not u.SPAN else amount(item, kind).value) for item in items
    )
    if not values or max(map(abs, values)) > 1e12:
        raise Misread(
            "the list is empty or has a value that is not plausible: give a value for each station, and check the unit"
        )
    return values


def _line_load(entry: Entry, context: Context) -> Fields:
    """A partial or construction load, as a line load. A pressure is multiplied by the tributary width."""
    load = amount(entry.value, u.LINE_LOAD, u.PRESSURE)
    if load.kind is u.LINE_LOAD:
        return {entry.key: load.value}
    if context.width is None:
        raise Misread(_NEEDS_WIDTH)
    return {entry.key: load.value * context.width}


def _deflection_limit(entry: Entry, context: Context) -> Fields:
    names = options(m.Limit)
    if name := spelled(entry.value, names):
        return {"limit": name}
    typed = plain(entry.value) if isinstance(entry.value, str) else ""
    if ratio := re.fullmatch(r"(?:ln?|span|1) ?/ ?(\d+(?:\.\d+)?)", typed, re.I):
        return {"own_divisor": float(ratio[1])}
    if isinstance(entry.value, int | float) or typed.isdigit():
        raise Misread(f'{entry.value} is ambiguous: write "L/{entry.value}" or "{entry.value} mm"')
    if typed and not typed[0].isdigit():
        choose(entry.value, names, ', or your own limit, such as "L/600" or "20 mm"')
    return {"own_limit": amount(entry.value, u.LENGTH).value}


def _crack_limit(entry: Entry, context: Context) -> Fields:
    if isinstance(entry.value, str) and entry.value.strip()[:1].isalpha():
        return {"limit": choose(entry.value, options(m.Environment), ', or a crack width, such as "0.3 mm"')}
    return {"own_limit": amount(entry.value, u.LENGTH).value}


def _fatigue(entry: Entry, context: Context) -> Fields:
    if (wanted := _TRUTH.get(folded(str(entry.value)[:20]))) is not None and str(entry.value).strip().isalpha():
        return {"check": "yes" if wanted else None}
    if isinstance(entry.value, str) and entry.value.strip()[:1].isalpha():
        return {
            "check": choose(entry.value, options(m.FatigueRule), ', no, or your own stress range, such as "125 MPa"')
        }
    return {"own_range": amount(entry.value, u.HIGH_STRESS).value}


def _exposure(entry: Entry, context: Context) -> Fields:
    code = CODES[context.code]
    if not code.exposures:
        if spelled(entry.value, options(m.Environment)):
            return _crack_limit(entry, context)
        raise Misread(
            f"{code.name} has no exposure classes: remove this key, or set cracking.limit to check the crack width"
        )
    return {"exposure": choose(entry.value, code.exposures, f" (the exposure classes of {code.name})")}


def _methods(entry: Entry, context: Context) -> Fields:
    named = re.split("[,;+]", entry.value) if isinstance(entry.value, str) else as_list(entry.value)
    return {"methods": tuple(dict.fromkeys(choose(name, options(m.CrackMethod)) for name in named))}


def _modular_ratio(entry: Entry, context: Context) -> Fields:
    return {"round_n": True} if spelled(entry.value, ("rounded",)) else {"n": amount(entry.value, u.NUMBER).value}


def _layer_fields(layer: bar_names.NamedLayer) -> Fields:
    fields: Fields = {"bars": layer.groups, "no bars": not layer.groups}
    if layer.spacing:
        fields["spacing"] = layer.spacing
    return fields


def _bars(entry: Entry, context: Context) -> Fields:
    return _layer_fields(bar_names.layer_of(text(entry.value), context.series, context.system))


def _stirrups(entry: Entry, context: Context) -> Fields:
    stirrups = bar_names.stirrups_of(text(entry.value), context.series, context.system)
    fields = _layer_fields(stirrups.layer)
    if stirrups.legs is not None:
        fields["named legs"] = stirrups.legs
    return fields


def _diameter(entry: Entry, context: Context) -> Fields:
    return {entry.key: bar_names.size_of(entry.value, context.series, context.system).diameter}


def _listed(value: object) -> list[object]:
    """The items of a list, which may also be typed as one text with commas or semicolons between them."""
    return [*re.split(r";|,(?!\d)|,(?=\d+M)", value)] if isinstance(value, str) else as_list(value)


def _bar_sizes(entry: Entry, context: Context) -> Fields:
    """The sizes that a design may use, from the smallest to the largest."""
    sizes = {bar_names.size_of(item, context.series, context.system) for item in _listed(entry.value)[:30]}
    limits = m.measures(m.Layer)["diameter"]
    if not sizes or not all(limits.low <= bar.diameter <= limits.high for bar in sizes):
        raise Misread(f'{quoted(entry.value)} is not a list of bar sizes: write it as ["Ø16", "Ø20"] or ["#5", "#6"]')
    return {entry.key: tuple(sorted(sizes, key=lambda bar: (bar.diameter, bar.name)))}


def _size_range(entry: Entry, context: Context) -> Fields:
    """The range of a depth or a width that a design may choose."""
    ends = [amount(item, u.LENGTH).value for item in _listed(entry.value)[:3]]
    if len(ends) not in (1, 2) or ends[0] > ends[-1]:
        raise Misread('give the smallest and then the largest value, such as ["400 mm", "900 mm"]')
    if ends[0] < 50 or ends[-1] > 5000:
        bounds = " to ".join(u.LENGTH.show(bound, context.system) for bound in (50, 5000))
        raise Misread(f"{quoted(entry.value)} is not plausible: check the unit. The values must be from {bounds}")
    return {entry.key: (ends[0], ends[-1])}


def _strength(entry: Entry, context: Context) -> Fields:
    """A material's strength: a stress, or a grade whose name gives the strength, such as C30/37 or Grade 60."""
    typed = plain(entry.value).lower() if isinstance(entry.value, str) else ""
    grade = _GRADES[entry.key].fullmatch(typed)
    if entry.key == "fc" and re.fullmatch(r"m ?-? ?\d\d", typed):
        raise Misread(
            f"{quoted(entry.value)} is a cube strength, and the codes use the cylinder strength, which is lower: "
            'give that, such as "20 MPa" or "C20/25" for M25'
        )
    if grade and typed.startswith("c") and not grade[2] and CODES[context.code].has_cube_strengths:
        raise Misread(
            f"{quoted(entry.value)} may be a cube strength: "
            f'write both strengths, such as "C30/37", or write "{grade[1]} MPa" for a cylinder strength'
        )
    unit = "MPa"
    if grade and entry.key == "fy" and int(grade[1]) <= 100:
        # SD40 and its like are the older Japanese, Korean and Thai names, in kgf/mm².
        unit = "kgf/mm2" if typed.startswith("sd") else "ksi"
    fields: Fields = {entry.key: amount(f"{grade[1]} {unit}" if grade else entry.value, u.STRESS).value}
    if entry.key == "fy" and (ductility := re.fullmatch(r"b\d{3}([abc])", typed)):
        fields["ductility_class"] = ductility[1].upper()
    return fields


def _per_strip(kind: u.Kind) -> Parser:
    """A parser for an area or a moment, which a slab may give per metre or per foot of width."""
    return lambda entry, context: {entry.key: over_strip(entry.value, kind, context.strip)}


_SPECIAL: dict[tuple[type[m.Table], str], Parser] = {
    **{(m.Loads, key): _uniform for key in _UNIFORM},
    **{(m.Ordinates, key): _per_strip(u.MOMENT) for key in ("left", "mid", "right")},
    (m.PartialLoad, "dead"): _varying,
    (m.PartialLoad, "live"): _varying,
    (m.Moments, "at"): lambda entry, _: {"at": series(entry, u.SPAN)},
    **{
        (m.Moments, f"{case}_shear"): lambda entry, context: {entry.key: series(entry, u.FORCE, context.strip)}
        for case in ("dead", "live", "factored")
    },
    **{
        (m.Moments, key): lambda entry, context: {entry.key: series(entry, u.MOMENT, context.strip)}
        for key in ("factored_max", "factored_min")
    },
    (m.Deflection, "dead_after"): _dead_after,
    (m.Joint, "reach"): _reach,
    (m.Stage, "load"): _line_load,
    (m.Deflection, "limit"): _deflection_limit,
    (m.Cracking, "limit"): _crack_limit,
    (m.Cracking, "exposure"): _exposure,
    (m.Cracking, "methods"): _methods,
    (m.Fatigue, "check"): _fatigue,
    (m.Assumptions, "n"): _modular_ratio,
    (m.Concrete, "fc"): _strength,
    (m.Steel, "fy"): _strength,
    (m.Steel, "fyt"): lambda entry, context: {"fyt": _strength(entry._replace(key="fy"), context)["fy"]},
    (m.Stirrups, "bars"): _stirrups,
    (m.Stirrups, "diameter"): _diameter,
    (m.Section, "stirrup"): _diameter,
    (m.Layer, "bars"): _bars,
    (m.Layer, "diameter"): _diameter,
    (m.Eurocode, "As_required"): _per_strip(u.AREA),
    **{(m.DesignOptions, key): _bar_sizes for key in ("bar_sizes", "stirrup_sizes")},
    **{(m.DesignOptions, key): _size_range for key in ("depth", "width")},
    (m.Layer, "area"): _per_strip(u.AREA),
}


@cache
def parser(table: type[m.Table], key: str) -> Parser:
    """The function that reads the value of `key` in one of the model's tables. That function raises Misread."""
    if special := _SPECIAL.get((m.Layer if table is m.ExtraLayer else table, key)):
        return special
    if measure := m.measures(table).get(key):
        return lambda entry, _: {key: amount(entry.value, measure.kind).value}
    annotation = table.model_fields[key].annotation
    if words := options(annotation):
        return lambda entry, _: {key: choose(entry.value, words)}
    read_value = truth if annotation in (bool, bool | None) else text
    return lambda entry, _: {key: read_value(entry.value)}
