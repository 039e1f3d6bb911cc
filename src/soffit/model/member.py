"""A member as the engine takes it. Each table mirrors one of the member file, with its keys and their ranges."""

from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from . import units as u

MAX_SPANS = 50
MAX_LAYERS = 20
MAX_LOADS = 200
MAX_STAGES = 30
MAX_PARTS = 20
MAX_STATIONS = 200

End = Literal["pin", "fixed", "free"]
Restraint = End | Literal["spring"]
Supports = Literal["simple", "cantilever", "propped", "fixed", "one end continuous", "both ends continuous"]
MemberKind = Literal[
    "beam", "slab", "ribbed slab", "bridge slab", "bridge T girder", "box girder", "footbridge", "section"
]
Limit = Literal["damageable", "non-damageable", "floor", "roof", "traffic", "traffic with pedestrians"]
CrackMethod = Literal["Gergely-Lutz", "Frosch", "1999 spacing", "KDS appendix"]
Environment = Literal["dry air", "humid air", "de-icing chemicals", "seawater", "water-retaining"]
FatigueRule = Literal["yes", "KDS 14 20 26", "EN 1992", "ACI 215R"]
Lengths = Literal["effective", "drawn"]
BarEnd = Literal["straight", "hooked", "hooked in ties"]
Lightweight = Literal["normal", "sand-lightweight", "all-lightweight", "fine blend", "coarse blend"]


@dataclass(frozen=True)
class Measure:
    """The range of a numeric key.

    A value outside `low` to `high` is an error, and one outside `usual` gets a warning.
    """

    kind: u.Kind
    low: float
    high: float
    usual: tuple[float, float] | None = None


def number(kind: u.Kind, low: float, high: float, default: Any = None, usual: tuple[float, float] | None = None) -> Any:
    """A numeric field of a table, in N and mm, with its range. A `default` of ... makes it required."""
    field = Field(default, ge=low, le=high, allow_inf_nan=False)
    field.metadata.append(Measure(kind, low, high, usual))
    return field


class Table(BaseModel):
    """One [table] of the member file. docs/member-file.md gives the meaning of each key."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


@cache
def measures(table: type[Table]) -> dict[str, Measure]:
    """The numeric keys of a table."""
    return {
        name: item for name, field in table.model_fields.items() for item in field.metadata if isinstance(item, Measure)
    }


class Concrete(Table):
    fc: float = number(u.STRESS, 3, 250, ..., usual=(15, 100))
    density: float | None = number(u.DENSITY, 800, 5000)
    lightweight: Lightweight | None = None
    blend: float | None = number(u.SHARE, 0, 1)
    fct: float | None = number(u.STRESS, 0.2, 15)
    Ec: float | None = number(u.HIGH_STRESS, 2000, 80_000, usual=(10_000, 50_000))
    fr: float | None = number(u.STRESS, 0.1, 15, usual=(1, 7))
    fcm: float | None = number(u.STRESS, 3, 250)
    fcm_age: float = number(u.AGE, 1, 100 * u.YEAR, 28.0)
    cement: Literal["S", "N", "R"] = "N"
    aggregate: float | None = number(u.LENGTH, 0, 100)


class Steel(Table):
    fy: float = number(u.HIGH_STRESS, 100, 2500, ..., usual=(220, 700))
    fyt: float | None = number(u.HIGH_STRESS, 100, 2500, usual=(220, 700))
    Es: float | None = number(u.HIGH_STRESS, 100_000, 250_000, usual=(180_000, 215_000))
    epoxy: bool = False
    # From a grade's name, such as the B of B500B.
    ductility_class: Literal["A", "B", "C"] | None = None


class Section(Table):
    shape: Literal["rectangle", "T", "L", "inverted T", "I", "box"] = "rectangle"
    b: float = number(u.LENGTH, 25, 30_000, ..., usual=(75, 3000))
    h: float = number(u.LENGTH, 25, 10_000, ..., usual=(75, 3000))
    bf: float | None = number(u.LENGTH, 25, 40_000)
    hf: float | None = number(u.LENGTH, 10, 3000)
    bf_bottom: float | None = number(u.LENGTH, 25, 40_000)
    hf_bottom: float | None = number(u.LENGTH, 10, 3000)
    spacing: float | None = number(u.SPAN, 100, 40_000)
    cover: float | None = number(u.LENGTH, 5, 300, usual=(12, 100))
    stirrup: float = number(u.LENGTH, 0, 40, 0.0)
    layer_gap: float | None = number(u.LENGTH, 0, 500)
    # Which of "b" and "h" are left for a design to choose. Their values are then only placeholders.
    left_out: tuple[str, ...] = ()


# By Korean custom, these prefixes name the grades SD400, SD500 and SD600.
PREFIX_GRADES = {"HD": 400.0, "SHD": 500.0, "UHD": 600.0}


@dataclass(frozen=True)
class Bar:
    """A bar size, named as Ø25, #9, 25M or D22; a plain round bar as R10."""

    name: str
    diameter: float
    area: float

    @property
    def is_plain(self) -> bool:
        """Whether this is a plain round bar, and not a deformed one."""
        return self.name[0] == "R"

    @property
    def grade(self) -> float | None:
        """The yield strength in MPa that its prefix names, as the HD of HD10 does."""
        return PREFIX_GRADES.get(self.name.rstrip("0123456789."))


