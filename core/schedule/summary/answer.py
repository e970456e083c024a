"""A plan in words."""

from dataclasses import replace

import numpy as np

from ...base.dates import Timeline
from ...base.fields import write_periods
from ...base.results import Result
from ...base.words import count, money, percent, spoken_time
from ..evaluation.arrays import actions_of
from ..evaluation.evaluate import figures_of, trace
from ..scenario import WORK, Plan, Scenario
from .grouping import grouping_saves
from .stops import overrun_notes, stops_of, work_in, work_words

NAMED_JOBS = 2
WORTH_SAYING = 1e-4
"""A saving, as a share of the cost."""


def explained(scenario: Scenario, result: Result[Plan]) -> Result[Plan]:
    """A solver's answer with what grouping saves, and a note of any stop that will really be too long."""
    assert result.plan is not None
    figures, notes = dict(result.figures), result.notes
    if scenario.objective == "cost":
        figures["grouping_saves"] = grouping_saves(scenario, result.plan)
    if scenario.crews > 1 and scenario.max_stop_time is not None:
        notes += tuple(overrun_notes(scenario, stops_of(scenario, trace(scenario, result.plan))))
    return replace(result, figures=figures, notes=notes)


def answer(scenario: Scenario, result: Result[Plan]) -> str:
    assert result.plan is not None
    actions, figures = actions_of(scenario, result.plan), result.figures
    outlook = f"{percent(figures['uptime'])} uptime for {money(figures['cost'], scenario.currency)}"
    if not (stops := np.flatnonzero(actions.any(axis=0)).tolist()):
        return f"Plan no stops, and mend what fails. Expect {outlook}."
    work = work_words([(row.name, action) for row, action in work_in(scenario, actions[:, stops[0]])], NAMED_JOBS)
    advice = f"Stop next {Timeline.of_ends(scenario).when([stops[0] + 1])} to {work}."
    gains = []
    if scenario.objective == "cost" and scenario.plan is not None:
        aim = "cost_with_wear" if scenario.counts_wear else "cost"
        today = figures_of(scenario, trace(scenario, scenario.plan))[aim]
        gains.append(("this", today - figures[aim], "today's plan"))
    if (scenario.stop_cost > 0 or scenario.crews > 1) and np.count_nonzero(actions) > len(stops):
        gains.append(("grouping", figures.get("grouping_saves", 0), "each part on its own interval"))
    clauses = [
        f"{what} saves {money(saving, scenario.currency)} against {other}"
        for what, saving, other in gains
        if saving > WORTH_SAYING * figures["cost"]
    ]
    if not clauses:
        return f"{advice} With {count(len(stops), 'stop')} in all, expect {outlook}."
    horizon = spoken_time(scenario.periods * scenario.period_length, scenario.time_unit)
    return f"{advice} Over {horizon}, {', and '.join(clauses)}."


def decisions(scenario: Scenario, plan: Plan) -> dict[str, str]:
    timeline = Timeline.of_ends(scenario)

    def when(periods: tuple[int, ...]) -> str:
        return timeline.when(periods, len(periods)) if timeline.days else f"in {write_periods(periods)}"

    def words(name: str) -> str:
        jobs = plan.actions.get(name, {})
        return "; ".join(f"{work} {when(jobs[work])}" for work in WORK if jobs.get(work)) or "no work"

    return {component.name: words(component.name) for component in scenario.components}
