"""Reads a member's keys as the brief for a design."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from typing import Literal

from ...codes import CODES
from ...design.brief import Brief
from ...design.stock import bars_in, stock_of
from ...model.member import STIRRUPS, Bar, MemberData
from ...model.problems import refusal
from ..bar_names import has_spacing, legs_in, size_of
from ..text import Misread
from .build import build_member
from .editing import has_key
from .file import Member, changed, data_of, from_tree
from .keys import Tree, as_list

Part = Literal["bars", "size"]


def read_brief(tree: Tree, source: str, name: str, again: Collection[Part]) -> tuple[Member, Brief]:
    """The member that a design starts from, and its brief. The parts in `again` are chosen although they are given.

    Raises InputError if the keys cannot be read.
    """
    # A member with a [design] table may leave out its size.
    tree = tree if has_key(tree, "design") else tree | {"design": {}}
    before = None
    if "bars" in again:
        before, _ = build_member(tree)
        tree = _without_bars(tree)
    member = from_tree(tree, source, name)
    data = data_of(member)
    if any(span.section.cover is None for span in data.spans):
        raise refusal('a design needs the clear cover: give it, for example cover = "40 mm"', source, "section.cover")
    has_size = not any(span.section.left_out for span in data.spans)
    if "size" in again:
        left_out = ("h",) if data.is_slab else ("b", "h")
        spans = [replace(span, section=span.section.model_copy(update={"left_out": left_out})) for span in data.spans]
        data = replace(data, spans=tuple(spans))
    # Bars that are chosen again stay in the same series, and stirrups keep any grade that their name gave.
    like = replace(before, design=data.design) if before and bars_in(before) else data
    stirrup = _stirrup_size(tree, data) or (None if data.design.stirrup_sizes else _graded_stirrup(before))
    stock = stock_of(like, stirrup)
    if has_key(tree, "section.stirrup"):
        stock = replace(stock, legs=max(legs_in(str(tree["section"]["stirrup"])) or 2, 2))
    return member, Brief(data, stock, (_has_ends(tree, 0, data), _has_ends(tree, 1, data)), has_size)


def _without_bars(tree: Tree) -> Tree:
    """A member's keys with no bars. A stirrup size with no spacing stays, unless [design] lists the sizes to use."""
    tables = [(name, tree[name]) for name in ("spans", "joints") if isinstance(tree.get(name), dict)]
    own = [f"{name}.{number}.bars" for name, table in tables for number in table]
    keys: dict[str, str | None] = dict.fromkeys(key for key in ("bars", *own) if has_key(tree, key))
    if has_key(tree, "section.stirrup") and (
        has_spacing(str(tree["section"]["stirrup"])) or has_key(tree, "design.stirrup_sizes")
    ):
        keys["section.stirrup"] = None
    tree = changed(tree, keys)
    for name, _ in tables:
        tree[name] = {number: table for number, table in tree[name].items() if table != {}}
    return {key: table for key, table in tree.items() if table or key not in ("spans", "joints")}


def _stirrup_size(tree: Tree, data: MemberData) -> Bar | None:
    """The smallest size that `section.stirrup` names, if it names any."""
    tables = [tree, *(tree["spans"].values() if isinstance(tree.get("spans"), dict) else ())]
    sizes = []
    for table in (table for table in tables if has_key(table, "section.stirrup")):
        with suppress(Misread):
            typed = as_list(table["section"]["stirrup"])
            sizes += [size_of(size, CODES[data.code].bar_names, data.units) for size in typed]
    return min((bar for bar in sizes if bar.diameter), key=lambda bar: bar.diameter, default=None)


def _graded_stirrup(data: MemberData | None) -> Bar | None:
    faces = [getattr(span.bars, zone) for span in (data.spans if data else ()) for zone in STIRRUPS]
    bars = (bar for face in faces for layer in face.layers for _, bar in layer.bars)
    return next((bar for bar in bars if bar.is_plain or bar.grade), None)


def _has_ends(tree: Tree, end: int, data: MemberData) -> bool:
    """Whether the keys say how the bars finish at the left (0) or the right (1) end."""
    places = "bars", "bars.support", ("bars.left", "bars.right")[end], f"joints.{1 + end * len(data.spans)}.bars"
    return any(has_key(tree, f"{place}.ends") for place in places)
