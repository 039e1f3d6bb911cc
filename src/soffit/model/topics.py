"""The topics that a code's clauses cover. Each edition gives its own clause number for a topic."""

from enum import StrEnum, auto


class Topic(StrEnum):
    """What a formula or a check is about. `Code.clause(topic)` gives the clause to print beside it."""

    # No clause: plain mechanics or arithmetic.
    NONE = ""

    # Materials
    MODULUS = auto()
    GENERAL_MODULUS = auto()
    LIGHTWEIGHT = auto()
    RUPTURE = auto()
    CREEP = auto()
    NONLINEAR_CREEP = auto()
    SHRINKAGE = auto()
    STRENGTH_GAIN = auto()
    ACI_209 = auto()
    GL2000 = auto()

    # Analysis
    FLANGE_WIDTH = auto()
    DEEP_BEAM = auto()
    COEFFICIENTS = auto()
    FACE_MOMENT = auto()

    # Deflection
    CRACKING_MOMENT = auto()
    INERTIA = auto()
    AVERAGING = auto()
    LONG_TERM = auto()
    DEFLECTION_LIMITS = auto()
    TRAFFIC = auto()
    THICKNESS = auto()
    SLAB_THICKNESS = auto()
    BRIDGE_DEPTH = auto()
    SPAN_DEPTH_PRACTICE = auto()

    # Cracking
    CRACK_CONTROL = auto()
    ALLOWED_WIDTH = auto()
    CRACK_CONTROL_STEEL = auto()
    SKIN_STEEL = auto()
    FLANGE_STEEL = auto()
    KDS_APPENDIX = auto()
    GERGELY_LUTZ = auto()
    FROSCH = auto()
    SPACING_1999 = auto()
    ACI_224 = auto()

    # Service stresses and fatigue
    STRESS_LIMITS = auto()
    BRIDGE_STRESS = auto()
    WORKING_CONCRETE = auto()
    WORKING_STEEL = auto()
    WORKING_RATIO = auto()
    WORKING_SECTION = auto()
    FATIGUE_KDS = auto()
    FATIGUE_EUROCODE = auto()
    FATIGUE_ACI = auto()

    # Flexure
    COMBINATIONS = auto()
    DESIGN_STRENGTH = auto()
    STRESS_BLOCK = auto()
    BLOCK_DEPTH = auto()
    FLEXURE = auto()
    RESISTANCE_FACTOR = auto()
    DUCTILITY = auto()
    SLAB_DUCTILITY = auto()
    MINIMUM_STEEL = auto()
    SLAB_STEEL = auto()
    MAXIMUM_STEEL = auto()
    SLAB_SPACING = auto()
    REDISTRIBUTION = auto()

    # Shear
    SHEAR = auto()
    CRITICAL_SHEAR = auto()
    CONCRETE_SHEAR = auto()
    SHEAR_BETA = auto()
    SIZE_EFFECT = auto()
    STIRRUP_SHEAR = auto()
    MAXIMUM_SHEAR = auto()
    MINIMUM_STIRRUPS = auto()
    STIRRUP_SPACING = auto()

    # Torsion
    TORSION = auto()
    MINIMUM_TORSION = auto()
    TORSION_STIRRUPS = auto()
    TORSION_BARS = auto()

    # Detailing
    BOND = auto()
    DEVELOPMENT = auto()
    HOOK = auto()
    LAP = auto()
    MANDREL = auto()
    CUT_OFF = auto()
    END_ANCHORAGE = auto()
    BARS_INTO_SUPPORT = auto()
    INTEGRITY = auto()
    COMPRESSION_TIES = auto()
    DISTRIBUTION = auto()

    # Checks that come from no code
    INPUT = auto()
    USERS_LIMIT = auto()
    ELASTIC = auto()
    GEOMETRY = auto()
    ESTIMATE = auto()


TORSION_TOPICS = (Topic.TORSION, Topic.MINIMUM_TORSION, Topic.TORSION_STIRRUPS, Topic.TORSION_BARS)
