"""The cheapest stock of every part, within one budget and one warehouse.

Each part's stocks are listed and priced (`worthwhile`), each with its best order quantity if parts are reordered. That
leaves a multiple-choice knapsack with two limits, which `knapsack.pack` solves exactly. On a rare case that outlasts
its counted work it gives the best plan found, and a proven gap. Caps on running out and least fill rates can make every
plan too large. So the same search first finds the plan that spends least (`_Storeroom.leanest`): it is either the
start, or the nearest limit that works.
"""

from collections.abc import Iterator

import numpy as np

from ...base.results import Broken, Floats, Ints, Progress, Result, Step, quietly
from ...base.words import money, number, percent, round_up
from ...maths.knapsack.relaxation import Knapsack, good_start
from ...maths.knapsack.search import Packed, Watch, in_whole_numbers, pack
from ..evaluation.bought_once import price_all
from ..evaluation.evaluate import evaluate, nearest_fill_rate, typeable
from ..evaluation.pricing import price_stocks, worthwhile
from ..evaluation.stocks import Policy, Stocks
from ..scenario import Part, Plan, Scenario, Stock
from .advice import advice

WORK = {"quick": 1_500_000, "standard": 12_000_000, "thorough": 60_000_000}
"""Partial plans looked at."""

_LONG_SEARCH = 1_000_000
_CLOSE_ENOUGH = 1e-6


def solve(scenario: Scenario, progress: Progress = quietly) -> Result[Plan]:
    """The plan with the least expected cost, or the limits that no plan can meet."""
    progress(Step(0.0))
    work, stocks = WORK[scenario.effort], worthwhile(scenario)
    unmet: tuple[Broken, ...] = ()
    possible = set(np.flatnonzero(np.bincount(stocks.row)).tolist())
    if any(possible.isdisjoint(rows) for rows in scenario.grades().values()):
        eased, unmet = _eased_caps(scenario, possible)
        stocks = worthwhile(eased)
    room = _Storeroom(scenario, stocks, lambda done, best: progress(Step(0.0)))
    del stocks
    start = room.any_plan()
    if start is None or unmet:
        return Result("spares", None, broken=(*unmet, *(room.shortfalls() if start is None else ())))

    def watch(done: float, best: Packed | None) -> None:
        progress(Step(done, room.result(best) if best and best.gap and done * work > _LONG_SEARCH else None))

    if scenario.reorders:
        # Fast movers have thousands of stocks that all but tie, and telling those apart would take all the work.
        start = good_start(room.knapsack, start)
        packed = pack(room.knapsack, start, WORK["quick"], room.watch, width=8)
        if packed.gap <= _CLOSE_ENOUGH:
            return room.result(packed)
        start = packed.choices
    return room.result(pack(room.knapsack, start, work, watch))


def _eased_caps(scenario: Scenario, possible: set[int]) -> tuple[Scenario, tuple[Broken, ...]]:
    """The scenario with each cap or fill rate that no stock can meet eased to the nearest that one can."""
    parts, broken = list(scenario.parts), []
    if scenario.reorders:
        fullest = [Policy(row, 0, scenario.reach(part)[1]) for row, part in enumerate(parts)]
        lowest = price_stocks(scenario, fullest).stockout
    else:
        lowest = np.empty(len(parts))
        for grid in price_all(scenario):
            lowest[grid.row[:, 0, 0]] = grid.stockout.min(axis=(1, 2))
    for rows in scenario.grades().values():
        if possible.isdisjoint(rows):
            row = min(rows, key=lambda row: lowest[row])
            limit = (_unmet_fill_rate if scenario.reorders else _unmet_cap)(parts[row], float(lowest[row]))
            broken.append(limit)
            parts[row] = parts[row].model_copy(update={limit.field: limit.nearest})
    return scenario.model_copy(update={"parts": tuple(parts)}), tuple(broken)


def _unmet_cap(part: Part, chance: float) -> Broken:
    nearest = round_up(chance, 3)
    message = (
        f"The chance that “{part.title}” runs out cannot be kept to {percent(part.max_stockout or 0)}. "
        f"Allow {number(100 * nearest)} % (that is {number(nearest)}), or more standbys or spares."
    )
    return Broken("max_stockout", part.max_stockout, chance, nearest, message)


def _unmet_fill_rate(part: Part, short: float) -> Broken:
    nearest = nearest_fill_rate(short)
    other_way = "" if part.min_fill_rate == 1 else ", or raise “Most spares”"
    message = (
        f"The fill rate of “{part.title}” cannot reach {percent(part.min_fill_rate or 0)}. "
        f"Ask for {number(100 * nearest, 9)} % (that is {number(nearest, 9)}){other_way}."
    )
    return Broken("min_fill_rate", part.min_fill_rate, 1 - short, nearest, message)


