"""The one parser of bar and stirrup notation: 4Ø25, 2T16+1T12, 3-#9, 4-30M, 4-D25, Ø12@150, 4L-T10@100/200.

`series` names the code's bar sizes ("metric", "Korean", "Canadian" or "ACI 318M"), and `system` the member's units.
Both settle what a name such as D25 or #25 means. Sizes and spacings are returned in mm.
"""

import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from ..model import units as u
from ..model.bars import SERIES, as_plain, round_bar, with_prefix
from ..model.member import PREFIX_GRADES, Bar
from .quantities import amount
from .text import Misread, plain, quoted

# The bars of one layer: a count and a size for each group. For bars at a spacing, the counts add up to one bar.
Groups = tuple[tuple[float, Bar], ...]

NO_BARS = ("", "-", "--", "0", "none", "nil", "no", "n/a", "na")
_DIAMETER_SIGNS = re.compile("[øφϕ⌀∅фɸ]|phi|diam?\\.?|%%c")
# In India, 16# is a bar of 16 mm.
_HASH_AFTER_SIZE = re.compile(r"(?<=\d)#(?! ?\d)")
_SIZE = (
    r"(?P<prefix>us ?#|#|no\.?|(?:[ec] ?)?ø|db|ha|[su]?hd|sd|[dthynrb])?"
    r" ?(?P<size>\d{1,2}/[1-9]\d?(?= ?(?:in|\"))|\d{1,2}(?:\.\d+)?)"
    r" ?(?P<suffix>mm|m|in|\")? ?(?P<sign>ø)?"
)
_ONE_BAR = re.compile(_SIZE)
_COUNTED = re.compile(
    rf"(?P<count>\d{{1,3}})(?: ?(?:nos?\.?|pcs\.?|ea)? ?[-x×*] ?| (?:nos\.?|pcs\.?) "
    rf"| ?nos?\.? ?(?=[^\W\d]{{1,3}} ?\d|\d\d ?(?:mm|ø))| |(?=[^\d.])){_SIZE}(?: bars?)?"
)
_SPACED = re.compile(
    rf"{_SIZE} ?(?:@|at|c ?/|/|-) ?(?P<spacing>\d[\d.]*) ?(?P<unit>mm|cm|m|in\.?|\")?(?: ?(?:c/c|cc|o\.?c\.?|crs))?"
)
_LAYER_COUNTS = re.compile(r"(\d{1,2}(?: ?/ ?\d{1,2})+) ?(-? ?(?:[^\W\d_]|[#⌀∅]).*)")
_LAYER_BREAK = re.compile(r"[;|\n]|,(?= |\d+ ?[^\d\s])|(?<![cC])/(?= ?\d{1,3} ?(?:[-x×]|[^\W\d_mci]|[#⌀∅]))")
_HANGERS = re.compile(r"\+ ?\([^()]*\)(?= ?(?:\+|$))")
_FACE_WORDS = {"top": "top|sup", "bottom": "bot|bott|bottom|btm|inf"}
# Words after the bars that say where they lie or run.
_TRAILING_WORDS = re.compile(rf"(?: \(?(?:cont|continuous|thru|through|typ|{'|'.join(_FACE_WORDS.values())})\.?\)?)+$")
# ACI 318M's names for the US sizes.
_SOFT_METRIC = {13: 4, 16: 5, 19: 6, 22: 7, 25: 8, 29: 9, 32: 10, 36: 11, 43: 14, 57: 18}
_USUAL_SIZES = "(?:6|8|9|10|12|13|14|15|16|18|19|20|22|24|25|28|29|30|32|35|36|38|40)"
_BARS_ANYWHERE = re.compile(
    rf"ø ?\d|\d ?ø|[\dm] ?@ ?\d|\d ?-? ?#\d|\d ?- ?{_USUAL_SIZES} ?mm?\b"
    rf"|(?:\b\d\d? ?[-x]? ?|^)(?:db|ha|[su]?hd|[dthy]){_USUAL_SIZES}\b|\b\d\d?-?[nr]{_USUAL_SIZES}\b"
)
_LEGS = re.compile(
    r"(\d\d?) ?(?:(?:l|legs?)? ?- ?(?=[^\d\s/]|(?:6|8|1[0256]) ?mm?\b)|(?:l|legs?)(?![a-z]) ?-? ?)", re.I
)
# A size, then a spacing for each zone: T10@100/200.
_ZONES = re.compile(r"(.*[@-] ?|[^/@]*\d ?/ ?(?=\d{2,3} ?/))([\d.]+(?: ?/ ?[\d.]+)+)([^/]*)")
# A size, then runs of stirrups from each end, and a spacing for the rest: Ø10: 1@50, 5@100, rest@200.
_RUNS = re.compile(
    r"(.*?)[ :,;@]*(?:(?<![\w#.])\d\d? ?@ ?[\d.]+ ?(?:mm|cm|m|in|\")?[ ,;]+)+(?:rest|resto|rto|r)\.? ?@ ?(.+)", re.I
)
# In SI units, the bare number in 10@150 or 10-150 is a stirrup's diameter.
_BARE_STIRRUP_SIZE = re.compile(r"\d\d? ?(?:@|- ?\d{3})")
# A stirrup's size and its spacing, each in a cell of its own.
_SIZE_CELL = re.compile(r"[^\W\d]{0,3}#?\d+(?:\.\d+)? ?(?:mm|in|M|#)?")
_SPACING_CELL = re.compile(r"\d+(?:\.\d+)?(?: ?/ ?\d+){0,2} ?(?:mm|cm|m|in|\")?")
_EXAMPLES = '"4Ø25", "3-#9", "4-25M", "4-D22" or "Ø12@150"'


