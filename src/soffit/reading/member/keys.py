"""The keys of a member file, their short names, and the words that choices may be spelled with."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, Literal, get_args, get_origin

from ...codes import CODES
from ...model import member as m
from ..text import NO_SUCH_KEY, Misread, folded, nearest, quoted
from ..words import meaning_by_word, words_for

Tree = dict[str, Any]  # A member file's keys, as nested tables.

TOP = ("format", "name", "code", "span", "clear_span", "supports", "member", "units", "hold", "caution")
TABLES: dict[str, type[m.Table]] = {"section": m.Section, "loads": m.Loads, **m.MEMBER_TABLES}
BARS = ("bottom", "top", "skin", "flange", "distribution")
ENDS = ("support", "left", "right")
AT_SUPPORTS = ("top", "bottom", "stirrups", "reach", "ends")
AT_JOINTS = ("width", "monolithic", "columns", "stiffness", "spandrel", "continuous", "adjacent_clear_span")
# Fields that another key fills in.
_DERIVED = (
    "pressures",
    "own_divisor",
    "own_limit",
    "own_range",
    "round_n",
    "parts",
    "along",
    "dead_end",
    "live_end",
    "reach_share",
    "dead_after_share",
    "ductility_class",
    "left_out",
    "is_factored_only",
)

# Actions that Soffit does not check, with the keys that users type for them.
_OUT_OF_SCOPE = {
    "Axial force": "axial|axialforce|axialload|normalforce|thrust|nx|ned|pu|nu",
    "Prestress": "prestress(?:ing|ed)?|tendons?|posttension(?:ing|ed)?",
    "Settlement": "settlements?",
}


def _other_spellings(option: str) -> Sequence[str]:
    return (*words_for("choice", option), *(CODES[option].aliases if option in CODES else ()))


@cache
def _spellings(options: tuple[str, ...]) -> dict[str, str]:
    other = {folded(word): option for option in options for word in _other_spellings(option)}
    return other | {folded(option): option for option in options}


def spelled(value: object, options: tuple[str, ...]) -> str | None:
    """The option that a value names, ignoring case, spaces and hyphens. None if it names no option."""
    if not isinstance(value, str | int | bool):
        return None
    return _spellings(options).get(folded(str(value)[:200]))


def choose(value: object, options: Sequence[str], other: str = "") -> Any:
    """The option that a value names. Otherwise raises Misread, with the list of options followed by `other`."""
    option = spelled(value, tuple(options))
    if option is None:
        suggestion = nearest(str(value), options)
        hint = f' Did you mean "{suggestion}"?' if suggestion else ""
        raise Misread(f"{quoted(value)} is not one of: {', '.join(options)}{other}.{hint}".rstrip("."))
    return option


def options(annotation: Any) -> tuple[str, ...]:
    """The words that a field of a Literal type may take."""
    if get_origin(annotation) is Literal:
        return get_args(annotation)
    return tuple(option for inner in get_args(annotation) for option in options(inner))


@cache
def keys_of(table: type[m.Table]) -> tuple[str, ...]:
    """The keys that a user may type in one of the model's tables."""
    return tuple(name for name in table.model_fields if name not in _DERIVED)


@cache
def every_key() -> tuple[str, ...]:
    """Every dotted key that the member file of a single span may have."""
    tables = [f"{name}.{key}" for name, table in TABLES.items() for key in keys_of(table)]
    ends = [f"bars.{end}.{face}" for end in ENDS for face in AT_SUPPORTS]
    return (*TOP, *tables, *[f"bars.{face}" for face in (*BARS, "extra", "stirrups", "lengths", "ends")], *ends)


@cache
def _short_names() -> dict[str, str]:
    """The dotted key for each short name. A key's last word is its short name, unless an earlier table has it."""
    names: dict[str, str] = {}
    for key in every_key():
        names.setdefault(folded(key), key)
        if key.startswith("bars."):
            names.setdefault(folded(key.removeprefix("bars.")), key)
        elif not key.startswith(("moments.", "eurocode.", "design.depth", "design.width")):
            names.setdefault(folded(key.rpartition(".")[2]), key)
    return names


def full_key(name: str) -> str:
    """The dotted key for a short name such as `h` or `bottom.area`. Any other name only has its letter case fixed."""
    if key := _short_names().get(folded(name)):
        return key
    head, dot, rest = name.partition(".")
    if dot and head not in TABLES and (full_head := _short_names().get(folded(head))):
        name = f"{full_head}.{rest}"
    return ".".join(map(in_proper_case, name.split(".")))


