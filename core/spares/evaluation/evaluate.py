"""Price a plan, and name the limits that it breaks."""

from collections.abc import Iterator

from ...base.results import Broken, Result, exceeds
from ...base.words import count, listing, money, number, percent, round_up
from ..scenario import Part, Plan, Scenario
from .pricing import COSTS, Priced, price_stocks


def evaluate(scenario: Scenario, plan: Plan) -> Result[Plan]:
    """The expected cost of a plan over the horizon. A part that the plan leaves out has no stock."""
    scenario.check_plan(plan)
    priced = price_plan(scenario, plan)
    parts = [scenario.parts[row] for row in priced.row.tolist()]
    costs = {kind: float(getattr(priced, kind).sum()) for kind in COSTS}
    figures = {
        "cost": sum(costs.values()),
        "purchase": costs["purchase"],
        "downtime": float(priced.time_lost.sum()),
        "stockout": {part.name: chance for part, chance in zip(parts, priced.stockout.tolist(), strict=True)},
        "highest_stockout": float(priced.stockout.max()),
        "space": float(priced.space.sum()),
    }
    if scenario.downtime_model == "published":
        figures["exact_cost"] = float(price_plan(exactly(scenario), plan).cost.sum())
    broken = (*_shared_limits(scenario, costs["purchase"], float(priced.space.sum())), *_own_limits(parts, priced))
    return Result("spares", plan, figures, costs, tuple(_notes(scenario, plan, parts, priced)), broken)


def exactly(scenario: Scenario) -> Scenario:
    return scenario.model_copy(update={"downtime_model": "exact"})


def stocks_of(scenario: Scenario, plan: Plan) -> list[tuple[int, int, int]]:
    """(row, standbys, spares) for every part, in the order of the table."""
    listed = {stock.name: stock for stock in plan.stock}
    return [
        (scenario.row_of(stock, rows) or 0, stock.standbys, stock.spares)
        if (stock := listed.get(name))
        else (rows[0], 0, 0)
        for name, rows in scenario.grades().items()
    ]


def price_plan(scenario: Scenario, plan: Plan) -> Priced:
    return price_stocks(scenario, stocks_of(scenario, plan))


def typeable(total: float, digits: int = 10) -> float:
    """A limit that a sum meets, without the noise of adding: 0.1 + 0.2 gives 0.3."""
    return round_up(float(f"{total:.12g}"), digits)


def _shared_limits(scenario: Scenario, purchase: float, space: float) -> Iterator[Broken]:
    budget, capacity = scenario.budget, scenario.warehouse_capacity
    if budget is not None and exceeds(purchase, budget):
        over, limit = (money(amount, scenario.currency) for amount in (purchase - budget, budget))
        yield Broken(
            "budget", budget, purchase, typeable(purchase), f"Purchases are {over} over the budget of {limit}."
        )
    if capacity is not None and exceeds(space, capacity):
        message = f"The spares need a space of {number(space, 6)}, and the warehouse has {number(capacity, 6)}."
        yield Broken("warehouse_capacity", capacity, space, typeable(space), message)


def _own_limits(parts: list[Part], priced: Priced) -> Iterator[Broken]:
    columns = (priced.standbys.tolist(), priced.spares.tolist(), priced.stockout.tolist(), priced.safe.tolist())
    for part, standbys, spares, chance, safe in zip(parts, *columns, strict=True):
        for noun, used, most in (("standby", standbys, part.max_standbys), ("spare", spares, part.max_spares)):
            if exceeds(used, most):
                message = f"“{part.title}” has {count(used, noun)}, and the most allowed is {most:,}."
                yield Broken(f"max_{noun}s", most, used, used, message)
        if not safe:
            message = (
                f"The chance that “{part.title}” runs out is {percent(chance)}, "
                f"and you allow {percent(part.max_stockout or 0)}."
            )
            yield Broken("max_stockout", part.max_stockout, chance, round_up(chance, 3), message)


def _notes(scenario: Scenario, plan: Plan, parts: list[Part], priced: Priced) -> Iterator[str]:
    listed = {stock.name for stock in plan.stock}
    if unlisted := [part for part in parts if part.name not in listed]:
        yield f"The plan does not list {named(unlisted)}, so it was priced with no standbys or spares there."
    if slow := [part for part in parts if max(part.switch_time, part.swap_time) >= scenario.horizon]:
        yield (
            f"For {named(slow)}, “Time to switch to a standby” or “Time to fit a spare” is as long as the horizon or "
            "longer. Check that all three are in the same time unit."
        )
    if frail := [part for part in parts if part.failure_rate * max(part.switch_time, part.swap_time) > 5]:
        yield (
            f"For {named(frail)}, a changeover takes over five times as long as a unit lasts. Check that "
            "“Failure rate”, “Time to switch to a standby” and “Time to fit a spare” are in the same time unit."
        )
    unused = (priced.standbys + priced.spares < [part.on_hand for part in parts]).tolist()
    if surplus := [part for part, left in zip(parts, unused, strict=True) if left]:
        yield f"You own more of {named(surplus)} than this plan keeps. The rest counts for no cost, space or value."


def named(parts: list[Part]) -> str:
    return listing([f"“{part.title}”" for part in parts], 5)
