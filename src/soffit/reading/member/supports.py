"""Reads how a member is supported."""

from collections.abc import Sequence
from typing import Any

from ...codes.common import MOMENT_COEFFICIENTS
from ...model import member as m
from ..text import Misread, counted
from .keys import AT_JOINTS, as_list, choose, options, spelled
from .typed_keys import TypedKeys

_ENDS_OF: dict[str, tuple[m.End, m.End]] = {
    "simple": ("pin", "pin"),
    "cantilever": ("fixed", "free"),
    "propped": ("fixed", "pin"),
    "fixed": ("fixed", "fixed"),
    "one end continuous": ("fixed", "pin"),
    "both ends continuous": ("fixed", "fixed"),
}
_SUPPORTS = options(m.Supports)


def read_supports(keys: TypedKeys, count: int) -> tuple[Any, tuple[m.End, ...]]:
    """Read the key `supports` of a member with `count` spans.

    Returns the support type, such as "simple" (None if no type describes the member), and the condition at each end
    and joint from the left (empty if the key cannot be read).
    """
    typed = keys.root["supports"].value if "supports" in keys.root else None
    try:
        if isinstance(typed, list | tuple | dict):
            ends = _listed_ends(typed, count)
            return next((name for name, pair in _ENDS_OF.items() if ends in (pair, pair[::-1])), None), ends
        if spelled(typed, ("continuous",)):
            return None, _continuous_ends(count)
        if count > 1:
            raise Misread(
                f'the member has several spans: {_how_to_list(count)}, or write "continuous" if all of them are pins'
            )
    except Misread as error:
        keys.fault("supports", str(error))
        return None, ()
    support_type = keys.choice("supports", _SUPPORTS, None, required=True)
    return support_type, _ENDS_OF.get(support_type, ())


def _how_to_list(count: int) -> str:
    return f"list pin, fixed or free for each of the {count + 1} ends and joints"


def _listed_ends(typed: Any, count: int) -> tuple[m.End, ...]:
    ends = tuple(choose(end, options(m.End)) for end in as_list(typed)[: m.MAX_SPANS + 2])
    if len(ends) != count + 1:
        raise Misread(
            f"the list has {counted(len(ends), 'support')} for {counted(count, 'span')}: {_how_to_list(count)}"
        )
    if "free" in ends[1:-1]:
        raise Misread("only an end can be free: where there is no support, join the two spans into one")
    return ends


def _continuous_ends(count: int) -> tuple[m.End, ...]:
    if count == 1:
        raise Misread(
            '"continuous" needs several spans: list all of the spans, '
            'or write "one end continuous" or "both ends continuous"'
        )
    pin: m.End = "pin"
    return (pin,) * (count + 1)


def restrained(
    keys: TypedKeys, support_type: Any, ends: tuple[m.End, ...], spans: Sequence[m.Span], moments: m.Moments | None
) -> tuple[Any, tuple[m.Restraint, ...]]:
    """The results of `read_supports`, with a rotational spring at each joint that has a stiffness or columns."""
    cases = [case for case in (moments.total, moments.dead, moments.live) if case] if moments else []
    # The word "cantilever" does not say which end is fixed. Given moments do: it is the end with more hogging.
    is_named_cantilever = support_type == "cantilever" and isinstance(keys.root["supports"].value, str)
    if is_named_cantilever and sum(case.right - case.left for case in cases) < 0:
        ends = ends[::-1]
    restraints: list[m.Restraint] = list(ends)
    for index, joint in enumerate([spans[0].left, *[span.right for span in spans]]):
        if ends[index] == "free" and any(getattr(joint, key) not in (None, ()) for key in AT_JOINTS):
            keys.fault(
                f"joints.{index + 1}",
                "this end is free, so it cannot have a width, a stiffness or columns: give them at a support "
                "(joints are numbered from the left)",
            )
        elif joint.stiffness is None and not joint.columns:
            continue
        elif support_type in MOMENT_COEFFICIENTS and not cases:
            if joint.stiffness is not None:
                keys.fault(
                    f"joints.{index + 1}",
                    "this support type uses moment coefficients, which do not allow for a stiffness: "
                    'list the spans, or set supports = "simple"',
                )
        elif not cases or "free" in ends:
            restraints[index] = "spring" if joint.stiffness != 0 else "pin"
    if not {"fixed", "spring"} & set(restraints) and restraints.count("pin") < 2:
        keys.fault("supports", "the member is a mechanism: give it two supports, or one fixed support")
    if len(spans) == 1 and "free" in restraints:
        return "cantilever", tuple(restraints)
    return support_type if tuple(restraints) == ends else None, tuple(restraints)


def hinge_hold(keys: TypedKeys) -> str:
    """The reason to put a member on hold if an inner joint is typed as "hinge". Otherwise an empty text.

    The word could mean a pinned support or a moment release.
    """
    inner = as_list(keys.root["supports"].value)[1:-1] if "supports" in keys.root else []
    if not any(spelled(joint, ("hinge", "hinged")) for joint in inner):
        return ""
    return (
        "a hinge at an inner joint was read as a support, because Soffit does not analyse moment releases: "
        'if the joint is a support, write "pin"'
    )
