"""Results as JSON, written a member at a time so that a large schedule needs little memory."""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ...model.results import MemberResult, plain

FORMAT = 1


def document(members: Iterable[Any], more: Mapping[str, Any] | None = None, indent: int | None = None) -> Iterator[str]:
    """Yield the JSON text {"format": 1, "members": […]} piece by piece, with the keys of `more` at its end."""
    yield f'{{"format": {FORMAT}, "members": ['
    for index, member in enumerate(members):
        entry = member.to_dict() if isinstance(member, MemberResult) else plain(member)
        separator = ",\n" if index else "\n"
        yield separator + json.dumps(entry, allow_nan=False, indent=indent)
    yield "\n]" + "".join(f", {json.dumps(key)}: {json.dumps(value)}" for key, value in (more or {}).items()) + "}\n"
