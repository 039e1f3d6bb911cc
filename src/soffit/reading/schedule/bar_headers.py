"""Headers of bars, in any order of their words: Top left, Extra bottom bars, Span 2 bottom."""

import re

from ..words import meaning_by_word

# Ends the key of bars that are added to those under the rest of it.
ADDED = "+"
_FACES = {"top", "bottom", "stirrups"}
_PLACES = {"left", "mid", "right", "support"}
# The key of a layer for each word that names a part of it.
_PARTS = {"count": "count", "size": "diameter", "spacing": "spacing"}
_NUMBERED_SPAN = re.compile(r"(span|support|joint) ?([1-9]\d?)\b")
_ORDINAL = re.compile(r"([1-4])(?:st|nd|rd|th)?")


def _meanings(words: list[str]) -> set[str | None]:
    return {meaning_by_word("bars").get(word) for word in words} - {"filler"}


def _place(meanings: set[str | None]) -> str | None:
    """The one place that some words name. "Left end" is the left."""
    places = meanings - {"support"} if meanings & {"left", "right"} else set(meanings)
    return places.pop() if len(places) == 1 and places < _PLACES else None


def position_of(text: str) -> str | None:
    """Where along a beam a word such as I, Mid or Right end lies."""
    return _place(_meanings(re.findall(r"\w+", text.casefold()[:40])))


def bars_key(name: str) -> str | None:
    """The key of a header of bars. Returns None unless every word is known."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()
    numbered = _NUMBERED_SPAN.search(text)
    words = re.findall(r"\d+(?:st|nd|rd|th)?|[^\W\d_]+", text.replace(numbered[0], " ") if numbered else text)
    layers = [match[1] for match in map(_ORDINAL.fullmatch, words) if match]
    meanings = _meanings([word for word in words if not _ORDINAL.fullmatch(word)])
    faces = meanings & _FACES
    if None in meanings or len(faces) != 1 or len(layers) != ("layer" in meanings):
        return None
    face = str(faces.pop())
    key = _face_key(face, meanings, numbered)
    # A header such as "No. and size" has the whole name of the bars.
    parts = [part for word, part in _PARTS.items() if word in meanings]
    endings = [*layers, *(parts if len(parts) == 1 else ["bars"] * len(layers))]
    if key is None or (endings and (face == "stirrups" or "extra" in meanings)):
        return None
    return ".".join([key, *endings])


def _face_key(face: str, meanings: set[str | None], numbered: re.Match[str] | None) -> str | None:
    places = meanings & _PLACES
    added = ADDED if "extra" in meanings else ""
    if face == "stirrups" and (added or not (places or numbered)):
        return None
    if numbered:
        table = "spans" if numbered[1] == "span" else "joints"
        return None if places or added else f"{table}.{numbered[2]}.bars.{face}"
    # Extra bars lie where the moment is largest: at the bottom in the span, and at the top over the supports.
    usual = "support" if added and face == "top" else "mid"
    place = _place(set(places)) if places else usual
    if place is None:
        return None
    return f"bars.{face}{added}" if place == "mid" else f"bars.{place}.{face}{added}"
