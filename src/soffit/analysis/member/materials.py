"""Concrete and steel, by the code or as given."""

import numpy as np
from numpy import rint

from ...codes import Code
from ...codes.inputs import Materials
from ...model import units as u
from ...model.batch import Array, Batch
from ...model.formula import Stress, called, formula, given, part
from ...model.ledger import Ledger


@formula("n", u.NUMBER)
def modular_ratio(E_s: Stress, E_c: Stress) -> Array:
    """Modular ratio."""
    return E_s / E_c


@formula("n", u.NUMBER)
def rounded_ratio(E_s: Stress, E_c: Stress) -> Array:
    """Modular ratio, rounded."""
    return rint(E_s / E_c)


def find_materials(batch: Batch, code: Code, log: Ledger) -> Materials:
    """Ec, fr, Es and n. Each is the user's value if one is given, and otherwise the code's."""
    called(code.strength_symbol, batch["concrete.fc"])
    with part("Materials"):
        if batch.has("concrete.Ec"):
            Ec = given("E_c", batch["concrete.Ec"], u.HIGH_STRESS, "Modulus of concrete, as given")
        else:
            Ec = code.modulus(batch, log)
        lightweight = code.lightweight(batch, log)
        if batch.has("concrete.fr"):
            fr = given("f_r", batch["concrete.fr"], u.STRESS, "Modulus of rupture, as given")
        else:
            fr = code.rupture(batch, lightweight)
        Es = called("E_s", batch.get("steel.Es", code.steel_modulus(batch)))
        if batch.has("assumptions.n"):
            n = given("n", batch["assumptions.n"], u.NUMBER, "Modular ratio, as given")
            log.warn(
                lambda row: f"n = {n[row]:g} is far from Es/Ec = {Es[row] / Ec[row]:.3g}. The cracked section uses n.",
                np.abs(n * Ec / Es - 1) > 0.25,
            )
        else:
            n = (rounded_ratio if batch.choices.assumptions.round_n else modular_ratio)(Es, Ec)
    source = "" if batch.has("concrete.density") else "Normal-weight concrete: "
    log.assume(
        lambda row: (
            f"{source}Ec = {log.show(Ec[row], u.HIGH_STRESS)}, fr = {log.show(fr[row], u.STRESS)}, n = {n[row]:.3g}."
        )
    )
    return Materials(Ec, Es, fr, n, lightweight)
