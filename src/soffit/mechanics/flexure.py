"""A section at its strength in bending, by strain compatibility: a stress block, and elastic-plastic bars."""

from typing import NamedTuple

import numpy as np
from numpy import maximum, minimum

from ..model import units as u
from ..model.batch import Array
from ..model.formula import Area, Length, Number, Stress, called, formula, given, part, total
from ..model.topics import Topic
from .sections import Stack, Steel


class StressBlock(NamedTuple):
    """`stress` acts over `share` of the compressed depth. The bars' `fy` and `Es` have any factor in them."""

    stress: Array
    share: Array
    strain: Array
    fy: Array
    Es: Array


class Ultimate(NamedTuple):
    depth: Array
    moment: Array


@formula("a", u.LENGTH, Topic.STRESS_BLOCK)
def block_depth(beta_1: Number, c: Length) -> Array:
    """Depth of the stress block."""
    return beta_1 * c


@formula("C_c", u.FORCE, Topic.STRESS_BLOCK)
def block_force(sigma_c: Stress, A_c: Area) -> Array:
    """Force in the block."""
    return sigma_c * A_c


@formula("f_s", u.HIGH_STRESS, Topic.FLEXURE)
def bar_stress(E_s: Stress, eps_cu: Number, d: Length, c: Length, f_y: Stress) -> Array:
    """Stress in a layer."""
    return maximum(minimum(E_s * eps_cu * (d - c) / c, f_y), -f_y)


@formula("f_s", u.HIGH_STRESS, Topic.FLEXURE)
def net_stress(f_s: Stress, sigma_c: Stress) -> Array:
    """Less the concrete that it displaces."""
    return f_s + sigma_c


@formula("T", u.FORCE, Topic.FLEXURE)
def bar_force(A_i: Area, f_i: Stress) -> Array:
    """Net force in the bars, which balances it."""
    return total(A_i * f_i)


@formula("M_n", u.MOMENT, Topic.FLEXURE)
def resisting_moment(A_i: Area, f_i: Stress, d_i: Length, y_c: Length) -> Array:
    """Moment of the bars about the block's centroid."""
    return total(A_i * f_i * (d_i - y_c))


def _neutral_axis(stack: Stack, steel: Steel, block: StressBlock) -> Array:
    """The balance at each depth where something changes tells the state of everything, and that gives a quadratic."""
    (stress, share, strain, fy, Es), area, d, layers = block, steel.area, steel.depth, len(steel.area)
    changes = [d * strain / (strain + fy / Es), d * strain / maximum(strain - fy / Es, 1e-9), d / share]
    trial = maximum(np.concatenate([*changes, stack.bottom[:-1] / share]), 1e-9)[:, None]
    bars = minimum(maximum(Es * strain * (d / trial - 1), -fy), fy) + stress * (d < share * trial * (1 - 1e-9))
    concrete = stack.width * minimum(maximum(share * trial - stack.top, 0), stack.thickness)
    deeper = (area * bars).sum(axis=1) > stress * concrete.sum(axis=1)
    unyielded, crushed, displaced = (deeper[k * layers : (k + 1) * layers] for k in range(3))
    b = stack.width[0]
    for passed, below in zip(deeper[3 * layers :], stack.width[1:], strict=True):
        b = np.where(passed, below, b)
    overhangs = total((stack.width[:-1] - b) * stack.thickness[:-1] * deeper[3 * layers :])
    elastic = area * Es * strain * (unyielded & ~crushed)
    fixed = total(area * (fy * ~unyielded - fy * crushed + stress * displaced))
    square, linear = stress * share * b, stress * overhangs - fixed + total(elastic)
    return maximum((np.sqrt(linear**2 + 4 * square * total(elastic * d)) - linear) / (2 * square), 1e-9)


def ultimate(stack: Stack, steel: Steel, block: StressBlock, symbol: str) -> Ultimate:
    c = given(
        "c", _neutral_axis(stack, steel, block), u.LENGTH, "Neutral axis, at which the forces balance", Topic.FLEXURE
    )
    a = block_depth(block.share, c)
    area, first_moment, _ = stack.moments(a)
    block_force(block.stress, area)
    stresses = np.empty_like(steel.area)
    for k, (bars, d) in enumerate(zip(steel.area, steel.depth, strict=True)):
        with part(rows=bars > 0):
            stress = bar_stress.named(f"f_s{k + 1}")(block.Es, block.strain, called("d", d), c, block.fy)
            with part(rows=d < a):
                stresses[k] = np.where(d < a, net_stress.named(f"f_s{k + 1},net")(stress, block.stress), stress)
    bar_force(steel.area, stresses)
    centroid = given("y_c", first_moment / area, u.LENGTH, "Centroid of the block")
    return Ultimate(c, resisting_moment.named(symbol)(steel.area, stresses, steel.depth, centroid))
