"""The line that ends a block of the working, such as "Mu = 249 ≤ φMn = 290 kN·m, OK"."""

from dataclasses import dataclass

from ...model import units as u
from ...model.results import Check, unit_of
from .. import wording
from .lines import quantity
from .notation import Written, numeral, symbol

# By the check's id, or by its title where two checks share an id.
_USUAL_SYMBOLS = {
    "Concrete stress": ("sigma_c", "f'_c"),
    "Steel stress": ("f_s", "f_y"),
    "bar_fit": ("b_req", "b"),
    "bar_spacing": ("s", "s_max"),
    "compression_ties": ("s", "s_max"),
    "concrete_crushing": ("sigma_c", "f'_c"),
    "flange_steel": ("s", "s_max"),
    "frequency": ("f", "f_min"),
    "leg_spacing": ("s_legs", "s_max"),
    "max_flexural_steel": ("A_s", "A_s,max"),
    "min_flexural_steel": ("A_s", "A_s,min"),
    "min_steel": ("A_s", "A_s,min"),
    "min_stirrups": ("a_v", "a_v,min"),
    "min_thickness": ("h", "h_min"),
    "skin_steel": ("s", "s_max"),
    "slab_bar_spacing": ("s", "s_max"),
    "span_depth": ("l/d", "r_max"),
    "steel_yield": ("f_s", "f_y"),
    "stirrup_spacing": ("s", "s_max"),
    "stress_concrete": ("sigma_c", "sigma_max"),
    "stress_steel": ("f_s", "sigma_max"),
}
_OUTCOMES = {"pass": "OK", "fail": "FAILS"}


@dataclass(frozen=True)
class Conclusion:
    """A check's comparison and its `outcome` in words. `status` is that of the check, and gives its colour."""

    title: str
    comparison: Written
    outcome: str
    status: str
    clause: str

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.comparison.text, self.outcome)))


def usual_symbols(id: str, title: str) -> tuple[str, str]:
    """The symbols of a check's value and limit, for use where no step of the working names them. They may be empty."""
    return _USUAL_SYMBOLS.get(title) or _USUAL_SYMBOLS.get(id, ("", ""))


def conclusion(check: Check, value_name: str, limit_name: str, system: u.System) -> Conclusion:
    """The conclusion of a check that has a limit. A name is empty if that side of the check has no symbol."""
    status = check.in_strength or check.status
    title = f"{check.title} ({check.section})" if check.section else check.title
    assert check.value is not None
    assert check.limit is not None
    assert check.ratio is not None
    if check.ratio == float("inf"):
        return Conclusion(
            title, Written("", ""), f"{_OUTCOMES.get(status, status)}: {check.note}", status, check.clause
        )
    size = unit_of(check.kind).size
    unit = check.kind.unit(system)
    digits = wording.digits_to_compare(check, system, fewest=4)
    limit = _named(limit_name, quantity(check.limit * size, unit, digits))
    if check.is_assumed:
        return Conclusion(title, limit, "advisory: this is the minimum to provide", status, check.clause)
    is_met = wording.is_met(check)
    sign = ("≥" if is_met else "<") if check.is_minimum else ("≤" if is_met else ">")
    value = _named(value_name, numeral(check.value * size / unit.size, digits))
    comparison = Written(f"{value.text} {sign} {limit.text}", f"{value.math} {sign} {limit.math}")
    outcome = _OUTCOMES.get(status) or ("OK (advisory)" if is_met else "not met (advisory)")
    return Conclusion(title, comparison, outcome, status, check.clause)


def _named(name: str, value: Written) -> Written:
    if not name:
        return value
    written = symbol(name)
    return Written(f"{written.text} = {value.text}", f"{written.math} = {value.math}")
