"""Concrete through time: creep and shrinkage by EN 1992-1-1, ACI 209R-92 or GL2000, and the gain of strength."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np
from numpy import cbrt, exp, maximum, minimum, sqrt

from ..model import units as u
from ..model.batch import Array, Batch
from ..model.formula import Area, Constant, Days, Length, Number, Stress, formula
from ..model.topics import Topic
from .eurocode import materials


class Cement(NamedTuple):
    """The constants of a cement class."""

    # EN 1992-1-1: s for the gain of strength, α for the loading age, and αds1 and αds2 for drying shrinkage.
    s: float
    alpha: int
    alpha_ds1: float
    alpha_ds2: float
    # GL2000's factor on shrinkage, with the classes S, N and R taken as ASTM types II, I and III.
    gl2000_shrinkage: float


CEMENT = {
    "S": Cement(0.38, -1, 3, 0.13, 0.75),
    "N": Cement(0.25, 0, 4, 0.12, 1.0),
    "R": Cement(0.20, 1, 6, 0.11, 1.15),
}
# EN 1992-1-1 Table 3.3: kh by the notional size in mm.
SIZE_FACTOR = {100: 1.0, 200: 0.85, 300: 0.75, 500: 0.70}
# The estimate follows non-linear creep up to this fraction of the mean strength.
HIGHEST_STRESS = 0.6
# ACI 209R-92's factor on shrinkage, by the days of moist curing.
MOIST_CURING = {1: 1.2, 3: 1.1, 7: 1.0, 14: 0.93, 28: 0.86, 90: 0.75}


@formula("h_0", u.LENGTH, Topic.CREEP)
def notional_size(A_c: Area, u_c: Length) -> Array:
    """Notional size, from the drying perimeter."""
    return 2 * A_c / u_c


@formula("alpha", u.NUMBER, Topic.CREEP, "SI")
def strength_factor(f_cm: Stress) -> Array:
    """Base of the creep factors for concrete strength."""
    return minimum(35 / f_cm, 1)


@formula("phi_RH", u.NUMBER, Topic.CREEP, "SI")
def humidity_creep(RH: Number, h_0: Length, alpha: Number) -> Array:
    """Creep factor for humidity."""
    return (1 + (1 - RH) / (0.1 * cbrt(h_0)) * alpha**0.7) * alpha**0.2


@formula("beta_H", u.NUMBER, Topic.CREEP, "SI")
def creep_time(RH: Number, h_0: Length, alpha: Number) -> Array:
    """Time constant of creep."""
    return minimum(1.5 * (1 + (1.2 * RH) ** 18) * h_0 + 250 * sqrt(alpha), 1500 * sqrt(alpha))


@formula("t_0,adj", u.AGE, Topic.CREEP)
def adjusted_age(t_0: Days, power: Constant) -> Array:
    """Loading age, adjusted for the cement."""
    return maximum(t_0 * (9 / (2 + t_0**1.2) + 1) ** power, 0.5)


@formula("phi", u.NUMBER, Topic.CREEP, "SI")
def creep_coefficient(phi_RH: Number, f_cm: Stress, t_0: Days, t_d: Days, beta_H: Number) -> Array:
    """Creep coefficient."""
    return phi_RH * 16.8 / sqrt(f_cm) / (0.1 + t_0**0.2) * (t_d / (beta_H + t_d)) ** 0.3


@formula("eps_cd,0", u.STRAIN, Topic.CREEP, "SI")
def basic_drying(a_1: Constant, a_2: Constant, f_cm: Stress, RH: Number) -> Array:
    """Basic drying shrinkage."""
    return 0.85e-6 * (220 + 110 * a_1) * exp(-a_2 * f_cm / 10) * 1.55 * (1 - RH**3)


@formula("eps_cd", u.STRAIN, Topic.SHRINKAGE, "SI")
def drying_shrinkage(t_s: Days, h_0: Length, k_h: Number, eps_0: Number) -> Array:
    """Drying shrinkage strain since curing ended."""
    return t_s / (t_s + 0.04 * h_0**1.5) * k_h * eps_0


@formula("eps_cs", u.STRAIN, Topic.SHRINKAGE, "SI")
def total_shrinkage(eps_cd: Number, f_cm: Stress, t: Days) -> Array:
    """Total shrinkage strain, drying and autogenous."""
    return eps_cd + 2.5e-6 * maximum(f_cm - 18, 0) * (1 - exp(-0.2 * sqrt(t)))


@formula("gamma_c", u.NUMBER, Topic.ACI_209, "SI")
def creep_conditions(RH: Number, h_0: Length) -> Array:
    """Creep factors for humidity and size."""
    return minimum(1.27 - 0.67 * RH, 1) * 2 / 3 * (1 + 1.13 * exp(-0.0213 * h_0 / 2))


@formula("phi", u.NUMBER, Topic.ACI_209)
def aci_creep(gamma_c: Number, gamma_t: Number, t_d: Days) -> Array:
    """Creep coefficient."""
    return 2.35 * gamma_c * gamma_t * t_d**0.6 / (10 + t_d**0.6)


@formula("gamma_sh", u.NUMBER, Topic.ACI_209, "SI")
def shrinkage_conditions(gamma_cp: Number, RH: Number, h_0: Length) -> Array:
    """Shrinkage factors for curing, humidity and size."""
    return maximum(gamma_cp * minimum(1.4 - 1.02 * maximum(RH, 0.4), 3 - 3 * RH) * 1.2 * exp(-0.00472 * h_0 / 2), 0.2)


@formula("eps_cs", u.STRAIN, Topic.ACI_209)
def aci_shrinkage(gamma_sh: Number, t_s: Days) -> Array:
    """Shrinkage strain since curing ended."""
    return 780e-6 * gamma_sh * t_s / (35 + t_s)


@formula("t_h", u.AGE, Topic.GL2000, "SI")
def drying_time(h_0: Length) -> Array:
    """Time constant of drying."""
    return 0.12 * (h_0 / 2) ** 2


@formula("Phi", u.NUMBER, Topic.GL2000)
def dried_before(t_p: Days, t_h: Days) -> Array:
    """Creep factor for the drying before loading."""
    return sqrt(1 - sqrt(t_p / (t_p + t_h)))


@formula("phi_b", u.NUMBER, Topic.GL2000)
def basic_creep(t_d: Days, t_0: Days) -> Array:
    """Basic creep."""
    return 2 * t_d**0.3 / (t_d**0.3 + 14) + sqrt(7 / t_0 * t_d / (t_d + 7))


@formula("phi", u.NUMBER, Topic.GL2000)
def gl_creep(Phi: Number, phi_b: Number, RH: Number, t_d: Days, t_h: Days) -> Array:
    """Creep coefficient."""
    return Phi * (phi_b + 2.5 * maximum(1 - 1.086 * RH**2, 0) * sqrt(t_d / (t_d + t_h)))


@formula("eps_cs", u.STRAIN, Topic.GL2000, "SI")
def gl_shrinkage(k: Constant, f_cm: Stress, RH: Number, t_s: Days, t_h: Days) -> Array:
    """Shrinkage strain since curing ended."""
    return 900e-6 * k * sqrt(30 / f_cm) * maximum(1 - 1.18 * RH**4, 0) * sqrt(t_s / (t_s + t_h))


def strength_gain(age: Array, cement: str) -> Array:
    """The strength at an age in days over the strength at 28 days (EN 1992-1-1, 3.1.2)."""
    return np.exp(CEMENT[cement].s * (1 - np.sqrt(28 / age)))


def specified_strength_at(age: Array, fck: Array, cement: str) -> Array:
    """fck at an age in days: the mean strength by then less 8 MPa, up to the 28-day value (EN 1992-1-1, 3.1.2)."""
    mean = expected_strength(fck)
    return np.clip(strength_gain(age, cement) * mean - (mean - fck), 1, fck)


def _days_since(start: Array, age: Array) -> Array:
    return np.maximum(age - start, 0)


@dataclass
class CreepModel(ABC):
    """Creep and shrinkage of one concrete. Ages are in days, `humidity` is a fraction, and `size` is h0 in mm."""

    fcm: Array
    humidity: Array
    size: Array
    # The age at which curing ends and drying starts.
    cured: Array
    cement: str

    title: ClassVar[str]
    creep_clause: ClassVar[Topic]
    shrinkage_clause: ClassVar[Topic]
    # The lowest relative humidity that the model applies to.
    min_humidity: ClassVar[float] = 0.4
    # Whether creep is a multiple of the elastic strain at the 28-day modulus, and not of the strain at loading.
    at_28_days: ClassVar[bool] = True

    @abstractmethod
    def creep(self, age: Array, loaded_at: Array) -> Array:
        """The creep coefficient at `age`, for a load that was applied at the age `loaded_at`."""

    @abstractmethod
    def shrinkage(self, age: Array) -> Array:
        """The shrinkage strain from casting until `age`, as a positive number."""


class En1992(CreepModel):
    """The model of EN 1992-1-1:2004."""

    title = "EN 1992-1-1"
    creep_clause = Topic.CREEP
    shrinkage_clause = Topic.SHRINKAGE

    @cached_property
    def _creep_terms(self) -> tuple[Array, Array]:
        alpha = strength_factor(self.fcm)
        return humidity_creep(self.humidity, self.size, alpha), creep_time(self.humidity, self.size, alpha)

    @cached_property
    def _drying_terms(self) -> tuple[Array, Array]:
        cement = CEMENT[self.cement]
        k_h = np.interp(self.size, list(SIZE_FACTOR), list(SIZE_FACTOR.values()))
        return k_h, basic_drying(cement.alpha_ds1, cement.alpha_ds2, self.fcm, self.humidity)

    def creep(self, age: Array, loaded_at: Array) -> Array:
        """The creep coefficient of Annex B."""
        phi_RH, beta_H = self._creep_terms
        power = CEMENT[self.cement].alpha
        start = adjusted_age(loaded_at, power) if power else loaded_at
        return creep_coefficient(phi_RH, self.fcm, start, _days_since(loaded_at, age), beta_H)

    def shrinkage(self, age: Array) -> Array:
        """Drying and autogenous shrinkage (3.1.4)."""
        drying = drying_shrinkage(_days_since(self.cured, age), self.size, *self._drying_terms)
        return total_shrinkage(drying, self.fcm, age)


class Aci209(CreepModel):
    """ACI 209R-92 for moist-cured concrete. The factors for slump, fines, air and cement content are 1."""

    title = "ACI 209R-92"
    creep_clause = Topic.ACI_209
    shrinkage_clause = Topic.ACI_209
    at_28_days = False

    def creep(self, age: Array, loaded_at: Array) -> Array:
        """The creep coefficient, with the factors for loading age, humidity and size."""
        loading_age_factor = np.where(loaded_at > 7, 1.25 * loaded_at**-0.118, 1.0)
        return aci_creep(creep_conditions(self.humidity, self.size), loading_age_factor, _days_since(loaded_at, age))

    def shrinkage(self, age: Array) -> Array:
        """The shrinkage strain, with the factors for curing, humidity and size."""
        curing = np.interp(self.cured, list(MOIST_CURING), list(MOIST_CURING.values()))
        return aci_shrinkage(shrinkage_conditions(curing, self.humidity, self.size), _days_since(self.cured, age))


class Gl2000(CreepModel):
    """Gardner and Lockman's model. The swelling that it gives for very wet concrete is not counted."""

    title = "GL2000"
    creep_clause = Topic.GL2000
    shrinkage_clause = Topic.GL2000
    min_humidity = 0.2

    @cached_property
    def _drying_time(self) -> Array:
        return drying_time(self.size)

    def creep(self, age: Array, loaded_at: Array) -> Array:
        """Basic and drying creep, reduced for the drying before loading."""
        under_load = _days_since(loaded_at, age)
        reduction = dried_before(_days_since(self.cured, loaded_at), self._drying_time)
        return gl_creep(reduction, basic_creep(under_load, loaded_at), self.humidity, under_load, self._drying_time)

    def shrinkage(self, age: Array) -> Array:
        """The shrinkage strain since curing ended."""
        factor = CEMENT[self.cement].gl2000_shrinkage
        return gl_shrinkage(factor, self.fcm, self.humidity, _days_since(self.cured, age), self._drying_time)