class Layer(Table):
    """One layer of bars: by count, by spacing, or by area alone."""

    bars: tuple[tuple[float, Bar], ...] = ()
    area: float | None = number(u.AREA, 1, 1e6)
    count: float | None = number(u.NUMBER, 1, 500)
    spacing: float | None = number(u.LENGTH, 20, 1500)
    diameter: float | None = number(u.LENGTH, 3, 60)
    d: float | None = number(u.LENGTH, 3, 10_000)
    dc: float | None = number(u.LENGTH, 3, 10_000)


class ExtraLayer(Layer):
    """Bars added over part of a span. With no `end`, they run to the end of the span."""

    face: Literal["bottom", "top"]
    start: float = number(u.SPAN, 0, 5e6, 0.0)
    end: float | None = number(u.SPAN, 0, 5e6)


class Stirrups(Layer):
    """Vertical stirrups. `bars` counts their legs."""

    legs: float | None = number(u.NUMBER, 1, 40)


@dataclass(frozen=True)
class Face:
    """The layers at one face, outermost first, and the key they were given under."""

    key: str
    layers: tuple[Layer, ...] = ()


@dataclass(frozen=True)
class Bars:
    """A span's bars. `bottom` and `top` run through the span; the left and right faces replace them at the supports."""

    bottom: Face
    top: Face
    left_bottom: Face
    left_top: Face
    right_bottom: Face
    right_top: Face
    skin: Face
    flange: Face
    extra_bottom: Face = Face("bars.extra")
    extra_top: Face = Face("bars.extra")
    stirrups: Face = Face("bars.stirrups")
    left_stirrups: Face = Face("bars.stirrups")
    right_stirrups: Face = Face("bars.stirrups")
    distribution: Face = Face("bars.distribution")
    # Whether `reach`, `start` and `end` are the bars' real ends, or the ends of their effective length.
    lengths: Lengths = "effective"
    # How the bars end, if the member ends at the span's left or right end.
    left_end: BarEnd = "straight"
    right_end: BarEnd = "straight"

    def has_own_bottom(self, side: str) -> bool:
        """Whether the "left" or "right" support has bottom bars that differ from those of the span."""
        own: Face = getattr(self, f"{side}_bottom")
        return own is not self.bottom and bool(own.layers) and own.layers != self.bottom.layers


class PointLoad(Table):
    at: float = number(u.SPAN, 0, 5e6, ...)
    dead: float = number(u.FORCE, 0, 5e7, 0.0)
    live: float = number(u.FORCE, 0, 5e7, 0.0)


