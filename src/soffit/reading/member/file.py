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
from ..text import NO_SUCH_KEY, decode, read_bytes
from .build import build_member
from .design_notes import notes_in
from .keys import Tree, as_list, full_key, in_proper_case, is_named, put

MAX_BYTES = 2**20
MAX_JOB_BYTES = 50 * 2**20
MAX_DEPTH = 10
# The TOML parser's time grows with the square of a dotted key's length. Dots in text and in comments cost nothing.
_LONG_DOTTED_KEY = re.compile(r"(?:\.[ \t]*+[\w-]++[ \t]*+){50}")
_TEXT_OR_COMMENT = re.compile(
    r""""{3}(?:[^"\\]|\\.|"(?!""))*+"{0,5}|'{3}(?:[^']|'(?!''))*+'{0,5}|"(?:[^"\\\n]|\\.)*+"?|'[^'\n]*+'?|#[^\n]*+""",
    re.S,
)


class Member:
    """A beam or one-way slab. A Member cannot be changed: `replace` returns a changed copy.

    Give the keys of a member file as nested tables, as dotted keys ("section.h") or by their last word (h). A value
    that has a unit is a string or a Pint quantity. Raises InputError, which lists every problem in the keys.

        Member(code="ACI 318-19", span="6 m", supports="simple", b="300 mm", h="600 mm", cover="40 mm",
               fc="30 MPa", fy="420 MPa", bottom="4Ø25", loads={"dead": "15 kN/m", "live": "10 kN/m"})
    """

    __slots__ = ("_data", "_notes", "_source", "_tree")
    _data: MemberData
    _notes: tuple[str, ...]
    _source: str
    _tree: Tree

    def __init__(self, keys: Mapping[str, Any] | None = None, /, **more: Any) -> None:
        _fill(self, changed({}, {**(keys or {}), **more}), "", "Member")

    @classmethod
    def from_toml(cls, text: str | bytes, source: str = "") -> "Member":
        """Read a member from the contents of a member file. `source` is the file name that errors show."""
        return from_tree(parse_toml(text, source), source)

    @property
    def name(self) -> str:
        """The member's name. By default it is the name of the member's file, or "Member"."""
        return self._data.name

    @property
    def code(self) -> str:
        """The name of the design code, such as "ACI 318-19"."""
        return self._data.code

    def replace(self, keys: Mapping[str, Any] | None = None, /, **more: Any) -> "Member":
        """A copy of the member with some keys changed. Give keys as for `Member`. A value of None removes a key."""
        return from_tree(changed(self._tree, {**(keys or {}), **more}), self._source, self.name)

    def to_dict(self) -> dict[str, Any]:
        """The member's keys and values as they were given, in nested dictionaries."""
        return _copied(self._tree)

    def to_toml(self) -> str:
        """The text of a member file that describes this member."""
        return dump_toml({"name": self.name} | self._tree)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Member cannot be changed: use replace() for a changed copy")

    def __reduce__(self) -> tuple[Any, ...]:
        return from_tree, (self._tree, self._source, self.name)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Member) and self._data == other._data

    def __hash__(self) -> int:
        return hash(self._data)

    def __repr__(self) -> str:
        return f"Member({self._tree!r})"


def data_of(member: Member) -> MemberData:
    """The member as the engine uses it, in N and mm."""
    return member._data


def source_of(member: Member) -> str:
    """The name of the file that the member was read from. It is empty for a member made in Python."""
    return member._source


def design_notes_of(member: Member) -> tuple[str, ...]:
    """What governed the member's design. It is empty unless Soffit designed the member, and it is unchanged since."""
    return member._notes


def with_design_notes(member: Member, notes: tuple[str, ...]) -> Member:
    """Give a member that has just been made the notes of its design, and return it."""
    object.__setattr__(member, "_notes", notes)
    return member


def from_file(tree: Tree, path: str | os.PathLike[str]) -> Member:
    """Make a Member from the tables of the file at `path`, with any notes of its design."""
    member = from_tree(tree, os.fspath(path))
    return (
        with_design_notes(member, notes_in(read_bytes(Path(path), MAX_BYTES), tree)) if Path(path).is_file() else member
    )


def from_tree(tree: Tree, source: str = "", name: str = "") -> Member:
    """Make a Member from nested tables. `source` names their file, and `name` is used if they give no name."""
    return _fill(object.__new__(Member), tree, source, name or Path(source).stem or "Member")


def _fill(member: Member, tree: Tree, source: str, name: str) -> Member:
    data, problems = build_member(tree, name)
    if problems or data is None:
        raise InputError(problems + (_engine_problems(data, problems) if data else []), source)
    for slot, value in (("_data", data), ("_source", source), ("_tree", tree), ("_notes", ())):
        object.__setattr__(member, slot, value)
    return member


def _engine_problems(partial: MemberData, known: list[Problem]) -> list[Problem]:
    """The further problems that the engine finds in a member, except for any that the `known` problems could cause."""
    unreliable = {part for problem in known for part in problem.key.split(".")}
    if unreliable & {"joints", "section", "supports", "member", "moments"}:
        unreliable |= {"bars"}
    if "loads" in unreliable:
        unreliable |= {"moments"}
    # The missing bars may be in a table whose name is mistyped.
    if any("." not in problem.key and NO_SUCH_KEY in problem.message for problem in known):
        unreliable |= {"bars", "moments"}
    problems = calculate(Batch([partial]), estimate=False).problems(0)
    return [problem for problem in problems if problem.key and problem.key.split(".")[0] not in unreliable]


