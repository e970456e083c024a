"""The inputs of the Schedule model, and its plans."""

import datetime
import math
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, get_args

from pydantic import BeforeValidator

from ..base.fields import FRACTION, MONEY, TIME, Name, Periods, declare
from ..base.problems import Path, Problem
from ..base.records import BaseScenario, Record, repeats
from ..base.words import listing
from ..maths.transition_matrix import ROUNDING

Work = Literal["service", "repair", "replace"]
Action = Literal["none", "service", "repair", "replace"]
WORK: tuple[Work, ...] = get_args(Work)
ACTIONS: tuple[Action, ...] = get_args(Action)

MOST_COMPONENTS = 500
MOST_PERIODS = 156
MOST_FAILURE_DIGITS = 100
"""More expected failures than this would overflow once they are priced."""


def _empty_if_null(value: Any) -> Any:
    return () if value is None else value


class Cause(Record):
    """One way in which a component fails, and how far each kind of work undoes it."""

    name: Name = declare("Cause", "A way in which the component fails.", aliases=("name", "failure mode"))
    probability: float = declare(
        "Share of failures", "A component's shares add up to 1.", unit=FRACTION, aliases=("share", "chance"), ge=0, le=1
    )
    service_factor: float = declare(
        "Age left after service", "For this cause: 0 is as new, 1 is no help.", unit=FRACTION, ge=0, le=1
    )
    repair_factor: float = declare(
        "Age left after repair", "For this cause: 0 is as new, 1 is no help.", unit=FRACTION, ge=0, le=1
    )


def _cost(label: str, *aliases: str) -> Any:
    text = f"The cost of one planned {label.lower()}. Leave it empty if this is not offered."
    return declare(f"{label} cost", text, None, unit=MONEY, aliases=aliases, ge=0)


def _time(label: str) -> Any:
    text = f"How long one planned {label.lower()} takes one crew."
    return declare(f"{label} time", text, 0.0, unit=TIME, aliases=(f"{label} duration",), ge=0)


def _factor(work: str) -> Any:
    text = f"The share of its age that a {work} leaves: 0 is as new, 1 is no help. Failure causes, if any, replace it."
    return declare(f"Age left after {work}", text, None, unit=FRACTION, aliases=(f"{work} factor",), ge=0, le=1)


