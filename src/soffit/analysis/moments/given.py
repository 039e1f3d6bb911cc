"""Moments from the user's own analysis of one span: at the ends and midspan, or at any stations."""

from functools import cached_property

import numpy as np

from ...mechanics.bending import Diagram, analyse, through
from ...mechanics.fitting import through_stations
from ...mechanics.frame import Pair
from ...mechanics.loading import Loading
from ...model.batch import Array, Mask
from ..loads.service import ServiceLoads
from ..member.beam import Beam
from .at_faces import SupportMoments
from .given_envelope import GivenEnvelope
from .source import MomentSource


class GivenMoments(MomentSource):
    """Diagrams that pass through the given moments. Those are (stations, rows); without stations, (3, rows)."""

    origin = "from given moments"

    def __init__(self, beam: Beam, loads: ServiceLoads) -> None:
        batch = beam.batch
        super().__init__(beam, loads, batch.choices.ends if "free" in batch.choices.ends else ("pin", "pin"))
        self.typed_stations = batch.series("moments.at") if batch.choices.moments.at else None
        self.stations = self._with_unloaded_ends(self.typed_stations)
        # The key that an error about the moments names.
        self.key = "moments.total" if batch.has("moments.total") else "moments.dead"
        if batch.has("moments.total"):
            # A total is split in the ratio of the loads.
            dead_part = self.statical(loads.dead)
            live_part = self.statical(loads.live)
            dead = self._at_stations("total") * dead_part / (dead_part + live_part)
            live = self._at_stations("total") * live_part / (dead_part + live_part)
        else:
            dead = self._at_stations("dead")
            live = self._at_stations("live")
        self._dead = self._through(loads.dead, dead, self.shears("dead"))
        self._live = self._through(loads.live, live, self.shears("live"))
        self.whole = dead + live
        if batch.choices.moments.factored_max:
            self.envelope = GivenEnvelope(batch, self.frame)
        shape = "has the shape that the loads give"
        if batch.choices.moments.dead_shear:
            shape = "follows the given shears, and any point loads"
        beam.log.assume(f"The moments are the user's, with self-weight included. Between them, the diagram {shape}.")

    def values(self, case: str) -> Array:
        """The "dead", "live" or "total" moments as they were typed; zeros if that case was not given."""
        batch = self.beam.batch
        if not batch.has(f"moments.{case}"):
            return np.zeros((len(batch.choices.moments.at) or 3, batch.rows))
        if batch.choices.moments.at:
            return batch.series(f"moments.{case}.along")
        return np.array([batch[f"moments.{case}.{at}"] for at in ("left", "mid", "right")])

    def _with_unloaded_ends(self, x: Array | None) -> Array | None:
        """The stations, with one added at each end that is known to have no moment.

        That is a free end, or a simple support unless the station beside it hogs. Other ends repeat their last station.
        """
        choices = self.beam.batch.choices
        has_shears = choices.moments.dead_shear or choices.moments.live_shear
        if x is None or has_shears or choices.supports not in ("simple", "cantilever"):
            return x
        whole = self.values("total") + self.values("dead") + self.values("live")
        left_end, right_end = choices.ends
        left_is_zero = (left_end == "free") | ((left_end == "pin") & (whole[0] >= 0))
        right_is_zero = (right_end == "free") | ((right_end == "pin") & (whole[-1] >= 0))
        first = np.where(left_is_zero, 0, x[:1])
        last = np.where(right_is_zero, np.maximum(self.length, x[-1]), x[-1:])
        return np.concatenate([first, x, last])

    def _at_stations(self, case: str) -> Array:
        """A case's moments at `stations`, which may have the two ends added."""
        values = self.values(case)
        x = self.stations
        if x is None or len(x) == len(values):
            return values
        first = np.where(x[0] == x[1], values[:1], 0)
        last = np.where(x[-1] == x[-2], values[-1:], 0)
        return np.concatenate([first, values, last])

    def dead(self) -> Diagram:
        """The diagram through the given dead moments."""
        return self._dead

    def live(self, cases: Array | None = None) -> Diagram:
        """The diagram through the given live moments."""
        return self._live.scaled(cases)

    def late(self) -> Diagram:
        """The dead load after the partitions.

        Where that is a fraction of the dead load, that fraction of its moments.
        """
        late = self.loads.late
        assert late
        if not late.share.any():
            return super().late()
        of_dead = self._dead.scaled(late.share[None]).plus(self.weight().scaled(-late.less_weight[None]))
        return of_dead.plus(self.under(late.rest))

    def weight(self) -> Diagram:
        """The self-weight, but no more than the given dead moments have room for."""
        room = np.clip(self.statical_of(self._dead) / self.statical(self.loads.weight), 0, 1)
        return super().weight().scaled(np.nan_to_num(room)[None])

    def under(self, loading: Loading, cases: Array | None = None) -> Diagram:
        """The diagram of a loading that has no given moments.

        Each end takes the same fraction of the free moment as it does under the given moments, up to full fixity.
        """
        if self.frame.overhang.any():
            return analyse(self.frame, loading, cases)
        left, right = np.where(self.free > 0, np.clip(-self.whole[[0, -1]] / self.free, 0, 1), 0)
        moment = -self.statical(loading)[None] / np.maximum(0.75 * (left + right), 1)
        return Diagram(self.frame, loading, np.ones_like(moment), left * moment, right * moment).scaled(cases)

    def _typical(self, x: Array) -> Array:
        return self._dead.moment(x)[0] + self._live.moment(x)[0]

    @property
    def marks(self) -> list[Array]:
        """The marks of the loads, and both sides of each station, since the moment may step there."""
        if self.stations is None:
            return self.loads.marks
        return [*self.loads.marks, self.stations, np.minimum(self.stations + 1e-7 * self.length, self.length)]

    @cached_property
    def covers_clear_span(self) -> Mask:
        """Whether the clear span is known, and the stations run over all of it."""
        assert self.stations is not None
        covered = self.stations[-1] - self.stations[0]
        return (covered >= 0.999 * self.beam.layout.clear) & self.beam.supports.has_faces

    @cached_property
    def _is_face_to_face(self) -> Mask:
        """Whether the stations cover just the clear span.

        They then end at the faces, wherever they are measured from.
        """
        assert self.stations is not None
        covered = self.stations[-1] - self.stations[0]
        return self.covers_clear_span & (covered <= 1.01 * self.beam.layout.clear)

    @cached_property
    def _extent(self) -> Pair:
        """The positions between which the moments are known: the outermost stations, or the faces if further apart."""
        assert self.stations is not None
        supports = self.beam.supports
        left, right = super().faces
        # A clear span alone does not say where each face is, so stations that cover it are taken to end at the faces.
        to_faces = supports.has_faces & (~self.covers_clear_span | np.isfinite(supports.width).any(axis=0))
        to_faces &= ~self._is_face_to_face
        first = self.stations[0]
        last = self.stations[-1]
        return np.where(to_faces, np.minimum(first, left), first), np.where(to_faces, np.maximum(last, right), last)

    @cached_property
    def at_supports(self) -> SupportMoments:
        """Stations that stop short of a support's centre end at its face. The moment there is used as given."""
        rule = SupportMoments(self.beam)
        if self.stations is not None:
            first, last = self._extent
            rule.at_face &= (np.array([first, self.length - last]) < 1) & ~self._is_face_to_face
        return rule

    @property
    def faces(self) -> Pair:
        """With stations, the faces are where the known moments end, unless the stations run on into the supports."""
        if self.stations is None:
            return super().faces
        has_face = self.at_supports.at_face | (np.isfinite(self.beam.supports.width) & ~self._is_face_to_face)
        left, right = np.where(has_face, super().faces, self._extent)
        return left, right

    def checked_at(self, x: Array) -> Array:
        """With stations, no section is checked beyond the known moments."""
        return self.read_at(super().checked_at(x))

    def read_at(self, x: Array) -> Array:
        """With stations, a position beyond the known moments is read where they end."""
        return x if self.stations is None else np.clip(x, *self._extent)

    @property
    def root_is_right(self) -> bool:
        """For a cantilever, whether its root is at the right end."""
        return self.frame.ends[0] == "free"

    def statical(self, loading: Loading) -> Array:
        """The moment that statics fixes for a loading: the free moment at midspan, or a cantilever's root moment."""
        if self.frame.overhang.any():
            about_left, about_right = loading.about_ends(self.length)
            return about_right if self.root_is_right else about_left
        return loading.free_moment(self.length, self.length / 2)

    def statical_of(self, diagram: Diagram) -> Array:
        """The moment that `statical` gives, read from a diagram."""
        if self.frame.overhang.any():
            return -(diagram.right if self.root_is_right else diagram.left)[0]
        return diagram.share[0] * self.statical(diagram.loading)

    @cached_property
    def free(self) -> Array:
        """The statical moment of the given dead and live moments together."""
        return self.statical_of(self._dead) + self.statical_of(self._live)

    def shears(self, case: str) -> Array | None:
        """The "dead" or "live" shears at the stations, positive where the moment rises; None if they are not given.

        Programs differ in the sign of shear, so the sign is found from the moments.
        """
        if not getattr(self.beam.batch.choices.moments, f"{case}_shear"):
            return None
        shears = self.beam.batch.series(f"moments.{case}_shear")
        agreement = (np.diff(self.values(case), axis=0) * (shears[:-1] + shears[1:])).sum(axis=0)
        # Where the moments do not settle it, the shear is taken to fall along the span, as it does under gravity.
        tie_break = 1e-6 * self.length * (shears[0] - shears[-1]) * np.abs(shears[0])
        return np.where(agreement + tie_break < 0, -shears, shears)

    def _through(self, loading: Loading, values: Array, shears: Array | None) -> Diagram:
        if self.stations is not None:
            return through_stations(self.frame, loading, self.stations, values, shears)
        left, mid, right = values
        if self.frame.overhang.any():
            # Without a midspan moment, the load's own diagram is scaled to the root moment.
            root = self.statical(loading)
            mid_over_root = np.where(root > 0, 0.5 - loading.free_moment(self.length, self.length / 2) / root, 0.25)
            mid = np.where(mid == 0, (right if self.root_is_right else left) * mid_over_root, mid)
        return through(self.frame, loading, (left, mid, right))
