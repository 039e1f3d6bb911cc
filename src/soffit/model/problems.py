"""What is wrong with an input, and where."""

from collections.abc import Iterable
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Problem:
    """One error in the input: its key or cell, what is wrong and how to correct it, and its file."""

    key: str
    message: str
    source: str = ""

    def __str__(self) -> str:
        return ": ".join(part for part in (self.source, self.key, self.message) if part)


class Gap(Problem):
    """A reason why a member cannot be checked that is not an error in the input. The member is incomplete."""


class InputError(ValueError):
    """Input that cannot be checked. `problems` holds every error that was found."""

    def __init__(self, problems: Iterable[Problem], source: str = "") -> None:
        self.problems = tuple(dict.fromkeys(replace(problem, source=problem.source or source) for problem in problems))
        super().__init__("\n".join(map(str, self.problems)))

    def __reduce__(self) -> tuple[type["InputError"], tuple[tuple[Problem, ...]]]:
        return InputError, (self.problems,)


def refusal(message: str, source: object = "", key: str = "") -> InputError:
    """An `InputError` with one problem, ready to raise."""
    return InputError([Problem(key, message, str(source))])
