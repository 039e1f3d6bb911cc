"""Which of a model's cases are dead load, which are live load, and which are used for strength."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from ...model.problems import refusal
from ..schedule.instructions import Instructions
from ..text import folded, nearest, quoted

WHERE = "in ETABS, Display > Show Tables"
GRAVITY = ("dead", "live")
LATERAL = ("wind", "earthquake")
# The kind of load, by a pattern that matches the type of a load pattern. A notional load is of no use to a beam.
_BY_TYPE = {
    "dead": "dead|superdead",
    "live": "live|reduciblelive|rooflive",
    "wind": ".*wind.*",
    "earthquake": ".*(seismic|quake).*",
    "notional": ".*notional.*",
    "snow": "snow",
}
# The same by the name of a case, for a table that has no definitions.
_BY_NAME = {
    "dead": "dead|dl|sdl|superdead",
    "live": "live|ll",
    "wind": r"wind|(w|wl|wind)[xy]\d?",
    "earthquake": r"eq|earthquake|seismic|(e|eq|earthquake|seismic)[xy]\d?",
}


class CaseType(StrEnum):
    """How a case in the table of forces was analysed. A mode is a shape, and has no forces of any meaning."""

    STATIC = "static case"
    COMBINATION = "combination"
    SPECTRUM = "response spectrum case"
    MODE = "mode"
    MOVING = "moving load case"
    OTHER = "dynamic case"

    @staticmethod
    def of(text: str) -> "CaseType":
        """The type that a cell of the column Case Type names. An empty cell means a static case."""
        word = folded(text)
        if "static" in word or word in ("", "case", "loadcase", "linear"):
            return CaseType.STATIC
        if "comb" in word:
            return CaseType.COMBINATION
        if "spec" in word:
            return CaseType.SPECTRUM
        if "mov" in word:
            return CaseType.MOVING
        return CaseType.MODE if re.search("eigen|ritz|buckl|^modal$", word) else CaseType.OTHER


def _kind_by(patterns: Mapping[str, str], text: str) -> str:
    return next((kind for kind, pattern in patterns.items() if re.fullmatch(pattern, folded(text))), "")


@dataclass
class Definitions:
    """Each load pattern's type and self-weight multiplier, and each static case's patterns with their factors."""

    patterns: dict[str, tuple[str, float]] = field(default_factory=dict)
    cases: dict[str, dict[str, float]] = field(default_factory=dict)

    def patterns_in(self, case: str) -> dict[str, float]:
        """A case's patterns, with their factors. A case that is not defined is the pattern of the same name."""
        return self.cases.get(case) or {case: 1.0}

    def kind_of_pattern(self, pattern: str) -> str:
        """The kind of a load pattern, such as "dead" or "wind". It is empty if that is not known."""
        if not self.patterns:
            return _kind_by(_BY_NAME, pattern)
        return _kind_by(_BY_TYPE, self.patterns[pattern][0]) if pattern in self.patterns else ""

    def kind_of_case(self, case: str) -> str:
        """The kind that all of a case's patterns have. A case of dead or live load must also be unfactored."""
        factors = self.patterns_in(case)
        kinds = set(map(self.kind_of_pattern, factors))
        if len(kinds) > 1:
            return ""
        kind = kinds.pop()
        return "" if kind in GRAVITY and set(factors.values()) != {1.0} else kind

    def used_patterns(self, *kinds: str) -> list[str]:
        """The patterns of these kinds, other than those that no case uses."""
        in_cases = {pattern for patterns in self.cases.values() for pattern in patterns}
        used = [pattern for pattern in self.patterns if pattern in in_cases or not self.cases]
        return [pattern for pattern in used if self.kind_of_pattern(pattern) in kinds]


