"""The label of each member file key, as shown in the form and in the report's list of inputs."""

from collections.abc import Iterator
from typing import Any

LABELS = {
    "name": "Name",
    "code": "Code",
    "units": "Units",
    "hold": "On hold",
    "member": "Member type",
    "span": "Span",
    "clear_span": "Clear span",
    "supports": "Supports",
    "joints.width": "Support width",
    "joints.monolithic": "Monolithic with the support",
    "joints.spandrel": "Built into a spandrel beam",
    "joints.adjacent_clear_span": "Clear span beyond the support",
    "joints.columns": "Columns",
    "joints.stiffness": "Rotational stiffness",
    "concrete.fc": "Concrete strength",
    "concrete.density": "Density",
    "concrete.lightweight": "Concrete class",
    "concrete.Ec": "Concrete modulus, Ec",
    "concrete.fr": "Modulus of rupture, fr",
    "concrete.fcm": "Measured strength",
    "steel.fy": "Steel strength, fy",
    "section.shape": "Shape",
    "section.b": "Width, b",
    "section.h": "Depth, h",
    "section.bf": "Flange width, bf",
    "section.hf": "Flange thickness, hf",
    "section.spacing": "Beam spacing",
    "section.cover": "Clear cover",
    "section.stirrup": "Stirrup diameter",
    "bars.bottom": "Bottom bars",
    "bars.top": "Top bars",
    "bars.support.top": "Top bars at supports",
    "bars.support.bottom": "Bottom bars at supports",
    "bars.stirrups": "Stirrups",
    "bars.support.stirrups": "Stirrups at supports",
    "steel.fyt": "Stirrup strength, fyt",
    "strength.governs": "Strength governs",
    "design.bar_sizes": "Bar sizes to choose from",
    "design.stirrup_sizes": "Stirrup sizes to choose from",
    "design.depth": "Range of depths to choose from",
    "design.width": "Range of widths to choose from",
    "design.max_ratio": "Maximum ratio for the design",
    "design.curtail": "Cut bars off in the design",
    "design.cost_ratio": "Cost of steel over concrete, by volume",
    "bars.skin": "Skin bars",
    "bars.flange": "Flange bars",
    "loads.dead": "Dead load",
    "loads.live": "Live load",
    "loads.sustained_live": "Sustained live load",
    "loads.self_weight": "Add self-weight",
    "loads.tributary_width": "Tributary width",
    "loads.panels": "Two-way panels",
    "bars.extra": "Extra bars",
    "bars.support.reach": "Bar extension at supports",
    "bars.lengths": "Bar lengths",
    "bars.ends": "Bar ends at the end supports",
    "bars.left.ends": "Bar ends at the left end",
    "bars.right.ends": "Bar ends at the right end",
    "bars.support.ends": "Bar ends at supports",
    "bars.distribution": "Distribution bars",
    "bars.reach": "Bar extension",
    "bars.left.top": "Top bars at the left end",
    "bars.left.bottom": "Bottom bars at the left end",
    "bars.left.reach": "Bar extension at the left end",
    "bars.right.top": "Top bars at the right end",
    "bars.right.bottom": "Bottom bars at the right end",
    "bars.right.reach": "Bar extension at the right end",
    "moments.at": "Stations",
    "deflection.dead_after": "Dead load after partitions",
    "loads.point": "Point load",
    "loads.partial": "Partial load",
    "moments.total": "Moments, total",
    "moments.dead": "Moments, dead",
    "moments.dead_shear": "Shears, dead",
    "moments.live_shear": "Shears, live",
    "moments.factored_max": "Factored moments, maximum",
    "moments.factored_min": "Factored moments, minimum",
    "moments.factored_shear": "Factored shears",
    "moments.combinations": "Factored combinations",
    "caution": "Caution",
    "joints.continuous": "Continuous beyond",
    "moments.live": "Moments, live",
    "deflection.limit": "Deflection limit",
    "deflection.history": "Load history",
    "deflection.attached_under": "Load at attachment",
    "deflection.attached_after": "Time before attachment",
    "deflection.camber": "Camber",
    "cracking.exposure": "Exposure",
    "cracking.limit": "Crack width limit",
    "cracking.methods": "Crack check methods",
    "estimate.governs": "Estimate governs",
    "time.duration": "Time under load",
    "time.loaded_at": "Age at loading",
    "time.humidity": "Humidity",
    "time.stages": "Stage",
    "report.project": "Project",
    "report.job": "Job number",
    "report.by": "By",
    "report.checked": "Checked",
    "concrete.fct": "Splitting strength",
    "concrete.fcm_age": "Age when measured",
    "concrete.blend": "Normal aggregate in blend",
    "concrete.aggregate": "Aggregate size",
    "steel.Es": "Steel modulus, Es",
    "steel.epoxy": "Epoxy-coated",
    "section.bf_bottom": "Bottom flange width",
    "section.hf_bottom": "Bottom flange thickness",
    "section.layer_gap": "Gap between layers",
    "loads.torsion": "Torque",
    "strength.torsion": "Kind of torsion",
    "loads.f1": "Companion live factor, f1",
    "deflection.applies_to": "Custom limit applies to",
    "deflection.averaging": "Averaging of Ie",
    "cracking.beta": "Strain ratio, β",
    "cracking.steel_stress": "Steel stress for cracks",
    "stresses.working": "Working stresses govern",
    "assumptions.n": "Modular ratio, n",
    "assumptions.uncracked": "Uncracked section",
    "assumptions.tension_flange": "Include a flange in tension",
    "vibration.min_frequency": "Minimum frequency",
    "vibration.live_share": "Live load counted as mass",
    "vibration.modulus_factor": "Dynamic modulus / Ec",
    "fatigue.check": "Check fatigue",
    "time.model": "Creep model",
    "strength.redistribution": "Moment redistribution",
    "strength.rules": "Strength rules for KCI",
    "strength.hold": "Strength on hold",
    "concrete.cement": "Cement class",
    "loads.roof_live": "Roof live load",
    "loads.snow": "Snow load",
    "loads.rain": "Rain load",
    "loads.wind": "Wind load",
    "loads.earthquake": "Earthquake load",
    "time.cured_until": "Age at end of curing",
    "time.creep": "Creep coefficient",
    "time.shrinkage": "Shrinkage strain",
    "estimate.stations": "Number of stations",
    "cracking.structure": "Type of structure",
    "cracking.kst": "Crack width factor, kst",
    "eurocode.k1": "Stress limit factor, k1",
    "eurocode.k2": "Stress limit factor, k2",
    "eurocode.k3": "Stress limit factor, k3",
    "eurocode.w_max": "Crack width limit, wmax",
    "eurocode.kt": "Load duration factor, kt",
    "eurocode.fct_eff": "Tensile strength, fct,eff",
    "eurocode.crack_k3": "Crack spacing factor, k3",
    "eurocode.crack_k4": "Crack spacing factor, k4",
    "eurocode.As_required": "Steel required, As,req",
    "eurocode.K": "Structural system factor, K",
    "eurocode.total_divisor": "Total deflection limit, span /",
    "eurocode.attachment_divisor": "Limit after attachment, span /",
    "eurocode.annex": "National annex",
    "eurocode.combination": "Load combination",
    "eurocode.gamma_c": "Concrete factor, γc",
    "eurocode.gamma_s": "Steel factor, γs",
    "eurocode.gamma_G": "Dead load factor, γG",
    "eurocode.gamma_Q": "Variable load factor, γQ",
    "eurocode.psi0": "Combination factor, ψ0",
    "eurocode.alpha_cc": "Strength coefficient, αcc",
    "eurocode.xi": "Dead load reduction, ξ",
    "eurocode.cot_theta": "Maximum cot θ of struts",
}
_LISTS = ("loads.point", "loads.partial", "time.stages", "bars.extra")


