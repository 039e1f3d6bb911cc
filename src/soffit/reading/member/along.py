"""Divides among the spans the loads and extra bars that are measured from the member's left end."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

import numpy as np

from ...model import member as m
from ...model import units as u
from .typed_keys import TypedKeys


def _joint_positions(spans: list[m.Span]) -> list[float]:
    """The distance of each end and joint from the member's left end, in mm."""
    return [0.0, *accumulate(span.extent.span for span in spans)]


def _require_on_member(keys: TypedKeys, key: str, positions: list[float], length: float, system: u.System) -> None:
    if max(positions, default=0) > length * (1 + 1e-9):
        keys.fault(
            key,
            f"a position is beyond the end of the member, which is {u.SPAN.show(length, system)} long: "
            "measure positions from the left end",
        )


def _cut(load: m.PartialLoad, left: float, right: float) -> m.PartialLoad:
    """The part of a partial load between the joints at `left` and `right`, measured from `left`."""
    start = max(load.start, left)
    end = min(load.end, right)
    update = {"start": start - left, "end": end - left}
    for key in ("dead", "live"):
        if (last := getattr(load, f"{key}_end")) is not None and load.end > load.start:
            ends = np.interp([start, end], [load.start, load.end], [getattr(load, key), last])
            update[key], update[f"{key}_end"] = ends.tolist()
    return load.model_copy(update=update)


def distribute_loads(keys: TypedKeys, spans: list[m.Span], loads: m.Loads, system: u.System) -> list[m.Span]:
    """The spans, each with the point and partial `loads` that lie on it, measured from its own left end."""
    joints = _joint_positions(spans)
    _require_on_member(keys, "loads.point", [load.at for load in loads.point], joints[-1], system)
    _require_on_member(keys, "loads.partial", [load.end for load in loads.partial], joints[-1], system)
    if any(load.end < load.start for load in loads.partial):
        keys.fault("loads.partial", "a load ends before it starts: swap its start and end")
    loaded = []
    for index, (span, (left, right)) in enumerate(zip(spans, pairwise(joints), strict=True)):
        is_last = index == len(spans) - 1
        points = [
            load.model_copy(update={"at": min(load.at, right) - left})
            for load in loads.point
            if left <= load.at and (load.at < right or is_last)
        ]
        partials = [_cut(load, left, right) for load in loads.partial if load.start < right and load.end > left]
        update = {"point": (*span.loads.point, *points), "partial": (*span.loads.partial, *partials)}
        loaded.append(replace(span, loads=span.loads.model_copy(update=update)))
    return loaded


def with_extras(bars: m.Bars, extras: Sequence[m.ExtraLayer]) -> m.Bars:
    """A span's bars, with each set of extra bars added at its top or bottom face."""

    def added(face: m.Face, side: str) -> m.Face:
        return m.Face(face.key, (*face.layers, *[extra for extra in extras if extra.face == side]))

    return replace(bars, extra_top=added(bars.extra_top, "top"), extra_bottom=added(bars.extra_bottom, "bottom"))


def _refuse_butted_bars(keys: TypedKeys, extras: list[m.ExtraLayer], joints: Sequence[float]) -> None:
    """Two sets of top bars that meet end to end over a support could be one set, or could be missing their lap."""
    top = [extra for extra in extras if extra.face == "top"]
    for number, joint in enumerate(joints[1:-1], 2):
        ending = {extra.bars for extra in top if extra.end and abs(extra.end - joint) < 1e-3}
        if any(extra.bars in ending for extra in top if abs(extra.start - joint) < 1e-3):
            keys.fault(
                "bars.extra",
                f"two sets of top bars meet over support {number} with no lap: "
                "if they are the same bars, give them as one set; otherwise make them overlap",
            )


def distribute_extras(
    keys: TypedKeys, spans: list[m.Span], extras: list[m.ExtraLayer], system: u.System
) -> list[m.Span]:
    """The spans, each with the lengths of the extra bars that lie in it, measured from its own left end."""
    joints = _joint_positions(spans)
    _require_on_member(keys, "bars.extra", [extra.end or extra.start + 1 for extra in extras], joints[-1], system)
    if spans[0].bars.lengths == "drawn":
        _refuse_butted_bars(keys, extras, joints)
    reinforced = []
    for span, (left, right) in zip(spans, pairwise(joints), strict=True):
        in_span = []
        for extra in extras:
            start = max(extra.start, left) - left
            end = min(extra.end or right, right) - left
            if end > start + 1e-6:
                in_span.append(extra.model_copy(update={"start": start, "end": end}))
        reinforced.append(replace(span, bars=with_extras(span.bars, in_span)))
    return reinforced
