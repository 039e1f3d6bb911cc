"""The notes of a design, as comments at the top of its member file.

They hold only while the member is as it was designed. A checksum of its keys shows that.
"""

import json
import tomllib
import zlib
from collections.abc import Sequence
from itertools import takewhile

from ...model.results import DESIGN_NOTE
from .keys import Tree

HEADING = "# Designed by Soffit."


def _checksum(tree: Tree) -> str:
    keys = {key: value for key, value in tree.items() if key not in ("name", "report", "format")}
    return f"# Checksum of the design: {zlib.crc32(json.dumps(keys, sort_keys=True, default=str).encode()):08x}"


def commented(toml: str, notes: Sequence[str]) -> str:
    """A designed member's file, from the text of its keys."""
    # A note may have a member's name in it, which must not end the comment.
    lines = ("".join(letter if letter.isprintable() else " " for letter in note) for note in notes)
    comments = [f"{HEADING} {DESIGN_NOTE}", *[f"# {line}" for line in lines], _checksum(tomllib.loads(toml))]
    return "\n".join([*comments, "", toml])


def notes_in(contents: bytes, tree: Tree) -> tuple[str, ...]:
    """The notes at the top of a member file. There are none unless the keys in `tree` are still those of the design."""
    lines = contents[:20_000].decode("utf-8-sig", "replace").splitlines()
    comments = [line.rstrip() for line in takewhile(lambda line: line.startswith("#"), lines)]
    is_unchanged = bool(comments) and comments[0].startswith(HEADING) and comments[-1] == _checksum(tree)
    return tuple(line.removeprefix("# ") for line in comments[1:-1]) if is_unchanged else ()
