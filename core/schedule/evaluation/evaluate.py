"""Prices any plan.

A component that enters a period at effective age x is expected to fail ((x + Δ) / scale)^shape − (x / scale)^shape
times in it, or as the renewal function says if it is replaced whenever it fails. Its action at the end of the period
multiplies its age by a factor. With B a period's time lost to breakdowns, and W the length of its stop:

    W      = max(longest job, Σ job times / crews)
    index  = Π max(Δ − B, 0) / (Δ + W)
    uptime = Σ (Δ − B) / Σ (Δ + W), and never below 0
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...base.dates import Timeline
from ...base.results import Broken, Floats, Ints, Result, exceeds
from ...base.words import count, duration, listing, money, percent, round_down, round_up
from ..scenario import ACTIONS, WORK, Plan, Scenario
from .arrays import Plant, actions_of, chosen
from .wear import wear_left

__all__ = ["ACTIONS", "Trace", "evaluate", "trace"]


@dataclass(frozen=True)
class Trace:
    """A plan period by period. Arrays are by component and period, or by period alone."""

    actions: Ints
    """Indices into ACTIONS."""
    ages: Floats
    """At the start of the period."""
    failures: Floats
    costs: dict[str, Floats]
    """Every kind of cost but that of the stops, which belongs to no component."""
    stop_costs: Floats
    stop_time: Floats
    broken_down: Floats
    """The time lost to breakdowns."""
    wear_left: Floats
    """By component, and 0 unless the scenario counts it."""
    availability: Floats


def trace(scenario: Scenario, plan: Plan) -> Trace:
    scenario.check_plan(plan)
    return trace_actions(scenario, Plant.of(scenario), actions_of(scenario, plan))


def trace_actions(scenario: Scenario, plant: Plant, actions: Ints) -> Trace:
    ages = plant.ages(actions)
    failures = plant.failures(actions)
    work_costs = chosen(plant.costs, actions)
    costs: dict[str, Floats] = {work: work_costs * (actions == ACTIONS.index(work)) for work in WORK}
    costs["failures"] = failures * plant.failure_cost[:, None]
    costs["downtime"] = failures * (scenario.downtime_cost * plant.breakdown_time[:, None])
    stop_time, broken_down = plant.stop_times(actions), (failures * plant.breakdown_time[:, None]).sum(axis=0)
    running = np.maximum(scenario.period_length - broken_down, 0)
    last_ages = (ages[:, -1] + scenario.period_length) * chosen(plant.factors, actions)[:, -1]
    return Trace(
        actions=actions,
        ages=ages,
        failures=failures,
        costs=costs,
        stop_costs=scenario.stop_cost * actions.any(axis=0) + scenario.stop_downtime_cost * stop_time,
        stop_time=stop_time,
        broken_down=broken_down,
        wear_left=wear_left(scenario, last_ages) if scenario.counts_wear else np.zeros_like(last_ages),
        availability=running / (scenario.period_length + stop_time),
    )


def evaluate(scenario: Scenario, plan: Plan) -> Result[Plan]:
    """The expected figures and costs of a plan, and each limit that it breaks."""
    traced = trace(scenario, plan)
    figures = figures_of(scenario, traced)
    broken = (*_broken_totals(scenario, figures), *_broken_stops(scenario, traced), *_broken_ages(scenario, traced))
    notes = (*_outlasting_notes(scenario, traced), *_input_notes(scenario), *Timeline.of_ends(scenario).notes())
    return Result(scenario.model, plan, figures, _costs_of(traced), notes, broken)


def _costs_of(traced: Trace) -> dict[str, float]:
    cells = {**traced.costs, "stops": traced.stop_costs}
    return {kind: float(cells[kind].sum()) for kind in (*WORK, "stops", "failures", "downtime")}


def figures_of(scenario: Scenario, traced: Trace) -> dict[str, float]:
    failures, stop_time = float(traced.failures.sum()), float(traced.stop_time.sum())
    horizon, broken_down = scenario.periods * scenario.period_length, float(traced.broken_down.sum())
    figures = {
        "uptime": max(horizon - broken_down, 0) / (horizon + stop_time),
        "downtime": broken_down + stop_time,
        "cost": sum(_costs_of(traced).values()),
        "index": float(traced.availability.prod()),
        "stops": int(traced.actions.any(axis=0).sum()),
        "failures": failures,
    }
    if scenario.counts_wear:
        figures["wear_left"] = float(traced.wear_left.sum())
        figures["cost_with_wear"] = figures["cost"] + figures["wear_left"]
    return figures


def _broken_totals(scenario: Scenario, figures: dict[str, float]) -> Iterator[Broken]:
    cost, uptime = figures["cost"], figures["uptime"]
    if scenario.budget is not None and exceeds(cost, scenario.budget):
        spent, budget = (money(amount, scenario.currency) for amount in (cost, scenario.budget))
        yield Broken("budget", scenario.budget, cost, round_up(cost), f"It costs {spent}, and the budget is {budget}.")
    if scenario.min_uptime is not None and exceeds(scenario.min_uptime, uptime):
        message = f"Its uptime is {percent(uptime)}, and the least allowed is {percent(scenario.min_uptime)}."
        yield Broken("min_uptime", scenario.min_uptime, uptime, round_down(uptime), message)


def _broken_stops(scenario: Scenario, traced: Trace) -> Iterator[Broken]:
    timeline = Timeline.of_ends(scenario)
    if blocked := [period for period in scenario.blocked_periods if traced.actions[:, period - 1].any()]:
        message = f"It stops {timeline.when(blocked)}, where no stop is allowed."
        yield Broken("blocked_periods", 0, len(blocked), None, message)
    longest, limit = float(traced.stop_time.max()), scenario.max_stop_time
    if limit is not None and exceeds(longest, limit):
        message = (
            f"Its stop {timeline.when([int(traced.stop_time.argmax()) + 1])} takes "
            f"{duration(longest, scenario.time_unit)}, "
            f"and the longest allowed is {duration(limit, scenario.time_unit)}."
        )
        yield Broken("max_stop_time", limit, longest, round_up(longest), message)
    missed = [
        f"“{component.name}” {timeline.when([period])}"
        for component, row in zip(scenario.components, traced.actions, strict=True)
        for action, periods in (scenario.pinned or {}).get(component.name, {}).items()
        for period in periods
        if ACTIONS[row[period - 1]] != action
    ]
    if missed:
        message = f"It departs from {count(len(missed), 'pin')}: {listing(missed, 4)}."
        yield Broken("pinned", 0, len(missed), None, message)


def _broken_ages(scenario: Scenario, traced: Trace) -> Iterator[Broken]:
    for component, ages in zip(scenario.components, traced.ages, strict=True):
        oldest = float(ages.max()) + scenario.period_length
        if component.max_age is not None and exceeds(oldest, component.max_age):
            message = (
                f"“{component.name}” reaches an age of {duration(oldest, scenario.time_unit)}, "
                f"and its limit is {duration(component.max_age, scenario.time_unit)}."
            )
            yield Broken("max_age", component.max_age, oldest, round_up(oldest), message)


def _outlasting_notes(scenario: Scenario, traced: Trace) -> Iterator[str]:
    length, unit = scenario.period_length, scenario.time_unit
    long = ["Time lost per breakdown (breakdown_time)"] if scenario.breakdown_time >= length else []
    long += [
        f"the time lost per breakdown (breakdown_time) of “{row.name}”"
        for row in scenario.components
        if (row.breakdown_time or 0) >= length
    ]
    long += [
        f"the {work} time ({work}_time) of “{row.name}”"
        for row in scenario.components
        for work in WORK
        if row.cost(work) is not None and row.time(work) >= length
    ]
    if long:
        yield (
            f"As long as a whole period, or longer: {listing(long, 4)}. "
            f"Check that every time, and Period length (period_length), uses the same time unit: {unit}."
        )
    if lost := (np.flatnonzero(traced.availability == 0) + 1).tolist():
        yield (
            f"Breakdowns outlast period {listing(lost, 6)}, so the index is 0 and the other figures mean little. "
            "Check that Time lost per breakdown (breakdown_time), Period length (period_length) and each Typical life "
            f"(scale) use the same time unit: {unit}."
        )


def _input_notes(scenario: Scenario) -> Iterator[str]:
    rows = scenario.components
    if ageless := [f"“{row.name}”" for row in rows if row.shape <= 1]:
        yield f"Age alone never justifies the work on {listing(ageless, 6)}: the wear-out shape is 1 or below."
    renewed = [row for row in rows if row.after_failure == "new"]
    if unused := [f"“{row.name}”" for row in renewed if row.service_cost is not None or row.repair_cost is not None]:
        yield f"{listing(unused, 6)}: no service or repair is planned for a part that is replaced when it fails."
    if scenario.price_wear_left and not scenario.counts_wear:
        yield "The wear left at the end is not counted, since that needs the lowest cost as the goal."
    typed = [row for row in rows if row.service_age_factor is not None or row.repair_age_factor is not None]
    if replaced := [f"“{row.name}”" for row in typed if row.causes]:
        yield f"For {listing(replaced, 6)}, the age left after work comes from the failure causes, not from the table."
    for row in rows:
        total = sum(cause.probability for cause in row.causes)
        if row.causes and abs(total - 1) > 1e-9:
            yield f"The shares of failures of “{row.name}” add up to {total:.10g}, and were rescaled to 1."
