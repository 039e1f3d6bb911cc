"""Says in words what drove a design, or what stopped it."""

import math
from collections.abc import Iterator

from ..checks import torsion
from ..model import units as u
from ..model.bars import face_name
from ..model.member import Face, MemberData
from ..model.problems import Problem
from ..model.results import MemberResult
from .brief import Brief
from .cage import Layers
from .main_bars import Plan
from .rounds import Attempt, Rounds
from .trials import Failure, Trial

# What governs, in an engineer's words, by the start of the id of the check that lighter bars would fail.
_SUBJECTS = {
    "deflection": "Deflection",
    "uplift": "Upward deflection",
    "estimate": "The estimate of deflection",
    "flange_width": "Deflection with the code's flange width",
    "frequency": "Vibration",
    "crack": "Cracking",
    "bar_spacing": "Cracking",
    "min_steel": "Cracking",
    "fatigue": "Fatigue",
    "stress": "Service stress",
    "working_stress": "Service stress",
    "anchorage": "Anchorage",
    "shear": "Shear",
    "web_shear": "Shear",
    "web_torsion": "Torsion",
}
# A member whose ratio in flexure is less than this everywhere has more steel than its loads need.
_LIGHTLY_LOADED = 0.7
_NEAR_THE_LIMIT = 0.85
_TOO_HEAVY = ("ductility", "max_flexural_steel", "compression_ties")


def size_name(member: MemberData) -> str:
    """The member's size, as "300 × 600 mm", or a slab's as "200 mm". Spans that differ are named."""
    label, unit = u.LENGTH.unit(member.units)
    sizes = [(span.section.h,) if member.is_slab else (span.section.b, span.section.h) for span in member.spans]
    names = [" × ".join(u.figure(side / unit) for side in size) for size in sizes]
    if len(set(names)) == 1:
        return f"{names[0]} {label}"
    return ", ".join(f"{name} {label} in span {number}" for number, name in enumerate(names, 1))


def where(failure: Failure, member: MemberData) -> str:
    """The place of a failure as words to follow its title, such as " (span 2, left)". It may be empty."""
    place = failure.place
    if failure.x is not None:
        place = f"{place.removesuffix('shear').strip()} at {u.SPAN.show(failure.x, member.units, 3)}".strip()
    words = [f"span {failure.span + 1}" if len(member.spans) > 1 else "", place]
    return f" ({', '.join(filter(None, words))})" if any(words) else ""


def outcome_of(failure: Failure, member: MemberData, again: bool = False) -> str:
    """A failure as a sentence with no full stop. With `again`, it says that the check still fails."""
    if failure.id == "error":
        return f"The member cannot be checked: {failure.title}"
    check = f'The check "{failure.title}"'
    if failure.ratio is None:
        return f"{check}{where(failure, member)} cannot be made: {failure.reason}"
    fails = f"{check} {'still fails' if again else 'fails'}{where(failure, member)}"
    if failure.reason:
        return f"{fails}: {failure.reason}"
    with_any_stirrups = " with any stirrups" if failure.id.startswith("web_") else ""
    # The ratio is rounded up, so that a failure never reads as 1.00.
    ratio = math.ceil(100 * failure.ratio * member.design.max_ratio - 1e-9) / 100
    return f"{fails}{with_any_stirrups}, with a ratio of {ratio:.2f}"


def missing_input(trial: Trial) -> Problem | None:
    """What the member lacks before it can be designed."""
    member = trial.member
    if not (trial.survey.calculation.analysis or member.has_moments):
        return Problem("loads", "a design needs loads: give [loads] or [moments]")
    return None


def deep_beam(trial: Trial) -> str:
    """Why a deep beam has no design."""
    failure = next(failure for failure in trial.failures if failure.id == "deep_beam")
    span = f" in span {failure.span + 1}" if len(trial.member.spans) > 1 else ""
    return f"No bars were chosen{span}, because {failure.reason}. Or make it shallower."


def obstacle(rounds: Rounds, brief: Brief) -> str:
    """Why no member in range passes."""
    nearest = rounds.nearest
    if nearest is None:
        return "No bars fit in the section with their cover: make it larger, or give smaller design.bar_sizes."
    member = nearest.plan.search.member
    size = size_name(member)
    start = f"Nothing in range passes. The nearest is {size}." if brief.chooses_size else f"No bars pass at {size}."
    why = f"Even with the best bars, {_lower(outcome_of(nearest.worst, member))}."
    lighter = [attempt.worst for attempt in rounds.failed if attempt.worst.id not in _TOO_HEAVY]
    if nearest.worst.id in _TOO_HEAVY and not any(bars.bottom or bars.top for bars in brief.given.spans):
        need = min(lighter, key=lambda failure: failure.ratio or 1).title if lighter else "Flexure"
        why = f'The section is too small: bars that are enough for "{need}" are too heavy for it to be ductile.'
    has_bars = any(bars.bottom or bars.top or any(bars.stirrups) for bars in brief.given.spans)
    has_bars |= any(support.top or support.bottom for support in brief.given.supports)
    kept = " The bars that are given were kept: to choose them again, use --replace bars." if has_bars else ""
    return f"{start} {why}{kept}"


