"""Writes output files. A file is written completely or not at all, and an input is never overwritten."""

import errno
import os
import re
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from ..model.problems import refusal


def check_target(path: Path, endings: Iterable[str], inputs: Iterable[str | Path] = ()) -> None:
    """Raise InputError if `path` cannot be written, has none of the `endings`, or is one of the `inputs`."""
    if path.suffix.lower() not in endings:
        raise refusal(f"the file extension is not one that Soffit can write here: use {' or '.join(endings)}", path)
    try:
        if path.is_dir():
            raise refusal("this is a folder: give the name of a file in it", path)
        if not path.parent.is_dir():
            raise refusal(f"there is no folder {path.parent}: create the folder first", path)
        if path.exists() and any(Path(source).is_file() and path.samefile(source) for source in inputs):
            raise refusal("this file is an input, and inputs are never written over: choose another name", path)
        _refuse_read_only(path)
    except OSError as error:
        raise refusal(f"the file cannot be written ({error.strerror}): choose another name", path) from None


@contextmanager
def writing(path: Path, overwrite: bool = True) -> Iterator[BinaryIO]:
    """Open a temporary file for writing, which replaces `path` only when the block ends without an error."""
    if not overwrite and os.path.lexists(path):
        raise refusal("the file already exists, and is never written over: choose another name", path)
    # If the path is a symbolic link, replace the file that it points to and keep the link.
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".soffit-{secrets.token_hex(6)}.tmp")
    try:
        _refuse_read_only(path)
        with draft.open("xb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            yield file
        os.replace(draft, target)
    except OSError as error:
        full = error.errno in (errno.ENOSPC, errno.EFBIG)
        advice = "free some disk space" if full else "close it if another program has it open, or choose another name"
        raise refusal(f"the file cannot be written ({error.strerror}): {advice}", path) from None
    finally:
        if os.path.lexists(draft):
            draft.unlink()


def make_folder(folder: Path) -> None:
    """Create a folder for output files, unless it exists. Raises InputError if that is not possible."""
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise refusal(f"the folder cannot be created ({error.strerror}): choose another folder", folder) from None


def file_stem(*parts: str) -> str:
    """A file's name without its extension, from texts such as a storey and a mark. It is safe on every system."""
    # A file name's limit is in bytes, and one letter may need four.
    clipped = (part.encode(errors="ignore")[: 200 // len(parts)].decode(errors="ignore") for part in parts)
    stem = re.sub(r"[^\w.]+|(?<!\w)\.|\.(?!\w)", "-", " ".join(filter(None, clipped))).strip("-") or "member"
    is_device = re.fullmatch(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?", stem)
    return f"member-{stem}" if is_device else stem


def _refuse_read_only(path: Path) -> None:
    if path.exists() and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
        raise refusal("the file is read-only: choose another name", path)
