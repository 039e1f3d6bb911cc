"""Closer stirrups, or more legs, of the same size."""

import numpy as np

from ..model import units as u
from ..model.member import STIRRUPS, Layer, Stirrups
from .changes import STEEL_DENSITY, Change, Ladder, Mender

SPACINGS = {"SI": np.arange(75.0, 601, 25), "US": np.arange(3, 25) * u.INCH}
LEGS = (2, 3, 4, 6)


class Restirruping(Mender):
    def ladder(self) -> Ladder:
        faces = [(name, getattr(span.bars, name)) for span in self.member.spans for name in STIRRUPS]
        if not self.analysis or not any(face.layers for _, face in faces):
            return Ladder([], "there are no stirrups along a span to change")
        # One key may give the supports and the span different spacings, and then needs two.
        own = {face.key: face.layers[0] for name, face in faces if face.layers and name == "stirrups"}
        ends = {
            f"bars.{name.partition('_')[0]}.stirrups" if face.key in own else face.key: face.layers[0]
            for name, face in faces
            if face.layers and face.layers[0] != own.get(face.key)
        }
        if len(self.member.spans) > 1 and (split := ends.keys() - {face.key for _, face in faces}):
            ends["bars.support.stirrups"] = min((ends.pop(key) for key in split), key=lambda each: each.spacing or 0)
        changes = {}
        for legs in LEGS:
            for spacing in SPACINGS[self.system].tolist():
                for changed in (ends, own | ends):
                    new = {
                        key: _at_least(layer, legs, spacing) if key in changed else layer
                        for key, layer in (own | ends).items()
                    }
                    added = [(_density(new[key]) - _density(layer)) / len(new) for key, layer in (own | ends).items()]
                    mass = sum(added) * float((self.length * (self.beam.outline.h + self.beam.outline.b)).sum())
                    if mass > 0:
                        changes[repr(new)] = Change(
                            faces={key: (each,) for key, each in new.items()}, steel=mass * STEEL_DENSITY
                        )
        reach = f"{LEGS[-1]} legs at {self.beam.log.show(SPACINGS[self.system][0], u.LENGTH)}"
        return Ladder(sorted(changes.values(), key=lambda change: change.mass), reach)


def _density(layer: Layer) -> float:
    return sum(count * bar.area for count, bar in layer.bars) / (layer.spacing or 1)


def _at_least(layer: Layer, legs: float, spacing: float) -> Layer:
    assert isinstance(layer, Stirrups)
    legs, bar = max(legs, layer.legs or 2), max((bar for _, bar in layer.bars), key=lambda bar: bar.area)
    return Stirrups(bars=((legs, bar),), legs=legs, spacing=min(spacing, layer.spacing or spacing))
