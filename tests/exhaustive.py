"""An exhaustive search for the bars of a simple span. It shares nothing with the design but the check itself."""

import math
from itertools import product

import soffit
from soffit.engine.batches import calculate_all
from soffit.reading.member.file import data_of

SIZES = (12, 16, 20, 25, 32)
DENSITY = 7850e-9


def area(name):
    """The area in mm² of bars that are written as 3Ø20, 2Ø20+1Ø16, or a list of such layers."""
    groups = "+".join([name] if isinstance(name, str) else name).split("+")
    return sum(int(count) * math.pi / 4 * float(size) ** 2 for count, size in (group.split("Ø") for group in groups))


def stirrup_mass(size, spacing, span, b, h, cover):
    return math.pi / 4 * size**2 * (2 * (b + h) - 8 * cover) * span / spacing * DENSITY


def faces(b, cover, layers):
    for size in SIZES:
        across = int((b - 2 * cover - 20 + max(size, 25)) / (size + max(size, 25)))
        yield from (f"{count}Ø{size}" for count in range(2, across + 1))
        if layers > 1 and across > 1:
            yield from ([f"{across}Ø{size}", f"{count}Ø{size}"] for count in range(2, across + 1))


def least_steel(keys, span, b, h, cover, ceiling):
    """The mass in kg and the keys of the lightest bars that pass. If none is below the `ceiling`, that and None."""
    candidates = []
    for bottom, top, spacing in product(faces(b, cover, 2), faces(b, cover, 1), range(100, max(301, h // 2), 25)):
        mass = (area(bottom) + area(top)) * span * DENSITY + stirrup_mass(10, spacing, span, b, h, cover)
        if mass < ceiling:
            candidates.append((mass, {"bottom": bottom, "top": top, "stirrups": f"Ø10@{spacing}"}))
    start = soffit.Member(keys | {"lengths": "drawn", "strength.governs": True})
    members = [data_of(start.replace(bars)) for _, bars in candidates]
    passing = [
        candidates[index]
        for indices, calculation in calculate_all(members, estimate=False)
        for index, status in zip(indices, calculation.status, strict=True)
        if status == 0
    ]
    return min(passing, key=lambda candidate: candidate[0], default=(ceiling, None))
