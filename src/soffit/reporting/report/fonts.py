"""Fonts for the scripts in a report, and a warning for any script that has none."""

import re
import unicodedata
import warnings
from functools import cache
from typing import Any

# For each script that Typst's built-in fonts lack: its letters, the font families that have it, and a font to suggest.
_SCRIPTS = {
    "Korean": (
        "[\u1100-\u11ff\u3130-\u318f\uac00-\ud7af]",
        r"CJK|\bKR\b|Source Han|Malgun|Nanum|Apple ?SD Gothic|AppleGothic|AppleMyungjo|Batang|Gulim|Dotum|^Un|Baekmuk",
        "Noto Sans CJK KR (Debian: fonts-noto-cjk) or Malgun Gothic",
    ),
    "Chinese or Japanese": (
        "[\u3040-\u30ff\u4e00-\u9fff]",
        r"CJK|\b(KR|JP|SC|TC)\b|Source Han|YaHei|SimSun|JhengHei|Meiryo|Yu Gothic|PingFang|Hiragino|WenQuanYi|Malgun",
        "Noto Sans CJK (Debian: fonts-noto-cjk)",
    ),
}


class MissingFontWarning(UserWarning):
    """The report holds text for which this machine has no font."""


@cache
def installed() -> Any:
    """The fonts that Typst can use on this machine. They are searched for only once."""
    import typst

    return typst.Fonts()


def fallbacks(text: str) -> list[str]:
    """An installed font family for each East Asian script in `text`.

    Issues a MissingFontWarning for any script in the text that no installed font can print.
    """
    families = []
    for script, (letters, family_pattern, suggestion) in _SCRIPTS.items():
        if not re.search(letters, text):
            continue
        names = [name for name in installed().families() if re.search(family_pattern, name)]
        if names:
            families.append(min(names, key=lambda name: ("KR" not in name, "Serif" not in name, "Mono" in name)))
        else:
            message = f"This machine has no font for {script} text, which will print as boxes: install {suggestion}."
            warnings.warn(message, MissingFontWarning, stacklevel=2)
    for script, letters in _other_scripts(text).items():
        if not _can_print(letters):
            message = f"This machine has no font for {script} text ({letters[:5]}), which will print as boxes: "
            message += "install one, such as Noto Sans."
            warnings.warn(message, MissingFontWarning, stacklevel=2)
    return families


def _other_scripts(text: str) -> dict[str, str]:
    """The letters and symbols in `text` that are not Latin, Greek, Cyrillic or East Asian, by their script's name."""
    east_asian = "|".join(letters for letters, _, _ in _SCRIPTS.values())
    scripts: dict[str, str] = {}
    for letter in sorted(set(re.sub(f"[\\x00-\u052f]|{east_asian}", "", text))):
        if letter.isalpha():
            script = unicodedata.name(letter, "other").split()[0].capitalize()
        elif unicodedata.category(letter) == "So":
            script = "some symbols in the"
        else:
            continue
        scripts[script] = scripts.get(script, "") + letter
    return scripts


@cache
def _can_print(letters: str) -> bool:
    """Whether the installed fonts have these letters. Typst refuses to make a PDF/A file that lacks a glyph."""
    import typst

    source = b"#set document(date: datetime(year: 2000, month: 1, day: 1))\n#sys.inputs.letters"
    try:
        typst.compile(source, font_paths=installed(), sys_inputs={"letters": " ".join(letters)}, pdf_standards=["a-2b"])
    except typst.TypstError as error:
        return "could not be displayed" not in str(error)
    return True
