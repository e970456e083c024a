"""A design in words, and as CSVs."""

import math

import pandas as pd

from ..base.fields import FRACTION, MONEY
from ..base.results import RUNS, Result
from ..base.words import count, heading, listing, money, number, percent
from .evaluation.evaluate import (
    COST_COLUMNS,
    Subsystem,
    amounts,
    built,
    evaluate,
    hours_down,
    limit_uses,
    subsystem_loss,
)
from .evaluation.overruns import LIMITS
from .scenario import Plan, Scenario, field_label
from .simulation import draw_overruns

COSTS = {"purchase": "Purchase", "repairs": "Repairs", "resources": "Repair resources"}
MOST_LISTED = 8
MOST_CHANGES = 2
SLIGHT_RISK = 0.01
Z_95 = 1.959964


def answer(scenario: Scenario, result: Result[Plan]) -> str:
    assert result.plan is not None
    units, figures = [subsystem.units for subsystem in built(scenario, result.plan)], result.figures
    changes = _changes(scenario, units)
    advice = f"Install {count(sum(units), 'unit')}{' in all' if changes else ''}"
    if scenario.plan and len(units) > MOST_LISTED and not changes:
        more = sum(units) - sum(row.units for row in scenario.plan.design)
        advice += f" in all, {abs(more):,} {'more' if more > 0 else 'fewer'} than today" if more else ""
    if scenario.objective == "cost":
        price = money(result.costs["purchase"], scenario.currency)
        covered = money(figures["protected_cost"], scenario.currency)
        advice += f" for {price}" if price == covered else f" for {price} ({covered} with the reserve for overruns)"
    if changes:
        advice += f": {changes}"
    elif 1 < len(units) <= MOST_LISTED:
        advice += f", split {listing(units)} over the subsystems"
    risk = figures["overrun_risk"]
    chance = f"; the chance that overruns break a limit is {percent(risk)}" if risk >= SLIGHT_RISK else ""
    beside = f" ({percent(figures['availability'])} availability)"
    if scenario.plan and scenario.plan != result.plan and not (today := evaluate(scenario, scenario.plan)).broken:
        beside = f", against {number(today.figures['downtime'])} today"
    if scenario.objective != "cost" and all(getattr(scenario, field) is None for field in LIMITS):
        advice = f"Set a purchase budget: without one, every subsystem gets its most units. {advice}"
    return f"{advice}. Expect {hours(figures['downtime'])} down a year{beside}{chance}."


def _changes(scenario: Scenario, units: list[int]) -> str:
    """From today's numbers of units, where they are few enough to say."""
    today = built(scenario, scenario.plan) if scenario.plan else []
    steps = {part.name: new - part.units for part, new in zip(today, units, strict=False) if new != part.units}
    if len(steps) > MOST_CHANGES:
        return ""
    return listing(f"{abs(step)} {'more' if step > 0 else 'fewer'} for {name}" for name, step in steps.items())


def hours(amount: float) -> str:
    return count(amount, "hour") if amount == 0 or amount >= 0.001 else "under 0.001 hours"


def units_in_words(subsystem: Subsystem) -> str:
    made = [f"{units} × {make.option}" if make.option else count(units, "unit") for make, units in subsystem.makes]
    return " + ".join(made) or "no units"


def share_in_words(share: float) -> str:
    """Rounded down, so that typing it back breaks no limit."""
    steps = 10 if share >= 1 else 100
    return f"{number(math.floor(steps * share + 1e-9) / steps)} %"


def decisions(scenario: Scenario, plan: Plan) -> dict[str, str]:
    def words(subsystem: Subsystem) -> str:
        resources = f", {share_in_words(subsystem.share)} of resources" if subsystem.share >= 0.01 else ""
        return units_in_words(subsystem) + resources

    return {subsystem.name: words(subsystem) for subsystem in built(scenario, plan)}


def subsystem_costs(scenario: Scenario, plan: Plan) -> dict[str, list[float]]:
    """Each kind of cost, by subsystem."""
    columns, subsystems = amounts(scenario, plan), scenario.rows_by_subsystem().values()
    return {
        kind: [float(columns[column].nominal[rows].sum()) for rows in subsystems]
        for kind, column in COST_COLUMNS.items()
    }


def _downtime_shares(losses: list[float]) -> list[float]:
    """Each subsystem's part of the downtime, by its part of the loss."""
    total = sum(losses)
    if math.isinf(total):
        return _downtime_shares([float(math.isinf(loss)) for loss in losses])
    return [loss / total if total else 0.0 for loss in losses]


def drawn_risks(scenario: Scenario, plan: Plan) -> dict[str, tuple[float, float, float]]:
    """For each limit, and for "any": the share of the draws that break it, and Wilson's 95 % interval."""
    broken = draw_overruns(scenario, plan)
    shares = pd.DataFrame(broken).assign(any=lambda frame: frame.any(axis=1)).mean()
    widening = Z_95**2 / RUNS
    risks = {}
    for field, share in shares.items():
        reach = math.sqrt(widening * share * (1 - share) + widening**2 / 4)
        low, high = ((share + widening / 2 + side * reach) / (1 + widening) for side in (-1, 1))
        risks[str(field)] = float(share), low if share else 0.0, high if share < 1 else 1.0
    return risks


def outputs(scenario: Scenario, result: Result[Plan]) -> dict[str, pd.DataFrame]:
    assert result.plan is not None
    return {
        "design": _design(result.plan),
        "subsystems": _subsystems(scenario, result.plan),
        "limits": _limits(scenario, result.plan, result.figures["overrun_risk"]),
    }


def _design(plan: Plan) -> pd.DataFrame:
    """It can be uploaded as today's plan."""
    rows = [(row.name, row.option, row.units, row.share) for row in plan.design]
    return pd.DataFrame(rows, columns=["Subsystem", "Make", "Units", "Share of repair resources (%)"])


def _subsystems(scenario: Scenario, plan: Plan) -> pd.DataFrame:
    subsystems = built(scenario, plan)
    losses = [subsystem_loss(subsystem, scenario.impact_factor) for subsystem in subsystems]
    costs = subsystem_costs(scenario, plan)
    return pd.DataFrame(
        {
            "Subsystem": [subsystem.name for subsystem in subsystems],
            "Units": [subsystem.units for subsystem in subsystems],
            "Units needed": [subsystem.required for subsystem in subsystems],
            "Share of repair resources (%)": [subsystem.share for subsystem in subsystems],
            f"Availability ({FRACTION})": [math.exp(-loss) for loss in losses],
            "Downtime (hours a year)": [hours_down(loss) for loss in losses],
            "Share of downtime (%)": [100 * share for share in _downtime_shares(losses)],
            **{heading(COSTS[kind], MONEY, scenario.time_unit, scenario.currency): costs[kind] for kind in COSTS},
        }
    )


def _limits(scenario: Scenario, plan: Plan, any_risk: float) -> pd.DataFrame:
    drawn = drawn_risks(scenario, plan)
    rows = [
        (field_label(field), use.limit, use.nominal, use.protected, use.risk, *drawn[field])
        for field, use in limit_uses(scenario, amounts(scenario, plan)).items()
    ]
    rows.append(("Any limit", None, math.nan, math.nan, any_risk, *drawn["any"]))
    chances = ("Chance of breaking it", f"Share of {RUNS:,} draws", "95 % interval from", "95 % interval to")
    columns = [
        "Limit",
        "Allowed",
        "Used as entered",
        "Used with reserve",
        *(f"{name} ({FRACTION})" for name in chances),
    ]
    return pd.DataFrame(rows, columns=columns)
