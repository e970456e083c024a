"""From an export's orders to the register."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..base.problems import InputError
from ..base.records import Data
from ..base.results import Progress, Step, quietly
from ..base.validation import parse
from ..base.words import count, percent, spoken_time
from ..fit.estimators.doubt import Doubt, learn_doubts
from ..fit.estimators.repairs import Component
from ..fit.history import History
from ..fit.kinds import Settings
from ..fit.vocabulary import name_key
from .money import dominant, money_notes, order_costs, parents, row_numbers
from .register import MOST_ASSETS, MOST_COMPONENTS, NEVER, Register

FEWEST_FAILURES = 3
"""With fewer, a component has too little history for a fit."""


def measure(history: History, settings: Settings, name: str = "", progress: Progress = quietly) -> Register:
    orders, currency = history.orders.reset_index(drop=True), history.currency or ""
    for column, most in (("component", MOST_COMPONENTS), ("asset", MOST_ASSETS)):
        if (found := orders[column].nunique()) > most:
            raise InputError(f"The export has {found:,} {column}s: the limit is {most:,}. Export one area at a time.")
    costs, checks = order_costs(orders, currency)
    orders = orders.assign(cost=costs)
    checks += [*money_notes(orders, currency), *_left_out(history.left_out)]
    jobs = _jobs(orders)
    unbooked = float((jobs["cost"].fillna(0) == 0).mean()) if len(jobs) and costs.notna().any() else 0.0
    if unbooked:
        checks.append(
            f"No cost is booked on {percent(round(unbooked, 3))} of the failures and planned jobs. They are counted, "
            "and left out of mean costs. So the totals are lower than what was really spent."
        )
    watched = {component.name: component for component in history.components}
    own_word = {name_key(key): kind for key, kind in settings.after_failure_of.items()}
    stated = {key: own_word.get(name_key(key), settings.after_failure) for key in watched}
    learnt = learn_doubts(
        [component.spans for component in history.components], list(stated.values()), lambda done: progress(Step(done))
    )
    doubts, sums = dict(zip(watched, learnt, strict=True)), _Sums(orders, jobs)
    own_jobs, units = dict(list(jobs.groupby(["component", "meaning"]))), orders.groupby("component")["asset"].nunique()
    components = []
    for key, row in sums.by(orders["component"]).items():
        row |= {"name": key, "count": watched[key].units if key in watched else int(units[key])}
        row["typed"] = {"after_failure": stated[key]} if stated.get(key, "auto") != "auto" else {}
        if shape := settings.shape or (0 < row["failures"] < FEWEST_FAILURES and settings.fallback_shape):
            row["typed"]["shape"] = shape
        own = {kind: own_jobs.get((key, kind), jobs[:0]) for kind in ("failure", "planned")}
        components.append(_component(row, watched.get(key), own, doubts.get(key), currency))
    ages = _ages(history.components)
    months = sums.by(orders["date"].to_numpy().astype("datetime64[M]").astype(str))
    data = {
        "name": name[:200],
        "currency": currency,
        "first_day": history.first_day,
        "last_day": history.last_day,
        "totals": sums.by(np.zeros(len(orders)))[0],
        "unbooked": round(unbooked, 4),
        "mistyped": round(_mistyped(orders, jobs), 4),
        "components": components,
        "assets": [{"name": key, "ages": ages.get(key, {}), **row} for key, row in sums.by(orders["asset"]).items()],
        "months": [{"month": key, **row} for key, row in months.items()],
        "answers": history.answers,
        "notes": [note[:2000] for note in (*history.account, *history.notes)][:200],
        "checks": [check[:2000] for check in checks][:50],
    }
    return parse(Register, data)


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
    cautions: list[str] = []
    for kind, noun in (("failure", "a failure"), ("planned", "a planned job")):
        costs, times, counts = (jobs[kind][column].to_numpy() for column in ("cost", "downtime", "count"))
        booked, timed = (np.nan_to_num(costs) != 0) & (counts > 0), ~np.isnan(times) & (counts > 0)
        spent = costs[booked].sum()
        row[f"{kind}_cost"] = _short(spent / counts[booked].sum(), 8) if spent > 0 else None
        row[f"{kind}_time"] = _short(times[timed].sum() / counts[timed].sum(), 8) if timed.any() else None
        cautions += dominant(jobs[kind], noun, currency)
    row["interval"] = None if row["planned"] else NEVER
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


def _mistyped(orders: pd.DataFrame, jobs: pd.DataFrame) -> float:
    """The share of jobs that are far from their own type's usual cost and downtime, and close to another type's."""
    others = orders[(orders["meaning"] == "other") & ~orders["repeat"]]
    rows = pd.concat([jobs, others])
    sizes = pd.DataFrame(
        {"cost": np.log(rows["cost"].where(rows["cost"] > 0)), "downtime": np.log(24 * rows["downtime"] + 0.25)}
    )
    apart = {}
    for meaning in ("failure", "planned", "other"):
        usual = sizes.where(rows["meaning"] == meaning).groupby(rows["component"]).transform("median")
        apart[meaning] = (sizes - usual).abs().max(axis=1)
    table = pd.DataFrame(apart).loc[jobs.index]
    own = table["failure"].where(jobs["meaning"] == "failure", table["planned"])
    return float(((own > np.log(4)) & (table.min(axis=1) < np.log(1.5))).mean()) if len(jobs) else 0.0


def _short(value: Any, digits: int = 5) -> Any:
    """Needless digits would double the length of a link."""
    return value if isinstance(value, int) else float(f"{value:.{digits}g}")
