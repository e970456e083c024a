"""Intervals and horizons as people say them."""

import math

from ...base.units import HOURS, hours_in, period_noun
from ...base.words import duration, round_down, spoken_time
from ..scenario.inputs import Component, Scenario

NEVER = "run to failure"
_MOST_ROUNDING = 0.07


def interval_words(scenario: Scenario, interval: float | None, digits: int = 2) -> str:
    """“every 6 months”, “every year” or “run to failure”."""
    if interval is None:
        return NEVER
    time = spoken_time(interval, scenario.time_unit, digits)
    time = {"12 months": "1 year", "24 months": "2 years"}.get(time, time)
    return f"every {time.removeprefix('1 ') if time.removeprefix('1 ') in HOURS else time}"


def advised_words(scenario: Scenario, row: Component, interval: float | None) -> str:
    """Rounded where that costs well under 1 % and breaks no limit of the row. The optimum is flat."""
    today = scenario.plan.intervals.get(row.name) if scenario.plan else None
    if interval is None or interval == today:
        return interval_words(scenario, interval)
    slack = min(_MOST_ROUNDING, 0.1 / math.sqrt(row.shape))
    if row.max_age and interval * (1 + slack) > row.max_age:
        return f"every {duration(round_down(interval, max(3, len(str(int(interval))))), scenario.time_unit)}"
    if scenario.allowed_intervals:
        return interval_words(scenario, interval)
    # Rounding must not eat up a small change.
    slack = min(slack, abs(today / interval - 1) / 3) if today else slack
    return interval_words(scenario, _round_interval(interval, scenario.time_unit, slack), 3)


def _round_interval(interval: float, time_unit: str, slack: float) -> float:
    length = hours_in(time_unit) or 0
    short = (HOURS["week"], HOURS["day"]) if interval * length < 100 * HOURS["day"] else (HOURS["month"] / 2,)
    steps = [hours / length for hours in (HOURS["year"], HOURS["month"], *short) if length > 1]
    power = 10.0 ** math.floor(math.log10(interval))
    for step in (*steps, power, power / 2, power / 10, power / 100):
        if abs((rounded := round(interval / step) * step) - interval) <= slack * interval:
            return rounded
    return interval


def span_words(scenario: Scenario) -> str:
    """“a year”, or “in 90 days”."""
    noun = period_noun(scenario.horizon, scenario.time_unit)
    if noun != "period":
        return f"an {noun}" if noun == "hour" else f"a {noun}"
    unit = scenario.time_unit
    return f"per {unit}" if scenario.horizon == 1 else f"in {spoken_time(scenario.horizon, unit, 3)}"