class NamedLayer(NamedTuple):
    """One layer of bars. `spacing` is None where the bars are counted."""

    groups: Groups
    spacing: float | None


class NamedStirrups(NamedTuple):
    """Stirrups in one zone. `legs` is None where the text does not count them."""

    legs: int | None
    layer: NamedLayer


def _tidy(text: str) -> str:
    """The text in lower case, with one diameter sign, and without trailing words such as "cont." or "top"."""
    tidy = re.sub(r"^\((\d+)\)", r"\1 ", _TRAILING_WORDS.sub("", plain(text[:200]).lower()))
    return _HASH_AFTER_SIZE.sub("ø", _DIAMETER_SIGNS.sub("ø", tidy.replace("  ", " ")))


def _bar(match: re.Match[str], series: str, system: u.System, small: bool) -> Bar:
    """The bar that a matched size names. `small` is for stirrups and mats, where #6 and #8 may mean 6 and 8 mm."""
    prefix = (match["prefix"] or "").rstrip(".")
    size = float(Fraction(match["size"]))
    suffix = match["suffix"]
    as_diameter = f'for a diameter of {size:g} mm, write "Ø{size:g}"'

    def from_series(name: str) -> Bar:
        if size not in SERIES[name]:
            sizes = ", ".join(bar.name for bar in SERIES[name].values())
            raise Misread(f"there is no {name} bar of size {size:g} (the sizes are {sizes}); {as_diameter}")
        return SERIES[name][int(size)]

    if suffix == "m":
        return from_series("Canadian")
    if prefix == "r":
        return as_plain(round_bar(size * u.INCH if suffix in ("in", '"') else size))
    if suffix:
        return round_bar(size if suffix == "mm" else size * u.INCH)
    ambiguous_sizes = (6, 8, 10, 14, 18) if small else (10, 14, 18)
    if prefix in ("#", "no") and system == "SI" and size in ambiguous_sizes:
        raise Misread(f'#{size:g} is ambiguous: for the US bar, write "US#{size:g}"; {as_diameter}')
    if prefix in ("#", "no") and series == "ACI 318M" and size in _SOFT_METRIC:
        return SERIES["US"][_SOFT_METRIC[int(size)]]
    if prefix.endswith(("#", "no")):
        return from_series("US")
    if prefix.endswith("d"):
        bar = from_series("Korean") if series == "Korean" else round_bar(size)
        # Stirrups are often of a lower grade than the main bars, so they keep a prefix that names theirs.
        return with_prefix(bar, prefix.upper()) if small and prefix.upper() in PREFIX_GRADES else bar
    if not prefix and not match["sign"]:
        raise Misread(f"the bar size {size:g} has no unit or prefix: write it as in {_EXAMPLES}")
    return round_bar(size)


def _plausible_bar(match: re.Match[str], series: str, system: u.System, small: bool) -> Bar:
    bar = _bar(match, series, system, small)
    if not 3 <= bar.diameter <= 60:
        raise Misread(f"a bar of {bar.diameter:g} mm is not plausible: bars are 3 to 60 mm")
    return bar


def _spacing(match: re.Match[str], bar: Bar, system: u.System) -> float:
    """The matched spacing. Without a unit, its size shows whether it is in m, mm or inches."""
    typed = match["spacing"]
    if match["unit"]:
        return amount(f"{typed} {match['unit']}", u.LENGTH).value
    value = amount(typed, u.NUMBER).value
    if system == "SI" and 0.05 <= value < 1:
        return round(1000 * value, 6)
    if value >= 50:
        return value
    if system == "SI" and value >= 5 and re.search(r"c ?/ ?\d", match[0]):
        # In Spanish, c/20 is "cada 20 cm".
        return 10 * value
    if system == "US" and bar.name[0] == "#" and value <= 18:
        return value * u.INCH
    raise Misread(f'the spacing {typed} is ambiguous: write its unit, as "@{typed}cm" or "@{typed}in"')


