"""For each kind of log: how its rows are prepared as a whole, and how one component's rows reach its fit."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from ..base.problems import InputError
from ..base.results import Progress, Step, quietly
from ..base.words import count
from .estimators.hazard import Stretches, fit_hazard
from .estimators.life import Lives, fit_life
from .estimators.repairs import Component
from .estimators.spans import Spans, renewed
from .estimators.states import fit_states
from .estimators.transitions import count_transitions
from .grades import is_failed
from .kinds import Choice, Settings, UnsaidError
from .reading.events import FAILURE, REPLACED
from .reading.log import Log
from .results import Fit
from .vocabulary import name_key

_KEYS = {
    "life": "shape scale mean_life b10_life failure_rate",
    "repairs": "shape scale mtbf mttr failure_rate trend age after_failure",
    "hazard": "shape scale sensitivity base_reading readings transitions moves interval",
    "states": "states mean_time_to_next mean_time_to_shock",
}


def nothing_to_fit(name: str, kind: str) -> Fit:
    verdict = "No time in service is known for it, so there is nothing to fit."
    return Fit(name, "none", 0, 0, verdict, dict.fromkeys(_KEYS[kind].split()))


def _lives(log: Log) -> None:
    """The row of each life's last age."""
    rows = log.rows
    log.rows = rows[~rows["life"].duplicated(keep="last") & (rows["age"] > rows["entry"])]


def _life(name: str, rows: pd.DataFrame, log: Log, settings: Settings) -> Fit:
    entries, ages, doubt, events, counts = (rows[key].to_numpy() for key in ("entry", "age", "doubt", "event", "count"))
    failed = events == FAILURE
    lows = np.where(failed, np.maximum(ages - doubt, entries), ages)
    lives = Lives(entries, lows, np.where(failed, ages, np.inf), counts)
    return replace(fit_life(name, lives, log.time_unit, settings.shape), spans={"new": lives.spans()}, stated="new")


def cut_into_spans(log: Log) -> None:
    """The rows of failures and of each life's last age. The last of those at one age is `kept` as the span's end."""
    rows = log.rows[log.rows["age"] > log.rows["entry"]]
    failed, closing = rows["event"] == FAILURE, ~rows["life"].duplicated(keep="last")
    last = rows["life"] == log.rows.groupby("unit")["life"].transform("max")[rows.index]
    rows = rows.assign(failed=failed, failures=rows["count"] * failed, closing=closing, last=closing & last)
    rows = rows[failed | closing]
    kept = ~rows.duplicated(["life", "age"], keep="last")
    before = rows[kept].groupby("life")["age"].shift().reindex(rows.index)
    log.rows = rows.assign(
        kept=kept,
        failures=rows.groupby(["life", "age"])["failures"].transform("sum"),
        entry=before.fillna(rows["entry"]),
        anchored=rows["anchored"] | before.notna(),
    )


def component_of(name: str, rows: pd.DataFrame, log: Log) -> Component:
    kept = rows["kept"].to_numpy()
    entries, exits, failures, events, known, last, machines, anchored, closing = (
        rows[key].to_numpy()[kept]
        for key in ("entry", "age", "failures", "event", "known", "last", "machine", "anchored", "closing")
    )
    numbers, units = np.unique(machines, return_inverse=True)
    names = tuple(log.machines[each] if log.machines else name for each in numbers)
    old = Spans(entries, exits, failures, events == REPLACED, known, last, units.astype(np.int64))
    repair_times = rows["repair_time"].to_numpy()[rows["failed"].to_numpy()]
    return Component(name, names, {"old": old, "new": renewed(old, anchored)}, closing, repair_times, log.time_unit)


def _repairs(name: str, rows: pd.DataFrame, log: Log, settings: Settings) -> Fit:
    told = {name_key(each): choice for each, choice in settings.after_failure_of.items()}
    return component_of(name, rows, log).fit(told.get(name_key(name), settings.after_failure), settings.shape)


def _stretches(log: Log) -> None:
    """Each row with the age and reading of the one before it."""
    rows = log.rows.assign(failed=log.rows["event"] == FAILURE, last=~log.rows["life"].duplicated(keep="last"))
    if rows["last"].all():
        log.notes.append("Each unit has one row, so its reading is taken to have held since it was new.")
        log.rows = rows.assign(held=rows["reading"], failures=1.0 * rows["failed"], gap=np.nan, before=np.nan)
        log.leave_out(rows["reading"].isna() | (rows["age"] == 0), "without a reading or an age")
        return
    # Rows at one age are one inspection, with its last reading and all its failures.
    rows["failures"] = rows.groupby(["life", "age"])["failed"].transform("sum").astype(float)
    rows["held"] = rows.groupby("life")["reading"].ffill()
    rows["inspected"] = rows["reading"].mask(rows["failed"]).groupby([rows["life"], rows["age"]]).transform("last")
    rows = rows.drop_duplicates(["life", "age"], keep="last")
    rows[["entry", "held"]] = rows.groupby("life")[["age", "held"]].shift()
    seen = rows[rows["inspected"].notna()].groupby("life")
    log.rows = rows.assign(gap=seen["age"].diff(), before=seen["inspected"].shift(), reading=rows["inspected"])
    log.leave_out(
        log.rows["held"].isna() & (log.rows["failures"] > 0), "with a failure before the unit's first reading"
    )
    log.rows = log.rows[log.rows["held"].notna()]