MODELS: dict[str, type[CreepModel]] = {"EN 1992": En1992, "ACI 209": Aci209, "GL2000": Gl2000}


@dataclass(frozen=True)
class AgeingConcrete:
    """Mean properties at any age in days. The two scales bring the model to the user's own creep and shrinkage."""

    model: CreepModel
    cement: str
    modulus_28: Array
    tensile_28: Array
    creep_scale: Array | float = 1.0
    shrinkage_scale: Array | float = 1.0

    def modulus(self, age: Array) -> Array:
        """The mean modulus at an age (EN 1992-1-1, 3.1.3)."""
        return self.modulus_28 * strength_gain(age, self.cement) ** 0.3

    def tensile_strength(self, age: Array) -> Array:
        """The mean flexural tensile strength at an age (EN 1992-1-1, 3.1.2)."""
        return self.tensile_28 * strength_gain(age, self.cement) ** np.where(age < 28, 1, 2 / 3)

    def creep(self, age: Array, loaded_at: Array) -> Array:
        """The creep strain at `age`, as a multiple of the elastic strain at the age `loaded_at`."""
        if age is loaded_at:
            return np.zeros_like(age)
        creep = self.model.creep(age, loaded_at) * self.creep_scale
        return creep * self.modulus(loaded_at) / self.modulus_28 if self.model.at_28_days else creep

    def shrinkage(self, age: Array) -> Array:
        """The shrinkage strain from casting until `age`, as a positive number."""
        return self.model.shrinkage(age) * self.shrinkage_scale


def overstress(stress: Array, strength: Array) -> Array:
    """The factor on creep under a sustained stress above 0.45 of the strength (EN 1992-1-1, 3.1.4)."""
    counted = np.clip(np.nan_to_num(stress), 0.45 * strength, HIGHEST_STRESS * strength)
    return materials.nonlinear_creep(np.ones_like(counted), counted, strength)


def expected_strength(fc: Array) -> Array:
    """The mean strength that is expected of concrete with this specified strength: fc + 8 MPa."""
    return materials.mean_strength(fc)


def mean_properties(batch: Batch, fcm: Array, lightweight: Array, h: Array) -> tuple[Array, Array]:
    """The mean modulus and flexural tensile strength at 28 days, by EN 1992-1-1, unless the user gives Ec or fr."""
    modulus = materials.secant_modulus(fcm)
    if batch.has("concrete.density"):
        modulus = materials.light_modulus(modulus, batch["concrete.density"])
    # The floor keeps fck positive for very weak concrete.
    fck = np.maximum(fcm - 8, fcm / 3)
    flexural = materials.mean_tensile_strength(fck, lightweight) * np.maximum(1.6 - h / 1000, 1)
    return batch.get("concrete.Ec", modulus), batch.get("concrete.fr", flexural)
