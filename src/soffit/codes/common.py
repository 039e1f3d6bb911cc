"""Rules from other documents, which Soffit applies in the same way under every code."""

from typing import NamedTuple

from ..model.topics import Topic


class Divisors(NamedTuple):
    """Moment coefficients, as the divisors of w·ln²."""

    continuous_end: int
    midspan: int
    # The outer end of an end span, if it is built into its support.
    outer_end: int | None = None


class TrafficLimit(NamedTuple):
    """Limits on live-load deflection, as the divisors of the span."""

    span: int
    cantilever: int


class EndWeights(NamedTuple):
    """The weight of each continuous end's Ie in the span's average Ie."""

    both_continuous: float
    one_continuous: float


# ACI 318 Table 6.5.2. An end span's outer end is free to rotate.
MOMENT_COEFFICIENTS = {"one end continuous": Divisors(10, 11), "both ends continuous": Divisors(11, 16)}
# An end span whose outer end is built into a column, or into a spandrel beam.
BUILT_INTO = {"column": Divisors(10, 14, 16), "spandrel beam": Divisors(10, 14, 24)}
# ACI 318 6.5.1: the longer of two adjacent spans may be up to this multiple of the shorter.
MAX_SPAN_RATIO = 1.2
# ACI 318 Table 6.5.4: the factor on w·ln/2 at the first interior support.
END_SPAN_SHEAR = 1.15
# ACI 318 6.5.1: the coefficients apply up to this ratio of live load to dead load.
MAX_LIVE_TO_DEAD = 3
TRAFFIC = {"traffic": TrafficLimit(800, 300), "traffic with pedestrians": TrafficLimit(1000, 375)}
END_WEIGHTS = {"mean": EndWeights(0.25, 0.5), "weighted": EndWeights(0.15, 0.15)}

# What is printed for a topic that the member's own code has no clause for.
OTHER_SOURCES = {
    Topic.NONE: "",
    Topic.COEFFICIENTS: "ACI 318-14 Table 6.5.2",
    Topic.TRAFFIC: "KDS 14 20 30 4.2.1(7)",
    Topic.WORKING_CONCRETE: "NSCP 429.4.1",
    Topic.WORKING_STEEL: "NSCP 429.4.2",
    Topic.WORKING_RATIO: "NSCP 429.6.4",
    Topic.WORKING_SECTION: "NSCP 429.6.5",
    Topic.KDS_APPENDIX: "KDS 14 20 30:2021 appendix",
    Topic.GERGELY_LUTZ: "Gergely-Lutz",
    Topic.FROSCH: "Frosch",
    Topic.SPACING_1999: "ACI 318-99, rounded",
    Topic.ACI_224: "ACI 224R Table 4.1",
    Topic.CREEP: "EC2 Annex B",
    Topic.SHRINKAGE: "EC2 3.1.4",
    Topic.STRENGTH_GAIN: "EC2 3.1.2",
    Topic.ACI_209: "ACI 209R-92",
    Topic.GL2000: "GL2000, ACI 209.2R-08",
    Topic.FATIGUE_KDS: "KDS 14 20 26 Table 4.1-1",
    Topic.FATIGUE_EUROCODE: "EN 1992-1-1 6.8.6(1)",
    Topic.FATIGUE_ACI: "ACI 215R",
    Topic.INPUT: "Input",
    Topic.USERS_LIMIT: "User's limit",
    Topic.ELASTIC: "Elastic",
    Topic.GEOMETRY: "Geometry",
    Topic.ESTIMATE: "Estimate",
}