@dataclass
class Cases:
    """The names of the cases that are used. With no `dead` cases, there are only factored forces."""

    dead: list[str] = field(default_factory=list)
    live: list[str] = field(default_factory=list)
    strength: list[str] = field(default_factory=list)
    # The cases of wind and of earthquake, by kind. Each is used unless the combinations in `strength` include it.
    lateral: dict[str, list[str]] = field(default_factory=dict)
    # The patterns of wind and earthquake that have no forces in the table.
    missing_lateral: list[str] = field(default_factory=list)
    # The cases that are left out, but may be gravity loads. Each holds the beams that it loads.
    doubtful: list[str] = field(default_factory=list)
    # Other cases that are left out. Each holds the strength of the beams that it loads, unless `strength` includes it.
    left_out: list[str] = field(default_factory=list)
    is_live_named: bool = False
    # Whether the cases have no definitions.
    has_only_names: bool = False
    # Why every beam is on hold, if it is.
    hold: str = ""
    self_weights: float = 0

    @property
    def combinations(self) -> str:
        """The names of what strength is checked under, beside the code's combinations of dead and live load."""
        lateral = [case for cases in self.lateral.values() for case in cases]
        by_code = [f"the code's combinations with {', '.join(lateral)}"] if lateral else []
        return ", ".join([*self.strength, *by_code])

    def notes(self, every_case: Mapping[str, CaseType]) -> list[str]:
        """Sentences that say which cases are used, and which are not."""
        lateral = [case for cases in self.lateral.values() for case in cases]
        used = {*self.dead, *self.live, *self.strength, *lateral}
        unused = [case for case in every_case if case not in used]
        if not self.dead:
            notes = [f"Strength: {self.combinations}. No dead or live load case is used."]
        else:
            by_code = "the code's combinations of dead and live load"
            notes = [
                f"Dead load: {', '.join(self.dead)}. Live load: {', '.join(self.live) or 'none'}. "
                "Live load is patterned only as it was in the model, and all of its cases act together. "
                "Self-weight is the model's.",
                f"Strength: {by_code}, and {self.combinations}." if self.combinations else f"Strength: {by_code}.",
            ]
        if unused:
            notes.append(f"Not used on their own: {', '.join(unused)}.")
        if self.self_weights > 1.5:
            notes.append(f"These cases have the self-weight {self.self_weights:g} times: check the multipliers.")
        return notes


def choose_cases(types: Mapping[str, CaseType], defined: Definitions, told: Instructions, source: str) -> Cases:
    """Choose among the cases of a table of forces, which have these `types`. Raises InputError if that cannot be done.

    The user's --dead, --live and --strength come first. Otherwise the types of the load patterns decide.
    """
    chooser = _Chooser(types, defined, told, source)
    cases = Cases(dead=chooser.named("dead", told.dead), live=chooser.named("live", told.live))
    chooser.refuse_repeats(cases)
    chooser.add_by_type(cases)
    cases.strength = chooser.for_strength(cases)
    if not cases.dead:
        if not (told.strength and cases.strength):
            raise refusal(chooser.why_no_dead_load(), source)
        return Cases(strength=cases.strength)
    chooser.refuse_missing_loads(cases)
    if not told.strength:
        cases.lateral = chooser.lateral_cases(cases)
        cases.missing_lateral = chooser.not_exported(*LATERAL)
    cases.has_only_names = not defined.patterns
    cases.is_live_named = chooser.is_named("live")
    if chooser.is_named("dead") and cases.is_live_named:
        unused = [case for case in chooser.unused(cases) if defined.kind_of_case(case) not in GRAVITY]
    else:
        cases.doubtful = chooser.unused(cases)
        unused = []
    if not told.strength:
        cases.left_out = [*unused, *[case for case in chooser.of_type(CaseType.OTHER) if not told.ignores(case)]]
    cases.self_weights = sum(defined.patterns.get(pattern, ("", 0))[1] for pattern in chooser.patterns_of(cases))
    cases.hold = chooser.hold(cases)
    return cases


