"""A member as its user gave it: from a file, or from keys in Python."""

import datetime
import os
import re
import tomllib
from collections.abc import Mapping
from numbers import Real
from pathlib import Path
from typing import Any

import tomli_w

from ...engine.order import calculate
from ...model.batch import Batch
from ...model.member import MemberData
from ...model.problems import InputError, Problem, refusal
from ..quantities import is_pint
from ..text import decode, read_bytes
from .build import build_member
from .keys import Tree, as_list, full_key, is_named, proper, put

MAX_BYTES, MAX_JOB_BYTES = 2**20, 50 * 2**20
MAX_DEPTH = 10
# The TOML parser's time grows with the square of a dotted key's length. Dots in text and in comments cost nothing.
_LONG_DOTTED_KEY = re.compile(r"(?:\.[ \t]*+[\w-]++[ \t]*+){50}")
_TEXT_OR_COMMENT = re.compile(
    r""""{3}(?:[^"\\]|\\.|"(?!""))*+"{0,5}|'{3}(?:[^']|'(?!''))*+'{0,5}|"(?:[^"\\\n]|\\.)*+"?|'[^'\n]*+'?|#[^\n]*+""",
    re.S,
)


class Member:
    """A beam or one-way slab. It is frozen: `replace` gives a changed copy.

    It takes the member file's keys as tables, as dotted keys or by their last word. Dimensions are strings or Pint
    quantities:

        Member(code="ACI 318-19", span="6 m", supports="simple", b="300 mm", h="600 mm", cover="40 mm",
               fc="30 MPa", fy="420 MPa", bottom="4Ø25", loads={"dead": "15 kN/m", "live": "10 kN/m"})
    """

    __slots__ = ("_data", "_source", "_tree")
    _data: MemberData
    _source: str
    _tree: Tree

    def __init__(self, keys: Mapping[str, Any] | None = None, /, **more: Any) -> None:
        _fill(self, changed({}, {**(keys or {}), **more}), "", "Member")

    @classmethod
    def from_toml(cls, text: str | bytes, source: str = "") -> "Member":
        """Read a member file's contents. `source` is the name that errors give it."""
        return from_tree(parse_toml(text, source), source)

    @property
    def name(self) -> str:
        return self._data.name

    @property
    def code(self) -> str:
        return self._data.code

    def replace(self, keys: Mapping[str, Any] | None = None, /, **more: Any) -> "Member":
        """A copy with some keys changed. None removes a key."""
        return from_tree(changed(self._tree, {**(keys or {}), **more}), self._source, self.name)

    def to_dict(self) -> dict[str, Any]:
        """The keys as they were given, as nested tables."""
        return _copied(self._tree)

    def to_toml(self) -> str:
        """The member as a member file."""
        return dump_toml({"name": self.name} | self._tree)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Member is frozen: use replace() for a changed copy")

    def __reduce__(self) -> tuple[Any, ...]:
        return from_tree, (self._tree, self._source, self.name)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Member) and self._data == other._data

    def __hash__(self) -> int:
        return hash(self._data)

    def __repr__(self) -> str:
        return f"Member({self._tree!r})"


def data_of(member: Member) -> MemberData:
    return member._data


def source_of(member: Member) -> str:
    return member._source


def from_tree(tree: Tree, source: str = "", name: str = "") -> Member:
    return _fill(object.__new__(Member), tree, source, name or Path(source).stem or "Member")


def _fill(member: Member, tree: Tree, source: str, name: str) -> Member:
    data, problems = build_member(tree, name)
    if problems or data is None:
        raise InputError(problems + (_impossibilities(data, problems) if data else []), source)
    for slot, value in (("_data", data), ("_source", source), ("_tree", tree)):
        object.__setattr__(member, slot, value)
    return member


def _impossibilities(stand_in: MemberData, known: list[Problem]) -> list[Problem]:
    """What else is wrong with a member that has faults, apart from what those faults may cause."""
    unsure = {part for problem in known for part in problem.key.split(".")}
    if unsure & {"joints", "section", "supports", "member", "moments"}:
        unsure |= {"bars"}
    if "loads" in unsure:
        unsure |= {"moments"}
    # A mistyped table may have held the missing bars.
    if any("." not in problem.key and "no such key" in problem.message for problem in known):
        unsure |= {"bars", "moments"}
    found = calculate(Batch([stand_in]), estimate=False).problems(0)
    return [problem for problem in found if problem.key and problem.key.split(".")[0] not in unsure]