class Component(Record):
    """A part that wears, and is maintained at the plant's stops."""

    name: Name = declare("Component", "Its name, used once.", aliases=("part", "item", "equipment", "asset"))
    shape: float = declare(
        "Wear-out shape",
        "The Weibull shape. Above 1 it fails more often with age; at 1 age has no effect.",
        gt=0,
        le=100,
    )
    scale: float = declare(
        "Typical life", "The Weibull scale: the age by which one failure is expected.", unit=TIME, gt=0
    )
    age: float = declare(
        "Age now", "Its effective age at the start: 0 is new.", 0.0, unit=TIME, aliases=("current age",), ge=0
    )
    failure_cost: float = declare(
        "Failure cost", "The cost of mending one breakdown.", unit=MONEY, aliases=("breakdown cost",), ge=0
    )
    breakdown_time: float | None = declare(
        "Time lost per breakdown",
        "How long the plant stands after this one fails: 0 if it runs on. Leave it empty to use the plant's figure.",
        None,
        unit=TIME,
        aliases=("breakdown time", "failure time"),
        ge=0,
    )
    after_failure: Literal["old", "new"] = declare(
        "After a failure",
        "A patched part is as worn as before. A replaced one is new, and gets no planned service or repair.",
        "old",
        choices={"old": "Patched", "new": "Replaced"},
    )
    service_cost: float | None = _cost("Service")
    service_time: float = _time("Service")
    service_age_factor: float | None = _factor("service")
    repair_cost: float | None = _cost("Repair")
    repair_time: float = _time("Repair")
    repair_age_factor: float | None = _factor("repair")
    replace_cost: float | None = _cost("Replacement")
    replace_time: float = _time("Replacement")
    max_age: float | None = declare(
        "Age limit",
        "Its effective age may never pass this, as a law or the maker demands. Leave it empty for no limit.",
        None,
        unit=TIME,
        rare=True,
        aliases=("maximum age",),
        ge=0,
    )
    causes: Annotated[tuple[Cause, ...], BeforeValidator(_empty_if_null)] = declare(
        "Failure causes", "Optional. They set the age left after a service and after a repair.", (), max_length=50
    )

    def cost(self, action: Action) -> float | None:
        """None where the action is not offered."""
        if self.after_failure == "new" and action in WORK[:2]:
            return None
        return (0.0, self.service_cost, self.repair_cost, self.replace_cost)[ACTIONS.index(action)]

    def time(self, action: Action) -> float:
        return (0.0, self.service_time, self.repair_time, self.replace_time)[ACTIONS.index(action)]

    def age_factor(self, action: Action) -> float:
        if action in ("none", "replace"):
            return float(action == "none")
        if self.causes:
            weighted = sum(cause.probability * getattr(cause, f"{action}_factor") for cause in self.causes)
            return float(weighted / sum(cause.probability for cause in self.causes))
        factor = self.service_age_factor if action == "service" else self.repair_age_factor
        return 1.0 if factor is None else factor

    def problems(self) -> Iterator[Problem]:
        for work in WORK[:2]:
            if self.cost(work) is not None and not self.causes and getattr(self, f"{work}_age_factor") is None:
                message = f"needs a value, since a {work} has a cost. Or leave the cost empty, or give failure causes."
                yield Problem(message, (f"{work}_age_factor",))
        yield from repeats("causes", (cause.name for cause in self.causes))
        total = sum(cause.probability for cause in self.causes)
        if self.causes and abs(total - 1) > ROUNDING:
            yield Problem(f"the shares of failures add up to {total:.6g}, and must add up to 1.", ("causes",))


class Plan(Record):
    """The work to do at the end of each period."""

    actions: dict[Name, dict[Work, Periods]] = declare(
        "Work", "For each component, the periods of its services, repairs and replacements."
    )


