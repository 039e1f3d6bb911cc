"""The service rules of CSA A23.3."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy import cbrt, maximum, minimum, sqrt

from ..model import units as u
from ..model.batch import Array, Batch, Mask
from ..model.formula import Area, Constant, Density, Length, Number, Stress, either, formula, part
from ..model.ledger import Ledger
from ..model.tolerance import is_above
from ..model.topics import Topic
from . import cracks
from .aci_family import AciFamily, ThicknessTable, overhang_width, root_modulus
from .detailing.csa import CSA_DETAILING
from .inputs import Layout, Materials, SpanType, TensionFace, warn_outside
from .strength.csa import csa_strength

# By exposure: the maximum z in N/mm, and the minimum ratio of skin steel.
Z_LIMIT = {"interior": 30_000.0, "exterior": 25_000.0}
SKIN_RATIO = {"interior": 0.008, "exterior": 0.010}


@formula("E_c", u.HIGH_STRESS, Topic.GENERAL_MODULUS, "SI")
def general_modulus(f_c: Stress, gamma_c: Density) -> Array:
    """Modulus of concrete."""
    return (3300 * sqrt(f_c) + 6900) * (gamma_c / 2300) ** 1.5


@formula("f_cr", u.STRESS, Topic.CRACKING_MOMENT)
def half_rupture(f_r: Stress) -> Array:
    """Half the modulus of rupture, for deflection."""
    return f_r / 2


@formula("d_c", u.LENGTH, Topic.CRACK_CONTROL, "SI")
def capped_cover(c_c: Length, d_b: Length) -> Array:
    """Cover to the bar's centre, with the clear cover limited to 50 mm."""
    return minimum(c_c, 50) + d_b / 2


@formula("A", u.AREA, Topic.CRACK_CONTROL, "SI")
def capped_area(h: Length, d: Length, c_c: Length, b: Length, N: Number) -> Array:
    """Concrete in tension around one bar."""
    return 2 * (h - d - maximum(c_c - 50, 0)) * b / N


@formula("z", u.CRACK_PARAMETER, Topic.CRACK_CONTROL)
def crack_parameter(k: Constant, f_s: Stress, d_c: Length, A: Area) -> Array:
    """Crack control parameter."""
    return k * f_s * cbrt(d_c * A)


@formula("rho_sk", u.SHARE, Topic.SKIN_STEEL)
def skin_ratio(A_b: Area, s: Length, c_c: Length, d_b: Length, b: Length) -> Array:
    """Steel ratio of a side strip."""
    return A_b / (s * minimum(2 * c_c + d_b, b / 2))


