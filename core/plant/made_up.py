"""A made-up bottling plant whose truth is known: its work-order export, and what any advice would really cost there.

Times are in days. The export starts in mid-life, so ages at its start are unknown. The true costs share no code with
the Intervals model, whose advice they judge.
"""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import gamma, gammainc

YEAR = 365.25
DOWNTIME_COST_PER_HOUR = 400.0
START = datetime(2021, 1, 1)
SAMPLE_SEED = 1
"""The plant that the pages open on."""
SHAPES = (0.8, 1.0, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0)
MACHINES = ("Filler", "Capper", "Labeller", "Pasteuriser", "Conveyor", "Palletiser")
PARTS = ("bearing", "seal", "belt", "valve", "gearbox")
HEADERS = ("Work order", "Date", "Asset", "Component", "Order type", "Total cost", "Downtime (h)")
BREAKDOWN, PLANNED, INSPECTION = "Breakdown", "Planned replacement", "Inspection"


@dataclass(frozen=True)
class Truth:
    """One component, as it really is."""

    name: str
    count: int
    shape: float
    scale: float
    after_failure: Literal["new", "old"]
    interval: float | None
    planned_cost: float
    planned_hours: float
    failure_cost: float
    failure_hours: float

    def cost_a_year(self, interval: float | None) -> float:
        """The long-run cost of all its units, replaced at this age. None is never."""
        planned = self.planned_cost + DOWNTIME_COST_PER_HOUR * self.planned_hours
        failure = self.failure_cost + DOWNTIME_COST_PER_HOUR * self.failure_hours
        # Never overhauling something that is only patched is priced as an overhaul every 20 years.
        age = interval or (math.inf if self.after_failure == "new" else 20 * YEAR)
        wear = (age / self.scale) ** self.shape
        if self.after_failure == "old":
            rate = (planned + failure * wear) / age
        else:
            mean_life = self.scale * gamma(1 + 1 / self.shape) * gammainc(1 / self.shape, wear)
            rate = (failure + (planned - failure) * math.exp(-wear)) / mean_life
        return float(rate * YEAR * self.count)

    def least_cost(self) -> float:
        return min(map(self.cost_a_year, [None, *(self.scale * np.geomspace(0.02, 6, 600)).tolist()]))


class Order(NamedTuple):
    day: float
    asset: str
    component: str
    kind: str
    cost: float
    hours: float


class Score(NamedTuple):
    """True costs of a year, and the number of components that the advice makes over 10 % dearer."""

    today: float
    advised: float
    best: float
    harmed: int


def make_truth(
    seed: int, components: int = 24, shapes: Sequence[float] = SHAPES, renewed_share: float = 0.7
) -> list[Truth]:
    rng = np.random.default_rng(seed)

    def between(low: float, high: float) -> float:
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    rows = []
    for index in range(components):
        renewed, shape, scale = rng.random() < renewed_share, float(rng.choice(shapes)), between(200, 1200)
        interval, planned = round(scale * between(0.3, 1.6)), between(200, 3000)
        variant = f" type {chr(64 + index // 30)}" if index >= 30 else ""
        rows.append(
            Truth(
                name=f"{MACHINES[index % 6]} {PARTS[index // 6 % 5]}{variant}",
                count=int(rng.choice([2, 4, 6, 10, 16])),
                shape=shape if renewed else max(shape, 1.0),
                scale=scale,
                after_failure="new" if renewed else "old",
                interval=None if renewed and rng.random() < 0.4 else min(interval, 900),
                planned_cost=planned,
                planned_hours=rng.uniform(0.5, 2),
                failure_cost=planned * (rng.uniform(1.0, 3.0) if renewed else rng.uniform(0.3, 1.5)),
                failure_hours=between(3, 40),
            )
        )
    return rows


def events(row: Truth, rng: np.random.Generator, days: float) -> Iterator[tuple[float, bool]]:
    """The day of each failure or planned replacement of one unit, and whether it failed."""

    def due() -> float:
        return row.interval * rng.uniform(0.9, 1.1) if row.interval else math.inf

    now, age, limit = -rng.uniform(3000, 5000), 0.0, due()
    while True:
        fails_at = row.scale * ((age / row.scale) ** row.shape + rng.exponential()) ** (1 / row.shape)
        failed = fails_at < limit
        now, age = now + min(fails_at, limit) - age, min(fails_at, limit)
        if now > days:
            return
        if now >= 0:
            yield now, failed
        if not failed or row.after_failure == "new":
            age, limit = 0.0, due()


def make_orders(truth: Iterable[Truth], seed: int, years: float = 5) -> list[Order]:
    rng, days, orders = np.random.default_rng([seed, 1]), years * YEAR, []
    for row in truth:
        for asset in (f"Line {unit}" for unit in range(1, row.count + 1)):
            for day, failed in events(row, rng, days):
                means = (row.failure_cost, row.failure_hours) if failed else (row.planned_cost, row.planned_hours)
                cost, hours = (mean * rng.gamma(8) / 8 for mean in means)
                orders.append(Order(day, asset, row.name, BREAKDOWN if failed else PLANNED, cost, hours))
            looks = np.arange(rng.uniform(0, 182), days, 182).tolist()
            orders += [Order(day, asset, row.name, INSPECTION, 40.0, 0.0) for day in looks]
    return sorted(orders)


def export(orders: Iterable[Order]) -> bytes:
    """The orders as a maintenance system's CSV."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(HEADERS)
    for number, (day, asset, component, kind, cost, hours) in enumerate(orders, 400001):
        when = f"{START + timedelta(days=day):%Y-%m-%d %H:%M}"
        writer.writerow([number, when, asset, component, kind, f"{cost:.2f}", f"{hours:.1f}"])
    return text.getvalue().encode()


def sample_export(seed: int = SAMPLE_SEED, years: float = 5) -> bytes:
    return export(make_orders(make_truth(seed), seed, years))


def score(truth: Sequence[Truth], intervals: Mapping[str, float | None]) -> Score:
    """A component that the advice does not name keeps its interval."""
    today = np.array([row.cost_a_year(row.interval) for row in truth])
    advised = np.array([row.cost_a_year(intervals.get(row.name, row.interval)) for row in truth])
    best = sum(row.least_cost() for row in truth)
    return Score(float(today.sum()), float(advised.sum()), best, int((advised > 1.1 * today).sum()))
