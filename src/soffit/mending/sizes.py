"""A deeper or wider section, stronger concrete, or later partitions."""

import math

import numpy as np

from ..analysis.loads.floor import Floor
from ..analysis.loads.late_load import is_partitions
from ..analysis.moments.given import GivenMoments
from ..analysis.moments.source import MomentSource
from ..mechanics.loading import Loading
from ..model import units as u
from ..model.batch import Array
from ..model.member import Bar, Layer
from .changes import STEEL_DENSITY, Change, Ladder, Mender, faces_of

STRENGTHS = {
    "SI": (20, 24, 25, 28, 30, 32, 35, 40, 45, 50, 55, 60, 70),
    "US": tuple(psi * u.PSI for psi in (3000, 3500, 4000, 4500, 5000, 6000, 7000, 8000, 10_000)),
}
ADDED_WEIGHT = "dead.added_weight"
DELAYS = (7, 14, *(months * u.MONTH for months in (1, 2, 3, 4, 6, 9, 12)))


class Resizing(Mender):
    def _increases(self, size: Array) -> list[float]:
        """Up to twice the size, to round figures."""
        step = {"SI": (25.0, 10.0), "US": (u.INCH, u.INCH / 2)}[self.system][self.member.is_slab]
        largest = float(size.max())
        first = math.floor(largest / step + 1e-6) + 1
        return [steps * step - largest for steps in range(first, max(first + 8, 2 * first - 1))]

    def _grown(self, key: str, size: Array, increase: float, area: Array) -> Change:
        """A larger section, with its weight added wherever the member does not work that out for itself."""
        floor = self.analysis.envelopes.loads.floor if self.analysis else Floor(self.beam)
        weight = floor.unit_weight * area
        values = {key: (u.LENGTH, (size + increase).tolist())}
        if self.analysis:
            values |= self._heavier(floor, self.analysis.envelopes.source, weight)
        return Change(values, concrete=float((weight * self.length).sum() / u.GRAVITY))

    def _heavier(self, floor: Floor, source: MomentSource, weight: Array) -> dict[str, tuple[u.Kind, list[float]]]:
        batch, values = self.batch, {}
        if not floor.weighed.all() and (batch.has("loads.dead") or not batch.has("moments.dead")):
            if floor.parts("dead") or floor.panelled.any():
                key, load = f"loads.{ADDED_WEIGHT}", batch.part(ADDED_WEIGHT)
            else:
                key, load = "loads.dead", floor.load("dead").line
            values[key] = u.LINE_LOAD, (load + weight * ~floor.weighed).tolist()
        if isinstance(source, GivenMoments):
            name, added = "total" if batch.has("moments.total") else "dead", source.under(Loading(weight))
            x = np.outer([0, 0.5, 1], self.length) if source.typed_stations is None else source.typed_stations
            moments = source.values(name)
            # A cantilever's midspan moment may be left for its loads to give.
            unsaid = (moments == 0) & source.frame.overhang
            values[f"moments.{name}"] = (
                u.MOMENT,
                np.where(unsaid, 0, moments + added.moment(x)[0])[:, 0].round().tolist(),
            )
            if (shears := source.shears("dead")) is not None:
                values["moments.dead_shear"] = u.FORCE, (shears + added.shear(x)[0])[:, 0].tolist()
        return values

    def deeper(self) -> Ladder:
        outline, changes = self.beam.outline, []
        for increase in self._increases(outline.h):
            lowered = {
                key: tuple(x if x.d is None else x.model_copy(update={"d": x.d + increase}) for x in face.layers)
                for key, face in faces_of(self.member).items()
                if any(layer.d is not None for layer in face.layers)
            }
            change = self._grown("section.h", outline.h, increase, outline.b * increase) | Change(faces=lowered)
            changes.append(change)
            depth = outline.h + increase
            if depth.max() > 750 and not self.member.is_slab and not self.member.spans[0].bars.skin.layers:
                changes += [change | self._skin(bar, depth) for bar in self.sizes[1:3]]
        return Ladder(changes, f"a depth of {self.beam.log.show(outline.h.max() + increase, u.LENGTH)}")

    def _skin(self, bar: Bar, depth: Array) -> Change:
        spacing = 150.0 if self.system == "SI" else 6 * u.INCH
        mass = float((bar.area * depth / spacing * self.length).sum()) * STEEL_DENSITY
        return Change(faces={"bars.skin": (Layer(bars=((1, bar),), spacing=spacing),)}, steel=mass)

    def wider(self) -> Ladder:
        outline = self.beam.outline
        if self.member.is_slab:
            return Ladder([], "a wider slab strip carries more load in proportion, so widening it changes nothing")
        web = outline.h - outline.top.thickness - outline.bottom.thickness
        increases = self._increases(outline.b)
        changes = [self._grown("section.b", outline.b, increase, web * increase) for increase in increases]
        return Ladder(changes, f"a width of {self.beam.log.show(outline.b.max() + increases[-1], u.LENGTH)}")

    def stronger(self) -> Ladder:
        concrete = self.member.concrete
        if concrete.Ec is not None and concrete.fr is not None:
            return Ladder([], "Ec and fr are given, so a higher concrete strength does not change them")
        grades = [float(fc) for fc in STRENGTHS[self.system] if fc > concrete.fc * 1.01]
        if not grades:
            return Ladder([], "the concrete already has the maximum strength that Soffit proposes")
        changes = [Change({"concrete.fc": (u.STRESS, [fc])}) for fc in grades]
        return Ladder(changes, f"a strength of {self.beam.log.show(grades[-1], u.STRESS)}")

    def later(self) -> Ladder:
        if not self.analysis or not any(limit.figure == "after_attachment" for limit in self.analysis.limits.limits):
            return Ladder([], "no limit on this member depends on when the partitions are attached")
        if self.member.time.stages:
            return Ladder([], "the load stages say when the partitions are attached")
        dead_after = self.member.deflection.dead_after or self.member.deflection.dead_after_share is not None
        if not (dead_after or any(map(is_partitions, self.analysis.envelopes.loads.floor.parts("dead")))):
            return Ladder([], "the weight of the partitions is not known: give it as deflection.dead_after")
        now, end = self.member.deflection.attached_after or 0, float(self.beam.duration[0])
        delays = [float(days) for days in DELAYS if now < days <= end / 2]
        if not delays:
            return Ladder([], "the partitions are already attached at the latest time that Soffit proposes")
        changes = [Change({"deflection.attached_after": (u.AGE, [days])}) for days in delays]
        return Ladder(changes, f"a delay of {u.show_age(delays[-1])}")
