"""Which load cases are dead load, which are live, and which are left out."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from ...model.problems import refusal
from ..schedule.instructions import Instructions
from ..text import folded, nearest, quoted

_KINDS = {"dead": "dead", "superdead": "dead", "live": "live", "reduciblelive": "live", "rooflive": "live"}
_LATERAL = re.compile("seismic|quake|wind|notional")
_PLAIN_NAMES = {"dead": "dead", "dl": "dead", "sdl": "dead", "superdead": "dead", "live": "live", "ll": "live"}
WHERE = "in ETABS, Display > Show Tables"


@dataclass
class Definitions:
    """Each pattern's type and self-weight multiplier, and each case's patterns with their factors."""

    patterns: dict[str, tuple[str, float]] = field(default_factory=dict)
    cases: dict[str, dict[str, float]] = field(default_factory=dict)

    def loads(self, case: str) -> dict[str, float]:
        return self.cases.get(case) or ({case: 1.0} if case in self.patterns else {})

    def kind_of(self, pattern: str) -> str:
        name = folded(self.patterns.get(pattern, ("",))[0])
        return _KINDS.get(name, "lateral" if _LATERAL.search(name) else "")

    def kind(self, case: str) -> str:
        """dead, live or lateral, if all of its patterns are of that kind; and unfactored, if gravity."""
        if not self.patterns:
            return _PLAIN_NAMES.get(folded(case), "")
        loads = self.loads(case)
        kind, *others = {self.kind_of(pattern) for pattern in loads} or {""}
        return "" if others or (kind != "lateral" and set(loads.values()) != {1.0}) else kind


@dataclass
class Cases:
    """`doubtful` are left out, and may be gravity loads. `doubt` holds every beam."""

    dead: list[str]
    live: list[str]
    doubtful: list[str]
    notes: list[str]
    doubt: str = ""


def _named(
    option: str, asked: Sequence[str], static: Collection[str], others: Mapping[str, str], source: str
) -> list[str]:
    known, found = {case.casefold(): case for case in (*others, *static)}, []
    for name in (part.strip() for each in asked for part in ([each] if each.casefold() in known else each.split(","))):
        if name.casefold() == "none" and "none" not in known:
            continue
        if (case := known.get(name.casefold(), "")) in others:
            raise refusal(
                f"{quoted(name)} is a {others[case]}, not a service load case: name linear static load cases",
                source,
                option,
            )
        if not case:
            close = nearest(name, list(static))
            mend = f"did you mean {close}?" if close else f"the cases in the table are {', '.join(static) or 'none'}"
            raise refusal(f"the forces have no case {quoted(name)}: {mend}", source, option)
        found.append(case)
    return list(dict.fromkeys(found))


def choose_cases(
    static: Collection[str], others: Mapping[str, str], defined: Definitions, told: Instructions, source: str
) -> Cases:
    """`others` are the combinations and modes in the table of forces, with what they are."""
    if not static:
        there = (
            f"it has only {', '.join(list(others)[:6])}, which are not service load cases" if others else "it is empty"
        )
        raise refusal(
            f"the table of forces has no load case ({there}): {WHERE}, select the dead and live cases", source
        )
    asked = {"dead": told.dead, "live": told.live}
    chosen = {kind: _named(f"--{kind}", names, static, others, source) for kind, names in asked.items()}
    if both := set(chosen["dead"]) & set(chosen["live"]):
        raise refusal(f"{quoted(both.pop())} is named as both dead load and live load: keep one", source)
    taken: list[str] = [
        pattern for cases in chosen.values() for case in cases for pattern in defined.loads(case) or [case]
    ]
    if twice := [pattern for pattern in taken if taken.count(pattern) > 1]:
        raise refusal(f"the named cases include the load pattern {quoted(twice[0])} twice: leave one case out", source)
    for case in sorted(static, key=lambda case: len(defined.loads(case))):
        kind, loads = defined.kind(case), defined.loads(case) or [case]
        if kind in asked and not asked[kind] and not set(loads) & set(taken):
            chosen[kind].append(case)
            taken += loads
    for pattern in defined.patterns:
        kind, used = defined.kind_of(pattern), any(pattern in loads for loads in defined.cases.values())
        if (
            kind in asked
            and not asked[kind]
            and pattern not in taken
            and (used or not defined.cases)
            and not told.ignores(pattern)
        ):
            mend = f"{WHERE}, select a case that has only this load, unfactored; or name the cases with --{kind}"
            raise refusal(f"the forces lack the {kind} load {quoted(pattern)}: {mend}", source)
    if not chosen["dead"]:
        mend = f"name them with --dead and --live, from {', '.join(static)}; or export Load Pattern Definitions"
        raise refusal(f"Soffit cannot tell which cases are dead load: {mend}", source)
    left = [case for case in static if case not in (*chosen["dead"], *chosen["live"])]
    doubtful = [
        case
        for case in left
        if defined.kind(case) != "lateral" and not set(defined.loads(case) or [case]) <= set(taken)
    ]
    unused = [*left, *others]
    notes = [
        f"Dead load: {', '.join(chosen['dead'])}. Live load: {', '.join(chosen['live']) or 'none'}. "
        "Left out of both service and strength checks: "
        f"{', '.join(unused[:20]) or 'none'}{' and others' * (len(unused) > 20)}.",
        "Live load is patterned only as it was in the model's cases: the live cases act all together, or not at all. "
        "Self-weight comes from the model, and is not added again.",
    ]
    cases = Cases(
        chosen["dead"],
        chosen["live"],
        [] if all(asked.values()) else [c for c in doubtful if not told.ignores(c)],
        notes,
    )
    weight = sum(defined.patterns[pattern][1] for pattern in taken if pattern in defined.patterns)
    if weight > 1.5:
        notes.append(f"These cases include the self-weight {weight:g} times: check the patterns' multipliers.")
    elif defined.patterns and weight < 0.5 and not told.dead:
        cases.doubt = "no dead load pattern has self-weight: if the loads include it, name the cases with --dead"
    exported = {pattern for case in static for pattern in defined.loads(case)}
    snow = [name for name, (kind, _) in defined.patterns.items() if folded(kind) == "snow" and name not in exported]
    if snow and not all(asked.values()) and not told.ignores(snow[0]):
        cases.doubt = f'the snow load {quoted(snow[0])} was not exported: export it, or use --ignore "{snow[0]}"'
    if not cases.live and not told.live:
        cases.doubt = "there is no live load case: export one and name it with --live, or use --live none"
    return cases
