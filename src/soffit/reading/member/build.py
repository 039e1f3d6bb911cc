"""Builds a member from the nested tables of a member file."""

from functools import cache
from typing import Any

from ...codes import CODES
from ...model import member as m
from ...model import units as u
from ...model.problems import Problem
from ..quantities import amount
from ..text import REQUIRED, Misread, quoted
from . import tables
from .entries import Context, Entry
from .keys import ENDS, TABLES, Tree, as_list, keys_of, options
from .spans import Entries, SpanReader
from .supports import hinge_hold, read_supports, restrained
from .typed_keys import TypedKeys

FORMAT = 1
_CODE_NAMES = tuple(CODES)
_KINDS = options(m.MemberKind)
_SPAN_KEYS = ("span", "clear_span", "supports", "spans", "joints")
# Tables whose values depend on a slab's strip width or on the tributary width.
_BY_STRIP = ("moments", "time", "eurocode")
# The required tables. These values replace one that cannot be read, so that other problems can still be found.
_PLACEHOLDERS: dict[str, dict[str, float]] = {"concrete": {"fc": 30}, "steel": {"fy": 420}}


@cache
def _default(name: str) -> m.Table:
    return TABLES[name](**_PLACEHOLDERS.get(name, {}))


def build_member(tree: Tree, name: str = "") -> tuple[m.MemberData | None, list[Problem]]:
    """The member that `tree` describes, and every problem in its keys. `name` is used if the tree has no name.

    If there are problems, the member is None, or has placeholder values and is only good for finding more problems.
    """
    keys = TypedKeys(tree)
    return _member(keys, name), keys.problems


def _member(keys: TypedKeys, default_name: str) -> m.MemberData | None:
    if "format" in keys.root and str(keys.root["format"].value) != str(FORMAT):
        keys.fault("format", f"this release reads only format {FORMAT}: upgrade Soffit, or remove the key")
    name = keys.text("name") or default_name
    hold = "; ".join(filter(None, (keys.text("hold"), hinge_hold(keys))))
    caution = keys.text("caution")
    given = {key: keys.table(key, keys_of(table)) for key, table in TABLES.items() if key in keys.root}
    if "tributary_width" in keys.root:
        given.setdefault("loads", {}).setdefault("tributary_width", keys.root["tributary_width"])
    kind = keys.choice("member", _KINDS, "beam")
    context = _context(keys, given)

    if kind == "section":
        _read_section_as_span(keys, given)
    count = _span_count(keys, given)
    if count is None:
        return None
    supports, ends = read_supports(keys, count)
    reader = SpanReader(keys, kind, context, count, ends)
    spans = reader.spans(given)
    if given.get("moments"):
        _place_moments(keys, given["moments"], supports, ends)
    member_tables = _member_tables(keys, given, context, reader.span_contexts[0])
    if spans is None or not ends or (count > 1 and given.get("moments")):
        return None
    supports, restraints = restrained(keys, supports, ends, spans, member_tables["moments"])
    if not keys.problems:
        _check_dead_after(keys, member_tables["deflection"], spans)
    about = name, hold, caution, context.code, kind, context.system
    return m.MemberData(*about, supports, restraints, spans, **member_tables)


def _context(keys: TypedKeys, given: dict[str, Entries]) -> Context:
    """The member's code and units. Without a known code, the exposure class cannot be read and is dropped."""
    code = keys.choice("code", _CODE_NAMES, None, required=True)
    system = keys.choice("units", ("SI", "US"), None) or _system_of(given.get("concrete", {}).get("fc"))
    if code is None:
        given.get("cracking", {}).pop("exposure", None)
    return Context(code or "ACI 318-19", system)


def _span_count(keys: TypedKeys, given: dict[str, Entries]) -> int | None:
    """The number of spans, or None if a problem with the key `span` stops the reading."""
    count = len(as_list(keys.root["span"].value)) if "span" in keys.root else 1
    if not 1 <= count <= m.MAX_SPANS:
        keys.fault("span", f"there are {count} spans: give from 1 to the limit of {m.MAX_SPANS}")
        return None
    if "moments" in given and not keys.root.keys() & {"span", "supports", "member"}:
        keys.fault(
            "span",
            f'{REQUIRED}: give span and supports, or set member = "section" to check a single section under one moment',
        )
        return None
    return count


def _member_tables(
    keys: TypedKeys, given: dict[str, Entries], context: Context, span_context: Context
) -> dict[str, Any]:
    """The tables that apply to the whole member, such as concrete. One that is absent or wrong gets its default."""
    if "at" in given.get("moments", ()):
        span_context = span_context._replace(stations=True)
    built = {}
    for key, table in m.MEMBER_TABLES.items():
        model = None
        if key in given or key in _PLACEHOLDERS:
            table_context = span_context if key in _BY_STRIP else context
            model = tables.build(table, given.get(key, {}), key, table_context, keys.problems)
        built[key] = model or _default(key)
    return built


