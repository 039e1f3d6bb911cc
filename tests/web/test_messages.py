"""On the page, a message names a field, and never a key, an option or an exit code."""

import ast
import re
from pathlib import Path

import pytest

import soffit
from soffit.model.problems import Problem
from soffit.web.messages import in_page_words, worded

SOURCE = Path(soffit.__file__).parent
# Every message of these packages can reach the page.
PACKAGES = ("analysis", "checks", "codes", "design", "engine", "estimate", "reading/etabs", "reading/schedule")
NOT_FOR_THE_PAGE = re.compile(
    r"--[a-z]|`soffit|exit code|\b(?:bars|loads|section|joints|steel|moments)\.[a-z]| \[[a-z]+\]"
)


@pytest.mark.parametrize(
    ("message", "words"),
    [
        ('they need a hook: set bars.ends = "hooked"', "they need a hook: set “Bar ends” to “hooked”"),
        ("If it is, set joints.2.monolithic = true.", "If it is, set “Support 2, Monolithic” to “yes”."),
        ('give it, for example cover = "40 mm"', "give it, for example 40 mm"),
        ("If they are further apart, give clear_span.", "If they are further apart, give “Clear span”."),
        ('export it, or use --ignore "Snow"', "export it, or use “Snow” in the field “Ignore”"),
        ("Ec = 4700 MPa for beam_line 2", "Ec = 4700 MPa for beam_line 2"),
    ],
)
def test_a_message_names_the_field(message, words):
    assert in_page_words(message) == words


def test_an_error_names_its_span():
    assert worded(Problem("spans.2.section.h", "this key is required")) == "Span 2, Depth, h: this field is required"


def sentences_in(path):
    """The texts in a module that have several words, other than its docstrings. An inserted value is shown as 1."""
    tree = ast.parse(path.read_text("utf-8"))
    skipped = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    for node in ast.walk(tree):
        if isinstance(node, ast.JoinedStr):
            skipped |= set(map(id, node.values))
            yield "".join(part.value if isinstance(part, ast.Constant) else "1" for part in node.values)
        elif isinstance(node, ast.Constant) and isinstance(node.value, str) and id(node) not in skipped:
            yield node.value


def test_no_message_keeps_a_key_or_an_option():
    paths = [path for package in PACKAGES for path in (SOURCE / package).rglob("*.py") if path.name != "layout.py"]
    messages = [in_page_words(text) for path in paths for text in sentences_in(path) if len(text.split()) > 3]
    assert len(messages) > 500
    # The meaning of a column is given by a key, on the page too.
    assert [text for text in messages if NOT_FOR_THE_PAGE.search(text) and "Muro=" not in text] == []
