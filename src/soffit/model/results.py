"""Results of a check: frozen, in mm, MPa and kN·m."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields, is_dataclass
from typing import Any, Literal, TypeVar

from . import units as u
from .problems import Problem

Status = Literal["pass", "fail", "incomplete", "error"]
CheckStatus = Literal["pass", "fail", "advisory", "not checked"]
SCOPE_NOTE = "Axial force, seismic detailing and fire are not checked. Anchorage is checked only for drawn bars."
DESIGN_NOTE = "The design is for the loads given, and has no seismic detailing. Axial force and fire are not checked."
_DISPLAY = {"json": False}
_Value = TypeVar("_Value")


def unit_of(kind: u.Kind) -> u.Unit:
    """The unit in which a check's value and limit are given: kN, kN·m, or else N and mm."""
    return kind.si if kind in (u.MOMENT, u.FORCE) else kind.working("SI")


class Frozen(Mapping[str, _Value]):
    """A mapping that cannot be changed."""

    def __init__(self, values: Mapping[str, _Value]) -> None:
        self._values = dict(values)

    def __getitem__(self, name: str) -> _Value:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __hash__(self) -> int:
        return hash(tuple(self._values.items()))

    def __repr__(self) -> str:
        return repr(self._values)


@dataclass(frozen=True)
class Check:
    """A value against its limit. A ratio above 1 fails, whether the limit is a maximum or a minimum.

    The ratio is infinite if there is no capacity at all, and `note` then says why. Advice on a length or an area that
    the input does not give takes it to be the minimum, so its value equals its limit.
    """

    id: str
    section: str | None
    value: float | None
    limit: float | None
    ratio: float | None
    status: CheckStatus
    clause: str
    title: str
    unit: str
    note: str
    kind: u.Kind = field(repr=False, metadata=_DISPLAY)
    is_minimum: bool = field(repr=False, metadata=_DISPLAY)
    # For a strength check: its status in the strength verdict, even where strength does not decide the member's.
    in_strength: CheckStatus | None = field(default=None, repr=False, metadata=_DISPLAY)
    # Whether the value is only taken to equal the limit, because the input does not give it.
    is_assumed: bool = field(default=False, repr=False, metadata=_DISPLAY)


@dataclass(frozen=True)
class Materials:
    """The concrete's modulus and modulus of rupture in MPa, and the modular ratio."""

    Ec: float
    fr: float
    n: float


@dataclass(frozen=True)
class SectionResult:
    """A critical section at full service load. Moments and stresses are magnitudes.

    `fc` and `fs` are the stresses of the cracked section. `at` is measured from the span's left end.
    `Mn` is the nominal strength, where the code has one. `As_required` is the tension steel that flexure needs, and
    `ld` is the straight development length of the largest tension bar at full stress.
    """

    Ig: float
    Mcr: float
    kd: float
    Icr: float
    Ma: float
    Ie: float
    fc: float
    fs: float
    region: Literal["uncracked", "cracked", "yielding"]
    at: float
    Mn: float | None = None
    As_required: float | None = None
    ld: float | None = None


@dataclass(frozen=True)
class Deflections:
    """Deflections in mm, downward positive. Each is the largest along the span."""

    dead: float
    sustained: float
    immediate: float
    live: float
    long_term: float
    after_attachment: float
    total: float


@dataclass(frozen=True)
class Uplift:
    """The largest upward movements, as negative numbers."""

    live: float
    after_attachment: float
    total: float


@dataclass(frozen=True)
class Shear:
    """The largest shear at each end of a span under full service load, as magnitudes in kN."""

    left: float
    right: float


@dataclass(frozen=True)
class Reaction:
    """The reaction at a support in kN, upward positive. `live` is the largest over all patterns."""

    dead: float
    live: float


@dataclass(frozen=True)
class EstimateResult:
    """The best estimate of deflection in mm. `low` to `high` is the likely range of `total`."""

    immediate: float
    total: float
    low: float
    high: float
    after_attachment: float
    uplift: float
    creep: float
    shrinkage: float


@dataclass(frozen=True)
class FactoredMoment:
    """A load combination's moment at each critical section."""

    set: str
    combination: str
    moments: Mapping[str, float]
    governs: bool


@dataclass(frozen=True)
class SpanResult:
    """One span's sections, deflections and checks. A value that was not calculated is None."""

    length: float
    self_weight: float | None
    sections: Mapping[str, SectionResult]
    Ie: float | None
    multiplier: float | None
    deflection: Deflections | None
    uplift: Uplift | None
    estimate: EstimateResult | None
    checks: tuple[Check, ...]
    factored: tuple[FactoredMoment, ...]
    averaging: str | None = None
    shear: Shear | None = None
    # The first natural frequency of the whole member, in Hz.
    frequency: float | None = None


@dataclass(frozen=True)
class Governing:
    """The check with the highest ratio among those that decide the verdict. Spans count from 1."""

    id: str
    span: int
    section: str | None
    ratio: float
    title: str


@dataclass(frozen=True)
class MemberResult:
    """A member's verdicts and results. `status` is the service verdict, unless `strength.governs` is set."""

    name: str
    code: str
    status: Status
    governing: Governing | None = None
    warnings: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    errors: tuple[Problem, ...] = ()
    materials: Materials | None = None
    spans: tuple[SpanResult, ...] = ()
    units: u.System = "SI"
    scope: str = SCOPE_NOTE
    reactions: tuple[Reaction, ...] = ()
    service: Status = "error"
    strength: Status = "error"
    # The governing check in service, and the governing check in strength.
    highest: tuple[Governing | None, Governing | None] = field(default=(None, None), repr=False, metadata=_DISPLAY)

    def checks(self) -> Iterator[Check]:
        """Every check of every span."""
        for span in self.spans:
            yield from span.checks

    def to_dict(self) -> dict[str, Any]:
        """The member's entry in the JSON output."""
        return plain(self)


def plain(value: Any) -> Any:
    """Convert results to the types that JSON has. An estimate or uplift that was not calculated is left out."""
    if isinstance(value, Problem):
        return str(value)
    if is_dataclass(value):
        items = ((key.name, getattr(value, key.name)) for key in fields(value) if key.metadata.get("json", True))
        return {name: plain(item) for name, item in items if item is not None or name not in ("estimate", "uplift")}
    if isinstance(value, Mapping):
        return {name: plain(item) for name, item in value.items()}
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    # JSON has no infinity.
    return None if isinstance(value, float) and math.isinf(value) else value
