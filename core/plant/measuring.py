"""From an export's orders to the register."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..base.problems import InputError
from ..base.records import Data
from ..base.results import Progress, Step, quietly
from ..base.validation import parse
from ..base.words import count, spoken_time
from ..fit.estimators.doubt import Doubt, learn_doubts
from ..fit.estimators.repairs import Component
from ..fit.history import History
from ..fit.kinds import Settings
from ..fit.vocabulary import name_key
from .money import dominant, money_notes, order_costs, parents, row_numbers
from .order_types import likelier_types
from .register import MISTYPED, MOST_ASSETS, MOST_COMPONENTS, NEVER, Register

FEWEST_FAILURES = 3
"""With fewer, a component has too little history for a fit."""
FEWEST_SLIPS = 10
"""Any export has a few odd orders."""
_MEANINGS = {"failure": "failure", "planned": "replaced", "other": "running"}


def measure(
    history: History,
    settings: Settings,
    retyped: Callable[[dict[int, str]], History | None],
    progress: Progress = quietly,
) -> Register:
    """`retyped` reads the export again with other meanings for some lines, unless its types are to be kept."""
    orders, currency = history.orders, history.currency or ""
    for column, most in (("component", MOST_COMPONENTS), ("asset", MOST_ASSETS)):
        if (found := orders[column].nunique()) > most:
            raise InputError(f"The export has {found:,} {column}s: the limit is {most:,}. Export one area at a time.")
    costs, checks = order_costs(orders, currency)
    orders = orders.assign(cost=costs)
    jobs = _jobs(orders)
    unbooked = float((jobs["cost"].fillna(0) == 0).mean()) if len(jobs) and costs.notna().any() else 0.0
    checks += [*money_notes(orders, currency, unbooked), *_left_out(history.left_out)]

    slips = likelier_types(orders)
    lines = orders.loc[slips.index, "line"].tolist()
    mistyped = min(len(slips) / max(len(jobs), 1), 1.0) if len(slips) >= FEWEST_SLIPS else 0.0
    mended = retyped(dict(zip(lines, slips.map(_MEANINGS), strict=True))) if mistyped > MISTYPED else None
    if mistyped:
        use = (
            "Totals count them as typed, and the advice as the type they look like" if mended else "They count as typed"
        )
        checks.append(f"Cost and downtime are those of another type of order on {row_numbers(lines)}. {use}.")
    trusted = jobs
    if mended:
        trusted = _jobs(mended.orders.assign(cost=mended.orders["line"].map(costs.set_axis(orders["line"]))))

    sums = _Sums(orders, jobs)
    components = sums.by(orders["component"])
    for key, units in orders.groupby("component")["asset"].nunique().to_dict().items():
        components[key] |= {"name": key, "count": units}
    _add_lives(components, mended or history, trusted, settings, progress)
    ages = _ages((mended or history).components)
    months = sums.by(orders["date"].to_numpy().astype("datetime64[M]").astype(str))
    data = {
        "currency": currency,
        "first_day": history.first_day,
        "last_day": history.last_day,
        "totals": sums.by(np.zeros(len(orders)))[0],
        "unbooked": round(unbooked, 4),
        "mistyped": round(mistyped, 4),
        "components": list(components.values()),
        "assets": [{"name": key, "ages": ages.get(key, {}), **row} for key, row in sums.by(orders["asset"]).items()],
        "months": [{"month": key, **row} for key, row in months.items()],
        "answers": history.answers,
        "notes": [note[:2000] for note in (*history.account, *history.notes)][:200],
        "checks": [check[:2000] for check in checks][:50],
    }
    return parse(Register, data)


def _add_lives(
    rows: dict[str, Data], history: History, jobs: pd.DataFrame, settings: Settings, progress: Progress
) -> None:
    watched = {component.name: component for component in history.components}
    own_word = {name_key(key): kind for key, kind in settings.after_failure_of.items()}
    stated = {key: own_word.get(name_key(key), settings.after_failure) for key in watched}
    spans = [component.spans for component in history.components]
    doubts = dict(
        zip(watched, learn_doubts(spans, list(stated.values()), lambda done: progress(Step(done))), strict=True)
    )
    by_kind = dict(list(jobs.groupby(["component", "meaning"])))
    for key, row in rows.items():
        own = {kind: by_kind.get((key, kind), jobs[:0]) for kind in ("failure", "planned")}
        counts = [int(each["count"].sum()) for each in own.values()]
        row["retyped"] = None if counts == [row["failures"], row["planned"]] else counts
        row["typed"] = {"after_failure": stated[key]} if stated.get(key, "auto") != "auto" else {}
        if shape := settings.shape or (0 < counts[0] < FEWEST_FAILURES and settings.fallback_shape):
            row["typed"]["shape"] = shape
        row |= _component(row, watched.get(key), own, doubts.get(key), history.currency or "")


def _left_out(rows: pd.DataFrame) -> Iterator[str]:
    for reason, lines in rows.groupby("reason")["line"]:
        yield f"Left out of every total ({reason}): {row_numbers(lines.tolist())}."


def _jobs(orders: pd.DataFrame) -> pd.DataFrame:
    """The failures and planned jobs, each with the cost of its further lines and of its child orders."""
    is_job = orders["meaning"] != "other"
    rows = orders.index.to_series().astype(float)
    failed = rows.where(orders["meaning"] == "failure")[orders.sort_values(["date", "repeat"], kind="stable").index]
    earlier = failed.groupby([orders["asset"], orders["component"]]).ffill().where(orders["repeat"])
    parent = parents(orders)
    alike = orders["component"] == parent.map(orders["component"])
    job = rows.where(is_job).fillna(earlier).fillna(parent.where(alike))
    return orders[is_job].assign(cost=orders["cost"].groupby(job).sum(min_count=1))


class _Sums:
    def __init__(self, orders: pd.DataFrame, jobs: pd.DataFrame) -> None:
        failed = orders["meaning"] == "failure"
        self._lacking = {column: None for column in ("cost", "downtime") if orders[column].isna().all()}
        self._terms = pd.DataFrame(
            {
                "orders": 1,
                "failures": orders["count"].where(failed, 0).astype(int),
                "planned": orders["count"].where(orders["meaning"] == "planned", 0).astype(int),
                "cost": orders["cost"],
                "downtime": orders["downtime"],
                "cost_of_failures": jobs["cost"].reindex(orders.index).where(failed),
                "downtime_of_failures": orders["downtime"].where(failed),
            }
        )

    def by(self, keys: Any) -> dict[Any, Data]:
        sums = self._terms.groupby(keys).sum().to_dict("index")
        return {
            key: {str(name): _short(value, 12) for name, value in row.items()} | self._lacking
            for key, row in sums.items()
        }


def _component(
    row: Data, component: Component | None, jobs: dict[str, pd.DataFrame], doubt: Doubt | None, currency: str
) -> Data:
    """`component` is None where no unit of it had any time in service."""
    row |= {"life": None, "watched": _short(float(component.spans["new"].exits.sum())) if component else 0.0}
    row["count"] = component.units if component else row["count"]
    cautions: list[str] = []
    for kind, noun in (("failure", "a failure"), ("planned", "a planned job")):
        costs, times, counts = (jobs[kind][column].to_numpy() for column in ("cost", "downtime", "count"))
        booked, timed = (np.nan_to_num(costs) != 0) & (counts > 0), ~np.isnan(times) & (counts > 0)
        spent = costs[booked].sum()
        row[f"{kind}_cost"] = _short(spent / counts[booked].sum(), 8) if spent > 0 else None
        row[f"{kind}_time"] = _short(times[timed].sum() / counts[timed].sum(), 8) if timed.any() else None
        cautions += dominant(jobs[kind], noun, currency)
    row["interval"] = None if len(jobs["planned"]) else NEVER
    if doubt and doubt.habit.median:
        row["interval"] = _short(doubt.habit.median) if doubt.habit.kept else None
        cautions += _irregular(doubt)
    fewest = 1 if "shape" in row["typed"] else FEWEST_FAILURES
    if doubt and component and component.spans["new"].failures.sum() >= fewest:
        laws = {kind: {key: _short(x) for key, x in getattr(doubt, kind)._asdict().items()} for kind in ("new", "old")}
        row["life"] = {**laws, "chance_old": round(doubt.chance_old, 4)}
    return row | {"cautions": cautions}


def _irregular(doubt: Doubt) -> Iterator[str]:
    if not doubt.habit.kept and doubt.habit.median:
        yield (
            f"Its {count(doubt.habit.jobs, 'planned job')} came at a median age of "
            f"{spoken_time(doubt.habit.median, 'day')}, but most units ran far past that, so it is no fixed interval."
        )


def _ages(components: tuple[Component, ...]) -> dict[str, dict[str, list[float]]]:
    """A unit that was never renewed is at least as old as its record."""
    ages: dict[str, dict[str, list[float]]] = {}
    for component in components:
        new, old = (component.spans[kind].where(component.spans[kind].last) for kind in ("new", "old"))
        since_any = np.where(new.planned | (new.failures > 0), 0, new.exits).round(1).tolist()
        since_planned = np.where(old.planned, 0, old.exits).round(1).tolist()
        for unit, *pair in zip(old.unit.tolist(), since_any, since_planned, strict=True):
            ages.setdefault(component.unit_names[unit], {})[component.name] = pair
    return ages


def _short(value: Any, digits: int = 5) -> Any:
    """Needless digits would double the length of a link."""
    return value if isinstance(value, int) else float(f"{value:.{digits}g}")
