"""Made-up logs, played out event by event from stated parameters. They share no formula with the fits."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache
from itertools import count

import numpy as np
import pandas as pd
from numpy.random import Generator

from ..base.units import HOURS
from ..base.words import listing
from ..tables.writing import csv_bytes

Law = tuple[float, float]
"""A shape and a scale."""

LINE = {
    "Filler gearbox": (2.4, 10.0),
    "Capper gearbox": (2.1, 15.0),
    "Labeller seal": (3.0, 7.0),
    "Conveyor valve": (1.0, 9.0),
}
RENEWED = ("Labeller seal",)
PARTS = {"Filler seal": (2.5, 9_000.0), "Conveyor bearing": (1.6, 20_000.0), "Capper valve": (1.0, 50_000.0)}
CIRCUITS = {"Circuit 1": (1.5, 1_000.0), "Circuit 2": (2.0, 1_200.0)}
SENSITIVITY = 0.6
READINGS = ("Normal", "Alert", "Alarm")
TRANSITIONS = ((0.8, 0.15, 0.05), (0.0, 0.7, 0.3), (0.0, 0.0, 1.0))
BLADES = {"New": 180.0, "Small crack": 90.0, "Growing crack": 60.0, "Large crack": 40.0}
SHOCK = 1_500.0


def _next_failure(dice: Generator, age: float, law: Law) -> float:
    shape, scale = law
    return float(scale * ((age / scale) ** shape + dice.exponential()) ** (1 / shape))


def work_orders(dice: Generator, laws: Mapping[str, Law] = LINE, units: int = 6) -> pd.DataFrame:
    """Scales are in months. Each unit is inspected every six months, for two years."""
    rows = []
    for unit in range(units):
        installed = datetime(2023, 1, 16) + timedelta(days=int(dice.integers(300)))
        for component, law in laws.items():
            orders, age = [(6.0 * visit, "Preventive", 1.0) for visit in range(1, 5)], 0.0
            new = component in RENEWED
            while (age := age + _next_failure(dice, 0, law) if new else _next_failure(dice, age, law)) < 24:
                orders.append((age, "Breakdown", round(float(dice.gamma(2, 7)), 1)))
            for age, kind, hours in orders:
                when = installed + timedelta(hours=age * HOURS["month"])
                rows.append(
                    (f"{when:%Y-%m-%d %H:%M}", f"Line {unit + 1}", component, kind, hours, f"{installed:%Y-%m-%d}")
                )
    headers = ["Reported", "Asset", "Component", "Order type", "Downtime (h)", "Installed"]
    frame = pd.DataFrame(sorted(rows), columns=headers)
    frame.insert(0, "Work order", [f"WO-{40_001 + row}" for row in range(len(rows))])
    return frame


def lifetimes(dice: Generator, laws: Mapping[str, Law] = PARTS, units: int = 60) -> pd.DataFrame:
    rows = []
    for part, (shape, scale) in laws.items():
        lives, watched = scale * dice.weibull(shape, units), dice.uniform(2_000, 30_000, units)
        rows += [
            (part, int(np.ceil(min(life, seen))), "failed" if life < seen else "running")
            for life, seen in zip(lives, watched, strict=True)
        ]
    return pd.DataFrame(rows, columns=["Part", "Age (hours)", "Status"])


def readings(dice: Generator, laws: Mapping[str, Law] = CIRCUITS, units: int = 80) -> pd.DataFrame:
    """Each unit is read every 100 hours, until it fails or is removed at 1,200."""

    def life(shape: float, scale: float) -> Iterator[tuple[float, str | None, str]]:
        grade = 0
        for age in range(0, 1_200, 100):
            yield age, READINGS[grade], "running"
            failure = _next_failure(dice, age, (shape, scale * np.exp(-SENSITIVITY * grade / shape)))
            if failure < age + 100:
                yield np.ceil(10 * failure) / 10, None, "failed"
                return
            grade = int(np.searchsorted(np.cumsum(TRANSITIONS[grade]), dice.random()))
        yield 1_200, READINGS[grade], "removed"

    serials = count(1)
    rows = [
        (component, f"S{serial:03}", *row)
        for component, law in laws.items()
        for _, serial in zip(range(units), serials, strict=False)
        for row in life(*law)
    ]
    return pd.DataFrame(rows, columns=["Component", "Unit", "Age (hours)", "Reading", "Status"])


def findings(
    dice: Generator, means: Mapping[str, float] = BLADES, units: int = 40, shock: float = SHOCK
) -> pd.DataFrame:
    """Times are in days. Each unit is inspected 20 times, 20 to 70 days apart, and renewed when found failed."""
    names, rows = [*means, "Failed"], []

    def course() -> Sequence[float]:
        """The ages at which each state is left."""
        return np.minimum(np.cumsum(dice.exponential(list(means.values()))), dice.exponential(shock)).tolist()  # type: ignore[no-any-return]

    for unit in range(units):
        day = new_on = int(dice.integers(100))
        leaves = course()
        for _ in range(20):
            state = names[sum(age < day - new_on for age in leaves)]
            when = datetime(2023, 1, 16) + timedelta(days=day)
            rows.append((f"Blade {unit + 1}", f"{when:%Y-%m-%d}", state, "yes" if state == "Failed" else "no"))
            if state == "Failed":
                new_on, leaves = day, course()
            day += int(dice.integers(20, 71))
    return pd.DataFrame(rows, columns=["Unit", "Date", "State found", "Replaced"])


@dataclass(frozen=True)
class Sample:
    make: Callable[[Generator], pd.DataFrame]
    truth: str
    """The parameters that it was simulated from."""


def _laws(laws: Mapping[str, Law], time_unit: str) -> str:
    return "; ".join(
        f"{name}, shape {shape:g} and scale {scale:,g} {time_unit}" for name, (shape, scale) in laws.items()
    )


SAMPLES = {
    "repairs": Sample(
        work_orders,
        f"{_laws(LINE, 'months')}. The seal is replaced when it fails, and the others are patched. "
        "Repairs take 14 hours on average.",
    ),
    "life": Sample(lifetimes, f"{_laws(PARTS, 'hours')}."),
    "hazard": Sample(
        readings,
        f"{_laws(CIRCUITS, 'hours')}. The sensitivity is {SENSITIVITY}, and the chances of moving between readings "
        f"in 100 hours are {listing(TRANSITIONS)}.",
    ),
    "states": Sample(
        findings,
        f"mean times of {listing(f'{days:g}' for days in BLADES.values())} days in the four working states, "
        f"and {SHOCK:,g} days to a sudden failure.",
    ),
}


@cache
def sample_log(kind: str) -> bytes:
    """As a CSV file."""
    return csv_bytes(SAMPLES[kind].make(np.random.default_rng(1)))
