"""For each kind of log: how its rows are prepared as a whole, and how one component's rows reach its fit."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from ..base.problems import InputError
from ..base.words import count
from .estimators.hazard import Stretches, fit_hazard
from .estimators.life import fit_life
from .estimators.repairs import Histories, fit_repairs
from .estimators.states import fit_states
from .estimators.transitions import count_transitions
from .grades import is_failed
from .kinds import UnsaidError
from .reading.events import FAILURE, REPLACED
from .reading.log import Log
from .results import Fit


def nothing_to_fit(name: str, kind: str) -> Fit:
    keys = ("states", "mean_time_to_next", "mean_time_to_shock") if kind == "states" else ("shape", "scale")
    return Fit(
        name, "none", 0, 0, "No time in service is known for it, so there is nothing to fit.", dict.fromkeys(keys)
    )


def _lives(log: Log) -> None:
    """Each life with its failures, on the row of its last age."""
    rows = log.rows.assign(failed=log.rows["event"] == FAILURE)
    rows["failures"] = rows.groupby("life")["failed"].transform("sum")
    rows["last"] = ~rows["life"].duplicated(keep="last")
    rows["newest"] = ~rows["unit"].duplicated(keep="last")
    log.rows = rows[rows["age"] > rows["entry"]]


def _life(name: str, rows: pd.DataFrame, log: Log, shape: float | None) -> Fit:
    last = rows["last"].to_numpy()
    ages, failed, counts = (rows[column].to_numpy()[last] for column in ("age", "failed", "count"))
    return fit_life(name, ages, failed, counts, log.time_unit, shape)


def _repairs(name: str, rows: pd.DataFrame, log: Log, shape: float | None) -> Fit:
    ages, failed, last, newest = (rows[column].to_numpy() for column in ("age", "failed", "last", "newest"))
    repair_times = rows["repair_time"].to_numpy()[failed]
    histories = Histories(
        ages=ages[failed],
        entries=rows["entry"].to_numpy()[last],
        exits=ages[last],
        failures=1.0 * rows["failures"].to_numpy()[last],
        ends_in_failure=failed[last],
        repair_times=repair_times[~np.isnan(repair_times)],
        present_age=float(np.median(ages[newest])) if newest.any() else 0.0,
    )
    fit = fit_repairs(name, histories, log.time_unit, shape)
    if histories.repair_times.size and (blank := int(np.isnan(repair_times).sum())):
        return replace(fit, notes=(*fit.notes, f"The repair time leaves out {count(blank, 'failure')} without one."))
    return fit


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


def _hazard(name: str, rows: pd.DataFrame, log: Log, shape: float | None) -> Fit:
    alike = rows.groupby(["entry", "age", "held"], as_index=False)["failures"].agg(["sum", "size"])
    stretches = Stretches(*(alike[column].to_numpy(float) for column in ("entry", "age", "held", "sum", "size")))
    survivors = int((rows["last"] & (rows["failures"] == 0)).sum())
    fit = fit_hazard(name, stretches, survivors, log.grades, log.time_unit, shape)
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
            f'--states "{",".join(reversed(names))}"',
        )
    if better := int((working & ~rows["usable"]).sum()):
        log.notes.append(
            f"A state is better than the one before it {count(better, 'time')}. Those gaps were left out as holding "
            "maintenance. A column that marks maintenance would let them count, and make the fit truer."
        )
    if not rows["usable"].any():
        raise InputError("No unit has two inspections, the first in a working state. Check the unit and time columns.")
    log.rows = rows


def _states(name: str, rows: pd.DataFrame, log: Log, shape: float | None) -> Fit:
    pairs, failed = rows[rows["usable"]], len(log.grades.names) - 1
    if pairs.empty:
        return nothing_to_fit(name, "states")
    before, after = (pairs[column].to_numpy().astype(int) for column in ("before", "state"))
    counts = int((after == failed).sum()), int((rows["last"] & (rows["state"] < failed)).sum())
    return fit_states(name, before, after, pairs["gap"].to_numpy(), log.grades.names, counts, log.time_unit)


FITS: Mapping[str, tuple[Callable[[Log], None], Callable[[str, pd.DataFrame, Log, float | None], Fit]]] = {
    "life": (_lives, _life),
    "repairs": (_lives, _repairs),
    "hazard": (_stretches, _hazard),
    "states": (_pairs, _states),
}
