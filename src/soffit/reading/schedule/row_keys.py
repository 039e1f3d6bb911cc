"""A row's keys as a member file's: what its columns say only together."""

import re
from collections.abc import Mapping
from copy import deepcopy
from itertools import zip_longest
from typing import Any

from ...model import units as u
from ...model.problems import Problem
from ..bar_names import has_spacing, joined_stirrups, layers_in
from ..member.keys import Tree, as_list, put, spelled
from ..quantities import amount
from ..text import Misread, quoted
from . import headers as h
from .bar_headers import ADDED
from .cells import MAY_BE_CM

# A span this many times its depth, in millimetres, was probably sized in centimetres.
TOO_SLENDER = 25
_BAR_NAME = re.compile(r"[^\d.]{1,4}\d\d?|\d\d ?(?:M|#|Ø|mm)")


def overruled(values: Mapping[str, Any]) -> set[str]:
    """Keys that would beat a row's own, and so may not be supplied to it by --set or by a less specific row."""
    ends = {key.replace(".support.", f".{side}.") for key in values if ".support." in key for side in ("left", "right")}
    spaced = h.STIRRUP_SPACING in values or has_spacing(str(values.get("section.stirrup", "")))
    return ends | ({"bars.stirrups"} if spaced else set())


def join_counts_and_sizes(keys: dict[str, Any]) -> None:
    """Put a bar's name together with its count or spacing, where each has a column: 3 and #9 are 3-#9."""
    for key in [key for key in keys if key.endswith(".diameter")]:
        layer = key.removesuffix(".diameter")
        parts = {own.rpartition(".")[2]: value for own, value in keys.items() if own.startswith(f"{layer}.")}
        size = str(parts.pop("diameter"))
        if not _BAR_NAME.fullmatch(size) or set(parts) not in ({"count"}, {"spacing"}) or layer in keys:
            continue
        ((part, value),) = parts.items()
        del keys[key], keys[f"{layer}.{part}"]
        keys[f"{layer}.bars" if layer[-1].isdigit() else layer] = (
            f"{value}-{size}" if part == "count" else f"{size}@{value}"
        )


def settle_keys(keys: dict[str, Any]) -> list[Problem]:
    """Replaces the keys that a member file does not have, and returns their faults."""
    problems = []
    if h.MAIN_BARS in keys:
        face = "bars.top" if spelled(keys.get("supports"), ("cantilever",)) else "bars.bottom"
        if keys.setdefault(face, bars := keys.pop(h.MAIN_BARS)) != bars:
            problems.append(Problem(h.MAIN_BARS, f"another column gives {face} too: keep one"))
    # The ends' first, since they start from the bars that run through.
    for key in sorted(
        (key for key in keys if key.endswith(ADDED)), key=lambda key: ("." not in key[5:], "support" not in key)
    ):
        problems += _add_bars(keys, key)
    _join_stirrups(keys)
    if (size := keys.pop(MAY_BE_CM, None)) and _is_too_slender(keys):
        problems.append(Problem(h.SIZE, f'{quoted(size)} is ambiguous on this span: write "{size} cm" or "{size} mm"'))
    return problems


def _join_stirrups(keys: dict[str, Any]) -> None:
    """Their size, spacing and legs may each have a column. What cannot be put together holds strength alone."""
    legs, spacing = (str(keys.pop(key, "")) for key in (h.LEGS, h.STIRRUP_SPACING))
    if not spacing and legs in ("", "2"):
        return
    joined = joined_stirrups(str(keys.get("section.stirrup", "")), spacing, legs)
    if joined and not any(key.endswith(".stirrups") for key in keys):
        keys["section.stirrup"] = joined
    else:
        keys["strength.hold"] = (
            'the stirrups\' size, spacing and legs could not be combined: write them in one cell, such as "4L-Ø10@150"'
        )


def _add_bars(keys: dict[str, Any], key: str) -> list[Problem]:
    extra, target, face = keys.pop(key), key.removesuffix(ADDED), key.removesuffix(ADDED).rpartition(".")[2]
    through, at_supports = f"bars.{face}", f"bars.support.{face}"
    sources = [target] if target == through else [target, at_supports, through]
    if any(
        name.endswith(tuple(f".{each}" for each in sources)) or name.startswith(tuple(f"{each}." for each in sources))
        for name in keys
    ):
        return [
            Problem(
                key,
                "extra bars can be added only to bars that are given by name for the whole member: "
                "write both sets in one cell",
            )
        ]
    base = next((keys[each] for each in sources if each in keys), "")
    if target == through:
        # They stop short of the supports.
        keys.setdefault(at_supports, base or [])
    elif target == at_supports:
        for side in ("left", "right"):
            if (own := f"bars.{side}.{face}") in keys:
                keys[own] = _together(keys[own], extra)
    keys[target] = _together(base, extra)
    return []


def _together(base: Any, extra: str) -> str:
    layers = zip_longest(layers_in("; ".join(map(str, as_list(base)))), layers_in(extra))
    return "; ".join("+".join(filter(None, layer)) for layer in layers)


def _is_too_slender(keys: Mapping[str, Any]) -> bool:
    try:
        longest = max(amount(span, u.SPAN).value for span in as_list(keys.get("span")))
        return longest > TOO_SLENDER * amount(keys["section.h"], u.LENGTH).value
    except Misread:
        return False


def as_tree(keys: Mapping[str, Any]) -> Tree:
    tree: Tree = {}
    # A load comes before its named parts, which join it.
    for key in sorted(keys, key=lambda key: key.startswith(("loads.dead.", "loads.live."))):
        table, dot, name = key.partition(".")
        if not dot:
            tree[key] = deepcopy(keys[key]) if type(keys[key]) is dict else keys[key]
        elif "." in name or type(tree.setdefault(table, {})) is not dict or name in tree[table]:
            put(tree, key, keys[key])
        else:
            tree[table][name] = deepcopy(keys[key]) if type(keys[key]) is dict else keys[key]
    return tree
