"""For when the search finds no plan: a plan that keeps the limits after all, or the limits at fault.

Each limit in turn becomes the aim of a search that does not depend on its value. So the nearest value reported really
works: typed back, it leads to the very same plan.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...base.records import Effort
from ...base.results import Broken, Ints
from ...base.words import duration, money, number, percent, round_down, round_up
from ..evaluation.arrays import NONE, SERVICE, Plant
from ..evaluation.evaluate import figures_of, trace_actions
from ..scenario import Scenario
from .dynamic_programme import Plans
from .fixed_stops import Candidate
from .formulation import COST, LOSS, LOST, Problem
from .search import Search, idlest, youngest

HALVINGS, SHAVINGS = 5, 5
"""Each is a search of its own, so there are few."""
SHAVED = 1 - 1e-6
"""Just short enough to rule out the last plan found."""
UNPROVEN = "The search found no plan that {}, though it could not prove that there is none."

Run = Callable[[Problem, Effort, Ints | None, bool], Search]
"""Runs a search: from this start, and only until there is any plan."""


@dataclass(frozen=True)
class Way:
    """A plan that works once every fault's field has its nearest value. Without faults it works as things are."""

    actions: Ints
    faults: tuple[Broken, ...] = ()


def find_way(scenario: Scenario, run: Run, impossible: bool) -> Way:
    """`impossible` says that the scenario is already proven to have no plan."""
    faults = list(_age_faults(scenario))
    if faults:
        scenario, impossible = _with_ages_allowed(scenario), False
    start = None
    if scenario.max_stop_time is not None:
        way = _short_stops(scenario, scenario.max_stop_time, run)
        start, faults = way.actions, [*faults, *way.faults]
        if way.faults:
            scenario, impossible = _changed(scenario, max_stop_time=way.faults[0].nearest), False
    if faults and scenario.budget is None and scenario.min_uptime is None:
        way = Way(youngest(Problem.of(scenario, COST)) if start is None else start)
    else:
        way = _budget_and_uptime(scenario, run, start, impossible)
    faults += way.faults
    later = [replace(fault, message=f"And even with that change: {fault.message}") for fault in faults[1:]]
    return Way(
        way.actions,
        tuple(new if old.field != "max_age" else old for old, new in zip(faults, faults[:1] + later, strict=True)),
    )


def _changed(scenario: Scenario, **fields: Any) -> Scenario:
    return scenario.model_copy(update=fields)


def _fits(scenario: Scenario, actions: Ints) -> bool:
    return not Candidate.of(Problem.of(scenario, LOSS), actions).excess


def _figure(scenario: Scenario, actions: Ints, name: str) -> float:
    return figures_of(scenario, trace_actions(scenario, Plant.of(scenario), actions.T))[name]


def _least_ages(scenario: Scenario) -> dict[int, float]:
    """By row, for components that cannot keep to their age limit: the lowest limit that they can."""
    problem = Problem.of(_changed(scenario, max_stop_time=None), COST)
    plans = Plans.of(problem, youngest(problem)[..., None])
    oldest = Plant.of(scenario).ages(plans.actions[..., 0].T).max(axis=1) + scenario.period_length
    return {int(row): float(oldest[row]) for row in np.flatnonzero(~plans.usable(problem))}


def _age_faults(scenario: Scenario) -> Iterator[Broken]:
    for row, oldest in _least_ages(scenario).items():
        component, nearest = scenario.components[row], round_up(oldest)
        message = (
            f"“{component.name}” cannot keep to its age limit, whatever work is offered and allowed. "
            f"Raise the limit to {number(nearest, 6)}, or check its age now, the pins and the periods with no stop."
        )
        yield Broken("max_age", component.max_age, oldest, nearest, message)


def _with_ages_allowed(scenario: Scenario) -> Scenario:
    rows = list(scenario.components)
    for row, oldest in _least_ages(scenario).items():
        rows[row] = rows[row].model_copy(update={"max_age": round_up(oldest)})
    return _changed(scenario, components=tuple(rows))


