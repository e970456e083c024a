"""The costs of parts that are bought once for the whole horizon."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import TypeVar

import numpy as np

from ...base.results import Floats, Ints
from ..scenario import Scenario
from .downtime import Machines, down_and_stockout
from .stocks import Policy, Priced, Stocks, joined

K = TypeVar("K", bound=Hashable)


def price_grid(scenario: Scenario, rows: Sequence[int], standbys: Ints, most_spares: int) -> Priced:
    """By row, by each of `standbys` (rows or 1, any, 1), and by 0 to `most_spares` spares."""
    parts, horizon = [scenario.parts[row] for row in rows], scenario.horizon

    def column(name: str) -> Floats:
        return np.array([getattr(part, name) for part in parts], dtype=float).reshape(-1, 1, 1)

    # Past 1e100 horizons a changeover is as good as endless, and its multiples must stay finite.
    switch, swap = (np.minimum(column(name), 1e100 * horizon) / horizon for name in ("switch_time", "swap_time"))
    machines = Machines(column("failure_rate") * horizon, switch, swap)
    down, stockout = down_and_stockout(machines, standbys, most_spares, scenario.downtime_model == "published")
    everywhere = np.zeros(down.shape, dtype=np.int64)
    standbys, spares = everywhere + standbys, everywhere + np.arange(most_spares + 1)
    bought = np.maximum(standbys + spares - column("on_hand").astype(np.int64), 0)
    purchase, holding = column("price") * bought, column("holding_cost") * spares
    maintenance, downtime = column("maintenance_cost") * (standbys == 0), column("downtime_cost") * horizon * down
    nothing = np.broadcast_to(0.0, down.shape)
    return Priced(
        row=everywhere + np.reshape(rows, (-1, 1, 1)),
        standbys=standbys,
        spares=spares,
        order_quantity=np.broadcast_to(1, down.shape),
        cost=purchase + holding + maintenance + downtime,
        bought=bought,
        held=spares.astype(float),
        purchase=purchase,
        holding=holding,
        maintenance=maintenance,
        downtime=downtime,
        usage=nothing,
        ordering=nothing,
        time_lost=horizon * down,
        stockout=stockout,
        space=column("space") * spares,
        # No cap is NaN, which nothing exceeds.
        safe=~(stockout > column("max_stockout") * (1 + 1e-9)),
    )


def price_stocks(scenario: Scenario, stocks: Sequence[Policy]) -> Priced:
    pieces, order = [], []
    for (spares, _), alike in _grouped((spares, standbys // 16) for _, standbys, spares, _ in stocks).items():
        standbys = np.reshape([stocks[index][1] for index in alike], (-1, 1, 1))
        pieces.append(price_grid(scenario, [stocks[index][0] for index in alike], standbys, spares)[:, 0, -1])
        order += alike
    return joined(pieces)[np.argsort(order)]


def price_all(scenario: Scenario) -> Iterator[Priced]:
    """The grids of every row. Rows with the same reach are priced together."""
    for (standbys, spares), rows in _grouped(scenario.reach(part) for part in scenario.parts).items():
        yield price_grid(scenario, rows, np.arange(standbys + 1).reshape(1, -1, 1), spares)


def worthwhile(scenario: Scenario) -> Stocks:
    pieces = []
    for grid in price_all(scenario):
        cost = np.where(grid.safe, grid.cost, np.inf)
        least = np.minimum.accumulate(np.minimum.accumulate(cost, axis=1), axis=2)
        keep = grid.safe.copy()
        keep[:, 1:] &= cost[:, 1:] < least[:, :-1]
        keep[:, :, 1:] &= cost[:, :, 1:] < least[:, :, :-1]
        pieces.append(grid.only(keep))
    return joined(pieces)


def _grouped(keys: Iterable[K]) -> dict[K, list[int]]:
    groups: dict[K, list[int]] = {}
    for index, key in enumerate(keys):
        groups.setdefault(key, []).append(index)
    return groups