def _value_text(value: Any) -> str:
    """A value on one line, with "; " between a list's items and ", " between a table's keys."""
    if isinstance(value, dict):
        return ", ".join(
            _value_text(item) if key in ("bars", "name") else f"{key} {_value_text(item)}"
            for key, item in value.items()
        )
    if isinstance(value, list):
        return "; ".join(map(_value_text, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return str(value)


def _numbered_inputs(key: str, tables: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """The inputs under `spans` or `joints`: those of each numbered table, and those that apply to all of them."""
    noun = "Span" if key == "spans" else "Support"
    for name, value in tables.items():
        if not (name.isdigit() and isinstance(value, dict)):
            yield LABELS.get(f"{key}.{name}", f"{key}.{name}"), _value_text(value)
            continue
        for label, text in inputs(value):
            label = LABELS.get(f"{key}.{label}", label)
            yield f"{noun} {name}: {label[0].lower()}{label[1:]}", text


def inputs(tree: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    """The label and the value, as text, of each key that the user gave in a member file's `tree`."""
    for name, value in tree.items():
        key = prefix + name
        if key in ("name", "report", "format"):
            continue
        if key in ("spans", "joints") and isinstance(value, dict):
            yield from _numbered_inputs(key, value)
        elif key in _LISTS and isinstance(value, list):
            for number, item in enumerate(value, 1):
                yield f"{LABELS[key]} {number}", _value_text(item)
        elif isinstance(value, dict) and key not in LABELS and name not in ("top", "bottom"):
            yield from inputs(value, f"{key}.")
        else:
            yield LABELS.get(key, key), _value_text(value)