def _copied(value: Any, depth: int = 0) -> Any:
    """A deep copy of nested tables, with each key in the letter case that the member file uses."""
    if depth > MAX_DEPTH:
        raise refusal(
            f"tables and lists are nested more than {MAX_DEPTH} deep: see the manual for the keys of a member file"
        )
    if isinstance(value, Mapping):
        copy: Tree = {}
        for key, item in value.items():
            word = in_proper_case(str(key))
            copy[str(key) if word in copy or word in value else word] = _copied(item, depth + 1)
        return copy
    return [_copied(item, depth + 1) for item in value] if isinstance(value, list | tuple) else value


def changed(tree: Tree, keys: Mapping[str, Any]) -> Tree:
    """A copy of `tree` with some keys set. They may be dotted keys or short names. A value of None removes a key."""
    tree = _copied(tree)
    for key, value in keys.items():
        put(tree, full_key(str(key)), _copied(value))
    return tree


def parse_toml(text: str | bytes, source: str = "", encoding: str | None = None) -> Tree:
    """Parse a member file or a job into nested tables. Raises InputError, which names the file as `source`."""
    size = len(text)
    text = decode(text, source, encoding) if isinstance(text, bytes) else text.lstrip("\ufeff")
    if size > MAX_BYTES and not re.search(r"^job ?=", text[:2000], re.M):
        raise refusal(f"the file is larger than the limit of {MAX_BYTES // 2**20} MB for a member file", source)
    if _LONG_DOTTED_KEY.search(_TEXT_OR_COMMENT.sub("_", text)):
        raise refusal("a dotted key has too many parts: see the manual for the keys of a member file", source)
    try:
        tree = _copied(tomllib.loads(_plain_spaces(text)))
    except InputError as error:
        raise InputError(error.problems, source) from None
    except (ValueError, RecursionError) as error:
        raise InputError(_syntax_faults(text, error), source) from None
    if not tree:
        raise refusal("the file is empty: `soffit new` writes a member file to start from", source)
    return tree


def _plain_spaces(text: str) -> str:
    """Replace the no-break spaces that a web page or a word processor leaves around a key."""
    return re.sub(r"^[^\"'#\n]+", lambda start: start[0].replace("\xa0", " "), text, flags=re.M)


def _syntax_advice(line: str, cause: str) -> str:
    """How to correct a line that is not valid TOML. `cause` is the parser's message."""
    if re.search("[“”‘’]", line):
        return 'use straight quotes, as in "6 m"'
    if re.search(r"= *(True|False|TRUE|FALSE|[Yy]es|[Nn]o)\b", line):
        return "write true or false, in lower case"
    if "'" in line.partition("=")[0]:
        return "a key cannot have an apostrophe, so write fc for f'c"
    if "overwrite" in cause or "twice" in cause:
        return "this key or table is given twice, so keep only one"
    if re.search(r"\d\"\"|\d'.*\"\"", line):
        return """put a backslash before the inch mark, as in "20'-6\\"", or write "20 ft 6 in\""""
    return 'write key = "value", with text and units in quotes, as in span = "6 m"'


def _syntax_faults(text: str, error: Exception) -> list[Problem]:
    """A problem for each line that is not valid TOML.

    The parser stops at the first such line, so that line is blanked and the parser is run again.
    """
    lines = _plain_spaces(text).split("\n")
    problems = []
    while position := re.search(r" \(at line (\d+), column \d+\)", str(error)):
        number = int(position[1])
        line = lines[number - 1].strip()
        cause = str(error)[: position.start()]
        message = f"{line[:80]} cannot be read ({cause.lower()}): {_syntax_advice(line, cause)}"
        problems.append(Problem(f"line {number}", message))
        if len(problems) == 20 or len(text) > 100_000 or not re.match(r"[\w.]+ *=[^\[]*$", line):
            break
        lines[number - 1] = ""
        try:
            tomllib.loads("\n".join(lines))
            break
        except (ValueError, RecursionError) as next_error:
            error = next_error
    return problems or [Problem("", f"the file is not valid TOML ({str(error)[:100]}): check its quotes and brackets")]


def dump_toml(tree: Tree) -> str:
    """Nested tables as TOML text. Numbered tables become lists, and Pint quantities become text."""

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
    """Read a member file. Raises InputError, which lists every problem in the file.

    The text encoding is detected unless `encoding` is given.
    """
    if "job" in (tree := read_tree(Path(path), encoding)):
        raise refusal(
            "this file is a job, not a single member: read it with check_schedule(), then call member() on the result",
            path,
        )
    return from_file(tree, path)


def read_tree(path: Path, encoding: str | None = None) -> Tree:
    """Read a member file or a job as nested tables, without checking its keys."""
    return parse_toml(read_bytes(path, MAX_JOB_BYTES), str(path), encoding)