def _copied(value: Any, depth: int = 0) -> Any:
    """A copy, with each key in its own letter case."""
    if depth > MAX_DEPTH:
        raise refusal(f"its tables and lists are nested more than {MAX_DEPTH} deep: see the keys of a member file")
    if isinstance(value, Mapping):
        copy: Tree = {}
        for key, item in value.items():
            word = proper(str(key))
            copy[str(key) if word in copy or word in value else word] = _copied(item, depth + 1)
        return copy
    return [_copied(item, depth + 1) for item in value] if isinstance(value, list | tuple) else value


def changed(tree: Tree, keys: Mapping[str, Any]) -> Tree:
    tree = _copied(tree)
    for key, value in keys.items():
        put(tree, full_key(str(key)), _copied(value))
    return tree


def parse_toml(text: str | bytes, source: str = "", encoding: str | None = None) -> Tree:
    size, text = len(text), decode(text, source, encoding) if isinstance(text, bytes) else text.lstrip("\ufeff")
    if size > MAX_BYTES and not re.search(r"^job ?=", text[:2000], re.M):
        raise refusal(f"it is larger than the limit of {MAX_BYTES // 2**20} MB for a member file", source)
    if _LONG_DOTTED_KEY.search(_TEXT_OR_COMMENT.sub("_", text)):
        raise refusal("a key has too many parts: see the keys of a member file", source)
    try:
        tree = _copied(tomllib.loads(_plain_spaces(text)))
    except InputError as error:
        raise InputError(error.problems, source) from None
    except (ValueError, RecursionError) as error:
        raise InputError(_syntax_faults(text, error), source) from None
    if not tree:
        raise refusal("it is empty: `soffit new` writes a member file to start from", source)
    return tree


def _plain_spaces(text: str) -> str:
    """No-break spaces around a key, as a page or a word processor leaves them."""
    return re.sub(r"^[^\"'#\n]+", lambda start: start[0].replace("\xa0", " "), text, flags=re.M)


def _syntax_faults(text: str, error: Exception) -> list[Problem]:
    """Each line that is not TOML. The parser stops at the first, so that line is blanked and it is run again."""
    lines, problems = _plain_spaces(text).split("\n"), []
    while place := re.search(r" \(at line (\d+), column \d+\)", str(error)):
        number = int(place[1])
        line, cause = lines[number - 1].strip(), str(error)[: place.start()]
        if re.search("[“”‘’]", line):
            mend = 'use straight quotes, as in "6 m"'
        elif re.search(r"= *(True|False|TRUE|FALSE|[Yy]es|[Nn]o)\b", line):
            mend = "write true or false, in lower case"
        elif "'" in line.partition("=")[0]:
            mend = "a key has no apostrophe: write fc"
        elif "overwrite" in cause or "twice" in cause:
            mend = "it is given twice: keep one"
        elif re.search(r"\d\"\"|\d'.*\"\"", line):
            mend = """put a backslash before the inch mark, as in "20'-6\\"", or write "20 ft 6 in\""""
        else:
            mend = 'write key = "value", with text and units in quotes, as in span = "6 m"'
        problems.append(Problem(f"line {number}", f"{line[:80]} cannot be read ({cause.lower()}): {mend}"))
        if len(problems) == 20 or len(text) > 100_000 or not re.match(r"[\w.]+ *=[^\[]*$", line):
            break
        lines[number - 1] = ""
        try:
            tomllib.loads("\n".join(lines))
            break
        except (ValueError, RecursionError) as again:
            error = again
    return problems or [Problem("", f"it is not valid TOML ({str(error)[:100]}): check its quotes and brackets")]


def dump_toml(tree: Tree) -> str:
    def written(value: Any, key: str = "") -> Any:
        if isinstance(value, dict) and (key in ("spans", "joints") or is_named(value)):
            return {name: written(item, name) for name, item in value.items() if item is not None}
        if isinstance(value, dict | list | tuple):
            return [written(item) for item in as_list(value)]
        if is_pint(value):
            return f"{float(value.magnitude)!r} {value.units:~C}".strip()
        if isinstance(value, str | int | datetime.date | datetime.time):
            return value
        return float(value) if isinstance(value, Real) else str(value)

    return tomli_w.dumps(written(tree))


def load(path: str | os.PathLike[str], *, encoding: str | None = None) -> Member:
    """Read a member file. Raises InputError with all of its faults."""
    if "job" in (tree := read_tree(Path(path), encoding)):
        raise refusal("it is a job: use check_schedule(), and then its member()", path)
    return from_tree(tree, str(path))


def read_tree(path: Path, encoding: str | None = None) -> Tree:
    return parse_toml(read_bytes(path, MAX_JOB_BYTES), str(path), encoding)