@dataclass
class _Chooser:
    """The steps of `choose_cases`."""

    types: Mapping[str, CaseType]
    defined: Definitions
    told: Instructions
    source: str

    def of_type(self, *types: CaseType) -> list[str]:
        return [case for case, own in self.types.items() if own in types]

    def is_named(self, kind: str) -> bool:
        """Whether the user has named the "dead" or the "live" cases."""
        return bool(getattr(self.told, kind))

    def patterns_of(self, cases: Cases) -> list[str]:
        """The load patterns in the dead and the live cases, with any repeats."""
        return [pattern for case in (*cases.dead, *cases.live) for pattern in self.defined.patterns_in(case)]

    def named(self, option: str, texts: Sequence[str]) -> list[str]:
        """The cases that an option names. One text may have several names, with commas between them."""
        by_name = {case.casefold(): case for case in self.types}
        names = [name.strip() for text in texts for name in ([text] if text.casefold() in by_name else text.split(","))]
        cases = []
        for name in names:
            if name.casefold() in by_name:
                cases.append(self._usable(by_name[name.casefold()], option))
            elif name.casefold() == "all" and option == "strength":
                cases += self.of_type(CaseType.COMBINATION)
            elif name.casefold() != "none":
                close = nearest(name, list(self.types))
                listed = f"the cases in the table are {', '.join(self.types) or 'none'}"
                mend = f"did you mean {close}?" if close else listed
                raise refusal(f"the forces have no case {quoted(name)}: {mend}", self.source, f"--{option}")
        return list(dict.fromkeys(cases))

    def _usable(self, case: str, option: str) -> str:
        own = self.types[case]
        if own is CaseType.MODE or (option in GRAVITY and own not in (CaseType.STATIC, CaseType.COMBINATION)):
            text = f"{quoted(case)} is a {own}: name a static load case or a combination"
            raise refusal(text, self.source, f"--{option}")
        return case

    def refuse_repeats(self, cases: Cases) -> None:
        """No load may be counted twice."""
        if both := [case for case in cases.dead if case in cases.live]:
            raise refusal(f"{quoted(both[0])} is named as both dead load and live load: keep one", self.source)
        patterns = self.patterns_of(cases)
        if twice := [pattern for pattern in patterns if patterns.count(pattern) > 1]:
            text = f"the named cases include the load pattern {quoted(twice[0])} twice: leave one case out"
            raise refusal(text, self.source)

    def add_by_type(self, cases: Cases) -> None:
        """Add the static cases of each kind that the user has not named. Cases with fewer patterns come first."""
        for case in sorted(self.of_type(CaseType.STATIC), key=lambda case: len(self.defined.patterns_in(case))):
            kind = self.defined.kind_of_case(case)
            is_new = not self.defined.patterns_in(case).keys() & self.patterns_of(cases)
            if kind in GRAVITY and is_new and not self.is_named(kind):
                getattr(cases, kind).append(case)

    def for_strength(self, cases: Cases) -> list[str]:
        """The combinations that are named, or else all of them."""
        if self.told.strength:
            return self.named("strength", self.told.strength)
        combinations = [case for case in self.of_type(CaseType.COMBINATION) if not self.told.ignores(case)]
        return [case for case in combinations if case not in (*cases.dead, *cases.live)]

    def why_no_dead_load(self) -> str:
        if static := self.of_type(CaseType.STATIC):
            mend = f"name them with --dead and --live, from {', '.join(static)}; or export Load Pattern Definitions"
            return f"Soffit cannot tell which cases are dead load: {mend}"
        mend = f"{WHERE}, select the dead and live cases"
        if not self.types:
            return f"the table of forces is empty: {mend}"
        if self.of_type(CaseType.COMBINATION):
            mend += "; or to check strength alone, name the combinations with --strength, or give --strength all"
        return f"the table of forces has no load case (it has only {', '.join(list(self.types)[:6])}): {mend}"

    def refuse_missing_loads(self, cases: Cases) -> None:
        """Every dead and live pattern of the model must be in a case, unless the user has named the cases."""
        used = self.patterns_of(cases)
        for kind in (kind for kind in GRAVITY if not self.is_named(kind)):
            for pattern in self.defined.used_patterns(kind):
                if pattern not in used and not self.told.ignores(pattern):
                    mend = (
                        f"{WHERE}, select a case that has only this load, unfactored; or name the cases with --{kind}"
                    )
                    raise refusal(f"the forces lack the {kind} load {quoted(pattern)}: {mend}", self.source)

    def lateral_cases(self, cases: Cases) -> dict[str, list[str]]:
        """The cases of wind and of earthquake that are not used in any other way."""
        by_kind: dict[str, list[str]] = {}
        for case in self.of_type(CaseType.STATIC, CaseType.SPECTRUM):
            kind = "earthquake" if self.types[case] is CaseType.SPECTRUM else self.defined.kind_of_case(case)
            if kind in LATERAL and case not in (*cases.dead, *cases.live) and not self.told.ignores(case):
                by_kind.setdefault(kind, []).append(case)
        return by_kind

    def not_exported(self, *kinds: str) -> list[str]:
        """The patterns of these kinds that are in no case of the table, and that the user has not ignored."""
        exported = {pattern for case in self.types for pattern in self.defined.patterns_in(case)}
        patterns = self.defined.used_patterns(*kinds)
        return [pattern for pattern in patterns if pattern not in exported and not self.told.ignores(pattern)]

    def unused(self, cases: Cases) -> list[str]:
        """The static and moving cases that have a load which is not used, and is not known to be horizontal."""
        used = set(self.patterns_of(cases))
        # A combination that is named as dead load stands for all the dead cases, and likewise for live load.
        covered = [kind for kind in GRAVITY if set(getattr(cases, kind)) & set(self.of_type(CaseType.COMBINATION))]
        return [
            case
            for case in self.of_type(CaseType.STATIC, CaseType.MOVING)
            if case not in (*cases.dead, *cases.live, *cases.strength)
            and self.defined.kind_of_case(case) not in (*LATERAL, "notional", *covered)
            and not self.defined.patterns_in(case).keys() <= used
            and not self.told.ignores(case)
        ]

    def hold(self, cases: Cases) -> str:
        """Why no beam can pass under these cases. It is empty if there is no such reason."""
        if not cases.live and not self.is_named("live"):
            return "there is no live load case: export one and name it with --live, or use --live none"
        if not (self.is_named("dead") and self.is_named("live")) and (snow := self.not_exported("snow")):
            return f'the snow load {quoted(snow[0])} was not exported: export it, or use --ignore "{snow[0]}"'
        if self.defined.patterns and cases.self_weights < 0.5 and not self.is_named("dead"):
            return "no dead load pattern has self-weight: if the loads include it, name the cases with --dead"
        return ""
