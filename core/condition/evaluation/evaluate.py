"""Price a plan: exactly where a group's joint states fit, and from seeded samples where they do not."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...base.results import Broken, Result
from ...base.words import count, listing, money, number, percent, round_down
from ...maths.transition_matrix import rescaling_notes
from ..scenario.inputs import Plan, Scenario
from ..scenario.rules import Inspection, follow
from ..scenario.wear_tables import Wear, wear_of
from .group_outcome import Course, Tick, carry_on
from .limit_pricing import Pricer, runs_for
from .monte_carlo import STUDENT_95
from .reliability import falls_short, reliability

SEED = 1
"""Not the search's, so that a limit that was lucky there is not flattered here."""
UNIT_INTERVALS = 40e6
IMPLAUSIBLE_FAILURES = 10


def evaluate(scenario: Scenario, plan: Plan) -> Result[Plan]:
    """The expected cost of a plan and the lowest reliability that it allows."""
    scenario.check_plan(plan)
    return price(wear_of(scenario), plan)


def price(wears: Sequence[Wear], plan: Plan, tick: Tick = carry_on) -> Result[Plan]:
    if plan.limits is None:
        return result_of(wears, plan, [_course_of_rules(wears[0], follow(wears[0], plan.rules or ()))])
    runs = runs_for(wears[0].scenario, UNIT_INTERVALS, 400, 40_000)
    courses = [Pricer(wear, runs, SEED, np.inf, tick).courses(np.array([limit_of(plan, wear)]))[0] for wear in wears]
    return result_of(wears, plan, courses)


def limit_of(plan: Plan, wear: Wear) -> float:
    """Infinity for never."""
    limit = (plan.limits or {})[wear.group.name]
    return np.inf if limit is None else limit


def plan_of(scenario: Scenario, limits: Sequence[float]) -> Plan:
    pairs = zip(scenario.groups, limits, strict=True)
    return Plan(limits={group.name: None if np.isinf(limit) else float(limit) for group, limit in pairs})


def _course_of_rules(wear: Wear, inspections: Sequence[Inspection]) -> Course:
    states = [wear.states(*inspection.after) for inspection in inspections]
    replacements = sum(inspection.replaced @ inspection.chances for inspection in inspections)
    repairs = sum(wear.repairs.take(own) @ each.chances for own, each in zip(states, inspections, strict=True))
    shutdowns = [min(each.chances @ (each.replaced.sum(axis=0) > wear.spare), 1) for each in inspections]
    starts = np.cumsum([0, *(own.shape[1] for own in states[:-1])])
    lowest = np.minimum.reduceat(reliability(wear, np.hstack(states)), starts)
    return Course(np.array([replacements]), np.array([repairs]), np.array([shutdowns]), lowest)


def result_of(wears: Sequence[Wear], plan: Plan, courses: Sequence[Course]) -> Result[Plan]:
    scenario = wears[0].scenario
    calm, lowest = np.ones((1, 1)), np.prod([course.lowest for course in courses], axis=0)
    replacing, repairing = np.zeros((2, 1))
    for wear, course in zip(wears, courses, strict=True):
        own = course.costs(wear)
        replacing, repairing, calm = replacing + own[0], repairing + own[1], calm * (1 - course.shutdowns)
    shutdowns = (1 - calm).sum(axis=1)
    batches = {"repairs": repairing, "replacements": replacing, "shutdowns": scenario.shutdown_cost * shutdowns}
    costs = {kind: float(values.mean()) for kind, values in batches.items()}
    figures: dict[str, Any] = {
        "cost": sum(costs.values()),
        "lowest_reliability": float(lowest.min()),
        "replacements": sum(float(course.replacements.mean(axis=0).sum()) for course in courses),
        "repairs": sum(float(course.repairs.mean(axis=0).sum()) for course in courses),
        "shutdowns": float(shutdowns.mean()),
        "reliability_by_interval": lowest.tolist(),
    }
    notes = list(input_notes(wears))
    if sampled := [wear.group.name for wear, course in zip(wears, courses, strict=True) if not course.exact]:
        totals = np.sum(list(batches.values()), axis=0)
        margin = STUDENT_95 * float(totals.std(ddof=1)) / len(totals) ** 0.5
        low, high = figures["cost_interval"] = [figures["cost"] - margin, figures["cost"] + margin]
        notes.append(
            f"The cost and the counts are simulated, since {listing(sampled, 4)} can be in too many states to follow "
            f"exactly. With 95 % confidence the cost is from {money(low, scenario.currency)} to "
            f"{money(high, scenario.currency)}. The reliability is a safe bound: the true figure is no lower."
        )
    broken = _broken(scenario, figures["lowest_reliability"], int(lowest.argmin()) + 1, bool(sampled))
    return Result("condition", plan, figures, costs, tuple(notes), broken)


def _broken(scenario: Scenario, lowest: float, interval: int, bound: bool) -> tuple[Broken, ...]:
    if not falls_short(lowest, scenario.floor):
        return ()
    message = (
        f"Reliability {'may' if bound else 'can'} fall to {percent(lowest)} in interval {interval}, below the "
        f"{percent(scenario.floor)} allowed."
    )
    return (Broken("min_reliability", scenario.floor, lowest, workable_floor(lowest), message),)


def workable_floor(reliability: float) -> float:
    """A short floor that this reliability meets, with three figures of the chance of failing."""
    return round_down(reliability, min(3 + int(-np.log10(max(1 - reliability, 1e-12))), 15))


def input_notes(wears: Sequence[Wear]) -> Iterator[str]:
    scenario = wears[0].scenario
    names = scenario.reading_names
    for index, matrix in enumerate(scenario.transitions):
        yield from rescaling_notes(matrix, names, scenario.matrix_label(index))
    if len(scenario.transitions) > len(names):
        yield (
            f"Reading changes has {len(scenario.transitions)} matrices for {count(len(names), 'reading')}. "
            f"No partner can call for those after number {len(names)}, so they are not used."
        )
    failures = {unit.name: wear.repairs[at, 0, 0] for wear in wears for at, unit in enumerate(wear.units)}
    if frail := [name for name, expected in failures.items() if expected > IMPLAUSIBLE_FAILURES]:
        yield (
            f"Even when new, {listing(frail, 4)} would fail up to {number(max(failures.values()))} times between two "
            "inspections. Check that Typical life and Time between inspections are in the same unit, and that "
            "Total load counts a unit's normal load as 1."
        )
