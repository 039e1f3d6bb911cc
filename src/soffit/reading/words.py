"""The table of the words that Soffit knows, words.toml, in the forms that the readers need."""

import re
import tomllib
import unicodedata
from functools import cache
from importlib.resources import files

from .text import folded


@cache
def _table() -> dict[str, dict[str, dict[str, str]]]:
    return tomllib.loads(files(__package__).joinpath("words.toml").read_text("utf-8"))


def _without_accents(word: str) -> str:
    letters = unicodedata.normalize("NFD", word)
    return unicodedata.normalize("NFC", "".join(letter for letter in letters if not unicodedata.combining(letter)))


@cache
def words_for(section: str, meaning: str) -> tuple[str, ...]:
    """The words for one meaning in every language, in lower case, both with and without their accents."""
    lists = _table()[section].get(meaning, {}).values()
    words = [word.strip().casefold() for text in lists for word in text.split(",") if word.strip()]
    return tuple(dict.fromkeys([*words, *map(_without_accents, words)]))


def meanings_in(section: str) -> list[str]:
    """The meanings that a section of the table has words for."""
    return list(_table()[section])


@cache
def meaning_by_word(section: str) -> dict[str, str]:
    """The meaning of each word of a section. The words are in their `folded` form."""
    return {folded(word): meaning for meaning in meanings_in(section) for word in words_for(section, meaning)}


@cache
def word_set(*meanings: str) -> frozenset[str]:
    """The single words of some lists in the section "other"."""
    return frozenset(word for meaning in meanings for word in words_for("other", meaning))


def _phrase_pattern(phrase: str) -> str:
    """A pattern for a phrase, with or without its spaces and hyphens. Korean joins its words, so they need no edge."""
    joined = "[ -]?".join(map(re.escape, re.split("[ -]", phrase)))
    return joined if re.search("[가-힣]{2}", phrase) else rf"(?<![^\W\d]){joined}(?![^\W\d])"


@cache
def pattern_for(section: str, meaning: str) -> re.Pattern[str]:
    """A pattern that finds any of a meaning's words in a text that is in lower case."""
    return re.compile("|".join(map(_phrase_pattern, words_for(section, meaning))))