def _lower(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]


def larger_size(member: MemberData | None, nearest: Attempt | None) -> str:
    """The smallest size that has a design, or what to change if there is none."""
    if member:
        return f"The smallest larger size that would do is {size_name(member)}."
    if nearest and nearest.worst.id == "anchorage":
        return "No larger section helps: use a wider support, or smaller design.bar_sizes."
    return "No section up to three times as deep and wide would do: check the loads, the spans and any given bars."


def bars_name(layers: Layers, system: u.System) -> str:
    """The bars at one face in words, such as "4Ø20" or "4Ø20 and 2Ø16 in 2 layers"."""
    names = face_name(Face("", layers), system).split("; ")
    return names[0] or "no bars" if len(names) == 1 else f"{' and '.join(names)} in {len(names)} layers"


def driver(failure: Failure, plan: Plan, bare: Plan) -> str:
    """The check that made the plan heavier than the `bare` one, which has only what flexure needs."""
    member = plan.search.member
    subject = next((name for id, name in _SUBJECTS.items() if failure.id.startswith(id)), failure.title)
    is_single = len(member.spans) == 1
    index = failure.span
    in_span = "" if is_single else f" of span {index + 1}"
    places = [
        (plan.bottoms[index], bare.bottoms[index], f"at the bottom{in_span}"),
        (plan.tops[index], bare.tops[index], f"at the top{in_span}"),
    ]
    for joint, side in ((index, "left"), (index + 1, "right")):
        if (over := plan.supports[joint]) and (bare_over := bare.supports[joint]):
            places.append((over, bare_over, f"over the {side} support" if is_single else f"over support {joint + 1}"))
    places.sort(key=lambda place: place[1].area - place[0].area)
    lighter = [
        f"{bars_name(less.layers, member.units)} {name}" for more, less, name in places if more.layers != less.layers
    ]
    alone = f"; strength alone would need {', with '.join(lighter[:2])}" if lighter else ""
    return f"{subject} governs the bars{alone}."


def strength(result: MemberResult, brief: Brief) -> str:
    """What governs the bars of a member that needs no more than flexure does."""
    if all(bars.top if "free" in brief.member.ends else bars.bottom for bars in brief.given.spans):
        return "The main bars that were given are enough, and were kept."

    def highest(id: str) -> float:
        return max((check.ratio or 0 for check in result.checks() if check.id == id), default=0)

    if any(check.title == torsion.BARS and (check.ratio or 0) > _LIGHTLY_LOADED for check in result.checks()):
        return "Strength in flexure and torsion governs the bars."
    if highest("flexure") < _LIGHTLY_LOADED:
        return "The loads are light for this section, so minimum steel and the smallest practical bars govern."
    if highest("flexure") < _NEAR_THE_LIMIT < highest("min_flexural_steel") <= 1:
        return "Minimum steel governs the bars."
    return "Strength in flexure governs the bars."


def assumed(brief: Brief, designed: MemberData) -> Iterator[str]:
    """What a design had to assume or change, beyond what it chose."""
    given = brief.member
    if designed.strength.rules != given.strength.rules:
        yield f"The strength rules of {given.code} are not known, so those of {designed.strength.rules} are used."
    is_weighed = not given.has_moments and all(span.loads.self_weight for span in given.spans)
    if brief.chooses_size and not (is_weighed or brief.has_size):
        loads = "moments" if given.has_moments else "dead load"
        yield f"Soffit adds no self-weight here: check that the weight of {size_name(designed)} is in the {loads}."
    weights = [(span.loads.dead, span.loads.parts) for span in designed.spans], designed.moments
    if weights != ([(span.loads.dead, span.loads.parts) for span in given.spans], given.moments):
        loads = "given moments" if given.has_moments else "dead load"
        yield f"The weight of the added concrete has been added to the {loads}."
    if not given.is_drawn and (given.has_extra_bars or any(support.reach for support in brief.given.supports)):
        yield "The given lengths of bars were effective lengths. They are now drawn lengths, extended where necessary."


def deeper_section(cheaper: Plan, plan: Plan) -> str:
    """What a deeper section would save."""
    member = cheaper.search.member
    return (
        f"A deeper section would be cheaper: {size_name(member)} would cost about {1 - cheaper.cost / plan.cost:.0%} "
        "less in concrete and steel."
    )
