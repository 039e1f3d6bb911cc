"""What is known of an analysis model, in N and mm."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from ...model import units as u
from .cases import Cases
from .stations import Station

Point = tuple[float, float, float]


class Section(NamedTuple):
    """A rectangular concrete section. `fc` is None where the model's materials were not exported."""

    b: float
    h: float
    fc: float | None
    lightweight: bool = False


class Support(StrEnum):
    """What a beam rests on at one point, and how that is known."""

    NONE = ""
    # These three are in the model's geometry, and do not move.
    COLUMN = "column"
    WALL = "wall"
    RESTRAINT = "restraint"
    # Another beam meets it there. The forces say which of the two carries the other.
    BEAM = "beam"
    # The geometry shows nothing there, but the forces do.
    INFERRED = "inferred"

    @property
    def is_firm(self) -> bool:
        """Whether it is a support whatever the forces in the beam are."""
        return self in (Support.COLUMN, Support.WALL, Support.RESTRAINT)


class Hold(NamedTuple):
    """Why a beam cannot pass. `--ignore` releases it by its `name`, if it has one."""

    reason: str
    name: str = ""
    # Whether the verdict in service stands.
    is_of_strength: bool = False


@dataclass(slots=True, eq=False)
class Beam:
    """An object of the model, a piece of one, or a span that is made of some. `row` is its first in the forces."""

    level: str
    label: str
    row: int
    stations: list[Station]
    holds: tuple[Hold, ...] = ()
    unique: str = ""
    length: float | None = None
    section: str = ""
    # Whether it is not of concrete, or has a shape that is not read.
    skipped: bool = False
    # The names of the joints at its I and J ends. A name is empty where the end is not at a joint.
    points: tuple[str, str] = ("", "")
    # The unit vector from its I end to its J end, and the support at each end.
    direction: Point | None = None
    supports: tuple[Support, Support] = (Support.NONE, Support.NONE)
    # The angle in degrees by which it is turned about its own axis.
    angle: float = 0
    has_springs: bool = False

    @property
    def extent(self) -> float:
        """Its length, or if that is not known, the distance to its last station."""
        return self.length or self.stations[-1].x


class Panel(NamedTuple):
    """A panel of a wall: its two ends in plan, and the levels of its foot and its top."""

    x1: float
    y1: float
    x2: float
    y2: float
    foot: float
    top: float


@dataclass
class Geometry:
    """The model's joints and what they are attached to. Joints are known by their names."""

    points: dict[str, Point] = field(default_factory=dict)
    # The foot of each column, by its top.
    columns: dict[str, str] = field(default_factory=dict)
    walls: list[Panel] = field(default_factory=list)
    # The joints that cannot move vertically, and those that stand on a spring.
    restrained: set[str] = field(default_factory=set)
    on_springs: set[str] = field(default_factory=set)
    # How far each joint rises under the dead load. It is negative for a joint that goes down.
    rises: dict[str, float] = field(default_factory=dict)
    # The tables that were not exported, and that would show the supports.
    lacking: list[str] = field(default_factory=list)


@dataclass
class Frame:
    """A model's beams, with their forces under the chosen `cases`."""

    beams: list[Beam]
    system: u.System
    cases: Cases
    has_shears: bool = True
    sections: dict[str, Section] = field(default_factory=dict)
    geometry: Geometry = field(default_factory=Geometry)
    notes: list[str] = field(default_factory=list)
    # Why sizes or strengths must come from the schedule of bars.
    lacks_sizes: str = ""
    # The names of the files that it was read from.
    sources: tuple[str, ...] = ()
