"""More bars, larger bars, or more and smaller ones."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from operator import attrgetter

import numpy as np

from ..analysis.reinforcement.bars import place_bars
from ..analysis.reinforcement.curtailment import FaceBars, Zone
from ..analysis.sections.critical import CriticalSection
from ..model import units as u
from ..model.ledger import Ledger
from ..model.member import Bar, Face, Layer
from .changes import STEEL_DENSITY, Change, Ladder, Mender

# For weighing them, bars over a support run this share of the span.
SUPPORT_LENGTH = 0.3
MOST_STEEL = 0.04
MOST_LAYERS = 3
_DIAMETER = attrgetter("diameter")


@dataclass(frozen=True)
class _Bars:
    """The bars under one key, and their room in the narrowest section where they lie.

    `bar` is the largest, and `outer` the largest of the first layer.
    """

    face: Face
    area: float
    count: float
    bar: Bar | None
    outer: Bar | None
    centre: float
    depth: float
    h: float
    width: float
    length: float


class Rebarring(Mender):
    def ladder(self, tension: bool, smaller: bool) -> Ladder:
        groups = self._groups(tension)
        if smaller and not any(bars.bar for group in groups for bars in group):
            return Ladder([], "the bars are given by area, so their size is not known")
        most = 150 if len(groups) == 1 else 16
        ladders = [[Change(), *self._together(group, smaller, most)] for group in groups]
        changes = [first | rest[0] if rest else first for first, *rest in product(*ladders)][1:]
        if not changes:
            return Ladder(
                [],
                "no additional bars of this kind fit the section"
                if not smaller
                else "a larger number of smaller bars does not fit the section",
            )
        reach = "the smallest bars that fit" if smaller else f"the maximum steel that fits, or {MOST_STEEL:.0%} steel"
        return Ladder(sorted(changes, key=lambda change: change.mass), reach)

    def _groups(self, tension: bool) -> list[list[_Bars]]:
        """The faces to change: those in the spans, and those over the supports."""
        groups: dict[bool, dict[str, _Bars]] = {True: {}, False: {}}
        for section in self.sections.values():
            for row in np.flatnonzero(section.rows):
                # Compression steel counts at midspan, or at a cantilever's root.
                if tension or section.sagging or self.beam.layout.cantilever[row]:
                    found, group = self._bars(section, int(row), tension), groups[section.sagging]
                    if other := group.get(found.face.key):
                        found = replace(min(found, other, key=lambda b: b.width), length=found.length + other.length)
                    group[found.face.key] = found
        return [list(group.values()) for group in groups.values() if group]

    def _bars(self, section: CriticalSection, row: int, tension: bool) -> _Bars:
        there = (section.tension if tension else section.compression).face
        # Extra bars stay as they are, and those that they are added to change.
        face = self.batch.face(name := there.name(row), row)
        with np.errstate(all="ignore"):
            own = FaceBars(self.batch, there.side, self.batch.layers(name), Zone.SPAN)
            placed = place_bars(replace(self.beam, log=Ledger(self.batch)), own, section.rows)
        sizes = [bar for layer in face.layers for _, bar in layer.bars]
        h, span = float(self.beam.outline.h[row]), float(self.length[row])
        centre = float(placed.outer(placed.centre)[row] if face.layers else section.face.dc[row])
        whole = name in ("top", "bottom") or self.beam.layout.cantilever[row]
        return _Bars(
            face,
            float(placed.total_area[row]),
            float(np.nansum(placed.count[:, row])),
            max(sizes, key=_DIAMETER, default=None),
            max((bar for layer in face.layers[:1] for _, bar in layer.bars), key=_DIAMETER, default=None),
            centre,
            h - float(placed.centroid[row]) if face.layers else 0.0,
            h,
            float(section.face.width[row] if tension else self.beam.outline.b[row]),
            span * (1 if whole else SUPPORT_LENGTH),
        )

    def _together(self, group: list[_Bars], smaller: bool, most: int) -> list[Change]:
        """Changes to a group's faces, which climb their own options in step."""
        options = [sorted(self._options(bars, smaller), key=lambda change: change.steel) for bars in group]
        options = [each for each in options if each]
        longest = max(map(len, options), default=0)
        # Closer together at the light end, where the answer most often lies.
        places = np.linspace(0, 1, longest) if longest <= most else np.linspace(0, 1, most) ** 1.6
        changes = []
        for place in places:
            change = Change()
            for each in options:
                change |= each[round(place * (len(each) - 1))]
            changes.append(change)
        return changes

    def _options(self, bars: _Bars, smaller: bool) -> Iterator[Change]:
        now = bars.bar.diameter if bars.bar else 0.0
        sizes = sorted({*self.sizes, *([bars.bar] if bars.bar else [])}, key=_DIAMETER)
        first = bars.face.layers[0] if bars.face.layers else None
        spaced = self.member.is_slab or (first is not None and first.spacing is not None)
        by_cover = self.member.spans[0].section.cover is not None and (first is None or (first.d or first.dc) is None)
        for bar in sizes:
            if (bar.diameter < now - 1e-6) != smaller:
                continue
            for layers, count, depth in (self._spaced if spaced else self._counted)(bars, bar, by_cover):
                area = count * bar.area
                more = count > bars.count + 1e-6 if smaller else count >= bars.count - 1e-6 and area > 1.001 * bars.area
                as_strong = area >= bars.area and area * depth >= bars.area * bars.depth
                if (
                    more
                    and as_strong
                    and area <= min(MOST_STEEL * bars.width * bars.h, 1.5 * bars.area if smaller else 1e9)
                ):
                    if not by_cover:
                        layers = (
                            layers[0].model_copy(update={"dc": round(self._centre(bars, bar, by_cover)[1], 6)}),
                            *layers[1:],
                        )
                    yield Change(faces={bars.face.key: layers}, steel=(area - bars.area) * bars.length * STEEL_DENSITY)

    def _gap(self, bar: Bar) -> float:
        return float(self.beam.code.detailing.bar_gap(self.beam.batch, bar.diameter)[0])

    def _centre(self, bars: _Bars, bar: Bar, by_cover: bool) -> tuple[float, float]:
        """The side cover, and the depth of the first layer's centre. A larger bar keeps the clear cover."""
        section = self.member.spans[0].section
        centre = bars.centre + (max(bar.diameter - bars.outer.diameter, 0) / 2 if bars.outer else 0)
        side = centre - bar.diameter / 2 if section.cover is None else section.cover + section.stirrup
        return side, side + bar.diameter / 2 if by_cover else centre

    def _spaced(self, bars: _Bars, bar: Bar, by_cover: bool) -> Iterator[tuple[tuple[Layer, ...], float, float]]:
        spacings = range(75, 301, 25) if self.system == "SI" else [inches * u.INCH for inches in range(3, 13)]
        for spacing in spacings:
            if spacing >= bar.diameter + self._gap(bar) and bar.diameter <= bars.h / 7:
                layer = Layer(bars=((1, bar),), spacing=spacing)
                yield (layer,), bars.width / spacing, bars.h - self._centre(bars, bar, by_cover)[1]

    def _counted(self, bars: _Bars, bar: Bar, by_cover: bool) -> Iterator[tuple[tuple[Layer, ...], float, float]]:
        gap, (side, centre) = self._gap(bar), self._centre(bars, bar, by_cover)
        across = min(int((bars.width - 2 * side + gap) / (bar.diameter + gap) + 1e-9), 60)
        pitch = bar.diameter + (self.member.spans[0].section.layer_gap or self.beam.code.layer_gap(self.system))
        for count in range(2, across * MOST_LAYERS + 1):
            rows = [min(across, count - done) for done in range(0, count, across)]
            if len(rows) > 1 and rows[-1] == 1:
                rows[-2:] = rows[-2] - 1, 2
            offset = sum(n * k * pitch for k, n in enumerate(rows)) / count
            if min(rows) >= 2 and centre + (len(rows) - 1) * pitch < bars.h / 3:
                yield tuple(Layer(bars=((n, bar),)) for n in rows), count, bars.h - centre - offset
