"""From the register to each model's scenario. It holds this plant's rows only, and what is missing stays empty."""

import datetime
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from ..base.fields import entries
from ..base.problems import InputError
from ..base.records import BaseScenario, Data
from ..base.results import plain
from ..base.units import HOURS_A_YEAR
from ..base.words import quoted
from ..maths.weibull import long_run_rates
from ..registry import model_named
from ..spares import join_parts_list
from ..tables.options import ReadOptions
from .cells import Row, component_rows
from .register import MISTYPED, YEAR, Asset, Register

HORIZON = HOURS_A_YEAR / 24
"""The year that the pages show as “1 year”."""
MONTHS_PLANNED = 24
FOR_ONE_ASSET = ("schedule", "redundancy")
TOO_LITTLE = "too little history for a fit"
NO_INTERVAL = "today's interval is unknown"
_NO_PARTS_LIST = "Missing: each part's price and lead time. Type them in, or upload a parts list to join by name."
_NO_PRICE = "Missing: the price of downtime. Until you give it, lost production counts as nothing."


@dataclass(frozen=True)
class HandOver:
    data: Data
    """A scenario file's content, which may have empty cells."""
    notes: tuple[str, ...]
    """What is missing, estimated or left out."""


def hand_over(register: Register, model: str, asset: str | None = None, only: str | None = None) -> HandOver:
    """`asset` is for the models that plan one: by default the costliest. `only` names one component to send alone."""
    rows = [row for row in component_rows(register) if only in (None, row.name)]
    chosen = _asset(register, asset) if model in FOR_ONE_ASSET else None
    name = ", ".join(filter(None, [only, chosen.name if chosen else None, register.name]))[:180]
    if register.made_up and "made up" not in name:
        name += " (made up)"
    fields: Data = {"name": name, "time_unit": "day", "currency": register.currency}
    notes: list[str] = []
    if chosen:
        rows = [row for row in rows if row.name in chosen.ages]
        if asset is None and len(register.assets) > 1:
            notes.append(f"This is “{chosen.name}”, the asset whose failures cost most.")
        notes += (_schedule if model == "schedule" else _redundancy)(fields, register, rows, chosen)
    else:
        notes += (_intervals if model == "intervals" else _spares)(fields, register, rows)
    table = model_named(model).tables[0].name
    fields[table] = [{key: _tidy(key, cell) for key, cell in row.items()} for row in fields[table]]
    scenario: type[BaseScenario] = model_named(model).scenario
    defaults = plain({key: entry.default for key, entry in entries(scenario).items()})
    return HandOver({"version": 1, "model": model, **defaults, **fields}, tuple(notes))


def _tidy(key: str, cell: Any) -> Any:
    """People will read these cells: money to the cent, and short times as they look in hours."""
    if not isinstance(cell, float):
        return cell
    if key.endswith("_cost") and cell >= 100:
        return round(cell, 2)
    return float(f"{24 * cell:.5g}") / 24 if key.endswith(("_time", "mttr")) else float(f"{cell:.5g}")


def with_parts_list(sent: HandOver, content: bytes | str, options: ReadOptions) -> HandOver:
    """The hand-over to Spares, with prices, lead times and stock from a parts list."""
    data, joined = join_parts_list(sent.data, content, options)
    notes = [note for note in sent.notes if note != _NO_PARTS_LIST]
    for cell, noun in (("price", "price"), ("lead_time", "lead time")):
        if names := [part["name"] for part in data["parts"] if part.get(cell) is None]:
            notes.append(f"Missing: the {noun} of {_quoted(names)}.")
    return HandOver(data, (*joined, *notes))


def why_not_planned(row: Row) -> str | None:
    """Why Intervals cannot advise on a component."""
    return TOO_LITTLE if not row.fit else NO_INTERVAL if row.marks["interval"] == "unknown" else None