class PartialLoad(Table):
    """A line load over part of a span. If `dead_end` is set, the load varies linearly from `dead` to `dead_end`."""

    start: float = number(u.SPAN, 0, 5e6, ...)
    end: float = number(u.SPAN, 0, 5e6, ...)
    dead: float = number(u.LINE_LOAD, 0, 5000, 0.0)
    live: float = number(u.LINE_LOAD, 0, 5000, 0.0)
    dead_end: float | None = number(u.LINE_LOAD, 0, 5000)
    live_end: float | None = number(u.LINE_LOAD, 0, 5000)


class Panel(Table):
    width: float = number(u.SPAN, 200, 50_000, ...)


class Part(Table):
    """A named part of a uniform load, under a key such as dead.finishes."""

    key: str
    load: float = number(u.LINE_LOAD, 0, 5000, ...)


class Torques(Table):
    """A span's largest torques. Their signs do not matter. `factored` is from the user's own combinations."""

    dead: float | None = number(u.MOMENT, -1e12, 1e12)
    live: float | None = number(u.MOMENT, -1e12, 1e12)
    factored: float | None = number(u.MOMENT, -1e12, 1e12)


class Loads(Table):
    """A span's loads.

    Uniform loads are line loads, except those named in `pressures`. Named `parts` add to their load.
    """

    dead: float | None = number(u.LINE_LOAD, 0, 5000)
    live: float | None = number(u.LINE_LOAD, 0, 5000)
    sustained_live: float | None = number(u.SHARE, 0, 1)
    self_weight: bool = True
    tributary_width: float | None = number(u.SPAN, 50, 50_000)
    panels: tuple[Panel, ...] = ()
    parts: tuple[Part, ...] = ()
    point: tuple[PointLoad, ...] = ()
    partial: tuple[PartialLoad, ...] = ()
    roof_live: float | None = number(u.LINE_LOAD, 0, 5000)
    snow: float | None = number(u.LINE_LOAD, 0, 5000)
    rain: float | None = number(u.LINE_LOAD, 0, 5000)
    wind: float | None = number(u.LINE_LOAD, -5000, 5000)
    earthquake: float | None = number(u.LINE_LOAD, -5000, 5000)
    torsion: Torques = Torques()
    f1: float = number(u.NUMBER, 0.5, 1, 1.0)
    pressures: frozenset[str] = frozenset()


class Ordinates(Table):
    """Moments at the ends and at midspan, sagging positive. A cantilever needs only its root moment.

    With `Moments.at`, `along` has the moment at each station, and the three are the first, a middle one and the last.
    """

    left: float = number(u.MOMENT, -1e12, 1e12, 0.0)
    mid: float = number(u.MOMENT, -1e12, 1e12, 0.0)
    right: float = number(u.MOMENT, -1e12, 1e12, 0.0)
    along: tuple[float, ...] = ()

    @staticmethod
    def at_stations(along: tuple[float, ...]) -> "Ordinates":
        """The ordinates with this moment at each station."""
        return Ordinates(left=along[0], mid=max(along, key=abs), right=along[-1], along=along)


class Moments(Table):
    total: Ordinates | None = None
    dead: Ordinates | None = None
    live: Ordinates | None = None
    at: tuple[float, ...] = ()
    dead_shear: tuple[float, ...] = ()
    live_shear: tuple[float, ...] = ()
    # The envelope of the user's own factored combinations at the stations, and their names.
    factored_max: tuple[float, ...] = ()
    factored_min: tuple[float, ...] = ()
    factored_shear: tuple[float, ...] = ()
    combinations: str = ""
    # Whether only that envelope is given. `dead` is then its middle, which only shows where the span hogs and sags.
    is_factored_only: bool = False

    @staticmethod
    def middle_of(maximum: tuple[float, ...], minimum: tuple[float, ...]) -> dict[str, Any]:
        """The further fields of moments that have only this factored envelope."""
        middle = tuple((high + low) / 2 for high, low in zip(maximum, minimum, strict=False))
        return {"dead": Ordinates.at_stations(middle), "is_factored_only": True}


