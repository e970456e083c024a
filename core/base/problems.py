"""What is wrong with an input, and where."""

import time
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain

Path = tuple[str | int, ...]

MOST_FAULTS = 100
"""Reported one by one. The rest are counted."""
COUNTING_SECONDS = 0.5
MOST_NOTES = 20


@dataclass(frozen=True)
class Problem:
    """One fault. `message` says why, and what would work."""

    message: str
    where: Path = ()
    """The path into the scenario's JSON, such as ("components", 2, "shape")."""
    place: str = ""
    """The same in on-screen words. `parse` fills it in from `where`."""

    @property
    def sentence(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message

    def __str__(self) -> str:
        path = "".join(f"[{step}]" if isinstance(step, int) else f".{step[:200]}" for step in self.where).lstrip(".")
        if path and self.place:
            return f"{self.place} ({path}): {self.message}"
        return f"{path}: {self.message}" if path else self.sentence


@dataclass(frozen=True)
class Rest(Problem):
    """Stands for the faults that are only counted."""

    count: int = 0
    exact: bool = True

    @classmethod
    def of(cls, count: int, exact: bool = True) -> "Rest":
        return cls(f"... and {'' if exact else 'at least '}{count:,} more.", count=count, exact=exact)


class InputError(ValueError):
    """Input that cannot be used. It lists the first hundred faults, to be mended at once, and counts the rest."""

    def __init__(self, problems: str | Iterable[Problem]) -> None:
        self.problems = (Problem(problems),) if isinstance(problems, str) else _first_and_rest(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def _first_and_rest(problems: Iterable[Problem]) -> tuple[Problem, ...]:
    """Finding a fault can be slow, so the counting ends after half a second."""
    first: list[Problem] = []
    rest, exact, start = 0, True, 0.0
    for problem in problems:
        if isinstance(problem, Rest):
            rest, exact = rest + problem.count, exact and problem.exact
        elif len(first) < MOST_FAULTS:
            first.append(problem)
            continue
        else:
            rest += 1
        start = start or time.thread_time()
        if time.thread_time() - start > COUNTING_SECONDS:
            exact = False
            break
    return (*first, Rest.of(rest, exact)) if rest else tuple(first)


def refuse(problems: Iterable[Problem]) -> None:
    """Raise if there are any problems."""
    rest = iter(problems)
    for first in rest:
        raise InputError(chain([first], rest))


def shorten(lines: list[str]) -> list[str]:
    """For notes. Faults come shortened already."""
    extra = len(lines) - MOST_NOTES
    return [*lines[:MOST_NOTES], f"... and {extra:,} more."] if extra > 0 else lines
