"""Text for a terminal. A user's text is never read as markup, and its control characters are removed."""

import re

from rich.text import Text

WIDTH = 80
STYLES = {
    "pass": "green",
    "fail": "bold red",
    "incomplete": "bold yellow",
    "not checked": "yellow",
    "error": "bold red",
}
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def text(words: object, style: str = "") -> Text:
    """Plain text in a Rich style, with each control character replaced by a space."""
    return Text(_CONTROL.sub(" ", str(words)), style)


def status_text(status: str) -> Text:
    """A status in its colour. A failure or an error is in capitals."""
    return text(status.upper() if status in ("fail", "error") else status, STYLES.get(status, "dim"))
