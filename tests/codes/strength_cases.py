"""A simple span whose factored shear, steel and stirrups are given as plain numbers, and hand formulas for it.

Numbers are in N, mm and MPa. With `us=True` they are in lb, in and psi, and so are the results.
"""

import re
from math import pi, sqrt
from types import SimpleNamespace

import pytest

import soffit

LBF = 4.4482216152605
TO_SI = {"kN": 1e3, "kN·m": 1e6, "mm": 1, "mm²": 1, "mm²/mm": 1, "": 1}
TO_US = {"kN": 1e3 / LBF, "kN·m": 1e6 / LBF / 25.4, "mm": 1 / 25.4, "mm²": 1 / 25.4**2, "mm²/mm": 1 / 25.4, "": 1}
SI = {"fc": 30, "fy": 400, "b": 300, "h": 600, "d": 540, "As": 1500, "Vu": 1000}
US = {"fc": 4000, "fy": 60_000, "b": 12, "h": 24, "d": 21, "As": 2, "Vu": 200}
LENGTHS = ("b", "h", "bf", "hf", "aggregate")
STRESSES = ("fc", "fy", "fyt")
# Each class of concrete, with its λ.
LAMBDAS = [
    ({}, 1),
    ({"lightweight": "sand-lightweight", "density": "1800 kg/m3"}, 0.85),
    ({"lightweight": "all-lightweight", "density": "1600 kg/m3"}, 0.75),
]
ALL_LIGHTWEIGHT = LAMBDAS[2][0]
# Factors that put a value just below a limit and just above it, with whether it is above.
EITHER_SIDE = [(0.999, False), (1.001, True)]


def close(expected):
    return pytest.approx(expected, rel=1e-6)


class Case:
    """A checked member with one dead load, which causes the factored shear `Vu` all along it.

    The load is at the middle of a simple span of 10 h, so Mu = 5 h Vu, or at the tip of a cantilever of 5 h.
    `As` is the tension steel at the depth `d`, and `av` is Av/s. Other keys are those of a member.
    """

    def __init__(self, code, us=False, **changes):
        given = (US if us else SI) | changes
        length, stress, force = ("in", "psi", "lbf") if us else ("mm", "MPa", "N")
        self.factors = TO_US if us else TO_SI
        h, d, area, av = given["h"], given.pop("d"), given.pop("As"), given.pop("av", 0)
        dead = given.pop("Vu") / (1.35 if code == "EC2" else 1.4)
        is_cantilever = given.get("supports") == "cantilever"
        keys = {"code": code, "supports": "simple", "cover": "20 mm", "stirrup": "10 mm", "self_weight": False}
        keys["strength.governs"] = True
        keys["span"] = f"{(5 if is_cantilever else 10) * h} {length}"
        keys["point"] = [{"at": f"{5 * h} {length}", "dead": f"{dead if is_cantilever else 2 * dead:.9f} {force}"}]
        keys["top" if is_cantilever else "bottom"] = {"area": f"{area} {length}2", "d": f"{d} {length}"}
        if av:
            diameter = sqrt(av * (25.4 if us else 1) * 200 * 2 / pi)
            keys["stirrups"] = {"diameter": f"{diameter} mm", "spacing": "200 mm"}
        for key, value in given.items():
            unit = length if key in LENGTHS else stress if key in STRESSES else None
            keys[key] = f"{value} {unit}" if unit else value
        self.member = soffit.Member(keys)
        self.result = soffit.check(self.member, estimate=False)

    def __getitem__(self, id):
        """The first check with this id, or with this id and section, in the units of the case."""
        id, section = (id, None) if isinstance(id, str) else id
        check = next(c for c in self.result.checks() if c.id == id and section in (None, c.section))
        value, limit = (None if x is None else x * self.factors[check.unit] for x in (check.value, check.limit))
        return SimpleNamespace(value=value, limit=limit, status=check.status, clause=check.clause, note=check.note)

    def has(self, id):
        return any(check.id == id for check in self.result.checks())

    @property
    def asks_for_stirrups(self):
        return self["shear"].status == "not checked"

    @property
    def proposed_spacing(self):
        return float(re.search(r"@(\d+)", self["shear"].note)[1])

    @property
    def working(self):
        """The calculation report."""
        return soffit.report(self.member, format="html").decode()


def slab(code, h=200, us=False, **changes):
    """A strip of 1000 mm or 12 in, with no stirrups."""
    bars = {"bottom": "#4@6in" if us else "Ø12@150"} if "As" not in changes else {}
    return Case(code, us, **{"member": "slab", "b": 12 if us else 1000, "h": h, "stirrup": None} | bars | changes)


def yielded(force, stress, depth_factor, b=300, d=540):
    """The neutral axis depth and the moment of a rectangle whose bars yield with this force."""
    a = force / (stress * b)
    return a / depth_factor, force * (d - a / 2)


def elastic(stiffness, strain, stress, depth_factor, b=300, d=540):
    """The same for bars that do not yield, whose stiffness is As Es: k c² = As Es εcu (d − c)."""
    k, t = stress * depth_factor * b, stiffness * strain
    c = (sqrt(t**2 + 4 * k * t * d) - t) / (2 * k)
    return c, k * c * (d - depth_factor * c / 2)