def _intervals(fields: Data, register: Register, rows: list[Row]) -> Iterator[str]:
    sent, left_out = _sorted_out(rows, why_not_planned)
    fields |= {"horizon": HORIZON, "downtime_cost": 24 * (register.downtime_cost or 0.0)}
    fields["components"] = [
        {
            "name": row.name,
            "count": row.count,
            **row.fit,
            "planned_cost": row.planned_cost,
            "planned_time": row.planned_time or 0.0,
            "failure_cost": row.failure_cost,
            "failure_time": row.failure_time or 0.0,
            **({} if (own := row.logged.typed.downtime_cost) is None else {"downtime_cost": 24 * own}),
        }
        for row in sent
    ]
    fields["plan"] = {"intervals": {row.name: row.interval for row in sent}}
    yield from (*_gaps(register, sent), *left_out)


def _schedule(fields: Data, register: Register, rows: list[Row], asset: Asset) -> Iterator[str]:
    sent, left_out = _sorted_out(rows, lambda row: None if row.fit else TOO_LITTLE)
    price, month = 24 * (register.downtime_cost or 0.0), HORIZON / 12
    ages = {row.name: asset.ages[row.name][row.after_failure == "old"] for row in sent}
    fields |= {"objective": "cost", "price_wear_left": True, "periods": MONTHS_PLANNED, "period_length": month}
    fields |= {"breakdown_time": 0.0, "downtime_cost": price, "stop_downtime_cost": price}
    fields["start_date"] = (register.last_day + datetime.timedelta(1)).isoformat()
    fields["components"] = [
        {
            "name": row.name,
            "shape": row.shape,
            "scale": row.scale,
            "after_failure": row.after_failure,
            "age": ages[row.name],
            "failure_cost": row.failure_cost,
            # Schedule has one price of downtime, so a component that stops nothing must lose no time.
            "breakdown_time": 0.0 if row.logged.typed.downtime_cost == 0 else row.failure_time or 0.0,
            "replace_cost": row.planned_cost,
            "replace_time": row.planned_time or 0.0,
        }
        for row in sent
    ]
    if all(row.marks["interval"] != "unknown" and row.planned_cost is not None for row in sent):
        due = {row.name: _periods_due(ages[row.name] / month, row.interval / month) for row in sent if row.interval}
        fields["plan"] = {"actions": {name: {"replace": periods} for name, periods in due.items() if periods}}
    yield (
        "Missing: the cost of a stop itself, and the number of crews. Until you give them, a stop costs only its "
        "downtime, and one crew does all the work."
    )
    yield from (*_gaps(register, sent), *left_out)
    if unrenewed := [name for name, age in ages.items() if age >= 0.98 * YEAR * register.years]:
        yield f"Not renewed within the export, so at least as old as shown: {_quoted(unrenewed)}."
    if priced := [row.name for row in sent if row.logged.typed.downtime_cost]:
        yield f"Schedule has one price of downtime, so their own is not used: {_quoted(priced)}."
    yield "Schedule takes each fit as certain. Intervals says how sure they are."


def _periods_due(age: float, interval: float) -> list[int]:
    """The stops nearest to the days on which today's interval falls due. Both times are in periods."""
    first, step = max(interval - age, 1), max(interval, 1)
    periods = (math.floor(first + turn * step + 0.5) for turn in range(MONTHS_PLANNED))
    return [period for period in periods if period <= MONTHS_PLANNED]


def _spares(fields: Data, register: Register, rows: list[Row]) -> Iterator[str]:
    sent, left_out = _sorted_out(rows, lambda row: None if sum(_use(row)) else "none was used in the export")
    price = register.downtime_cost
    fields |= {"supply": "reordered", "horizon": HORIZON, "usual_downtime_cost": None if price is None else 24 * price}
    fields["parts"] = []
    for row in sent:
        failures, jobs = _use(row)
        fitting = (failures * (row.failure_time or 0.0) + jobs * (row.planned_time or 0.0)) / (failures + jobs)
        part = {"name": row.name, "machines": row.count, "failure_rate": failures + jobs, "swap_time": fitting}
        part |= {"price": None, "lead_time": None, "max_standbys": 0}
        own = row.logged.typed.downtime_cost
        fields["parts"].append(part | {"downtime_cost": None if own is None else 24 * own})
    yield _NO_PARTS_LIST
    if price is None:
        yield "Missing: the price of downtime."
    yield "A rate counts one part for each failure and each planned replacement, under today's intervals."
    yield from left_out


