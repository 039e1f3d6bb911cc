"""Deflection against its limits, with the assumptions that the verdict depends on."""

import numpy as np

from ..analysis.deflection import Method
from ..analysis.deflection.figures import Deflected
from ..analysis.loads.late_load import late_parts
from ..analysis.loads.service import ServiceLoads
from ..model import units as u
from ..model.formula import recording
from ..model.tolerance import is_above
from .deflection_limits import Limits


def check_deflection(limits: Limits, method: Method, remarks: bool) -> Deflected:
    """Calculate and check the deflections.

    With `remarks`, also warn where another assumption would change the verdict.
    """
    beam = limits.beam
    choices = beam.batch.choices
    preloaded = choices.deflection.history == "preloaded"
    deflected = method.deflect(preloaded)
    limits.check(deflected.figures, deflected.upward)
    _assume_history(limits, method.segmented.source.loads)
    if not remarks:
        return deflected
    with recording(None):
        _warn_of_other_history(limits, deflected, method.deflect(not preloaded))
        if deflected.integrated and choices.deflection.averaging == "code":
            would_pass = limits.exceeded(deflected) & ~limits.exceeded(deflected.integrated)
            text = 'With only the integrated Ie (deflection.averaging = "integrated"), deflection would pass.'
            beam.log.warn(text, would_pass)
        if by_default := method.by_default(preloaded):
            _warn_of_lenient_average(limits, deflected, by_default)
        if choices.ends in (("fixed", "free"), ("free", "fixed")):
            _assume_rigid_root(limits, deflected)
    return deflected


def _warn_of_lenient_average(limits: Limits, chosen: Deflected, by_default: Deflected) -> None:
    """Warn where the user's choice of average gives clearly less deflection than the default does."""
    choice = limits.beam.batch.choices.deflection.averaging
    chosen_ratio = limits.worst_ratio(chosen)
    default_ratio = limits.worst_ratio(by_default)
    default_fails = is_above(default_ratio, 1)

    def text(row: int) -> str:
        ratios = f"the ratio is {chosen_ratio[row]:.2f}, and with the default it is {default_ratio[row]:.2f}"
        verdict = ", which fails" if default_fails[row] else ""
        return f'averaging = "{choice}" may underestimate the deflection: {ratios}{verdict}.'

    clearly_less = (default_ratio > 1.05 * chosen_ratio) & (default_ratio > 0.25)
    limits.beam.log.warn(text, clearly_less | (default_fails & ~is_above(chosen_ratio, 1)))


def _assume_rigid_root(limits: Limits, deflected: Deflected) -> None:
    """State that a cantilever's root is taken as rigid, with the stiffness below which the member would fail."""
    beam = limits.beam
    root_moments = deflected.root_moments()
    # For each limit: the deflection that is to spare, and the moment that would use it up by rotating the root.
    spare = np.array([(1 - limits.ratio(limit, deflected.figures)) * limits.length(limit) for limit in limits.limits])
    moments = np.array([np.where(limit.rows, root_moments[limit.figure], 0) for limit in limits.limits])
    min_stiffness = (moments * beam.layout.length / spare).max(axis=0)
    joint = beam.batch.choices.ends.index("fixed") + 1

    def text(row: int) -> str:
        sentences = ["The cantilever's root is taken as rigid, but a real support rotates."]
        if (spare[:, row] > 0).all() and min_stiffness[row] > 0:
            stiffness = u.ROTATIONAL_STIFFNESS.show(float(min_stiffness[row]), beam.log.system, 3)
            sentences.append(f"The member would fail on a root softer than {stiffness}.")
        sentences.append(f"To allow for the rotation, give the span behind the root, or joints.{joint}.stiffness.")
        return " ".join(sentences)

    beam.log.assume(text)


def _assume_history(limits: Limits, loads: ServiceLoads) -> None:
    """State the load history that the deflections assume."""
    log = limits.beam.log
    deflection = limits.beam.batch.choices.deflection
    history = loads.history
    if deflection.history == "preloaded":
        log.assume("Preloaded: the member is as cracked at every load level as under the full load.")
    else:
        log.assume("First loading: at each load level, the member is cracked only by that load.")

    wait = history.wait
    load = "the load of the earlier stages" if history.stages else f"{deflection.attached_under} load"
    if history.at_attachment is None:
        log.assume("Partitions are attached before the member carries any load.")
    elif wait is not None:
        log.assume(lambda row: f"Partitions are attached after {u.show_age(wait[row])} under {load}.")
    elif history.stages and not any(stage.partitions for stage in limits.beam.batch.choices.time.stages):
        log.assume("No stage has partitions = true, so they are attached at the first stage, before any creep.")
    else:
        log.assume(f"Partitions are attached under {load}, before any creep.")

    late = loads.late
    if late:
        by_key = (late.share > 0) & (late.less_weight == 0)
        names = ", ".join(key.partition(".")[2] for key in late_parts(history, loads.floor))
        log.assume(f"Dead load that arrives after the partitions: {names}.", (late.share == 0) & bool(names))
        text = "{:.0%} of the dead load, with self-weight included, arrives after the partitions."
        log.assume(lambda row: text.format(late.share[row]), by_key)
        by_stages = "By the stages, {:.0%} of the dead load beyond self-weight arrives after the partitions."
        log.assume(lambda row: by_stages.format(late.share[row]), late.less_weight > 0)
    elif wait is not None:
        text = (
            "All of the dead load is taken to creep before the partitions are built. If it includes their own weight, "
            "name that part of it partitions, or give deflection.dead_after."
        )
        log.warn(text, (wait > 0) & limits.applies_to("after_attachment"))


def _warn_of_other_history(limits: Limits, deflected: Deflected, with_other: Deflected) -> None:
    """Warn where the choice between first loading and preloaded decides the verdict on deflection."""
    fails = limits.exceeded(deflected)
    other_fails = limits.exceeded(with_other)
    other = "first loading" if limits.beam.batch.choices.deflection.history == "preloaded" else "preloaded"
    for rows, verdict in ((fails & ~other_fails, "pass"), (other_fails & ~fails, "fail")):
        text = f'With the other load history (deflection.history = "{other}"), deflection would {verdict}.'
        limits.beam.log.warn(text, rows)