def _match_all(pattern: re.Pattern[str], texts: list[str]) -> list[re.Match[str]] | None:
    """Every text's whole match, or None if any text does not match."""
    matches = [match for text in texts if (match := pattern.fullmatch(text))]
    return matches if len(matches) == len(texts) else None


@lru_cache(maxsize=4096)
def layer_of(text: str, series: str, system: u.System) -> NamedLayer:
    """Read one layer of bars. Bars in brackets, as in 2T16+(2T12), are hangers and are left out."""
    groups = [_tidy(group) for group in _HANGERS.sub("", plain(text[:200])).split("+")]
    counted = _match_all(_COUNTED, groups)
    last = _SPACED.fullmatch(groups[-1])
    # 4-25 matches both forms. It is read as a count, unless its first number is marked as a size.
    if last and (last["prefix"] or last["suffix"] or last["sign"] or not counted):
        if interleaved := _match_all(_SPACED, groups):
            return _interleaved(interleaved, series, system)
        if (alternating := _match_all(_ONE_BAR, groups[:-1])) is not None:
            bars = [_plausible_bar(match, series, system, small=True) for match in (*alternating, last)]
            return NamedLayer(tuple((1 / len(bars), bar) for bar in bars), _spacing(last, bars[-1], system))
    if two_counts := re.fullmatch(r"(\d\d?)-(\d\d?)-(\D.*)", plain(text[:200])):
        first, second, size = two_counts.groups()
        readings = f'"{first}-{size}; {second}-{size}" for two layers, or the count in each if {first} is their sum'
        raise Misread(f"{quoted(text)} is ambiguous: write {readings}")
    if re.search(r"\d ?(?:layers|rows)", text.lower()):
        raise Misread(f'{quoted(text)} does not say how many bars each layer has: write them as "3Ø25; 2Ø25"')
    if not counted:
        cause = "has no count or spacing" if _ONE_BAR.fullmatch(groups[0]) else "cannot be read as bars"
        raise Misread(f"{quoted(text)} {cause}: write them as {_EXAMPLES}")
    sets = [(int(match["count"]), _plausible_bar(match, series, system, small=False)) for match in counted]
    return NamedLayer(tuple((count, bar) for count, bar in sets if count), None)


def _interleaved(sets: list[re.Match[str]], series: str, system: u.System) -> NamedLayer:
    """Sets of spaced bars in one layer, such as Ø12@200+Ø10@300, as their mean spacing and each set's fraction."""
    bars = [_plausible_bar(match, series, system, small=True) for match in sets]
    spacings = [_spacing(match, bar, system) for match, bar in zip(sets, bars, strict=True)]
    if not all(spacings):
        raise Misread("a spacing of 0 is not possible: give the distance between the bars' centres")
    mean = spacings[0] if len(sets) == 1 else 1 / sum(1 / spacing for spacing in spacings)
    return NamedLayer(tuple((mean / spacing, bar) for spacing, bar in zip(spacings, bars, strict=True)), mean)


def layers_in(text: str) -> list[str]:
    """Split a text into its layers, outermost first: "4Ø25; 2Ø20" and "4/2-D22" each have two."""
    if len(text) < 100 and (counts := _LAYER_COUNTS.fullmatch(plain(text))) and not re.search("[;|]", text):
        return [count.strip() + counts[2] for count in counts[1].split("/")]
    return [layer.strip() for layer in _LAYER_BREAK.split(text[:4000]) if not means_no_bars(layer)]


def means_no_bars(text: str) -> bool:
    """Whether a text is empty, or says that there are no bars."""
    return plain(text).lower() in NO_BARS


def names_bars(text: str) -> bool:
    """Whether bars are named anywhere in a text, in the notation of any code."""
    return bool(_BARS_ANYWHERE.search(_DIAMETER_SIGNS.sub("ø", plain(text[:2000]).lower())))


def names_area(text: str) -> bool:
    """Whether a text gives an area of steel, such as 1200 mm², in place of bars."""
    return bool(re.search(r"(mm|cm|in)\^?2", plain(text).lower()))


def names_face(text: str, face: str) -> bool:
    """Whether a word after the bars puts them at the "top" or "bottom" `face`, as SUP. does in 4-25M SUP."""
    return bool(re.search(rf" \(?(?:{_FACE_WORDS[face]})\b", text.lower()))


