"""The rules for torsion that go with each code's rules for flexure and shear."""

import numpy as np

from ...model.batch import Array, Batch
from ...model.formula import recording
from ..inputs import Materials
from ..interface import Code
from ..strength.aci import AciStrength
from ..strength.eurocode import EurocodeStrength, strut_factor
from ..strength.kds import KdsStrength
from .aci import ACI_SI, ACI_US, KDS, AciTorsion, CsaTorsion, outline, threshold_torque
from .eurocode import EurocodeTorsion
from .rules import TorsionRules, TwistedSection


def cracking_torque(batch: Batch, materials: Materials, section: TwistedSection) -> Array:
    """The torque that cracks a section, with no strength reduction factor. ACI 318's serves under every code."""
    with recording(None):
        return threshold_torque(1, ACI_SI.cracking, materials.lightweight, batch["concrete.fc"], *outline(section))


def torsion_rules(code: Code, batch: Batch, materials: Materials) -> TorsionRules:
    """The rules for a batch that is checked by this code."""
    strength = code.strength
    if isinstance(strength, KdsStrength):
        return AciTorsion(KDS)
    if isinstance(strength, AciStrength):
        return AciTorsion(ACI_US if strength.inch_pound and batch.choices.units == "US" else ACI_SI)
    if isinstance(strength, EurocodeStrength):
        with recording(None):
            # A high `fr` of the user's does not raise the threshold.
            fctm = np.minimum(materials.fr, code.rupture(batch, materials.lightweight))
            fcd = strength.design_strength(batch, bending=False)
            return EurocodeTorsion(strut_factor(batch["concrete.fc"]), fcd, fctm)
    return CsaTorsion(ACI_SI)
