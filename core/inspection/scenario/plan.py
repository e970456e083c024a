"""A plan as users write it, and the same as arrays."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from ...base.fields import Periods, declare
from ...base.problems import Problem
from ...base.records import Record, SparseRecord
from ...base.results import Flags, Ints

MOST_PERIODS = 156
MOST_STATES = 30
MOST_DEMANDS = 50
NEVER = -1


class Rule(Record):
    period: int = declare("Period", "The period of the inspection, from 1.", ge=1)
    state: int = declare("State", "The state that is found, counted from 0.", ge=0)
    demand: int | None = declare(
        "Demand", "The row of that period's demand, counted from 0. Empty means any without a rule.", None, ge=0
    )
    maintain_at: int | None = declare("Maintain in period", "Empty means not before the next inspection.", None)
    next_inspection: int | None = declare("Next inspection", "Its period. Empty means that there is none.", None)

    def problems(self) -> Iterator[Problem]:
        following, maintenance = self.next_inspection, self.maintain_at
        if following is not None and following <= self.period:
            yield Problem(f"must come after period {self.period}.", ("next_inspection",))
        elif maintenance is not None and following is not None and maintenance >= following:
            yield Problem(f"must come before the next inspection, in period {following}.", ("maintain_at",))
        if maintenance is not None and maintenance < self.period:
            yield Problem(f"must be period {self.period} or later.", ("maintain_at",))


class Plan(SparseRecord):
    inspect_at: Periods | None = declare(
        "Inspect in periods",
        "Numbers or ranges, such as 1, 3, 7-9. Period 1 always has an inspection.",
        None,
        aliases=("period", "periods", "month", "months", "week", "weeks", "calendar", "inspections"),
    )
    rules: tuple[Rule, ...] | None = declare(
        "Rules",
        "What to do after each finding. Without them, the best maintenance for the calendar is worked out.",
        None,
        max_length=MOST_PERIODS * MOST_STATES * MOST_DEMANDS,
    )

    @property
    def calendar(self) -> tuple[int, ...] | None:
        """None where each next date depends on the finding."""
        return None if self.inspect_at is None else tuple(sorted({1, *self.inspect_at}))

    def problems(self) -> Iterator[Problem]:
        if self.inspect_at is None and self.rules is None:
            yield Problem("needs the periods to inspect in (inspect_at), or rules.")
        first: dict[tuple[int, int, int | None], int] = {}
        calendar = self.calendar or ()
        following = dict(zip(calendar, (*calendar[1:], None), strict=False))
        for row, rule in enumerate(self.rules or ()):
            if (earlier := first.setdefault((rule.period, rule.state, rule.demand), row)) != row:
                yield Problem(f"repeats row {earlier + 1}. Keep one rule for each finding.", ("rules", row))
            if calendar and following.get(rule.period, NEVER) != rule.next_inspection:
                message = "does not follow the calendar. Make its dates agree with inspect_at, or leave that out."
                yield Problem(message, ("rules", row))


@dataclass(frozen=True)
class Choices:
    """Rules as arrays by [period, state, demand]. Periods count from 0 here."""

    maintain: Ints
    """NEVER for no maintenance."""
    inspect: Ints
    """The next inspection: the number of periods if there is none, and NEVER where there is no rule."""

    @classmethod
    def empty(cls, shape: tuple[int, int, int]) -> Self:
        return cls(np.full(shape, NEVER), np.full(shape, NEVER))

    @classmethod
    def of(cls, rules: tuple[Rule, ...], shape: tuple[int, int, int]) -> Self:
        choices = cls.empty(shape)
        for rule in sorted(rules, key=lambda rule: rule.demand is not None):
            at = (rule.period - 1, rule.state, slice(None) if rule.demand is None else rule.demand)
            choices.maintain[at] = NEVER if rule.maintain_at is None else rule.maintain_at - 1
            choices.inspect[at] = shape[0] if rule.next_inspection is None else rule.next_inspection - 1
        return choices

    def rules(self) -> tuple[Rule, ...]:
        """For every state, likely or not, so that the plan still holds when the chances change."""
        periods, dates, rules = len(self.inspect), {0}, []
        for period in range(periods):
            if period not in dates:
                continue
            by_state = zip(self.maintain[period].tolist(), self.inspect[period].tolist(), strict=True)
            for state, (maintenance, following) in enumerate(by_state):
                dates.update(following)
                actions = list(zip(maintenance, following, strict=True))
                usual = max(dict.fromkeys(actions), key=actions.count)
                by_demand = [(None, usual), *((row, action) for row, action in enumerate(actions) if action != usual)]
                rules += [
                    Rule(
                        period=period + 1,
                        state=state,
                        demand=demand,
                        maintain_at=None if maintain == NEVER else maintain + 1,
                        next_inspection=None if inspect == periods else inspect + 1,
                    )
                    for demand, (maintain, inspect) in by_demand
                ]
        return tuple(rules)

    def first_without_rule(self, moves: Flags, start: int, demands: Flags) -> tuple[int, int, int] | None:
        """The first period, state and demand that can occur and has no rule. `moves` says which moves can."""
        periods, states, _ = self.inspect.shape
        within = [np.eye(states, dtype=bool)]
        for _ in range(periods):
            within.append(within[-1] @ moves)
        reach = np.array(within)
        found = np.zeros((periods + 1, states), dtype=bool)
        found[0, start] = True
        for period in range(periods):
            state, demand = np.nonzero(np.outer(found[period], demands))
            maintain, inspect = self.maintain[period, state, demand], self.inspect[period, state, demand]
            if (missing := np.flatnonzero(inspect == NEVER)).size:
                return period, int(state[missing[0]]), int(demand[missing[0]])
            left_alone = maintain == NEVER
            since = np.where(left_alone, period, maintain)
            np.logical_or.at(found, inspect, reach[inspect - since, np.where(left_alone, state, 0)])
        return None
