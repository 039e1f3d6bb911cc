"""Rewords Soffit's messages for the page, where an input is a field and not a key or an option of a command."""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache

from ..model.problems import Problem
from ..reading.member.keys import TABLES, full_key
from .form import IMPORT_FIELDS, LABELS_BY_KEY

_VALUE = r'"[^"]*"|\[[^\]]*\]|\{[^}]*\}|true|false'
_DOTTED_KEY = rf"\b(?:{'|'.join((*TABLES, 'bars', 'spans', 'joints'))})(?:\.(?:\d+|[A-Za-z]\w*))+\b"
_SHORT_KEY = r"\b[a-z]+(?:_[a-z]+)+\b"
_TABLES = {"loads": "the loads", "bars": "the bars", "moments": "the moments from your analysis"}
# Whole phrases, with the words that replace them.
_PHRASES = {
    r"let `soffit design` choose": "let Design choose",
    r"use `soffit design`": "click Design",
    r"use --replace bars": "click Redesign",
    r"`soffit new schedule\.xlsx` writes a template": "you can download a template on this tab",
    r"`soffit new office\.toml --from FILE` writes a layout file to correct": "click “Suggest a layout”",
    r" or the exit code\b": "",
    r",? or name the file's encoding with --encoding": "",
    r" with --bars\b": "",
    r"^--bars applies": "A schedule of bars applies",
    r"--set self_weight=false": "“no” in the field “Add self-weight”",
    r'--set(?: \w[\w.]*=(?:"[^"]*"|\S*[^\s.,;]))?': "a default on this tab",
    r"; to add loads together, name the parts, such as \{[^}]*\}": "",
    r"(?:, such as|: write, for example,| or) \[?\{[^}]*\}\]?": "",
    r"\bthe other key\b": "the other input",
    r"\b(remove) (?:this|the) key\b": r"clear this field",
    r"\b(this|This|no such) key\b": r"\1 field",
}


def field_name(key: str) -> str:
    """The label of the field for a key, with its span or support if it has one. An unknown key is returned as it is."""
    place = ""
    if numbered := re.fullmatch(r"(spans|joints)\.(\d+)(?:\.(.*))?", key):
        table, number, rest = numbered.groups()
        place = f"{'Span' if table == 'spans' else 'Support'} {number}"
        if not rest:
            return place
        key = rest if table == "spans" else f"joints.{rest}".replace("joints.bars.", "bars.support.")
    key = re.sub(r"^bars\.(left|right)\.", "bars.support.", key).replace("bars.support.ends", "bars.ends")
    names = key.split(".")
    for count in range(len(names), 0, -1):
        if label := LABELS_BY_KEY.get(".".join(names[:count])):
            detail = " ".join(name.replace("_", " ") for name in names[count:])
            return ", ".join(filter(None, (place, label, detail)))
    return ", ".join(filter(None, (place, _TABLES.get(key, "").removeprefix("the ").capitalize() or key)))


def _quoted_name(key: str) -> str:
    name = field_name(full_key(key))
    return key if name == key else f"“{name}”"


def _plain(value: str) -> str:
    return {"true": "yes", "false": "no"}.get(value, value.replace('"', "").strip("[]"))


def _setting(found: re.Match[str]) -> str:
    """A key with its value, such as: set bars.ends = "hooked"."""
    before, key, value = found["before"] or "", found["key"], _plain(found["value"])
    name = _quoted_name(key)
    if name == key:
        name = f"“{key.capitalize()}”"
    if before.strip(", ") in ("for example", "such as", "as in"):
        return f"{before.replace('as in', 'such as')}{value}"
    verb = {"set ": "to", "unless ": "is"}.get(before, "set to")
    return f"{before}{name} {verb} “{value}”"


def _option(found: re.Match[str]) -> str:
    """An option of a command, with any value that follows it."""
    name = f"the field “{IMPORT_FIELDS[found['option']]}”"
    value = (found["value"] or "").strip(' "')
    return f"“{value}” in {name}" if value and not value.endswith("=KEY") else name


_RULES: list[tuple[re.Pattern[str], str | Callable[[re.Match[str]], str]]] = [
    *[(re.compile(phrase), words) for phrase, words in _PHRASES.items()],
    (re.compile(rf'--(?P<option>{"|".join(IMPORT_FIELDS)})(?P<value> "[^"]*"| (?:none|all|axial)\b)?'), _option),
    (
        re.compile(
            rf"(?P<before>set |unless |for example,? |such as |as in )?(?P<key>\b[a-z][\w.]*) = (?P<value>{_VALUE})"
        ),
        _setting,
    ),
    (re.compile(r"\[(loads|bars|moments)\]"), lambda found: _TABLES[found[1]]),
    (re.compile(f"{_DOTTED_KEY}|{_SHORT_KEY}"), lambda found: _quoted_name(found[0])),
]


@lru_cache(maxsize=1024)
def in_page_words(message: str) -> str:
    """A message, with each key and option replaced by the name of its field."""
    for pattern, replacement in _RULES:
        message = pattern.sub(replacement, message)
    return message


def with_field_names(messages: Iterable[str]) -> list[str]:
    """Each of the messages in the page's words."""
    return list(map(in_page_words, messages))


def worded(problem: Problem) -> str:
    """An error in the page's words. An error in the text of a TOML file keeps the file's own keys."""
    if problem.source.lower().endswith((".toml", ".toml.txt", "layout")):
        return str(problem)
    # In a job, the member's name comes before the key.
    *names, key = problem.key.rsplit(", ", 1)
    place = in_page_words(", ".join([*names, field_name(key)]))
    return ": ".join(filter(None, (problem.source, place, in_page_words(problem.message))))