def _short_stops(scenario: Scenario, limit: float, run: Run) -> Way:
    """Narrows the longest stop by halving, then by shaving, until it is within the limit or no plan is found."""

    def longest(actions: Ints) -> float:
        return float(trace_actions(scenario, Plant.of(scenario), actions.T).stop_time.max())

    def attempt(most: float | None) -> Search:
        problem = Problem.of(_changed(scenario, budget=None, min_uptime=None, max_stop_time=most), COST)
        # Only pins and age limits force any work.
        allowed = problem.allowed.copy()
        allowed[:, SERVICE:] &= np.isfinite(problem.max_age) | ~allowed[:, NONE, None]
        return run(replace(problem, allowed=allowed), "quick", None, True)

    free = _changed(scenario, budget=None, min_uptime=None)
    best = attempt(None).best.actions
    low = longest(idlest(Problem.of(_changed(free, max_stop_time=None), COST)))
    for turn in range(HALVINGS + SHAVINGS):
        if _fits(free, best) or longest(best) <= low:
            break
        most = (low + longest(best)) / 2 if turn < HALVINGS else longest(best) * SHAVED
        found = attempt(most).best
        best, low = (best, most) if found.excess else (found.actions, low)
        if found.excess and turn >= HALVINGS:
            break
    if _fits(free, best):
        return Way(best)
    last = attempt(limit)
    if not last.best.excess:
        return Way(last.best.actions)
    nearest = round_up(longest(best))
    claim = f"keeps to the pins and age limits with stops of at most {duration(limit, scenario.time_unit)}"
    message = f"{_verdict(claim, last.impossible)} Raise the longest stop to {number(nearest, 6)}."
    return Way(best, (Broken("max_stop_time", limit, longest(best), nearest, message),))


def _budget_and_uptime(scenario: Scenario, run: Run, start: Ints | None, impossible: bool) -> Way:
    unlimited = _changed(scenario, budget=None)
    # The very search that the aim of lowest cost makes, so that a budget of its answer always works.
    cheapest = run(Problem.of(unlimited, COST), scenario.effort, None, False)
    if cheapest.best.excess and start is not None:
        cheapest = run(cheapest.problem, scenario.effort, start, False)
    if cheapest.best.excess:
        surest = _most_uptime(unlimited, run, start)
        if _fits(unlimited, surest):
            cheapest = run(cheapest.problem, scenario.effort, surest, False)
    if _fits(scenario, cheapest.best.actions):
        return Way(cheapest.best.actions)
    affordable = _most_uptime(scenario, run, start) if scenario.min_uptime else cheapest.best.actions
    if _fits(scenario, affordable):
        return Way(affordable)
    if not cheapest.best.excess:
        proven = impossible or cheapest.bound > Problem.of(scenario, LOSS).limits[COST]
        return Way(cheapest.best.actions, (_budget_fault(scenario, cheapest.best.actions, proven),))
    proven = impossible or cheapest.impossible
    if _fits(_changed(scenario, min_uptime=None), affordable):
        return Way(affordable, (_uptime_fault(scenario, affordable, proven),))
    fault = _uptime_fault(scenario, surest, proven)
    way = _budget_and_uptime(_changed(scenario, min_uptime=fault.nearest), run, start, False)
    return Way(way.actions, (fault, *way.faults))


def _most_uptime(scenario: Scenario, run: Run, start: Ints | None) -> Ints:
    """Uptime is a ratio, so the second search weighs work time by the uptime of the first (Dinkelbach's method)."""
    uptime = 1.0
    for _ in range(2):
        start = run(Problem.of(scenario, LOST, uptime), scenario.effort, start, False).best.actions
        uptime = _figure(scenario, start, "uptime")
    assert start is not None
    return start


def _verdict(claim: str, proven: bool) -> str:
    return f"No plan {claim}." if proven else UNPROVEN.format(claim)


def _budget_fault(scenario: Scenario, actions: Ints, proven: bool) -> Broken:
    assert scenario.budget is not None
    cost = _figure(scenario, actions, "cost")
    nearest, claim = round_up(cost), f"keeps to a budget of {money(scenario.budget, scenario.currency)}"
    message = f"{_verdict(claim, proven)} Raise it to {number(nearest, 6)}, the cost of the cheapest plan found."
    return Broken("budget", scenario.budget, cost, nearest, message)


def _uptime_fault(scenario: Scenario, actions: Ints, proven: bool) -> Broken:
    assert scenario.min_uptime is not None
    uptime = _figure(scenario, actions, "uptime")
    nearest, claim = round_down(uptime), f"reaches an uptime of {percent(scenario.min_uptime)}"
    message = f"{_verdict(claim, proven)} Lower it to {number(100 * nearest, 6)} %, that of the best plan found."
    return Broken("min_uptime", scenario.min_uptime, uptime, nearest, message)
