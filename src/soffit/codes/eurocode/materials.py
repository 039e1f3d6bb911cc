"""Concrete by EN 1992-1-1: Section 3, and Section 11 for lightweight concrete."""

from numpy import exp, log, minimum

from ...model import units as u
from ...model.batch import Array
from ...model.formula import Density, Number, Stress, either, formula
from ...model.topics import Topic


@formula("f_cm", u.STRESS, Topic.MODULUS, "SI")
def mean_strength(f_ck: Stress) -> Array:
    """Mean strength."""
    return f_ck + 8


@formula("E_cm", u.HIGH_STRESS, Topic.MODULUS, "SI")
def secant_modulus(f_cm: Stress) -> Array:
    """Modulus of concrete."""
    return 22000 * (f_cm / 10) ** 0.3


@formula("E_lcm", u.HIGH_STRESS, Topic.LIGHTWEIGHT, "SI")
def light_modulus(E_cm: Stress, rho: Density) -> Array:
    """Modulus, by density."""
    return E_cm * minimum(rho / 2200, 1) ** 2


@formula("eta_1", u.NUMBER, Topic.LIGHTWEIGHT, "SI")
def light_factor(rho: Density) -> Array:
    """Lightweight factor."""
    return minimum(0.4 + 0.6 * rho / 2200, 1)


@formula("f_ctm", u.STRESS, Topic.RUPTURE, "SI")
def tensile_strength(eta_1: Number, f_ck: Stress) -> Array:
    """Mean tensile strength."""
    return 0.3 * eta_1 * f_ck ** (2 / 3)


@formula("f_ctm", u.STRESS, Topic.RUPTURE, "SI")
def high_tensile_strength(eta_1: Number, f_ck: Stress) -> Array:
    """Mean tensile strength above C50."""
    return 2.12 * eta_1 * log(1 + (f_ck + 8) / 10)


@formula("phi_nl", u.NUMBER, Topic.NONLINEAR_CREEP)
def nonlinear_creep(phi: Number, sigma_c: Stress, f_ck: Stress) -> Array:
    """Creep under a sustained stress above 0.45 fck."""
    return phi * exp(1.5 * (minimum(sigma_c / f_ck, 1) - 0.45))


def mean_tensile_strength(fck: Array, lightweight: Array) -> Array:
    """fctm in MPa by Table 3.1, times the lightweight factor η1."""
    return either(
        fck <= 50, lambda: tensile_strength(lightweight, fck), lambda: high_tensile_strength(lightweight, fck)
    )