def without_runs(text: str) -> str:
    """Stirrups such as "Ø10: 1@50, 5@100, rest@200", at the spacing of the rest throughout. That is on the safe side.

    Any other text is unchanged. If the text has no size, only the spacing is returned.
    """
    runs = _RUNS.fullmatch(text)
    if not runs:
        return text
    spacings = [float(figure) for figure in re.findall(r"@ ?(\d+(?:\.\d+)?)", text)]
    if not spacings or spacings[-1] < max(spacings):
        return text
    return f"{runs[1]}@{runs[2]}" if runs[1] else runs[2]


def _split_legs(text: str) -> tuple[int | None, str]:
    """The number of legs that stands before stirrups, as in 4L-T10@150, and the rest of the text."""
    text = without_runs(plain(text[:200]))
    legs = _LEGS.match(text)
    return (int(legs[1]), text[legs.end() :]) if legs else (None, text)


def legs_in(text: str) -> int | None:
    """The number of legs that a text of stirrups names, as 4L-Ø10 does."""
    return _split_legs(text)[0]


def zones_of(text: str) -> tuple[str, str, str]:
    """Split stirrups into those at the left end, in the span and at the right end.

    T10@100/200 has 100 mm at both ends and 200 mm between. With one spacing, the three zones are the same.
    """
    match = _ZONES.fullmatch(plain(text[:200]))
    spacings = [spacing.strip() for spacing in match[2].split("/")] if match else []
    if not match or len(spacings) > 3:
        return text, text, text
    if len(spacings) == 2:
        widest = max(spacings, key=lambda spacing: amount(spacing, u.NUMBER).value)
        spacings = [spacings[0], widest, spacings[0]]
    left, span, right = (f"{match[1]}{spacing}{match[3]}" for spacing in spacings)
    return left, span, right


def stirrups_of(text: str, series: str, system: u.System) -> NamedStirrups:
    """Read the stirrups of one zone, such as Ø10@150, 4L-#4@6in or 10-150."""
    legs, rest = _split_legs(text)
    if system == "SI" and _BARE_STIRRUP_SIZE.match(rest):
        rest = f"Ø{rest}"
    if not re.search("@|/|at|-", rest):
        raise Misread(f'{quoted(text)} has no spacing: write stirrups as "Ø10@150" or "4L-#4@6in"')
    return NamedStirrups(legs, layer_of(rest, series, system))


def has_spacing(text: str) -> bool:
    """Whether a text names stirrups with their spacing, and not only their size."""
    tidy = _tidy(_split_legs(text)[1])
    return "@" in tidy or (not _ONE_BAR.fullmatch(tidy) and bool(_SPACED.match(tidy)))


def joined_stirrups(size: str, spacing: str, legs: str) -> str | None:
    """One text, such as 4L Ø10@150, from stirrups whose size, spacing and legs have a cell each.

    `spacing` or `legs` may be empty. Returns None if the cells do not fit together.
    """
    spacing = without_runs(spacing)
    if spacing and not (_SIZE_CELL.fullmatch(size) and _SPACING_CELL.fullmatch(spacing)):
        return None
    if not spacing and not has_spacing(size) and not _SIZE_CELL.fullmatch(size):
        return None
    if legs and not (re.fullmatch(r"[1-9]\d?", legs) and _split_legs(size)[0] is None):
        return None
    text = f"{size}@{spacing}" if spacing else size
    return f"{legs}L {text}" if legs else text


def size_of(value: object, series: str, system: u.System) -> Bar:
    """Read one bar's size, typed as a length or as a name. A stirrup's legs and spacings are allowed, and ignored.

    A text that means no bars gives a diameter of 0.
    """
    if not isinstance(value, str):
        return round_bar(amount(value, u.LENGTH).value)
    if _tidy(value) in NO_BARS:
        return round_bar(0.0)
    text = _split_legs(_tidy(value))[1]
    if zones := _ZONES.fullmatch(text):
        text = zones[1] + zones[2].split("/")[0].strip() + zones[3]
    if match := _ONE_BAR.fullmatch(text) or _SPACED.fullmatch(text):
        size = float(Fraction(match["size"]))
        spaced = match.re is _SPACED
        if spaced and system == "SI" and not (match["prefix"] or match["suffix"]):
            return round_bar(size)
        # 10M is a Canadian bar, and 0.01 m is a length.
        is_canadian = match["suffix"] == "m" and size >= 10
        if match["prefix"] or match["sign"] or spaced or is_canadian or match["suffix"] == "mm":
            return _bar(match, series, system, small=True)
    if re.match(r"\d\d? ?[øthyrd#]+ ?\d", text):
        raise Misread(f'{quoted(value)} may count stirrups or legs: write them as "Ø10@150" or "4L-Ø10@150"')
    return round_bar(amount(value, u.LENGTH).value)