@dataclass(frozen=True)
class Csa(AciFamily):
    """An edition of CSA A23.3."""

    crack_checks = ("crack_z",)
    averaging = "weighted"
    allows_midspan = False
    uses_clear_span = True
    bar_series = "Canadian"
    rupture_constant = 0.6
    nominal_stress_share = 0.6
    thickness_table = ThicknessTable(
        beams=(16, 18, 21, 8), base_grade=400, grade_divisor=670, light_densities=(1500, 2150), density_floor=1.0
    )

    def modulus_at(self, batch: Batch, log: Ledger, density: Array | None) -> Array:
        """4500 √f′c for normal-density concrete of 20 to 40 MPa (8.6.2.3); otherwise the general formula (8.6.2.2)."""
        fc = batch["concrete.fc"]
        if density is not None:
            warn_outside(log, density, 1500, 2500, u.DENSITY, "The formula for Ec")
            return general_modulus(fc, density)
        normal = batch.full(2300)
        return either((fc >= 20) & (fc <= 40), lambda: root_modulus(4500, fc), lambda: general_modulus(fc, normal))

    def cracking_stress(self, fr: Array) -> Array:
        """Half of fr (9.8.2.3)."""
        return half_rupture(fr)

    def is_deep(self, log: Ledger, span: Array, clear: Array, h: Array) -> Mask:
        """A beam is deep if its clear span is under 2h. Up to ACI 318's limit of 4h, it gets a warning."""
        deep = clear < 2 * h
        text = (
            "The span is a deep beam by ACI 318, but not by CSA A23.3. CSA's limit of ln = 2h is unconfirmed: check it "
            "in your copy of the code."
        )
        log.warn(text, ~deep & super().is_deep(log, span, clear, h))
        return deep

    def flange_width(self, b: Array, hf: Array, spacing: Array, layout: Layout, one_sided: Mask) -> Array:
        """The effective flange width of a T-beam (10.3.3) or an L-beam (10.3.4)."""
        span_divisor = np.where(layout.span_type == SpanType.SIMPLE, 5.0, 10.0)
        return either(
            one_sided,
            lambda: overhang_width(b, 1, 6, hf, layout.length, 12, spacing),
            lambda: overhang_width(b, 2, 12, hf, layout.length, span_divisor, spacing),
        )

    def flange_spread(self, b: Array, bf: Array, layout: Layout) -> Array:
        """The web, and a twentieth of the span on each side of it (10.5.3.1)."""
        return np.minimum(bf, b + layout.length / 10)

    def crack_control(self, batch: Batch, log: Ledger, materials: Materials, face: TensionFace) -> None:
        """Check the crack control parameter z (10.6.1)."""

        def rule() -> tuple[Array, Array]:
            fs = self.crack_stress(batch, face)
            dc = capped_cover(face.cover, face.diameter)
            area = capped_area(face.h, face.d, face.cover, face.width, face.bars)
            z = crack_parameter(1.2 if batch.choices.steel.epoxy else 1, fs, dc, area)
            return z, batch.full(Z_LIMIT[self.exposure(batch)])

        cracks.check_rule(log, face, "crack_z", "Crack parameter z", Topic.CRACK_CONTROL, rule, u.CRACK_PARAMETER)

    def skin_steel(self, batch: Batch, log: Ledger, materials: Materials, face: TensionFace) -> None:
        """Check the ratio and the spacing of skin bars in beams deeper than 750 mm (10.6.2)."""
        rows = cracks.skin_rows(batch, log, face, is_above(face.h, 750), "over 0.5h − 2(h − d) next to the main bars")
        if not rows.any():
            return
        bars = cracks.spaced_bars(batch, "skin")
        with part("Skin steel", rows):
            ratio = skin_ratio(bars.area, bars.spacing, face.side_cover, bars.diameter, face.web)
        check = partial(log.check, clause=Topic.SKIN_STEEL, section=face.name, rows=rows)
        minimum_ratio = batch.full(SKIN_RATIO[self.exposure(batch)])
        check("skin_steel", "Skin steel ratio", ratio, minimum_ratio, u.SHARE, is_minimum=True)
        check("skin_spacing", "Skin bar spacing", bars.spacing, batch.full(200), u.LENGTH)

    def flange_steel(self, batch: Batch, log: Ledger, materials: Materials, face: TensionFace, rows: Mask) -> None:
        """Check that the overhangs of a flange in tension have 0.4% of steel (10.5.3.1)."""
        cracks.check_flange_ratio(batch, log, face, rows, batch.full(0.004))


_CLAUSES = {
    Topic.MODULUS: "8.6.2.3",
    Topic.GENERAL_MODULUS: "8.6.2.2",
    Topic.LIGHTWEIGHT: "8.6.5",
    Topic.RUPTURE: "Eq. 8.3",
    Topic.CRACKING_MOMENT: "9.8.2.3",
    Topic.INERTIA: "9.8.2.3",
    Topic.AVERAGING: "9.8.2.4",
    Topic.LONG_TERM: "9.8.2.5",
    Topic.DEFLECTION_LIMITS: "Table 9.3",
    Topic.THICKNESS: "Table 9.2",
    Topic.CRACK_CONTROL: "10.6.1",
    Topic.SKIN_STEEL: "10.6.2",
    Topic.FLANGE_STEEL: "10.5.3.1",
    Topic.FLANGE_WIDTH: "10.3.3, 10.3.4",
    Topic.FACE_MOMENT: "ACI 318-19 9.4.2.1",
}
_UNCONFIRMED = (
    "Ec = 4500 √f′c, λ, the long-term factor and Table 9.3 rest on lecture notes.",
    "The amount and spacing of skin steel, and z × 1.2 for epoxy-coated bars.",
    "λ from a blend or a splitting strength is ACI's rule.",
    "The moment at the face of a monolithic support is used as ACI 318 allows.",
    "A beam is deep where its clear span is under twice its depth.",
)


def _edition(year: int, notice: str = "") -> Csa:
    short = f"{year % 100:02}"
    aliases = (f"CSA A23.3-{year}", f"CAN/CSA-A23.3-{short}", f"A23.3-{short}", f"CSA {short}", f"CSA {year}")
    return Csa(
        f"CSA A23.3-{short}",
        _CLAUSES,
        aliases,
        notice,
        _UNCONFIRMED,
        tuple(Z_LIMIT),
        strength=csa_strength(year),
        detailing=CSA_DETAILING,
    )


EDITIONS = (
    _edition(
        2004,
        "CSA A23.3-04 is taken with its third update, which halves fr for Mcr as A23.3-14 does. "
        "Its first printing used the whole of fr, and gives less deflection.",
    ),
    _edition(2014),
    _edition(2019, "CSA A23.3-19 is taken as equal to A23.3-14. It is unconfirmed that its Ie is unchanged."),
)