class Deflection(Table):
    """The user's own limit is `own_divisor` (L/600) or `own_limit` (20 mm), with `limit` unset."""

    limit: Limit | None = None
    own_divisor: float | None = number(u.NUMBER, 50, 10_000)
    own_limit: float | None = number(u.LENGTH, 0.1, 1000)
    applies_to: Literal["after attachment", "live", "total"] = "after attachment"
    history: Literal["first loading", "preloaded"] = "first loading"
    attached_under: Literal["dead", "sustained"] = "dead"
    attached_after: float | None = number(u.AGE, 0, 200 * u.YEAR)
    averaging: Literal["code", "mean", "weighted", "midspan", "integrated"] = "code"
    dead_after: tuple[str, ...] = ()
    dead_after_share: float | None = number(u.SHARE, 0, 1)
    uplift_governs: bool = False
    camber: float | None = number(u.LENGTH, 0, 1000)


class Stage(Table):
    """A change of load at a given age. If `dead` or `live` is not set, it stays as in the stage before."""

    name: str = ""
    at: float = number(u.AGE, 1, 200 * u.YEAR, ...)
    dead: float | None = number(u.SHARE, 0, 1)
    live: float | None = number(u.SHARE, 0, 5)
    load: float = number(u.LINE_LOAD, 0, 5000, 0.0)
    passing: bool = False
    partitions: bool = False


class Time(Table):
    duration: float | None = number(u.AGE, 0, 200 * u.YEAR)
    loaded_at: float = number(u.AGE, 1, 100 * u.YEAR, 28.0)
    cured_until: float = number(u.AGE, 0.5, u.YEAR, 7.0)
    humidity: float = number(u.SHARE, 0.05, 1, 0.5)
    model: Literal["EN 1992", "ACI 209", "GL2000"] | None = None
    creep: float | None = number(u.NUMBER, 0, 10)
    shrinkage: float | None = number(u.STRAIN, 0, 0.003)
    stages: tuple[Stage, ...] = ()


class Estimate(Table):
    governs: bool = False
    stations: int = number(u.NUMBER, 32, 1024, 128)


class Cracking(Table):
    """The user's limit is an ACI 224R environment, `limit`, or a width, `own_limit`."""

    exposure: str | None = None
    steel_stress: Literal["computed", "code"] = "computed"
    methods: tuple[CrackMethod, ...] = ()
    limit: Environment | None = None
    own_limit: float | None = number(u.LENGTH, 0.01, 2)
    beta: float | None = number(u.NUMBER, 1, 3)
    kst: float = number(u.NUMBER, 1, 1.7, 1.7)
    structure: Literal["civil", "building"] = "civil"


class Stresses(Table):
    working: bool = False


class Vibration(Table):
    min_frequency: float | None = number(u.FREQUENCY, 0.5, 100, usual=(2, 20))
    live_share: float | None = number(u.SHARE, 0, 1)
    modulus_factor: float = number(u.NUMBER, 1, 1.5, 1.0)


class Fatigue(Table):
    """`yes` asks for the code's rule. The user's own limit is `own_range`, with `check` unset."""

    check: FatigueRule | None = None
    own_range: float | None = number(u.HIGH_STRESS, 5, 500)


class Assumptions(Table):
    n: float | None = number(u.NUMBER, 2, 50)
    round_n: bool = False
    uncracked: Literal["gross", "transformed"] = "gross"
    compression_steel: Literal["n-1", "n", "2n-1"] = "n-1"
    tension_flange: bool | None = None


