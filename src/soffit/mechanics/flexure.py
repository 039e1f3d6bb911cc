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
    """`stress` acts over `share` of the compressed depth, at the crushing `strain`.

    `fy` and `Es` include any factor.
    """

    stress: Array
    share: Array
    strain: Array
    fy: Array
    Es: Array


class Ultimate(NamedTuple):
    """A section at its flexural strength: the depth of the neutral axis, and the moment."""

    depth: Array
    moment: Array


@formula("a", u.LENGTH, Topic.STRESS_BLOCK)
def block_depth(beta_1: Number, c: Length) -> Array:
    """Depth of the stress block."""
    return beta_1 * c


@formula("C_c", u.FORCE, Topic.STRESS_BLOCK)
def block_force(sigma_c: Stress, A_c: Area) -> Array:
    """Force in the stress block."""
    return sigma_c * A_c


@formula("f_s", u.HIGH_STRESS, Topic.FLEXURE)
def bar_stress(E_s: Stress, eps_cu: Number, d: Length, c: Length, f_y: Stress) -> Array:
    """Stress in a layer."""
    return maximum(minimum(E_s * eps_cu * (d - c) / c, f_y), -f_y)


@formula("f_s", u.HIGH_STRESS, Topic.FLEXURE)
def net_stress(f_s: Stress, sigma_c: Stress) -> Array:
    """Stress in that layer, minus the concrete that it displaces."""
    return f_s + sigma_c


@formula("T", u.FORCE, Topic.FLEXURE)
def bar_force(A_i: Area, f_i: Stress) -> Array:
    """Net force in the bars, which balances the stress block."""
    return total(A_i * f_i)


@formula("M_n", u.MOMENT, Topic.FLEXURE)
def resisting_moment(A_i: Area, f_i: Stress, d_i: Length, y_c: Length) -> Array:
    """Moment of the bars about the block's centroid."""
    return total(A_i * f_i * (d_i - y_c))


def _neutral_axis(stack: Stack, steel: Steel, block: StressBlock) -> Array:
    """The depth c at which the forces balance, found without iteration.

    The balance is tried at each depth where something changes: a layer yields in tension, yields in compression or
    enters the block, or the block reaches the next rectangle. That shows the state of everything at the true depth, and
    with those states the balance is a quadratic in c.
    """
    stress, share, strain, fy, Es = block
    area = steel.area
    d = steel.depth
    yields_in_tension = d * strain / (strain + fy / Es)
    yields_in_compression = d * strain / maximum(strain - fy / Es, 1e-9)
    trials = np.concatenate([yields_in_tension, yields_in_compression, d / share, stack.bottom[:-1] / share])
    # These arrays are (trials, layers or rectangles, rows).
    trial = maximum(trials, 1e-9)[:, None]
    in_block = d < share * trial * (1 - 1e-9)
    bar_stresses = minimum(maximum(Es * strain * (d / trial - 1), -fy), fy) + np.where(in_block, stress, 0)
    block_areas = stack.width * minimum(maximum(share * trial - stack.top, 0), stack.thickness)
    is_deeper = (area * bar_stresses).sum(axis=1) > stress * block_areas.sum(axis=1)
    below_yield, crushed, displaced, passed = np.split(is_deeper, [len(area), 2 * len(area), 3 * len(area)])

    b = stack.width_below(passed)
    overhangs = total(np.where(passed, (stack.width[:-1] - b) * stack.thickness[:-1], 0))
    elastic = np.where(below_yield & ~crushed, area * Es * strain, 0)
    fixed_stress = np.select([crushed, below_yield], [-fy, 0], fy) + np.where(displaced, stress, 0)
    square = stress * share * b
    linear = stress * overhangs - total(area * fixed_stress) + total(elastic)
    return maximum((np.sqrt(linear**2 + 4 * square * total(elastic * d)) - linear) / (2 * square), 1e-9)


def block_for_moment(stack: Stack, block: StressBlock, d: Array, moment: Array) -> tuple[Array, Array]:
    """The force and the depth of the stress block that resists a `moment` about bars at a depth `d`.

    The moment may be (stations, rows). Beyond the most that the concrete can resist, both keep growing.
    """
    force = np.zeros_like(moment)
    depth = np.zeros_like(moment)
    for width, top, thickness in zip(stack.width, stack.top, stack.thickness, strict=True):
        arm = maximum(d - top, 0)
        used = minimum(arm - np.sqrt(maximum(arm**2 - 2 * maximum(moment, 0) / (block.stress * width), 0)), thickness)
        force = force + block.stress * width * used
        depth = depth + used
        moment = moment - block.stress * width * used * (arm - used / 2)
    return force + maximum(moment, 0) / (d / 2), depth


def ultimate(stack: Stack, steel: Steel, block: StressBlock, symbol: str) -> Ultimate:
    """The neutral axis and the moment of a section at its flexural strength. The moment is printed as `symbol`."""
    c = _neutral_axis(stack, steel, block)
    given("c", c, u.LENGTH, "Neutral axis depth, at which the forces balance", Topic.FLEXURE)
    a = block_depth(block.share, c)
    block_area, first_moment, _ = stack.moments(a)
    block_force(block.stress, block_area)
    stresses = np.empty_like(steel.area)
    for index, (area, d) in enumerate(zip(steel.area, steel.depth, strict=True)):
        with part(rows=area > 0):
            stress = bar_stress.named(f"f_s{index + 1}")(block.Es, block.strain, called("d", d), c, block.fy)
            with part(rows=d < a):
                net = net_stress.named(f"f_s{index + 1},net")(stress, block.stress)
            stresses[index] = np.where(d < a, net, stress)
    bar_force(steel.area, stresses)
    centroid = given("y_c", first_moment / block_area, u.LENGTH, "Centroid of the stress block")
    return Ultimate(c, resisting_moment.named(symbol)(steel.area, stresses, steel.depth, centroid))
