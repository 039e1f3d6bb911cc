"""Deflection by 7.4.3: curvature between the uncracked and cracked states, with an effective modulus."""

import numpy as np
from numpy import maximum, minimum

from ...mechanics import sections as elastic
from ...mechanics.history import SUSTAINED_BETA
from ...model import units as u
from ...model.batch import Array, Batch
from ...model.formula import (
    Area,
    Curvature,
    Inertia,
    Length,
    Moment,
    Number,
    Stress,
    either,
    formula,
    given,
    recording,
    total,
)
from ...model.topics import Topic
from ..inputs import Age, LoadedSection, Materials
from ..interface import AgedSection, AgedState
from .materials import nonlinear_creep


@formula("E_c,eff", u.HIGH_STRESS, Topic.INERTIA)
def effective_modulus(E_cm: Stress, phi: Number) -> Array:
    """Effective modulus."""
    return E_cm / (1 + phi)


@formula("kappa_cs", u.CURVATURE, Topic.INERTIA)
def shrinkage_curvature(eps_cs: Number, alpha_e: Number, A_i: Area, d_i: Length, y: Length, I: Inertia) -> Array:
    """Shrinkage curvature."""
    return eps_cs * alpha_e * total(A_i * (d_i - y)) / I


@formula("zeta", u.NUMBER, Topic.INERTIA)
def distribution(beta: Number, M_cr: Moment, M: Moment) -> Array:
    """Distribution coefficient."""
    return maximum(1 - beta * (M_cr / M) ** 2, 0)


@formula("I_e", u.INERTIA, Topic.INERTIA)
def mean_inertia(zeta: Number, I_cr: Inertia, I_u: Inertia) -> Array:
    """Effective inertia."""
    return minimum(I_u, 1 / (zeta / I_cr + (1 - zeta) / I_u))


@formula("kappa", u.CURVATURE, Topic.INERTIA)
def mean_curvature(
    zeta: Number, M: Moment, E: Stress, I_cr: Inertia, kappa_II: Curvature, I_u: Inertia, kappa_I: Curvature
) -> Array:
    """Curvature at the section."""
    return zeta * (M / (E * I_cr) + kappa_II) + (1 - zeta) * (M / (E * I_u) + kappa_I)


@formula("delta_qp", u.LENGTH, Topic.INERTIA)
def integrated_deflection(K: Number, kappa: Curvature, l: Length) -> Array:
    """Quasi-permanent deflection, with creep and shrinkage."""
    return K * kappa * l**2


@formula("delta", u.LENGTH, Topic.DEFLECTION_LIMITS)
def growth(delta_qp: Length, delta_0: Length) -> Array:
    """Deflection since an earlier state."""
    return delta_qp - delta_0


def aged_section(batch: Batch, materials: Materials, section: LoadedSection, age: Age) -> AgedSection:
    """A section's effective modulus at an age, with its inertia and shrinkage curvature, uncracked and cracked."""
    fck = section.strength_at_loading
    stress = section.fc_sustained
    highly_stressed = section.rows & (stress > 0.45 * fck)
    phi = either(highly_stressed, lambda: nonlinear_creep(age.creep, stress, fck), lambda: age.creep)
    modulus = effective_modulus(materials.Ec, phi)
    n = given("alpha_e", materials.Es / modulus, u.NUMBER, "Effective modular ratio, Es / Ec,eff")
    with recording(None):
        gross = elastic.gross(section.stack)
    uncracked = elastic.transformed(section.stack, gross, section.steel, n)
    cracked = elastic.cracked(section.stack, section.steel, n, n - 1)

    def with_shrinkage(state: elastic.Elastic, number: str, name: str) -> AgedState:
        rule = shrinkage_curvature.named(f"kappa_cs,{number}", f"Shrinkage curvature, {name}")
        curvature = rule(age.shrinkage, n, section.steel.area, section.steel.depth, state.depth, state.inertia)
        return AgedState(state.inertia, curvature)

    # A section that the full load never cracks stays uncracked under sustained load.
    beta = np.where(section.cracks & (age.days_under_load > 0), SUSTAINED_BETA, 1.0)
    return AgedSection(
        modulus, with_shrinkage(uncracked, "I", "uncracked"), with_shrinkage(cracked, "II", "cracked"), beta
    )
