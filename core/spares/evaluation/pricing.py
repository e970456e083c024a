"""What a stock of a part costs: for the stocks of a plan, or for every stock worth trying."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from typing import Any, TypeVar

import numpy as np

from ...base.results import Flags, Floats, Ints
from ..scenario import Scenario
from .downtime import Machines, down_and_stockout

K = TypeVar("K", bound=Hashable)

COSTS = {
    "purchase": "Purchases",
    "holding": "Holding spares",
    "maintenance": "Maintenance stops",
    "downtime": "Lost production",
}


@dataclass(frozen=True)
class Priced:
    """Arrays of one shape, with a value for each stock."""

    row: Ints
    standbys: Ints
    spares: Ints
    bought: Ints
    purchase: Floats
    holding: Floats
    maintenance: Floats
    downtime: Floats
    """The cost of `time_lost`."""
    time_lost: Floats
    stockout: Floats
    space: Floats
    safe: Flags
    """Whether the chance of running out is within the part's cap."""

    @property
    def cost(self) -> Floats:
        return self.purchase + self.holding + self.maintenance + self.downtime

    def __getitem__(self, index: Any) -> "Priced":
        return Priced(*(getattr(self, name)[index] for name in _NAMES))


_NAMES = tuple(field.name for field in fields(Priced))


def joined(pieces: Sequence[Priced]) -> Priced:
    return (
        pieces[0]
        if len(pieces) == 1
        else Priced(*(np.concatenate([getattr(piece, name) for piece in pieces]) for name in _NAMES))
    )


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
    return Priced(
        row=everywhere + np.reshape(rows, (-1, 1, 1)),
        standbys=standbys,
        spares=spares,
        bought=bought,
        purchase=column("price") * bought,
        holding=column("holding_cost") * spares,
        maintenance=column("maintenance_cost") * (standbys == 0),
        downtime=column("downtime_cost") * horizon * down,
        time_lost=horizon * down,
        stockout=stockout,
        space=column("space") * spares,
        # No cap is NaN, which nothing exceeds.
        safe=~(stockout > column("max_stockout") * (1 + 1e-9)),
    )


def price_stocks(scenario: Scenario, stocks: Sequence[tuple[int, int, int]]) -> Priced:
    """One value for each (row, standbys, spares), in their order."""
    pieces, order = [], []
    for (spares, _), alike in _grouped((spares, standbys // 16) for _, standbys, spares in stocks).items():
        standbys = np.reshape([stocks[index][1] for index in alike], (-1, 1, 1))
        pieces.append(price_grid(scenario, [stocks[index][0] for index in alike], standbys, spares)[:, 0, -1])
        order += alike
    return joined(pieces)[np.argsort(order)]


def price_all(scenario: Scenario) -> Iterator[Priced]:
    """The grids of every row. Rows with the same reach are priced together."""
    for (standbys, spares), rows in _grouped(scenario.reach(part) for part in scenario.parts).items():
        yield price_grid(scenario, rows, np.arange(standbys + 1).reshape(1, -1, 1), spares)


def worthwhile(scenario: Scenario) -> Priced:
    """The safe stocks that cost less than every smaller safe stock of their row. No best plan needs another."""
    pieces = []
    for grid in price_all(scenario):
        cost = np.where(grid.safe, grid.cost, np.inf)
        least = np.minimum.accumulate(np.minimum.accumulate(cost, axis=1), axis=2)
        keep = grid.safe.copy()
        keep[:, 1:] &= cost[:, 1:] < least[:, :-1]
        keep[:, :, 1:] &= cost[:, :, 1:] < least[:, :, :-1]
        pieces.append(grid[keep])
    return joined(pieces)


def _grouped(keys: Iterable[K]) -> dict[K, list[int]]:
    groups: dict[K, list[int]] = {}
    for index, key in enumerate(keys):
        groups.setdefault(key, []).append(index)
    return groups