class Eurocode(Table):
    """Nationally determined values of EN 1992-1-1, with the recommended ones as defaults."""

    k1: float = number(u.NUMBER, 0.1, 1, 0.6)
    k2: float = number(u.NUMBER, 0.1, 1, 0.45)
    k3: float = number(u.NUMBER, 0.1, 1, 0.8)
    w_max: float | None = number(u.LENGTH, 0.01, 2)
    kt: float = number(u.NUMBER, 0, 0.6, 0.4)
    fct_eff: float | None = number(u.STRESS, 0.1, 15)
    crack_k3: float = number(u.NUMBER, 0, 10, 3.4)
    crack_k4: float = number(u.NUMBER, 0.1, 2, 0.425)
    As_required: float | None = number(u.AREA, 1, 1e6)
    K: float | None = number(u.NUMBER, 0.1, 3)
    total_divisor: float = number(u.NUMBER, 50, 10_000, 250.0)
    attachment_divisor: float = number(u.NUMBER, 50, 10_000, 500.0)
    annex: Literal["recommended", "UK"] = "recommended"
    combination: Literal["6.10", "6.10a/b"] = "6.10"
    gamma_c: float = number(u.NUMBER, 1, 2, 1.5)
    gamma_s: float = number(u.NUMBER, 1, 1.5, 1.15)
    gamma_G: float = number(u.NUMBER, 1, 2, 1.35)
    gamma_Q: float = number(u.NUMBER, 1, 2, 1.5)
    psi0: float = number(u.NUMBER, 0, 1, 0.7)
    alpha_cc: float | None = number(u.NUMBER, 0.8, 1)
    xi: float | None = number(u.NUMBER, 0.8, 1)
    cot_theta: float = number(u.NUMBER, 1, 3, 2.5)


class Strength(Table):
    governs: bool = False
    redistribution: float | None = number(u.SHARE, 0, 1)
    torsion: Literal["equilibrium", "compatibility"] = "equilibrium"
    rules: Literal["KDS 14 20 20"] | None = None
    hold: str = ""


class DesignOptions(Table):
    """What a design may choose from. `depth` and `width` are each a range, as the smallest and the largest value."""

    bar_sizes: tuple[Bar, ...] = ()
    stirrup_sizes: tuple[Bar, ...] = ()
    depth: tuple[float, ...] = ()
    width: tuple[float, ...] = ()
    max_ratio: float = number(u.NUMBER, 0.3, 1, 1.0)
    curtail: bool = True
    # The cost of a volume of steel, divided by the cost of the same volume of concrete.
    cost_ratio: float = number(u.NUMBER, 5, 1000, 70.0)


class TitleBlock(Table):
    project: str = ""
    by: str = ""
    checked: str = ""
    date: str = ""
    job: str = ""
    revision: str = ""


class Extent(Table):
    span: float = number(u.SPAN, 200, 100_000, ..., usual=(600, 40_000))
    clear_span: float | None = number(u.SPAN, 100, 100_000)


class Column(Table):
    """`h` lies along the beam."""

    b: float = number(u.LENGTH, 50, 30_000, ...)
    h: float = number(u.LENGTH, 50, 30_000, ...)
    height: float = number(u.SPAN, 300, 50_000, ...)


class Joint(Table):
    """One end of a span: its support, and how far the support's bars run (a length or a fraction of the span)."""

    width: float | None = number(u.LENGTH, 10, 30_000)
    monolithic: bool | None = None
    spandrel: bool | None = None
    continuous: bool | None = None
    adjacent_clear_span: float | None = number(u.SPAN, 100, 100_000)
    stiffness: float | None = number(u.ROTATIONAL_STIFFNESS, 0, 1e19)
    columns: tuple[Column, ...] = ()
    reach: float | None = number(u.SPAN, 50, 100_000)
    reach_share: float | None = number(u.SHARE, 0.01, 1)

    @property
    def is_monolithic(self) -> bool:
        """Whether the member is cast in one piece with this support. Columns or a spandrel beam imply that."""
        return bool(self.columns or self.spandrel) if self.monolithic is None else self.monolithic


@dataclass(frozen=True)
class Span:
    """Everything that may differ from one span to the next."""

    extent: Extent
    section: Section
    bars: Bars
    loads: Loads
    left: Joint
    right: Joint