def _place_moments(keys: TypedKeys, moments: Entries, supports: str | None, ends: tuple[m.End, ...]) -> None:
    """Give a position to each moment that is typed as one value, and report positions that lack a moment.

    A single value is the moment at midspan of a simple span, or at the fixed end of a cantilever.
    """
    if len(ends) > 2:
        keys.fault("moments", "moments can be given only for a single span: check each span as a separate member")
    if "at" in moments:
        return
    fixed_end = "right" if ends[:1] == ("free",) else "left"
    if "free" in ends:
        supports = "cantilever"
    for key, entry in moments.items():
        if key not in ("total", "dead", "live"):
            continue
        value = entry.value
        if isinstance(value, dict) and set(value) == {"mid"} and supports == "cantilever":
            value = value["mid"]
        is_single = not isinstance(value, list | tuple | dict)
        if is_single and supports == "simple":
            moments[key] = entry._replace(value={"mid": value})
        elif is_single and supports == "cantilever":
            moments[key] = entry._replace(value={fixed_end: _as_hogging(value)})
        elif isinstance(value, dict) and len(as_list(value)) == 1:
            typed = {str(position).lower() for position in value}
            for position in sorted(_required_positions(supports, fixed_end, value) - typed):
                keys.fault(f"{entry.path}.{position}", f"{REQUIRED}: give the moment at this position, or 0")


def _as_hogging(moment: Any) -> Any:
    """A typed moment, with a minus sign if it was typed with no sign."""
    if isinstance(moment, str) and moment.strip()[:1].isdigit():
        return f"-{moment.strip()}"
    return moment


def _required_positions(supports: str | None, fixed_end: str, given: dict[str, Any]) -> set[str]:
    """The positions, of left, mid and right, at which a support type needs a moment."""
    if supports == "cantilever":
        return set() if "right" in given else {fixed_end}
    if supports in ("fixed", "both ends continuous"):
        return {"left", "mid", "right"}
    return {"mid"}


def _check_dead_after(keys: TypedKeys, deflection: m.Deflection, spans: tuple[m.Span, ...]) -> None:
    """Report each name in deflection.dead_after that is not a named part of the dead load."""
    for name in deflection.dead_after:
        part_keys = {part.key for span in spans for part in span.loads.parts}
        known = sorted(key.removeprefix("dead.") for key in part_keys if key.startswith("dead."))
        if name in known:
            continue
        if known:
            advice = f"name one of {', '.join(known)}"
        else:
            advice = 'name the parts of the dead load, or give a percentage, such as "15%"'
        keys.fault("deflection.dead_after", f"{quoted(name)} is not a part of loads.dead: {advice}")


def _read_section_as_span(keys: TypedKeys, given: dict[str, Entries]) -> None:
    """Change the keys of a single section to those of a simple span, so long that no rule on length governs."""
    for entry in _entries_needing_a_span(keys, given):
        keys.fault(
            entry.path,
            'a single section has one moment, and no span or loads: remove this key, or remove member = "section"',
        )
    if "spacing" in given.get("section", {}):
        keys.fault(
            "section.spacing",
            "a flange's effective width depends on the span, and a single section has no span: give section.bf instead",
        )
    for key in _SPAN_KEYS:
        keys.root.pop(key, None)
    keys.root |= {"span": Entry("span", "40 m", ""), "supports": Entry("supports", "simple", "")}
    if "bars" not in keys.root:
        given.setdefault("steel", {}).setdefault("fy", Entry("fy", "420 MPa", "steel"))


def _entries_needing_a_span(keys: TypedKeys, given: dict[str, Entries]) -> list[Entry]:
    """The typed entries that have no meaning for a single section."""
    entries = [keys.root[key] for key in _SPAN_KEYS if key in keys.root]
    entries += [entry for key, entry in given.get("loads", {}).items() if key != "sustained_live"]
    bars = keys.root.get("bars")
    if bars and isinstance(bars.value, dict):
        entries += [Entry(key, None, "bars") for key in (*ENDS, "extra") if key in bars.value]
    if stages := given.get("time", {}).get("stages"):
        entries.append(stages)
    for key, entry in given.get("moments", {}).items():
        has_positions = isinstance(entry.value, dict) and set(entry.value) != {"mid"}
        if key == "at" or has_positions or isinstance(entry.value, list | tuple):
            entries.append(entry)
    return entries


def _system_of(fc: Entry | None) -> u.System:
    """The system of units that the concrete strength is typed in. A member uses it unless `units` is given."""
    try:
        return amount(fc.value, u.STRESS).system if fc else "SI"
    except Misread:
        return "SI"
