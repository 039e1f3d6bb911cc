"""What a code's rules for torsion are told, and must answer. Arrays have one value for each row, in N and mm."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ...model.batch import Array, Batch, Mask
from ..inputs import Materials
from ..strength.rules import Limit, ShearStrength


class Overhang(NamedTuple):
    """The part of a flange that lies beside the web. It is on one side of the web, or on both."""

    width: Array
    thickness: Array
    sides: Array


class TwistedSection(NamedTuple):
    """A span's section, whose web has the closed stirrups."""

    b: Array
    h: Array
    overhangs: tuple[Overhang, ...]
    # The clear cover to the stirrups, their diameter, and the diameters of the largest and the smallest main bars.
    cover: Array
    stirrup: Array
    largest_bar: Array
    smallest_bar: Array


class ShearedWeb(NamedTuple):
    """One place where shear is checked, on the `rows` that have it."""

    rows: Mask
    d: Array
    # The factored shear here, and at the face of the support.
    shear: Array
    at_face: Array
    strength: ShearStrength
    # The area of one leg of the stirrups over their spacing, and their number of legs. NaN where there are none.
    leg: Array
    legs: Array


class TorsionSteel(NamedTuple):
    """The steel that a torque needs, beyond the steel for shear and flexure."""

    # At/s for each outer leg of the stirrups, and the area of all the longitudinal bars.
    per_leg: Array
    longitudinal: Array
    # The maximum spacings of the stirrups and of the longitudinal bars, and the minimum diameter of those bars.
    stirrup_spacing: Array
    bar_spacing: float
    bar_diameter: float
    # The rows on which those three limits are only advisory.
    is_slight: Mask


class TorsionRules(ABC):
    """One code's rules. `torque` is always the factored torque, and `cot` is cot θ of the struts."""

    # The symbol of the factored torque.
    symbol = "T_u"
    # If the rules above the threshold are not known, the reason. Such a member cannot pass in strength.
    unknown = ""

    @abstractmethod
    def threshold(
        self, batch: Batch, materials: Materials, section: TwistedSection, webs: Sequence[ShearedWeb]
    ) -> Array:
        """The torque up to which no steel is needed for torsion."""

    @abstractmethod
    def after_cracking(self, batch: Batch, materials: Materials, section: TwistedSection, torque: Array) -> Array:
        """The torque to design for in compatibility torsion, where the member sheds torque as it cracks."""

    def flattest_struts(
        self, batch: Batch, section: TwistedSection, torque: Array, webs: Sequence[ShearedWeb]
    ) -> Array:
        """The largest cot θ that may be used. It needs the fewest stirrups."""
        return batch.full(1)

    def best_struts(
        self,
        batch: Batch,
        section: TwistedSection,
        torque: Array,
        webs: Sequence[ShearedWeb],
        ratio_of_bars: Callable[[Array], Array],
    ) -> Array:
        """The cot θ that suits the steel that is given.

        `ratio_of_bars` gives the highest ratio of the longitudinal bars, if torsion needs a certain area of them.
        """
        return batch.full(1)

    @abstractmethod
    def steel(
        self, batch: Batch, materials: Materials, section: TwistedSection, torque: Array, cot: Array
    ) -> TorsionSteel:
        """The stirrups and the longitudinal bars for the torque."""

    @abstractmethod
    def shear_stirrups(self, batch: Batch, web: ShearedWeb, cot: Array) -> Array:
        """Av/s for the shear that acts with the torque."""

    @abstractmethod
    def web_limit(self, batch: Batch, section: TwistedSection, torque: Array, cot: Array, web: ShearedWeb) -> Limit:
        """The limit on shear and torsion together, above which the web crushes."""
