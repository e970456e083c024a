"""The costs of parts that are reordered. Parts of a like size are priced together, a few at a time."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...base.results import Floats, Ints
from ..scenario import Scenario
from ..scenario.search_range import most_likely
from .min_max import Demand, Positions
from .stocks import Policy, Priced, Stocks, joined

_AT_ONCE = 40_000
"""Positions in a batch: its arrays then stay in the processor's cache."""

Columns = dict[str, Floats]


def price_stocks(scenario: Scenario, stocks: Sequence[Policy]) -> Priced:
    rows, standbys, spares, quantity = np.array(stocks, dtype=np.int64).T
    pieces, order = [], []
    for some, batch in _batches(scenario, rows, standbys, spares):
        pieces.append(batch.price(spares[some, None], quantity[some, None])[:, 0])
        order.append(some)
    return joined(pieces)[np.argsort(np.concatenate(order))]


def worthwhile(scenario: Scenario) -> Stocks:
    """Each with its best order quantity. Where the parts share no limit, only the best for each number of standbys."""
    reaches = np.array([scenario.reach(part) for part in scenario.parts])
    rows = np.repeat(np.arange(len(reaches)), reaches[:, 0] + 1)
    standbys, most = np.arange(len(rows)) - np.searchsorted(rows, rows), reaches[rows, 1]
    pieces = []
    for some, batch in _batches(scenario, rows, standbys, most):
        priced = batch.best_up_to(int(most[some].max()))
        cost = np.where(priced.safe & (priced.spares <= most[some, None]), priced.cost, np.inf)
        keep = np.isfinite(cost)
        if scenario.budget is None and scenario.warehouse_capacity is None:
            keep &= priced.spares == cost.argmin(axis=1)[:, None]
        else:
            keep[:, 1:] &= cost[:, 1:] < np.minimum.accumulate(cost, axis=1)[:, :-1]
        pieces.append(priced.only(keep))
    return joined(pieces)


def _batches(scenario: Scenario, rows: Ints, standbys: Ints, spares: Ints) -> Iterator[tuple[Ints, "_Batch"]]:
    """Which of these are in each batch, and the batch, which reaches as far as their `spares`."""
    columns = {name: values[rows] for name, values in _columns(scenario).items()}
    widths = np.maximum(columns["most_demand"], spares).astype(np.int64) + 1
    swaps = np.minimum(columns["most_swaps"], standbys + columns["machines"]).astype(np.int64)
    sizes = np.maximum(widths, swaps)
    order, start = np.argsort(sizes, kind="stable"), 0
    sizes = sizes[order]
    while start < len(order):
        end = min(int(np.searchsorted(sizes, 1.3 * sizes[start] + 8)), start + _AT_ONCE // int(sizes[start]) + 1)
        some, start = order[start:end], end
        own = {name: values[some, None] for name, values in columns.items()}
        size = int(widths[some].max()), int(swaps[some].max())
        yield some, _Batch(rows[some, None], standbys[some, None], own, scenario.horizon, *size)


def _columns(scenario: Scenario) -> Columns:
    """By row. Costs are over the horizon."""
    horizon, records = scenario.horizon, []
    for part in scenario.parts:
        rate, demand = part.machines * part.failure_rate, scenario.in_lead_time(part)
        # No stock meets every request while an order takes time, however its tail is rounded.
        impossible = part.min_fill_rate == 1 and demand > 0
        records.append(
            {
                "machines": part.machines,
                "in_lead_time": demand,
                "in_swap_time": rate * part.swap_time,
                "in_switch_time": rate * part.switch_time,
                "most_demand": most_likely(demand),
                "most_swaps": most_likely(rate * part.swap_time),
                "most_short": -1 if impossible else (1 - (part.min_fill_rate or 0)) * (1 + 1e-9),
                "repaired": part.repair_cost is not None,
                "price": part.price,
                "on_hand": part.on_hand,
                "space": part.space,
                "standby": scenario.carrying_rate * part.price,
                "keeping": scenario.keeping(part),
                "maintenance": part.maintenance_cost,
                "standing": horizon * scenario.own_or_usual(part, "downtime_cost"),
                "usage": horizon * rate * (part.price if part.repair_cost is None else part.repair_cost),
                "orders": horizon * rate * scenario.own_or_usual(part, "order_cost"),
            }
        )
    values = np.array([list(record.values()) for record in records], dtype=float)
    return dict(zip(records[0], values.T, strict=True))


class _Batch:
    """Rows, each with a number of standbys, in the shape (any, 1)."""

    def __init__(self, rows: Ints, standbys: Ints, own: Columns, horizon: float, width: int, swaps: int) -> None:
        self.rows, self.standbys, self.own, self.horizon = rows, standbys, own, horizon
        means = own["in_lead_time"], own["in_swap_time"], own["in_switch_time"]
        demand = Demand(*means, own["machines"].astype(np.int64), standbys, own["most_short"])
        self.positions = Positions(demand, width, swaps)

    def price(self, spares: Ints, quantity: Ints) -> Priced:
        own, shape = self.own, quantity.shape
        shelf, standing, short, safe = self.positions.averages(spares, quantity)
        held = np.where(own["repaired"], spares, shelf)
        bought = np.maximum(self.standbys + spares - own["on_hand"].astype(np.int64), 0)
        holding = own["standby"] * self.standbys + own["keeping"] * held
        maintenance = own["maintenance"] * (self.standbys == 0)
        downtime, ordering = own["standing"] * standing, own["orders"] / quantity
        return Priced(
            row=np.broadcast_to(self.rows, shape),
            standbys=np.broadcast_to(self.standbys, shape),
            spares=np.broadcast_to(spares, shape),
            order_quantity=quantity,
            cost=holding + downtime + ordering + (maintenance + own["usage"]),
            purchase=own["price"] * bought,
            space=own["space"] * spares,
            bought=bought,
            held=held,
            holding=holding,
            maintenance=np.broadcast_to(maintenance, shape),
            downtime=downtime,
            usage=np.broadcast_to(own["usage"], shape),
            ordering=ordering,
            time_lost=self.horizon * standing,
            stockout=short,
            safe=safe,
        )

    def best_up_to(self, most_spares: int) -> Priced:
        """Each max from 0, with its best order quantity."""
        own, spares = self.own, np.arange(most_spares + 1)[None]
        largest = np.where(own["repaired"], 1, spares + 1)

        def best(standing: Floats) -> Priced:
            quantity = self.positions.best_quantities(spares, largest, own["keeping"], standing, own["orders"])
            return self.price(spares, quantity)

        priced = best(own["standing"])
        if (own["in_switch_time"] > own["machines"]).any():
            # Switching alone may then keep every machine standing, and no Q loses more than that.
            other = best(0 * own["standing"])
            return self.price(spares, np.where(other.cost < priced.cost, other.order_quantity, priced.order_quantity))
        return priced
