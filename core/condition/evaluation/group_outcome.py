"""What a rule does to one group over the horizon, and how the groups add up."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from ...base.results import Floats
from ..scenario.wear_tables import Wear

Tick = Callable[[], None]
"""Called often during long work, so that it can be stopped."""


def carry_on() -> None:
    """The default `tick`."""


@dataclass(frozen=True)
class Course:
    """An exact course has one batch. A simulated one has several, whose spread gives its error."""

    replacements: Floats
    repairs: Floats
    """Expected counts, by batch and unit."""
    shutdowns: Floats
    """The chance that this group forces one, by batch and interval."""
    lowest: Floats
    """The lowest reliability that can occur, by interval. For a simulated course, a safe bound on it."""
    exact: bool = True

    def costs(self, wear: Wear) -> tuple[Floats, Floats]:
        """Of replacements and of repairs, by batch."""
        return self.replacements @ wear.column("replace_cost"), self.repairs @ wear.column("repair_cost")

    def same_as(self, other: Self) -> bool:
        mine, theirs = ((each.replacements, each.repairs, each.shutdowns, each.lowest) for each in (self, other))
        return all(np.allclose(a, b, rtol=1e-12, atol=0) for a, b in zip(mine, theirs, strict=True))


@dataclass(frozen=True)
class Options:
    """Several courses of a group, or of several groups together. Groups are independent, so chances multiply."""

    own_cost: Floats
    """Replacements and repairs, by option."""
    calm: Floats
    """The chance of no shutdown, by option and interval."""
    lowest: Floats

    @classmethod
    def of(cls, wear: Wear, courses: Sequence[Course]) -> Self:
        prices = wear.column("replace_cost"), wear.column("repair_cost")
        return cls(
            np.array([course.replacements.mean(axis=0) for course in courses]) @ prices[0]
            + np.array([course.repairs.mean(axis=0) for course in courses]) @ prices[1],
            1 - np.array([course.shutdowns.mean(axis=0) for course in courses]),
            np.array([course.lowest for course in courses]),
        )

    def __len__(self) -> int:
        return len(self.own_cost)

    def take(self, which: Sequence[int] | np.ndarray) -> Self:
        return type(self)(self.own_cost[which], self.calm[which], self.lowest[which])

    def beside(self, other: Self) -> Self:
        """Option by option; a single option goes with each of the other's."""
        return type(self)(self.own_cost + other.own_cost, self.calm * other.calm, self.lowest * other.lowest)

    def cost(self, shutdown_cost: float) -> Floats:
        return np.asarray(self.own_cost + shutdown_cost * (1 - self.calm).sum(axis=1))

    @property
    def reliability(self) -> Floats:
        return np.asarray(self.lowest.min(axis=1))
