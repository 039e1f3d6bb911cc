"""An office's logo, for the title block."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from ...model.problems import refusal
from .fonts import installed

_SIGNATURES = {b"\x89PNG": "png", b"\xff\xd8\xff": "jpg"}
_SVG = re.compile(rb"<(?:\w+:)?svg[\s>]")


class Logo(NamedTuple):
    """A picture, and the name of the file that the template reads it from."""

    name: str
    picture: bytes


@contextmanager
def folder_with(files: dict[str, bytes]) -> Iterator[Path]:
    """The path of main.typ in a temporary folder that has only these files. Typst can read nothing outside it."""
    with tempfile.TemporaryDirectory() as folder:
        for name, contents in files.items():
            Path(folder, name).write_bytes(contents)
        yield Path(folder, "main.typ")


def logo_of(picture: bytes, source: str) -> Logo:
    """A PNG, JPEG or SVG picture as a logo. Raises InputError, which names the `source`, if it cannot be printed."""
    import typst

    ending = next((ending for start, ending in _SIGNATURES.items() if picture.startswith(start)), None)
    if ending is None and _SVG.search(picture):
        ending = "svg"
        picture = picture.removeprefix(b"\xef\xbb\xbf").lstrip()
    if ending is None:
        raise refusal("the logo is not a PNG, JPEG or SVG picture: save it in one of those formats", source)
    logo = Logo(f"logo.{ending}", picture)
    try:
        with folder_with({logo.name: picture, "main.typ": f'#image("{logo.name}")'.encode()}) as main:
            typst.compile(main, font_paths=installed(), format="png", ppi=10)
    except typst.TypstError:
        raise refusal(
            "the logo is damaged, or needs another file: save it again as one whole picture", source
        ) from None
    return logo