class Scenario(BaseScenario):
    """Components in series, which are maintained at stops between periods."""

    model: Literal["schedule"] = "schedule"
    objective: Literal["index", "cost"] = declare(
        "Goal",
        "Either lose the least time within the budget, by maximising the availability index, or spend the least.",
        "index",
        choices={"index": "Most uptime", "cost": "Lowest cost"},
    )
    budget: float | None = declare(
        "Budget",
        "The most that work, stops and expected breakdowns may cost over all periods. Leave it empty for no limit.",
        None,
        unit=MONEY,
        ge=0,
    )
    periods: int = declare(
        "Periods to plan",
        "You can stop at the end of each. Plan further ahead than you mean to carry out.",
        ge=1,
        le=MOST_PERIODS,
    )
    period_length: float = declare(
        "Period length", "The running time between two chances to stop.", 1.0, unit=TIME, ge=1e-9
    )
    stop_cost: float = declare(
        "Cost of a stop", "Paid once for each planned stop, however much is done in it.", 0.0, unit=MONEY, ge=0
    )
    breakdown_time: float = declare(
        "Time lost per breakdown",
        "How long the plant stands after a failure, unless the component has a figure of its own.",
        unit=TIME,
        ge=0,
    )
    downtime_cost: float = declare(
        "Cost of downtime", "The loss while the plant stands after a failure.", 0.0, unit=f"{MONEY} per {TIME}", ge=0
    )
    stop_downtime_cost: float = declare(
        "Cost of time in a stop",
        "The loss while the plant stands for planned work.",
        0.0,
        unit=f"{MONEY} per {TIME}",
        ge=0,
    )
    crews: int = declare("Crews", "How many jobs can go on side by side in a stop.", 1, ge=1, le=MOST_COMPONENTS)
    price_wear_left: bool = declare(
        "Count the wear left at the end",
        "Charges each part for the life that it has used, so that work is not put off past the last period. "
        "The budget does not count this charge.",
        False,
        rare=True,
        when=("objective", "cost"),
    )
    min_uptime: float | None = declare(
        "Least uptime",
        "The plant must run at least this share of the time. Leave it empty for no limit.",
        None,
        unit=FRACTION,
        rare=True,
        ge=0,
        le=1,
    )
    max_stop_time: float | None = declare(
        "Longest stop",
        "The most that one stop may last. Leave it empty for no limit.",
        None,
        unit=TIME,
        rare=True,
        ge=0,
    )
    blocked_periods: Annotated[Periods, BeforeValidator(_empty_if_null)] = declare(
        "Periods with no stop", "No stop at the end of these periods, such as the peak season.", (), rare=True
    )
    start_date: datetime.date | None = declare(
        "Start date", "The first day of period 1. It puts dates on the plan.", None
    )
    components: tuple[Component, ...] = declare(
        "Components",
        "One row for each part that is maintained at the stops.",
        min_length=1,
        max_length=MOST_COMPONENTS,
    )
    pinned: dict[Name, dict[Action, Periods]] | None = declare(
        "Pinned actions", "What you have already decided. The rest is planned around it.", None
    )
    plan: Plan | None = declare("Today's plan", "What you do today, to be priced beside the recommendation.", None)

    @property
    def counts_wear(self) -> bool:
        """Whether the aim is cost plus the wear left at the end."""
        return self.price_wear_left and self.objective == "cost"

    def time_lost(self, component: Component) -> float:
        """To one of its failures."""
        return self.breakdown_time if component.breakdown_time is None else component.breakdown_time

    def problems(self) -> Iterator[Problem]:
        yield from repeats("components", (component.name for component in self.components))
        yield from self._past_the_end(self.blocked_periods, ("blocked_periods",))
        yield from self._action_problems(self.pinned or {}, ("pinned",))
        for name, pins in (self.pinned or {}).items():
            for work in WORK:
                if clash := sorted(set(pins.get(work, ())) & set(self.blocked_periods)):
                    message = f"no stop is allowed in period {listing(clash)}. Remove the pin, or allow the stop."
                    yield Problem(message, ("pinned", name, work))
        for row, component in enumerate(self.components):
            oldest = component.age + self.periods * self.period_length
            power = max(component.shape, 1) if component.after_failure == "new" else component.shape
            if power * (math.log10(oldest) - math.log10(component.scale)) > MOST_FAILURE_DIGITS:
                message = "is so short beside the periods that failures cannot be counted. Use one time unit for both."
                yield Problem(message, ("components", row, "scale"))

    def plan_problems(self, plan: Plan) -> Iterator[Problem]:
        return self._action_problems(plan.actions, ("actions",))

    def _action_problems(self, actions: Mapping[str, Mapping[Any, tuple[int, ...]]], where: Path) -> Iterator[Problem]:
        components = {component.name: component for component in self.components}
        for name, chosen in actions.items():
            if name not in components:
                yield Problem(f"is not a component. Use one of {listing(components, 6)}.", (*where, name))
                continue
            taken: set[int] = set()
            for action, periods in chosen.items():
                yield from self._past_the_end(periods, (*where, name, action))
                if periods and components[name].cost(action) is None:
                    message = "is not offered for this component. Give it a cost, or choose another action."
                    if components[name].after_failure == "new" and action != "replace":
                        message = "is not offered for a part that is replaced when it fails. Choose another action."
                    yield Problem(message, (*where, name, action))
                if twice := sorted(taken.intersection(periods)):
                    yield Problem(f"period {listing(twice)} has another action too. Keep one.", (*where, name, action))
                taken.update(periods)

    def _past_the_end(self, periods: tuple[int, ...], where: Path) -> Iterator[Problem]:
        if late := [period for period in periods if period > self.periods]:
            yield Problem(
                f"there is no period {listing(late, 6)}. Use 1 to {self.periods}, or plan more periods.", where
            )
