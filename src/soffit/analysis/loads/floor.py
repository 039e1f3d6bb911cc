"""Loads over a whole span: line loads, pressures over a tributary width or through two-way panels, and self-weight."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...mechanics.loading import RAMP, Loading, Term
from ...model import units as u
from ...model.batch import Array, Mask
from ...model.formula import Area, Length, LineLoad, Stress, UnitWeight, formula, part, total
from ..member.beam import Beam

US_UNIT_WEIGHT = 150 * u.UNIT_WEIGHT.us.size


@formula("w_sw", u.LINE_LOAD)
def self_weight(gamma: UnitWeight, A_g: Area) -> Array:
    """Self-weight."""
    return gamma * A_g


@formula("w", u.LINE_LOAD)
def line_load(q: Stress, b_t: Length) -> Array:
    """Pressure over the tributary width."""
    return q * b_t


@formula("w", u.LINE_LOAD)
def summed_load(w_i: LineLoad) -> Array:
    """Sum of the parts."""
    return total(w_i)


@formula("w_peak", u.LINE_LOAD)
def panel_load(q: Stress, a_i: Length) -> Array:
    """Peak of the load from the panels."""
    return q * total(a_i)


class Spread(NamedTuple):
    """A load over a whole span: a uniform line load in N/mm, and a pressure in MPa that arrives through the panels."""

    line: Array
    pressure: Array


class Floor:
    """The part of the floor that each span carries."""

    def __init__(self, beam: Beam) -> None:
        self.beam = beam
        self.batch = batch = beam.batch
        self.log = beam.log
        self.zero = batch.full(0)
        # The tributary width, over which pressures act where there are no panels.
        outline = beam.outline
        self.width = outline.b if batch.choices.is_slab else batch.get("loads.tributary_width", outline.slab_width)
        (panel_widths,) = batch.items("loads.panels", "width")
        # The number of sides on which each span has a two-way panel.
        self.sides = (panel_widths > 0).sum(axis=0)
        self.panelled: Mask = self.sides > 0
        # How far the beam's share reaches into each panel, as (panels, rows). Lines at 45° from the panel's corners
        # bound a triangle or a trapezoid. An overhang has no far corners, so it takes half of the width.
        self.reach = np.where(beam.layout.cantilever, panel_widths, np.minimum(panel_widths, beam.layout.length)) / 2
        has_pressures = batch.by_span([bool(span.loads.pressures) for span in batch.choices.spans])
        if batch.has("section.spacing") and has_pressures.any():
            self.log.assume(
                lambda row: f"The tributary width is {self.log.show(self.width[row], u.SPAN)}, from the beam spacing.",
                has_pressures & np.isnan(batch["loads.tributary_width"]) & ~self.panelled,
            )
        self.log.assume("Pressures reach the beam from its two-way panels by lines at 45°.", self.panelled)

    @cached_property
    def _unit_pressure(self) -> Loading:
        """The loading that a pressure of 1 MPa on the panels puts on the span."""
        cantilever = self.beam.layout.cantilever
        length = self.beam.layout.length
        slope = np.where(cantilever, 0.0, 1.0)
        terms = []
        for reach in self.reach:
            terms += [Term(RAMP, slope, self.zero), Term(RAMP, -slope, reach), Term(RAMP, -slope, length - reach)]
        return Loading(np.where(cantilever, self.reach.sum(axis=0), 0), tuple(terms))

    def loading(self, spread: Spread) -> Loading:
        """The loading along the span that a spread load gives."""
        if not self.panelled.any():
            return Loading(spread.line)
        return Loading(spread.line) + self._unit_pressure.scaled(spread.pressure)

    def parts(self, name: str) -> list[str]:
        """The keys of the named parts of the "dead" or "live" load, such as dead.finishes."""
        keys = (named.key for span in self.batch.choices.spans for named in span.loads.parts)
        return list(dict.fromkeys(key for key in keys if key.startswith(f"{name}.")))

    def load(self, name: str, symbol: str = "w", only: Sequence[str] | None = None) -> Spread:
        """A load such as "dead" or "snow", with all its named parts; or with `only`, just the parts with those keys."""
        title = f"{name.replace('_', ' ').capitalize()} load"
        keys = self.parts(name) if only is None else only
        spreads = [
            self._spread(key, self.batch.part(key), f"{symbol}{number}", f"{title}, {key.partition('.')[2]}")
            for number, key in enumerate(keys, 1)
        ]
        if only is None:
            spreads.append(self._spread(name, self.batch.get(f"loads.{name}", 0), symbol, title))
        if not keys:
            return spreads[0] if spreads else Spread(self.zero, self.zero)
        lines, pressures = np.array(spreads).swapaxes(0, 1)
        return Spread(summed_load.named(symbol, f"{title}, sum of its parts")(lines), pressures.sum(axis=0))

    def _spread(self, key: str, load: Array, symbol: str, title: str) -> Spread:
        """One key's load, which on each span was given either as a line load or as a pressure."""
        is_pressure = [key in span.loads.pressures for span in self.batch.choices.spans]
        if not any(is_pressure):
            return Spread(load, self.zero)
        rows = self.batch.by_span(is_pressure)
        with part(rows=rows & ~self.panelled):
            line = line_load.named(symbol, f"{title}, over the tributary width")(load, self.width)
        if not self.panelled.any():
            return Spread(line if all(is_pressure) else np.where(rows, line, load), self.zero)
        on_panels = rows & self.panelled
        with part(rows=on_panels):
            panel_load.named(f"{symbol},peak", f"{title}, at its peak from the panels")(load, self.reach)
        return Spread(np.select([on_panels, rows], [0, line], load), np.where(on_panels, load, 0))

    @cached_property
    def unit_weight(self) -> Array:
        """The concrete's unit weight in N/mm³: from its density if that is given, or else the usual value."""
        batch = self.batch
        if batch.has("concrete.density"):
            return batch["concrete.density"] * (u.GRAVITY * 1e-9)
        return batch.full(self.beam.code.unit_weight if batch.choices.units == "SI" else US_UNIT_WEIGHT)

    @cached_property
    def weighed(self) -> Mask:
        """The spans whose self-weight is added to the dead load."""
        return self.batch.by_span([span.loads.self_weight for span in self.batch.choices.spans])

    def own_weight(self) -> Spread:
        """The self-weight. A T- or L-beam carries its slab over the same width, or panels, as its pressures."""
        log = self.log
        outline = self.beam.outline
        # Given moments already include self-weight, so nothing is said about it then.
        from_loads = not self.batch.choices.has_moments
        log.assume("Self-weight is not added: the dead load must include it.", ~self.weighed & from_loads)
        if not self.weighed.any():
            return Spread(self.zero, self.zero)
        has_slab = outline.top.is_slab
        slab_from_panels = has_slab & self.panelled
        width = np.where(has_slab, np.maximum(outline.slab_width, self.width), outline.slab_width)
        # Each panel already brings the slab over its half of the web.
        width = np.where(slab_from_panels, outline.b * (1 - self.sides / 2), width)
        line = self_weight(self.unit_weight, np.where(self.weighed, outline.area(width), 0))
        pressure = np.where(self.weighed & slab_from_panels, self.unit_weight * outline.top.thickness, 0)

        def text(row: int) -> str:
            flange = ""
            if pressure[row]:
                flange = f", with the slab's {log.show(pressure[row], u.PRESSURE)} from the panels,"
            elif outline.top.thickness[row]:
                flange = f", with the flange over {log.show(width[row], u.LENGTH)},"
            amount = f"{log.show(line[row], u.LINE_LOAD)} at {log.show(self.unit_weight[row], u.UNIT_WEIGHT)}"
            return f"Self-weight of {amount}{flange} is added to the dead load."

        log.assume(text, self.weighed & from_loads)
        carries_a_floor = self.panelled | (self.width > outline.slab_width)
        log.assume(
            "The weight of the slab beside the beam is not added: the dead load must include it.",
            self.weighed & from_loads & carries_a_floor & ~has_slab,
        )
        return Spread(line, pressure)
