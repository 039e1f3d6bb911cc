"""What `--ignore` says of a model: the beams to leave out, and the holds to release for all beams or for some."""

from collections.abc import Iterable

from ..schedule import headers as h
from ..schedule.instructions import Instructions
from ..text import quoted
from .ends import Span

# The other names of each hold that a force causes.
_OTHER_NAMES = {"p": "axial", "t": "torsion", "m2": "weak axis"}


def _tidy(text: str) -> str:
    return " ".join(text.casefold().split())


def names_of(span: Span) -> set[str]:
    """Every text that names a span: its section, its storey, or one of its labels, each with or without that word."""
    beam = span.beam
    labels = {beam.label, *[label for piece in span.pieces for label in (piece.label, piece.label.partition("/")[0])]}
    names = {f"{start} {label}" for label in labels for start in ("", "label", beam.level)}
    names |= {f"{word} {beam.level}" for word in ("", "storey", "story", "level") if beam.level}
    names |= {f"{word} {beam.section}" for word in ("", "section") if beam.section}
    return set(map(_tidy, names))


class Selection:
    """The texts of `--ignore` that no column or case has taken. Each is marked as used when it matches."""

    def __init__(self, told: Instructions) -> None:
        self.told = told
        # The text as it was typed, by the beams that it names; and by the hold that it names, with any beams.
        self.left_out: dict[str, str] = {}
        self.released: dict[str, list[tuple[set[str], str]]] = {}
        for text in (text for text, meaning in told.meanings.items() if meaning == h.IGNORED):
            hold, colon, beams = text.partition(":")
            hold = _OTHER_NAMES.get(_tidy(hold), _tidy(hold))
            if colon or hold in _OTHER_NAMES.values():
                places = set(map(_tidy, beams.split(","))) - {""}
                self.released.setdefault(hold, []).append((places, text))
                told.used |= set() if colon else {text}
            if text not in told.used:
                self.left_out[_tidy(text)] = text

    def leaves_out(self, span: Span) -> bool:
        """Whether the user has left this span out."""
        return bool(self.left_out) and self._use(self.left_out[name] for name in names_of(span) & self.left_out.keys())

    def releases(self, hold: str, span: Span) -> bool:
        """Whether the user has released the hold of this name, for this span."""
        told = self.released.get(_tidy(hold), ())
        return self._use(text for places, text in told if not places or places & names_of(span))

    def unmatched(self) -> list[str]:
        """A note for each text that has matched nothing."""
        texts = [text for text in self.left_out.values() if text not in self.told.used]
        self._use(texts)
        return [f"--ignore {quoted(text)} matches no section, storey, label, load case or column." for text in texts]

    def _use(self, texts: Iterable[str]) -> bool:
        matched = set(texts)
        self.told.used |= matched
        return bool(matched)
