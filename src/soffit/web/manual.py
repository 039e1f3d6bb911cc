"""Serves the manual with the page."""

import re
from functools import cache
from html import escape
from itertools import pairwise
from pathlib import Path

from fastapi import HTTPException, Response
from markdown_it import MarkdownIt
from markdown_it.token import Token

_PACKAGE = Path(__file__).parents[1]
# An installed package has its own copy of the manual. In a checkout, it is beside the source.
_FOLDER = next(folder for folder in (_PACKAGE / "manual", _PACKAGE.parents[1] / "docs") if folder.is_dir())
_FIRST_PAGES = ("page.md", "tutorial.md", "design.md", "member-file.md")
_FOR_DEVELOPERS = ("development.md", "speed.md")
_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title} · Soffit</title>
<link rel="icon" href="/icon.svg">
<link rel="stylesheet" href="/manual.css">
</head>
<body><nav aria-label="The manual"><strong>Soffit manual</strong>{contents}</nav><article>{body}</article></body>
</html>
"""


@cache
def _files() -> dict[str, Path]:
    """The files that may be served, by their address under /manual/."""
    paths = [*sorted(_FOLDER.glob("*.md")), *_FOLDER.glob("images/*.png")]
    return {path.relative_to(_FOLDER).as_posix(): path for path in paths}


def _title(name: str) -> str:
    return escape(_files()[name].read_text("utf-8").partition("\n")[0].lstrip("# "))


def _contents(current: str) -> str:
    names = [name for name in dict.fromkeys((*_FIRST_PAGES, *_files())) if name.endswith(".md")]
    return "".join(
        f'<a href="{name}"{" aria-current=page" * (name == current)}>{_title(name)}</a>'
        for name in names
        if name not in _FOR_DEVELOPERS
    )


def _as_html(markdown: str) -> str:
    """Headings get the anchors that the manual's links use. A link to a file outside the manual becomes plain text."""
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens: list[Token] = parser.parse(re.sub(r"\[([^\]]*)\]\(\.\./[^)]*\)", r"\1", markdown))
    for token, words in pairwise(tokens):
        if token.type == "heading_open":
            token.attrSet("id", re.sub(r"[^\w\- ]", "", words.content.lower()).replace(" ", "-"))
    return str(parser.renderer.render(tokens, parser.options, {}))


def page(name: str) -> Response:
    """The route for a page or a picture of the manual."""
    name = name or _FIRST_PAGES[0]
    if name not in _files():
        raise HTTPException(404, "The manual has no such page.")
    if name.endswith(".png"):
        return Response(_files()[name].read_bytes(), media_type="image/png")
    body = _as_html(_files()[name].read_text("utf-8"))
    return Response(_PAGE.format(title=_title(name), contents=_contents(name), body=body), media_type="text/html")