def _use(row: Row) -> tuple[float, float]:
    """Failures and planned jobs of one unit in a day: as counted, unless the user has changed what sets them."""
    changed = any(row.marks[name] == "typed" for name in ("interval", "shape", "scale"))
    renewed = row.after_failure == "new"
    if changed and row.shape and row.scale and row.marks["interval"] != "unknown" and (row.interval or renewed):
        failures, jobs = long_run_rates(row.interval or math.inf, row.shape, row.scale, renewed)
        return float(failures), float(jobs)
    days = _unit_days(row)
    return (row.jobs[0] / days, row.jobs[1] / days) if days else (0.0, 0.0)


def _unit_days(row: Row) -> float:
    """Units that the user adds had no order in the export, so they ran without one."""
    return row.logged.watched * row.count / row.logged.count


def _redundancy(fields: Data, register: Register, rows: list[Row], asset: Asset) -> Iterator[str]:
    sent, left_out = _sorted_out(rows, lambda row: None if _use(row)[0] else "none failed in the export")
    fields["horizon"] = HORIZON
    fields["subsystems"] = [
        {
            "name": row.name,
            "mtbf": 1 / _use(row)[0],
            "mttr": row.failure_time,
            "cost": None,
            "repair_cost": row.failure_cost or 0.0,
        }
        for row in sent
    ]
    fields["plan"] = {"design": [{"name": row.name, "units": 1} for row in sent]}
    yield "Missing: the price of each unit, and a purchase budget that includes the units you have."
    if any(row.failure_time is None for row in sent):
        yield "Missing: the repair times, as the export has no downtime."
    yield from (*_estimates(sent, ("failure_cost", "failure_time")), *left_out)


def _asset(register: Register, name: str | None) -> Asset:
    if name is None:
        price = 24 * (register.downtime_cost or 0.0)
        return max(
            register.assets, key=lambda row: (row.cost_of_failures + price * row.downtime_of_failures, row.failures)
        )
    alike = [row for row in register.assets if row.name.casefold() == name.strip().casefold()]
    if not alike:
        raise InputError(f"There is no asset “{name}”. The export has {_quoted(row.name for row in register.assets)}.")
    return min(alike, key=lambda row: row.name != name)


def _sorted_out(rows: list[Row], why_not: Callable[[Row], str | None]) -> tuple[list[Row], list[str]]:
    """The rows to send, and a sentence for each reason to leave others out."""
    groups: dict[str | None, list[Row]] = {}
    for row in rows:
        groups.setdefault(why_not(row), []).append(row)
    sent = groups.pop(None, [])
    return sent, [f"Left out ({why}): {_quoted(row.name for row in group)}." for why, group in groups.items()]


def _gaps(register: Register, rows: Sequence[Row]) -> Iterator[str]:
    if register.downtime_cost is None:
        yield _NO_PRICE
    if register.mistyped > MISTYPED:
        yield "Many order types in the export look wrong, so these fits are less sure than they seem."
    if any(row.failure_cost is None or row.planned_cost is None for row in rows):
        yield "Missing: the cost of a failure and of a planned job, which the export does not give."
    if any(row.failure_time is None for row in rows):
        yield "Missing: the downtime of a failure, which the export does not give. It counts as nothing."
    yield from _estimates(rows, ("failure_cost", "failure_time", "planned_cost", "planned_time"))


def _estimates(rows: Sequence[Row], cells: Sequence[str]) -> Iterator[str]:
    for kind, noun in (("failure", "a failure"), ("planned", "a planned job")):
        own = [cell for cell in cells if cell.startswith(kind)]
        if names := [row.name for row in rows if any(row.marks[cell] == "estimated" for cell in own)]:
            yield f"Estimated, not measured: the cost or downtime of {noun} for {_quoted(names)}."


def _quoted(names: Iterable[str]) -> str:
    return quoted(names, 30)