class _Storeroom:
    """A scenario's worthwhile stocks as a knapsack."""

    def __init__(self, scenario: Scenario, stocks: Stocks, watch: Watch) -> None:
        self.scenario, self.watch = scenario, watch
        index = {name: at for at, name in enumerate(scenario.grades())}
        group = np.array([index[part.name] for part in scenario.parts])[stocks.row]
        # Of equally good stocks the first is taken, so the smallest come first.
        order = np.lexsort((stocks.row, stocks.standbys + stocks.spares, stocks.purchase, group))
        self.stocks, self.group = stocks[order], group[order]
        self.knapsack = self._knapsack(self.stocks.cost, scenario.budget, scenario.warehouse_capacity)

    def any_plan(self) -> Ints | None:
        """One that meets both limits."""
        smallest = self.knapsack.starts
        if self.knapsack.fits(smallest):
            return smallest
        plan = self.leanest("purchase", self.scenario.warehouse_capacity)
        return plan if plan is not None and self.knapsack.fits(plan) else None

    def leanest(self, of: str, other_limit: float | None) -> Ints | None:
        """The plan with the least "purchase" or "space" within a limit on the other, if there is one."""
        limits = (None, other_limit) if of == "purchase" else (other_limit, None)
        knapsack = self._knapsack(getattr(self.stocks, of), *limits)
        start = knapsack.best(knapsack.usage.sum(axis=0))
        # Always the same work, so that a nearest value holds at any effort.
        return pack(knapsack, start, WORK["standard"], self.watch).choices if knapsack.fits(start) else None

    def shortfalls(self) -> Iterator[Broken]:
        """Each limit that would do if it alone were raised. Failing that, values of both that work together."""
        scenario, stocks = self.scenario, self.stocks
        budget, capacity = scenario.budget, scenario.warehouse_capacity
        cheapest, smallest = self.leanest("purchase", capacity), self.leanest("space", budget)
        both = cheapest is None and smallest is None
        if both:
            cheapest = smallest = self.leanest("purchase", float(self.knapsack.least(stocks.space).sum()))
        own_limit = "at its least fill rate" if scenario.reorders else "within its allowed chance of running out"
        why = f"To keep every part {own_limit},"
        if cheapest is not None:
            used = float(stocks.purchase[cheapest].sum())
            amount = _exact_money(typeable(used), scenario.currency)
            message = f"{why} the purchase budget must be {amount}, not {money(budget or 0, scenario.currency)}."
            yield Broken("budget", budget, used, typeable(used), message)
        if smallest is not None:
            used = float(stocks.space[smallest].sum())
            lead = why if cheapest is None else "As well as that," if both else "Or else"
            message = (
                f"{lead} the warehouse capacity must be {number(typeable(used), 10)}, not {number(capacity or 0, 10)}."
            )
            yield Broken("warehouse_capacity", capacity, used, typeable(used), message)

    def result(self, packed: Packed) -> Result[Plan]:
        chosen = self.stocks[packed.choices]
        parts = [self.scenario.parts[row] for row in chosen.row.tolist()]
        quantities = chosen.order_quantity.tolist() if self.scenario.reorders else [None] * len(parts)
        columns = zip(parts, chosen.standbys.tolist(), chosen.spares.tolist(), quantities, strict=True)
        stock = tuple(
            Stock(name=part.name, option=part.option, standbys=standbys, spares=spares, order_quantity=quantity)
            for part, standbys, spares, quantity in columns
        )
        result = evaluate(self.scenario, Plan(stock=stock))
        unlimited = self.stocks[self.knapsack.best(self.stocks.cost)]
        return result.proven(packed.gap, advice(self.scenario, result, chosen, unlimited))

    def _knapsack(self, cost: Floats, budget: float | None, capacity: float | None) -> Knapsack:
        pairs = ((self.stocks.purchase, budget), (self.stocks.space, capacity))
        whole = [in_whole_numbers(usage, limit) for usage, limit in pairs if limit is not None]
        usage = np.reshape([usage for usage, _ in whole], (len(whole), len(cost)))
        return Knapsack(self.group, cost, usage, np.array([limit for _, limit in whole]))


def _exact_money(amount: float, currency: str) -> str:
    """With the cents that `money` drops, since a budget that lacks them would not do."""
    return money(1, currency).replace("1", number(amount, 10), 1)
