"""Factored load combinations.

A combination is a list of terms that are added. A term maps load symbols to their factors, and where it has several
loads, the worst one acts: [{"D": 1.2}, {"Lr": 0.5, "S": 0.5}] is 1.2D + 0.5(Lr or S).
"""

from functools import lru_cache

from ..model.batch import Array

# The factor "f1" stands for the user's factor on live load that accompanies another load.
Factor = float | str | Array
Term = dict[str, Factor]
Combination = list[Term]

# The key under [loads] of each symbol, other than D and L.
LOAD_KEYS = {"Lr": "roof_live", "S": "snow", "R": "rain", "W": "wind", "E": "earthquake"}
ROOF = ("Lr", "S", "R")
# The symbol of forces that the user gives already factored, as the envelope of their own combinations.
GIVEN = "U"


def any_of(factor: Factor, loads: tuple[str, ...] = ROOF) -> Term:
    """The term in which the worst of `loads` acts, with this factor."""
    return dict.fromkeys(loads, factor)


def gravity(roof: tuple[str, ...] = ROOF, companion: Term | None = None) -> list[Combination]:
    """The three gravity combinations that ACI 318, NSCP and KDS share. `companion` accompanies the roof load."""
    return [
        [{"D": 1.4}],
        [{"D": 1.2}, {"L": 1.6}, any_of(0.5, roof)],
        [{"D": 1.2}, any_of(1.6, roof), companion or {"L": "f1"}],
    ]


def older_aci(live: Factor) -> list[Combination]:
    """ACI 318-08's combinations, in which wind is a service load. `live` is the factor on accompanying live load."""
    return [
        *gravity(ROOF, {"L": live, "W": 0.8}),
        [{"D": 1.2}, {"W": 1.6}, {"L": live}, any_of(0.5)],
        [{"D": 1.2}, {"E": 1.0}, {"L": live}, {"S": 0.2}],
        [{"D": 0.9}, {"W": 1.6, "E": 1.0}],
    ]


def newer_aci(roof: tuple[str, ...]) -> list[Combination]:
    """The combinations from ACI 318-11, in which wind is a strength-level load. `roof` lists the code's roof loads."""
    snow: Combination = [{"S": 0.2}] if "S" in roof else []
    return [
        *gravity(roof, {"L": "f1", "W": 0.5}),
        [{"D": 1.2}, {"W": 1.0}, {"L": "f1"}, any_of(0.5, roof)],
        [{"D": 1.2}, {"E": 1.0}, {"L": "f1"}, *snow],
        [{"D": 0.9}, {"W": 1.0}],
        [{"D": 0.9}, {"E": 1.0}],
    ]


def korean() -> list[Combination]:
    """The combinations of KDS 14 20 10, 4.2.2, without soil and fluid."""
    return [
        *gravity(ROOF, {"L": "f1", "W": 0.65}),
        [{"D": 1.2}, {"W": 1.3}, {"L": "f1"}, any_of(0.5)],
        [{"D": 1.2}, {"E": 1.0}, {"L": "f1"}, {"S": 0.2}],
        [{"D": 0.9}, {"W": 1.3}],
        [{"D": 0.9}, {"E": 1.0}],
    ]


def label(combination: Combination, row: int) -> str:
    """A combination as text, such as 1.2D + 1.6L, with the factors of one row."""
    terms = []
    for term in combination:
        factors = [factor if isinstance(factor, str | float) else float(factor[row]) for factor in term.values()]
        terms.append(_term_label(tuple(factors), tuple(term)))
    return " + ".join(terms)


@lru_cache
def _term_label(factors: tuple[str | float, ...], loads: tuple[str, ...]) -> str:
    written = [f"{factor} " if isinstance(factor, str) else str(round(factor, 4)) for factor in factors]
    if loads == (GIVEN,):
        return "the given combinations"
    if len(loads) == 1:
        return written[0] + loads[0]
    if len(set(written)) == 1:
        return f"{written[0]}({' or '.join(loads)})"
    return f"({' or '.join(factor + load for factor, load in zip(written, loads, strict=True))})"