def _hazard(name: str, rows: pd.DataFrame, log: Log, settings: Settings) -> Fit:
    alike = rows.groupby(["entry", "age", "held"], as_index=False)["failures"].agg(["sum", "size"])
    stretches = Stretches(*(alike[column].to_numpy(float) for column in ("entry", "age", "held", "sum", "size")))
    survivors = int((rows["last"] & (rows["failures"] == 0)).sum())
    fit = fit_hazard(name, stretches, survivors, log.grades, log.time_unit, settings.shape)
    values = {
        **fit.values,
        "readings": list(log.grades.names) or None,
        **dict.fromkeys(("transitions", "moves", "interval")),
    }
    if not log.grades.names:
        return replace(fit, values=values)
    pairs = rows[rows["gap"].notna()]
    before, after = ((pairs[column].to_numpy() - log.grades.base).astype(int) for column in ("before", "reading"))
    moves, notes = count_transitions(before, after, pairs["gap"].to_numpy(), log.grades.names, log.time_unit)
    return replace(fit, values=values | moves, notes=(*fit.notes, *notes))


def _pairs(log: Log) -> None:
    """Each finding with the state that the unit was left in at the inspection before."""
    names = log.grades.names
    if len(names) < 2:
        raise InputError(f"Only the state “{names[0]}” was ever found. Name all the states, from new to failed.")
    if not is_failed(names[-1]):
        log.notes.append(f"The last state, “{names[-1]}”, is taken to mean failed. If it does not, add one that does.")
    log.leave_out(log.rows["reading"].isna(), "without a finding")
    rows = log.rows.assign(state=log.rows["reading"] - log.grades.base)
    lives = rows.assign(left=rows["state"].mask(rows["event"] == REPLACED, 0)).groupby("life")
    rows = rows.assign(
        before=lives["left"].shift(), gap=lives["age"].diff(), last=~rows["life"].duplicated(keep="last")
    )
    working = (rows["gap"] > 0) & (rows["before"] < len(names) - 1)
    rows["usable"] = working & (rows["state"] >= rows["before"])
    if (working & ~rows["usable"]).sum() > (rows["usable"] & (rows["state"] > rows["before"])).sum():
        raise UnsaidError(
            f"States improve more often than they worsen, with “{names[0]}” as the best. Give them from new to failed.",
            [Choice("The other way round", {"states": names[::-1]})],
        )
    if better := int((working & ~rows["usable"]).sum()):
        log.notes.append(
            f"A state is better than the one before it {count(better, 'time')}. Those gaps were left out as holding "
            "maintenance. A column that marks maintenance would let them count, and make the fit truer."
        )
    if not rows["usable"].any():
        raise InputError("No unit has two inspections, the first in a working state. Check the unit and time columns.")
    log.rows = rows


def _states(name: str, rows: pd.DataFrame, log: Log, settings: Settings) -> Fit:
    pairs, failed = rows[rows["usable"]], len(log.grades.names) - 1
    if pairs.empty:
        return nothing_to_fit(name, "states")
    before, after = (pairs[column].to_numpy().astype(int) for column in ("before", "state"))
    counts = int((after == failed).sum()), int((rows["last"] & (rows["state"] < failed)).sum())
    return fit_states(name, before, after, pairs["gap"].to_numpy(), log.grades.names, counts, log.time_unit)


_FITS: Mapping[str, tuple[Callable[[Log], None], Callable[[str, pd.DataFrame, Log, Settings], Fit]]] = {
    "life": (_lives, _life),
    "repairs": (cut_into_spans, _repairs),
    "hazard": (_stretches, _hazard),
    "states": (_pairs, _states),
}


def fit_components(log: Log, settings: Settings, progress: Progress = quietly) -> list[Fit]:
    prepare, fit_rows = _FITS[log.kind]
    log = replace(log)
    prepare(log)
    groups = dict(iter(log.rows.groupby("component")))
    fits = []
    for number, name in enumerate(log.names):
        progress(Step(number / len(log.names)))
        fit = fit_rows(name, groups[number], log, settings) if number in groups else nothing_to_fit(name, log.kind)
        if fit.needs_shape and settings.fallback_shape:
            fit = fit_rows(name, groups[number], log, replace(settings, shape=settings.fallback_shape))
        fits.append(fit)
    return fits