@dataclass(frozen=True)
class MemberData:
    """A whole member.

    `ends` has the restraint at each end and joint. `supports` is the support type of a single span.
    """

    name: str
    hold: str
    caution: str
    code: str
    kind: MemberKind
    units: u.System
    supports: Supports | None
    ends: tuple[Restraint, ...]
    spans: tuple[Span, ...]
    concrete: Concrete
    steel: Steel
    moments: Moments
    deflection: Deflection
    time: Time
    estimate: Estimate
    cracking: Cracking
    stresses: Stresses
    vibration: Vibration
    fatigue: Fatigue
    assumptions: Assumptions
    eurocode: Eurocode
    strength: Strength
    design: DesignOptions
    report: TitleBlock

    @property
    def is_slab(self) -> bool:
        """Whether the member is a solid slab, which is checked as a strip."""
        return self.kind in SOLID_SLABS

    @property
    def is_bridge(self) -> bool:
        """Whether the member is one of the bridge types."""
        return self.kind not in ("beam", "slab", "ribbed slab", "section")

    @property
    def has_moments(self) -> bool:
        """Whether the user gave moments from their own analysis."""
        return bool(self.moments.total or self.moments.dead)

    @property
    def uses_coefficients(self) -> bool:
        """Whether the moments come from the code's moment coefficients."""
        return self.supports in ("one end continuous", "both ends continuous") and not self.has_moments

    @property
    def may_lift(self) -> bool:
        """Whether a span can move upward or hog at midspan.

        Only neighbouring spans, listed or implied, can cause that.
        """
        return self.has_moments or len(self.spans) > 1

    def runs_on(self, end: int) -> bool:
        """Whether the left (0) or the right (1) end is given as continuous with a span that is not in the member."""
        return bool((self.spans[-1].right if end else self.spans[0].left).continuous)

    @property
    def is_plain(self) -> bool:
        """Whether the first span has neither bottom nor top bars."""
        return not (self.spans[0].bars.bottom.layers or self.spans[0].bars.top.layers)

    @property
    def has_extra_bars(self) -> bool:
        """Whether any span has bars under `bars.extra`."""
        return any(span.bars.extra_bottom.layers or span.bars.extra_top.layers for span in self.spans)

    @property
    def is_drawn(self) -> bool:
        """Whether the lengths of the bars are those of the drawing, so that their anchorage is checked."""
        return self.spans[0].bars.lengths == "drawn"

    @property
    def bar_choices(self) -> tuple[object, ...]:
        """What the engine reads from the bars for a whole batch at once. Members in one batch must agree on it."""
        first = self.spans[0].bars
        own_bottoms = [span.bars.has_own_bottom(side) for span in self.spans for side in ("left", "right")]
        return self.has_extra_bars, first.lengths, first.left_end, self.spans[-1].bars.right_end, *own_bottoms

    @property
    def checks_fatigue(self) -> bool:
        """Whether the user asked for a fatigue check."""
        return bool(self.fatigue.check or self.fatigue.own_range)

    @property
    def use(self) -> Limit | None:
        """The name of the code's deflection limit that applies. None if the user gave a limit of their own."""
        if self.deflection.limit or self.deflection.own_divisor or self.deflection.own_limit:
            return self.deflection.limit
        return "traffic" if self.is_bridge else "damageable"


SOLID_SLABS = ("slab", "bridge slab")
SPAN_TABLES: dict[str, type[Table]] = {
    "extent": Extent,
    "section": Section,
    "loads": Loads,
    "left": Joint,
    "right": Joint,
}
MEMBER_TABLES: dict[str, type[Table]] = {
    "concrete": Concrete,
    "steel": Steel,
    "moments": Moments,
    "deflection": Deflection,
    "time": Time,
    "estimate": Estimate,
    "cracking": Cracking,
    "stresses": Stresses,
    "vibration": Vibration,
    "fatigue": Fatigue,
    "assumptions": Assumptions,
    "eurocode": Eurocode,
    "strength": Strength,
    "design": DesignOptions,
    "report": TitleBlock,
}
FACES = ("bottom", "top", "left_bottom", "left_top", "right_bottom", "right_top", "skin", "flange", "distribution")
STIRRUPS = ("left_stirrups", "stirrups", "right_stirrups")
# The keys of `Moments` that make up a factored envelope.
ENVELOPE = ("factored_max", "factored_min", "factored_shear")
