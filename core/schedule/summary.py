"""A plan in words, and as CSVs."""

import numpy as np
import pandas as pd

from ..base.fields import MONEY, TIME, write_periods
from ..base.results import Result
from ..base.units import period_noun
from ..base.words import count, heading, listing, money, percent, time_lost
from .evaluation.arrays import Plant, actions_of, chosen
from .evaluation.calendar import stop_dates
from .evaluation.evaluate import Trace, trace
from .scenario import ACTIONS, WORK, Plan, Scenario

COSTS = {
    "service": "Services",
    "repair": "Repairs",
    "replace": "Replacements",
    "stops": "Stops",
    "failures": "Failures",
    "downtime": "Downtime",
}


def answer(scenario: Scenario, result: Result[Plan]) -> str:
    assert result.plan is not None
    stops = (np.flatnonzero(actions_of(scenario, result.plan).any(axis=0)) + 1).tolist()
    figures, noun = result.figures, period_noun(scenario.period_length, scenario.time_unit)
    if not stops:
        advice = "Plan no stops, and mend what fails."
    elif len(stops) == 1:
        advice = f"Stop once, at the end of {noun} {stops[0]}."
    elif len(stops) <= 10:
        advice = f"Stop {len(stops)} times, at the end of {noun}s {listing(stops)}."
    else:
        advice = f"Stop {len(stops)} times in {count(scenario.periods, noun)}, first at the end of {noun} {stops[0]}."
    return (
        f"{advice} Expect {percent(figures['uptime'])} uptime, with "
        f"{time_lost(figures['downtime'], scenario.time_unit)} lost, for {money(figures['cost'], scenario.currency)}."
    )


def decisions(scenario: Scenario, plan: Plan) -> dict[str, str]:
    def words(name: str) -> str:
        jobs = plan.actions.get(name, {})
        return "; ".join(f"{work} in {write_periods(jobs[work])}" for work in WORK if jobs.get(work)) or "no work"

    return {component.name: words(component.name) for component in scenario.components}


def outputs(scenario: Scenario, result: Result[Plan]) -> dict[str, pd.DataFrame]:
    assert result.plan is not None
    traced = trace(scenario, result.plan)
    return {
        "work-list": _work_list(scenario, traced),
        "ages": _ages(scenario, traced),
        "costs": _costs(scenario, traced),
    }


def _heading(scenario: Scenario, label: str, unit: str) -> str:
    return heading(label, unit, scenario.time_unit, scenario.currency)


def _cells(scenario: Scenario) -> pd.DataFrame:
    """A row for each period and component, in the order of `array.T.ravel()`."""
    names = [component.name for component in scenario.components]
    periods = np.arange(1, scenario.periods + 1).repeat(len(names))
    return pd.DataFrame({"Period": periods, "Component": names * scenario.periods})


def _work_list(scenario: Scenario, traced: Trace) -> pd.DataFrame:
    plant, frame = Plant.of(scenario), _cells(scenario)
    if dates := stop_dates(scenario):
        frame.insert(1, "Date", np.repeat([date.isoformat() for date in dates], len(scenario.components)))
    frame["Action"] = np.array(ACTIONS)[traced.actions.T.ravel()]
    frame[_heading(scenario, "Cost", MONEY)] = chosen(plant.costs, traced.actions).T.ravel()
    frame[_heading(scenario, "Duration", TIME)] = chosen(plant.times, traced.actions).T.ravel()
    return frame[frame["Action"] != "none"].reset_index(drop=True)


def _ages(scenario: Scenario, traced: Trace) -> pd.DataFrame:
    frame = _cells(scenario)
    frame[_heading(scenario, "Effective age at the start", TIME)] = traced.ages.T.ravel()
    frame["Expected failures"] = traced.failures.T.ravel()
    return frame


def _costs(scenario: Scenario, traced: Trace) -> pd.DataFrame:
    """A row for each cost that is not 0. That of a stop has no component."""
    cost = _heading(scenario, "Cost", MONEY)
    frames = [
        _cells(scenario).assign(Kind=COSTS[kind], **{cost: cells.T.ravel()}) for kind, cells in traced.costs.items()
    ]
    periods = np.arange(1, scenario.periods + 1)
    frames.append(pd.DataFrame({"Period": periods, "Component": "", "Kind": COSTS["stops"], cost: traced.stop_costs}))
    frame = pd.concat(frames)
    return frame[frame[cost] > 0].sort_values("Period", kind="stable").reset_index(drop=True)
