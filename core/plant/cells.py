"""The register as it is shown and used: each cell typed, measured, estimated from the plant's own rows, or unknown."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import median
from typing import Any, Literal

from scipy.stats import trim_mean

from ..base.fields import entries
from ..base.records import Data
from ..base.validation import parse
from ..intervals import Belief, doubt_cells
from .register import NEVER, AfterFailure, Asset, Component, Register, Typed, TypedSums

Mark = Literal["measured", "estimated", "typed", "unknown"]
SUMS = tuple(entries(TypedSums))
CELLS = tuple(entries(Typed))


@dataclass(frozen=True)
class Sums:
    name: str
    failures: int
    planned: int
    cost: float | None
    downtime: float | None
    marks: Mapping[str, Mark]


@dataclass(frozen=True)
class Row(Sums):
    count: int
    interval: float | None
    """None is never, unless it is marked unknown."""
    failure_cost: float | None
    failure_time: float | None
    planned_cost: float | None
    planned_time: float | None
    after_failure: AfterFailure
    shape: float | None
    scale: float | None
    downtime_cost: float | None
    """For each hour."""
    fit: Data
    """The cells of the fit and its doubt, as Intervals takes them. Empty with too little history."""
    logged: Component

    @property
    def jobs(self) -> tuple[int, int]:
        """The failures and the planned jobs that the means and the fit are of."""
        failures, planned = self.logged.retyped or (self.failures, self.planned)
        typed = self.logged.typed
        return (
            failures if typed.failures is None else typed.failures,
            planned if typed.planned is None else typed.planned,
        )


def component_rows(register: Register) -> list[Row]:
    rows = [_row(component, register.downtime_cost) for component in register.components]
    usual = _Usual(rows, register)
    return [usual.filled(row) for row in rows]


def asset_rows(register: Register) -> list[Sums]:
    return [Sums(asset.name, **_cells(asset, SUMS)) for asset in register.assets]


def with_typed(register: Register, table: str, edits: Mapping[str, Mapping[str, Any]]) -> Register:
    """Type into cells of "components" or "assets", by the row's name. None gives a cell back to the log."""
    data = register.to_data()
    for row in data[table]:
        row["typed"] |= edits.get(row["name"], {})
    return parse(Register, data)


def _cells(row: Component | Asset, names: Iterable[str], **estimates: Any) -> dict[str, Any]:
    values, marks = {}, {}
    for name in names:
        sources = {"typed": getattr(row.typed, name), "measured": getattr(row, name, None)}
        sources["estimated"] = estimates.get(name)
        marks[name] = next((mark for mark, value in sources.items() if value is not None), "unknown")
        values[name] = sources.get(marks[name])
    return values | {"marks": marks}


def _row(component: Component, downtime_cost: float | None) -> Row:
    fit = _fit(component)
    cells = _cells(component, CELLS, **{"after_failure": "new", "downtime_cost": downtime_cost, **fit})
    if cells["interval"] == NEVER:
        cells["interval"] = None
    if cells["marks"]["downtime_cost"] == "estimated":
        cells["marks"]["downtime_cost"] = "typed"
    return Row(component.name, **cells, fit=fit, logged=component)


def _fit(component: Component) -> Data:
    """A typed shape is certain, and keeps the wear that the log saw. So are a typed life and a typed kind of repair."""
    life, typed = component.life, component.typed
    kind = typed.after_failure or ("old" if life and life.chance_old > 0.5 else "new")
    if life is None:
        whole = typed.shape and typed.scale
        return {"shape": typed.shape, "scale": typed.scale, "after_failure": kind} if whole else {}
    beliefs = {name: Belief(**getattr(life, name).model_dump()) for name in ("new", "old")}
    own, chance_old = beliefs[kind], life.chance_old
    if typed.scale:
        return {"shape": typed.shape or own.shape, "scale": typed.scale, "after_failure": kind}
    if typed.shape:
        scale = own.age * (own.scale / own.age) ** min(own.shape / typed.shape, 20)
        beliefs[kind] = own._replace(shape=typed.shape, scale=scale, shape_doubt=0.0)
    if typed.shape or typed.after_failure or typed.interval == NEVER:
        chance_old = float(kind == "old")
    return doubt_cells(kind, **beliefs, chance_old=chance_old)


class _Usual:
    """What the plant's other rows say of a cost or a time that one row lacks."""

    def __init__(self, rows: Sequence[Row], register: Register) -> None:
        self._register = register
        priced = [row for row in rows if row.planned_cost and row.failure_cost]
        self._ratios: dict[str, float | None] = {}
        for kind in ("new", "old"):
            alike = [row for row in priced if row.after_failure == kind]
            chosen = alike if len(alike) >= 3 else priced
            ratios = [(row.planned_cost or 0) / (row.failure_cost or 1) for row in chosen]
            self._ratios[kind] = float(trim_mean(ratios, 0.1)) if ratios else None
        known = {
            name: [value for row in rows if (value := getattr(row, name)) is not None]
            for name in ("failure_cost", "planned_cost", "failure_time", "planned_time")
        }
        self._medians = {name: median(values) if values else None for name, values in known.items()}

    def filled(self, row: Row) -> Row:
        """With no planned job in the whole export, one is taken to be as dear and as long as the row's failure."""
        plant, ratio, usual = self._register, self._ratios[row.after_failure], self._medians
        by_ratio = row.planned_cost / ratio if row.planned_cost and ratio else None
        failure_cost = _first(row.failure_cost, plant.typical_failure_cost, by_ratio, usual["failure_cost"])
        by_ratio = failure_cost * ratio if failure_cost and ratio else None
        planned_cost = _first(plant.typical_planned_cost, by_ratio, usual["planned_cost"], row.failure_cost)
        failure_time = _first(row.failure_time, usual["failure_time"])
        planned_time = _first(plant.typical_planned_time, usual["planned_time"], failure_time)
        guesses: dict[str, Any] = {"failure_cost": failure_cost, "planned_cost": planned_cost}
        guesses |= {"failure_time": failure_time, "planned_time": planned_time}
        gaps = {name: value for name, value in guesses.items() if getattr(row, name) is None and value is not None}
        return replace(row, **gaps, marks={**row.marks, **dict.fromkeys(gaps, "estimated")})


def _first(*values: float | None) -> float | None:
    return next((value for value in values if value is not None), None)
