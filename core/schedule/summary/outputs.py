"""A result as CSVs."""

import numpy as np
import pandas as pd

from ...base.dates import Timeline
from ...base.fields import MONEY, TIME
from ...base.results import Result
from ...base.units import hours_in, plural
from ...base.words import heading
from ..evaluation.arrays import Plant, chosen
from ..evaluation.evaluate import Trace, trace
from ..scenario import ACTIONS, Plan, Scenario
from .stops import Stop, stops_of

COSTS = {
    "service": "Services",
    "repair": "Repairs",
    "replace": "Replacements",
    "stops": "Stops",
    "failures": "Failures",
    "downtime": "Downtime",
}


def outputs(scenario: Scenario, result: Result[Plan]) -> dict[str, pd.DataFrame]:
    assert result.plan is not None
    traced = trace(scenario, result.plan)
    stops, days = stops_of(scenario, traced), Timeline.of_ends(scenario).days
    plans = {
        "who-does-what": _jobs(scenario, stops),
        "stops": _stops(scenario, stops),
        "work-list": _work_list(scenario, traced),
    }
    if days:
        for frame in plans.values():
            frame.insert(1, "Date", pd.Series([days[period - 1] for period in frame["Period"]], dtype=object))
    return {**plans, "ages": _ages(scenario, traced), "costs": _costs(scenario, traced)}


def stop_clock(scenario: Scenario) -> tuple[str, float]:
    """The unit for times within a stop, and the factor to it: hours, if the scenario's unit has a known length."""
    hours = hours_in(scenario.time_unit)
    return ("hours", hours) if hours else (plural(scenario.time_unit), 1.0)


def _heading(scenario: Scenario, label: str, unit: str) -> str:
    return heading(label, unit, scenario.time_unit, scenario.currency)


def _cells(scenario: Scenario) -> pd.DataFrame:
    """A row for each period and component, in the order of `array.T.ravel()`."""
    names = [component.name for component in scenario.components]
    periods = np.arange(1, scenario.periods + 1).repeat(len(names))
    return pd.DataFrame({"Period": periods, "Component": names * scenario.periods})


def _work_list(scenario: Scenario, traced: Trace) -> pd.DataFrame:
    plant, frame = Plant.of(scenario), _cells(scenario)
    frame["Action"] = np.array(ACTIONS)[traced.actions.T.ravel()]
    frame[_heading(scenario, "Cost", MONEY)] = chosen(plant.costs, traced.actions).T.ravel()
    frame[_heading(scenario, "Duration", TIME)] = chosen(plant.times, traced.actions).T.ravel()
    return frame[frame["Action"] != "none"].reset_index(drop=True)


def _jobs(scenario: Scenario, stops: list[Stop]) -> pd.DataFrame:
    unit, factor = stop_clock(scenario)
    rows = [
        (stop.period, job.crew, job.action, job.component, job.start * factor, job.end * factor)
        for stop in stops
        for job in stop.by_crew
    ]
    times = [f"{moment} ({unit} into the stop)" for moment in ("Starts", "Ends")]
    return pd.DataFrame(rows, columns=["Period", "Crew", "Action", "Component", *times])


def _stops(scenario: Scenario, stops: list[Stop]) -> pd.DataFrame:
    unit, factor = stop_clock(scenario)
    rows = [(stop.period, len(stop.jobs), stop.length * factor, stop.counted * factor, stop.cost) for stop in stops]
    lengths = [f"Real length ({unit})", f"Length in the model ({unit})"]
    return pd.DataFrame(rows, columns=["Period", "Jobs", *lengths, _heading(scenario, "Cost", MONEY)])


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
