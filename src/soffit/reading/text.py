"""Bytes to text, and text to the plain forms that the parsers take."""

import codecs
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path

from ..model.problems import refusal

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PLAIN = str.maketrans(
    dict.fromkeys("‐‑‒–—―−﹣－", "-")
    | dict.fromkeys("’‘′´`", "'")
    | dict.fromkeys("”“″", '"')
    | dict.fromkeys("\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\xad", "")
    | {power: f"^{digit}" for digit, power in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}
    | {part: f" {unicodedata.normalize('NFKC', part).replace('⁄', '/')}" for part in "¼½¾⅛⅜⅝⅞"}
)
_HANJA = re.compile("[\u4e00-\u9fff\uf900-\ufaff]")

# Words by which other code recognises a kind of error message.
REQUIRED = "this key is required"
NO_SUCH_KEY = "there is no such key"


class Misread(ValueError):
    """A value that cannot be read. The message says what is wrong, and how to correct it."""


def read_bytes(path: Path, limit: int) -> bytes:
    """A file's contents. Raises InputError if the file cannot be read, or has more than `limit` bytes."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except FileNotFoundError:
        raise refusal("there is no such file: check its name and folder", path) from None
    except OSError as error:
        if path.is_dir():
            raise refusal("this is a folder: name the files in it", path) from None
        raise refusal(f"the file cannot be read ({error.strerror})", path) from None
    return within(data, limit, str(path))


def within(data: bytes, limit: int, source: str) -> bytes:
    """Return `data` unchanged, or raise InputError if it has more than `limit` bytes. `source` names the file."""
    if len(data) > limit:
        raise refusal(f"the file is larger than the limit of {limit // 2**20} MB: split it into smaller files", source)
    return data


def _encoding(data: bytes) -> str:
    """The encoding that best fits the bytes of a text file."""
    for mark, name in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return name
    head = data[:4096]
    for name, zeros in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if zeros.count(0) > 0.4 * len(zeros):
            return name
    # UTF-8 with a stray byte is still UTF-8, and decoding it names the line.
    lenient = data[: 2**20].decode("utf-8", "replace")
    if len(re.findall("[^\x00-\x7f\ufffd]", lenient)) > lenient.count("\ufffd"):
        return "utf-8"
    for name in ("utf-8", "euc-kr"):
        try:
            text = data.decode(name)
        except UnicodeDecodeError:
            continue
        # Pairs of accented Latin letters happen to be valid Korean, but as Hanja.
        if name == "utf-8" or not _HANJA.search(text):
            return name
    try:
        if re.search("[가-힣]{2}", data.decode("cp949")):
            return "cp949"
    except UnicodeDecodeError:
        pass
    return "cp1252"


def decode(data: bytes, source: str, encoding: str | None = None) -> str:
    """Decode a text file, and give it Unix line endings. `source` names the file in errors.

    Without an `encoding`, a byte order mark decides. If there is none, the best fit is chosen from UTF-8, UTF-16,
    Korean and Western Windows.
    """
    try:
        text = data.decode(encoding or _encoding(data))
    except LookupError:
        raise refusal(f"there is no encoding named {encoding!r}: try cp1251, shift_jis or utf-8", source) from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        message = (
            "this line has a character in another encoding: retype the line, save the file as UTF-8, "
            "or name the file's encoding with --encoding"
        )
        raise refusal(message, source, f"line {line}") from None
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise refusal("this is not a text file: check that the file's extension matches its contents", source)
    return text.replace("\r\n", "\n").replace("\r", "\n")


def plain(text: str) -> str:
    """The text with one kind of dash, quote and space, and without full-width or superscript forms."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_PLAIN))
    return " ".join(text.split())


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """Only the letters and digits of a text, in lower case. Names and choices are compared in this form."""
    return "".join(letter for letter in plain(text).casefold() if letter.isalnum())


def _is_typo(typed: str, meant: str, max_edits: int) -> bool:
    """Whether `typed` becomes `meant` when at most `max_edits` letters are dropped, added, changed or swapped."""
    while typed and meant and typed[0] == meant[0]:
        typed = typed[1:]
        meant = meant[1:]
    if not typed or not meant:
        return len(typed + meant) <= max_edits
    if max_edits == 0:
        return False
    remainders = [(typed[1:], meant), (typed, meant[1:]), (typed[1:], meant[1:])]
    if typed[:2] == meant[1:2] + meant[0]:
        remainders.append((typed[2:], meant[2:]))
    return any(_is_typo(typed_rest, meant_rest, max_edits - 1) for typed_rest, meant_rest in remainders)


def nearest(word: str, options: Iterable[str]) -> str | None:
    """The option that `word` is a typing mistake for, or None.

    The first letters must match. One mistake is allowed, or two in a word of eight letters or more.
    """
    typed = folded(word[:80])
    candidates = {form: option for option in options if (form := folded(option))[:1] == typed[:1]}
    max_edits = 2 if len(typed) >= 8 else 1
    for edits in range(max_edits + 1):
        for form, option in candidates.items():
            if _is_typo(typed, form, edits):
                return option
    return None


def did_you_mean(suggestion: str | None) -> str:
    """The ending of an error message that offers a suggestion. It is empty if there is no suggestion."""
    return f": did you mean {suggestion}?" if suggestion else ""


def counted(count: int, noun: str) -> str:
    """A count with its noun, such as "1 span" or "1,200 spans"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def quoted(value: object) -> str:
    """A user's value as it would be typed in a member file, cut short enough for a message."""
    if isinstance(value, str):
        text = f'"{value}"'
    elif isinstance(value, bool):
        text = str(value).lower()
    else:
        text = str(value)
    return text if len(text) <= 60 else f"{text[:57]}…"