@cache
def _words() -> dict[str, str]:
    inner = [
        key
        for table in (m.ExtraLayer, m.Stirrups, m.Joint, m.Column, m.PointLoad, m.PartialLoad, m.Stage, m.Ordinates)
        for key in keys_of(table)
    ]
    return {folded(word): word for key in (*every_key(), *inner, "spans", "joints") for word in key.split(".")}


def in_proper_case(word: str) -> str:
    """One word of a key, spelled as the member file spells it: "ec" gives "Ec". An unknown word is unchanged."""
    return _words().get(folded(word[:60]), word)


def out_of_scope(name: str) -> str | None:
    """The action that a key or header names, such as "Torsion", if Soffit does not check that action."""
    return next((action for action, words in _OUT_OF_SCOPE.items() if re.fullmatch(words, folded(name))), None)


def unknown_key_message(key: str, known: Sequence[str]) -> str:
    """Why `key` is not accepted in a table that has the `known` keys, and what was probably meant."""
    if in_proper_case(key) in known:
        return f"this key is given twice, once as {in_proper_case(key)}: keep one"
    if action := out_of_scope(key):
        return f"{action} is not checked: if it is small enough to ignore, remove the key"
    if elsewhere := _short_names().get(folded(key)):
        table, _, name = elsewhere.rpartition(".")
        place = f"under [{table}]" if table else "at the top of the file, above the first [table]"
        return f"{NO_SUCH_KEY} here: {name} belongs {place}"
    other_name = meaning_by_word("header").get(folded(key))
    if suggestion := nearest(key, known) or (other_name if other_name in (*every_key(), "bars.bottom.area") else None):
        return f'{NO_SUCH_KEY}: did you mean "{suggestion}"?'
    return f"{NO_SUCH_KEY}: the keys allowed here are {', '.join(known)}"


def put(tree: Tree, key: str, value: Any) -> None:
    """Set a dotted key in place. A value of None removes the key. A number in the key counts a list's items from 1."""
    names = key.split(".")
    last = names[-1]
    node = tree
    for depth in range(len(names) - 1):
        if value is None and node.get(names[depth]) is None:
            return
        node = _step_into(node, names[:-1], depth, following=names[depth + 1])
    if value is None:
        node.pop(last, None)
    elif isinstance(value, Mapping) and isinstance(node.get(last), dict) and last in (*TABLES, "bars", *ENDS):
        for name, item in value.items():
            put(node[last], str(name), item)
    else:
        node[last] = value


def _step_into(node: Tree, path: list[str], depth: int, following: str) -> Tree:
    """The table under the key `path[depth]` of `node`, reshaped if necessary to hold the key `following`."""
    name = path[depth]
    child = node.get(name)
    wants_item = following.isdigit()
    may_be_list = name not in ("spans", "joints")
    if not isinstance(child, dict):
        is_load = name in ("dead", "live") and path[depth - 1] == "loads" and not wants_item
        # When a load gains a named part, its former value becomes the part "main".
        child = node[name] = {"main": child} if is_load and child is not None else _as_table(child, following)
    elif wants_item and may_be_list and not all(map(str.isdigit, child)):
        child = node[name] = {"1": child}
    # A key with no item number means the first item of a list.
    if not wants_item and child and may_be_list and all(map(str.isdigit, child)):
        child = child.setdefault("1", {})
        if not isinstance(child, dict):
            child = node[name]["1"] = {"bars": child}
    return child


def _as_table(value: Any, following: str) -> Tree:
    """A value as a table that can hold the key `following`."""
    if value is None:
        return {}
    if isinstance(value, list | tuple):
        if following in ("left", "mid", "right"):
            return dict(zip(("left", "mid", "right"), value, strict=False))
        return {str(number): item for number, item in enumerate(value, 1)}
    return {"1": value} if following.isdigit() else {"bars": value}


def as_list(value: Any) -> list[Any]:
    """A value as a list. The value may be a list, a table whose keys are item numbers, or a single item."""
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, dict) and value and all(key.isdecimal() and len(key) < 9 for key in value):
        return [value[key] for key in sorted(value, key=int)]
    return [value]


def is_named(value: Any) -> bool:
    """Whether a value is a table of named parts, and not a numbered list."""
    return isinstance(value, dict) and as_list(value) == [value]
