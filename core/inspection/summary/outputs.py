"""A result as CSVs."""

import pandas as pd

from ...base.fields import FRACTION, MONEY
from ...base.results import Result
from ...base.words import heading
from ..scenario.inputs import OUTPUT, Scenario
from ..scenario.plan import Plan
from .instructions import instructions, state_chances


def outputs(scenario: Scenario, result: Result[Plan]) -> dict[str, pd.DataFrame]:
    assert result.plan is not None
    frames = {"decision-table": _decision_frame(scenario, result.plan), "states": _state_frame(scenario, result.plan)}
    if "cost_by_state" in result.figures:
        frames["cost-by-starting-state"] = _start_frame(scenario, result.figures["cost_by_state"])
    return frames


def _decision_frame(scenario: Scenario, plan: Plan) -> pd.DataFrame:
    """A row with no demand holds for any."""
    (levels, chances), names = scenario.demands(), scenario.names
    rows = []
    for step in instructions(scenario, plan):
        total = chances[list(step.demands)].sum()
        shares: list[tuple[float | None, float]]
        shares = [(float(levels[row]), float(chances[row] / total)) for row in step.demands]
        rows += [
            (step.period, names[step.state], level, step.maintain_at, step.next_inspection, step.chance * share)
            for level, share in shares or [(None, 1.0)]
        ]
    demand = f"Only if demand is ({OUTPUT})"
    columns = ["Period", "State found", demand, "Maintain in period", "Next inspection", f"Chance ({FRACTION})"]
    frame = pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(columns[3:5], "Int64"))
    dates = {"Period": "Date", "Maintain in period": "Maintain on", "Next inspection": "Next inspection on"}
    return _dated(scenario, frame if scenario.demand else frame.drop(columns=demand), dates)


def _dated(scenario: Scenario, frame: pd.DataFrame, dates: dict[str, str]) -> pd.DataFrame:
    """With a column of dates after each column of periods, if there is a start date."""
    if days := scenario.timeline.days:
        for periods, header in dates.items():
            cells = [None if pd.isna(period) else days[period - 1] for period in frame[periods]]
            frame.insert(list(frame.columns).index(periods) + 1, header, pd.Series(cells, dtype=object))
    return frame


def _state_frame(scenario: Scenario, plan: Plan) -> pd.DataFrame:
    rows = [
        (period, name, chance)
        for period, chances in enumerate(state_chances(scenario, plan).tolist(), 1)
        for name, chance in zip(scenario.names, chances, strict=True)
    ]
    frame = pd.DataFrame(rows, columns=["Period", "State", f"Chance at the start ({FRACTION})"])
    return _dated(scenario, frame, {"Period": "Date"})


def _start_frame(scenario: Scenario, cost_by_state: list[list[float]]) -> pd.DataFrame:
    levels = scenario.demands()[0].tolist()
    rows = [
        (name, level, cost)
        for name, costs in zip(scenario.names, cost_by_state, strict=True)
        for level, cost in zip(levels, costs, strict=True)
    ]
    cost_heading = heading("Expected cost of its own best plan", MONEY, scenario.time_unit, scenario.currency)
    return pd.DataFrame(rows, columns=["State at the start", f"First demand ({OUTPUT})", cost_heading])
