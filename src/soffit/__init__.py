"""Soffit: will this reinforced-concrete beam or one-way slab sag or crack too much in service?

Soffit also checks flexure, shear, torsion and anchorage, and designs the bars. It does not check seismic detailing or
fire.
"""

from .api.design_schedules import Designs, design
from .api.designs import Design
from .api.members import check, compare, curves, figures, steps
from .api.mending import Proposal, Remedies, fix
from .api.reports import report
from .api.schedules import ScheduleResult, check_schedule
from .api.sweeps import sweep
from .model.problems import InputError
from .model.results import Check
from .reading.member.file import Member, load
from .reporting.result import Result
from .version import __version__

__all__ = [
    "Check",
    "Design",
    "Designs",
    "InputError",
    "Member",
    "Proposal",
    "Remedies",
    "Result",
    "ScheduleResult",
    "__version__",
    "check",
    "check_schedule",
    "compare",
    "curves",
    "design",
    "figures",
    "fix",
    "load",
    "report",
    "steps",
    "sweep",
]
