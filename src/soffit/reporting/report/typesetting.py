"""Typesets the report with Typst, as PDF or HTML. A long report is made a few members at a time, to save memory.

Everything reaches the template as data, so a user's text is never read as markup.
"""

import io
import json
import re
import tempfile
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from importlib.resources import files
from importlib.util import find_spec
from itertools import islice
from pathlib import Path
from typing import Any, Literal

from ...model.member import TitleBlock
from ...model.results import SCOPE_NOTE
from ...version import __version__
from .document import Length
from .fonts import fallbacks, installed
from .logo import Logo, folder_with

Paper = Literal["A4", "Letter"]
Entry = dict[str, Any]
# A report with more members than this is typeset in parts.
AT_ONCE = 12


@dataclass(frozen=True)
class Style:
    """How a report is laid out. `title` is the title block of its summary: each member has its own."""

    title: TitleBlock
    paper: Paper
    format: Literal["pdf", "html"]
    length: Length
    logo: Logo | None = None


def _compiled(style: Style, members: list[Entry], summary: Entry | None, first_page: int | None = None) -> bytes:
    """Run Typst once. `first_page` is given for a part of a longer report, whose page count is not yet known."""
    import typst

    content = {
        "title": style.title.model_dump(),
        "version": f"Soffit {__version__}",
        "scope": SCOPE_NOTE,
        "paper": "a4" if style.paper == "A4" else "us-letter",
        "length": style.length,
    }
    text = json.dumps(content | {"summary": summary, "members": members, "first_page": first_page}, ensure_ascii=False)
    # Control characters and lone surrogates cannot be printed, so each becomes a space.
    text = re.sub(
        r"(?<!\\)((?:\\\\)*)(?:\\u00[01][0-9a-f]|\\[bfr])|[\x7f-\x9f\ud800-\udfff\ufdd0-\ufdef\ufffe\uffff]",
        r"\1 ",
        text,
    )
    folder = files(__package__)
    data = {
        "report": text,
        "format": style.format,
        "fonts": json.dumps(fallbacks("".join(set(text))) if style.format == "pdf" else []),
        "style": folder.joinpath("report.css").read_text("utf-8"),
        "logo": style.logo.name if style.logo else "",
    }
    sources = {
        "main.typ": folder.joinpath("report.typ").read_bytes(),
        "parts.typ": folder.joinpath("parts.typ").read_bytes(),
    }
    with folder_with(sources | dict([style.logo] if style.logo else [])) as main:
        document = typst.Compiler(main, font_paths=installed(), sys_inputs=data).compile(
            format=style.format, pdf_tags=False
        )
    assert isinstance(document, bytes)
    # Typst caches a document until ten more have been compiled. Compiling empty ones frees that memory.
    if len(members) > 1:
        for _ in range(11):
            typst.compile(b" ", font_paths=installed())
    return document


def typeset(members: Iterable[Entry], count: int, summary: Entry | None, style: Style) -> bytes:
    """The bytes of a report on `count` members, after a summary table if there is one.

    For each row of the summary, `summary["places"]` has that member's index in `members`, or None if the member has no
    pages of its own.
    """
    # pikepdf joins the parts of a long PDF. It is optional on Apple Silicon, where older systems cannot install it.
    if count <= AT_ONCE or (style.format == "pdf" and not find_spec("pikepdf")):
        return _compiled(style, list(members), summary)
    remaining = iter(members)
    # Typst's memory use grows with the number of members that it typesets at once.
    chunks = iter(lambda: list(islice(remaining, AT_ONCE)), [])
    return (_joined_pdf if style.format == "pdf" else _joined_html)(chunks, summary, style)


def _one_ahead(chunks: Iterator[list[Entry]]) -> Iterator[list[Entry]]:
    """The same chunks. Each is calculated on another thread while Typst sets the one before it."""
    with ThreadPoolExecutor(1) as pool:
        coming: Future[list[Entry]] = pool.submit(next, chunks, [])
        while chunk := coming.result():
            coming = pool.submit(next, chunks, [])
            yield chunk


def _joined_html(chunks: Iterator[list[Entry]], summary: Entry | None, style: Style) -> bytes:
    start, mark, end = _compiled(style, [], summary).rpartition(b"<footer")
    bodies = (_compiled(style, chunk, None).rpartition(b"</style>")[2].rpartition(b"<footer")[0] for chunk in chunks)
    return b"<hr>".join([start, *bodies]) + mark + end


def _joined_pdf(chunks: Iterator[list[Entry]], summary: Entry | None, style: Style) -> bytes:
    """Typeset each chunk of members to a file, then join the files, so that the report is in memory only once."""
    import pikepdf

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        starts = list[tuple[str, int]]()
        page_count = 0
        parts = [folder / "summary.pdf"] if summary else []
        if summary:
            with pikepdf.open(io.BytesIO(_compiled(style, [], summary, 1))) as front:
                page_count = len(front.pages)
        for number, chunk in enumerate(_one_ahead(chunks)):
            parts.append(folder / f"{number}.pdf")
            parts[-1].write_bytes(_compiled(style, chunk, None, page_count + 1))
            with pikepdf.open(parts[-1]) as part:
                bookmarks: Any = part.open_outline().root
                starts += [
                    (bookmark.title, page_count + pikepdf.Page(bookmark.destination[0]).index) for bookmark in bookmarks
                ]
                page_count += len(part.pages)
        if summary:
            pages = [None if place is None else starts[place][1] + 1 for place in summary["places"]]
            parts[0].write_bytes(_compiled(style, [], summary | {"pages": pages}, 1))
        joined = folder / "joined.pdf"
        bookmarked = folder / "marked.pdf"
        sources = [{"file": str(path)} for path in parts]
        job = {"empty": "", "pages": sources, "keepFilesOpen": "n", "decodeLevel": "none", "outputFile": str(joined)}
        pikepdf.Job(job).run()
        with pikepdf.open(joined) as whole:
            with whole.open_outline() as outline:
                outline.root.extend(pikepdf.OutlineItem(title, page) for title, page in starts)
            whole.docinfo["/Title"] = ": ".join(filter(None, ("Calculation", style.title.project)))
            whole.save(bookmarked, stream_decode_level=pikepdf.StreamDecodeLevel.none)
        return bookmarked.read_bytes()
