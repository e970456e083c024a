"""A plan in one or two sentences, item by item, and as CSVs."""

import pandas as pd

from ...base.fields import FRACTION, MONEY, TIME
from ...base.results import Result
from ...base.words import count, heading, money
from ..evaluation.arrays import Plant
from ..evaluation.evaluate import COSTS
from ..scenario.inputs import Plan, Scenario
from .advice import advise
from .reasons import REASONS, explained
from .wording import advised_words, interval_words, span_words


def answer(scenario: Scenario, result: Result[Plan]) -> str:
    assert result.plan is not None
    figures = dict(result.figures)
    if "reasons" not in figures:
        plant = Plant(scenario)
        figures |= explained(plant, plant.intervals_of(result.plan))[0]
    today, advised = scenario.plan.intervals if scenario.plan else {}, result.plan.intervals
    changes = sum(advised.get(name) != interval for name, interval in today.items())
    span, saving = span_words(scenario), figures.get("saving", 0.0)
    costs = f"{money(figures['cost'], scenario.currency)} {span}"
    gain = f"{'saves' if saving >= 0 else 'costs'} about {_about(abs(saving), scenario)} {span}"
    gain += "" if saving >= 0 else " more, to keep your limits"
    if len(scenario.components) == 1:
        outcome = f"That {gain}." if changes else f"That costs {costs}."
        return _for_one_row(scenario, result.plan, figures["reasons"][scenario.components[0].name], outcome)
    rows, unsure = len(scenario.components), sum(why == "history" for why in figures["reasons"].values())
    waiting = f" For {count(unsure, 'component')} there is not enough history to change anything." if unsure else ""
    if not today:
        planned = sum(interval is not None for interval in advised.values())
        if planned in (0, rows):
            action = f"Give all {rows:,} components planned work" if planned else "Run everything to failure"
        else:
            action = f"Give {planned:,} of the {rows:,} components planned work, and run the rest to failure"
        return f"{action}. That costs {costs}, downtime included."
    if not changes:
        return f"Keep today's intervals, which cost {costs}.{waiting}"
    share = "all" if changes == rows else f"{changes:,} of the"
    return f"Change {share} {rows:,} intervals. That {gain}.{waiting}"


def _about(amount: float, scenario: Scenario) -> str:
    return money(float(f"{amount:.3g}"), scenario.currency)


def _for_one_row(scenario: Scenario, plan: Plan, reason: str, outcome: str) -> str:
    row, interval = scenario.components[0], plan.intervals.get(scenario.components[0].name)
    if reason == "free_work" and scenario.allowed_intervals is None:
        return REASONS[reason]
    verb = "Replace" if row.after_failure == "new" else "Overhaul"
    if interval is None:
        action = "Run it to failure"
    elif reason in ("history", "about_right"):
        action = f"Keep to {interval_words(scenario, interval)}"
    else:
        action = f"{verb} it {advised_words(scenario, row, interval)}"
    why = "" if reason in ("best", "start", "shorter", "longer") else f" {REASONS[reason]}"
    return f"{action}.{why} {outcome}"


def decisions(scenario: Scenario, plan: Plan) -> dict[str, str]:
    return {row.name: advised_words(scenario, row, plan.intervals.get(row.name)) for row in scenario.components}


def outputs(scenario: Scenario, result: Result[Plan]) -> dict[str, pd.DataFrame]:
    assert result.plan is not None

    def headed(label: str, unit: str) -> str:
        return heading(label, unit, scenario.time_unit, scenario.currency)

    advice = [
        {
            "Component": each.name,
            "Today": each.today_words,
            "Advice": each.words,
            "Reason": each.why,
            headed("Saving", MONEY): None if each.cost_today is None else each.saving,
            headed("Chance that it pays", FRACTION): each.sureness,
            headed("Today's interval", TIME): each.today,
            headed("Interval", TIME): each.interval,
            headed("Shortest within 2 %", TIME): each.low,
            headed("Longest within 2 %", TIME): each.high,
            headed("Today's cost", MONEY): each.cost_today,
            headed("Cost", MONEY): each.cost,
        }
        for each in advise(scenario, result.plan)
    ]
    return {"intervals": pd.DataFrame(advice), "costs": costs_by_row(scenario, result.plan)}


def costs_by_row(scenario: Scenario, plan: Plan) -> pd.DataFrame:
    """The name, the three kinds of cost and their total, and then the counts behind them."""
    plant = Plant(scenario)
    failures, jobs = plant.rates(plant.rows, plant.intervals_of(plan))
    downtime = plant.job_time * jobs + plant.failure_time * failures
    costs = (plant.job_spend * jobs, plant.failure_spend * failures, plant.downtime_cost * downtime)
    columns = [
        ("Component", "", plant.names),
        *((label, MONEY, cost) for label, cost in zip(COSTS.values(), costs, strict=True)),
        ("Total cost", MONEY, sum(costs)),
        ("Number of planned jobs", "", plant.exposure * jobs),
        ("Number of failures", "", plant.exposure * failures),
        ("Time lost", TIME, downtime),
    ]
    return pd.DataFrame(
        {heading(label, unit, scenario.time_unit, scenario.currency): values for label, unit, values in columns}
    )
