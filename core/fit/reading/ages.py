"""From a log's dates or times to ages, in lives that each begin with a unit as new.

Afterwards the rows are in order of `life` and `age`. `entry` is the age from which that life was watched.
"""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from ...base.problems import InputError
from ...base.words import count
from .. import vocabulary as v
from ..estimators.powerlaw import Likelihood
from ..kinds import Settings, UnsaidError
from ..wording import rows_named
from .events import FAILURE, INSTALLED, REMOVED, REPLACED, RUNNING
from .log import Log, length_in_hours

_EPOCH = date(1970, 1, 1)
_LATE_RECORDS = 5.0
"""A gain in log-likelihood that complete records would reach less than one time in a hundred."""


def add_ages(log: Log, settings: Settings) -> None:
    if not log.dated and (settings.since or settings.until):
        raise InputError("The first and last days of the records apply only to a log with dates. This one holds ages.")
    if log.kind == "life" and not log.dated:
        _warn_of_running_totals(log)
        log.rows = log.rows.assign(life=np.arange(len(log.rows)), age=log.rows["time"], entry=0.0)
        return
    _number_units(log)
    if log.dated:
        _settle_dates(log, settings)
    else:
        _settle_times(log)
    if "end" in log.headers:
        ends = log.rows.groupby("unit")["end"].transform("max")
        log.refuse(log.rows["time"] > ends + log.dated, "end", "comes before this row's own date or age.")
        _add_ends(log, ends)
    _split_lives(log)
    if log.dated:
        _date_lives(log, settings)
        days = 24 / (length_in_hours(log.time_unit) or 24)
        log.rows = log.rows.assign(**{name: log.rows[name] * days for name in ("age", "entry", "repair_time")})
    else:
        log.rows = log.rows.assign(age=log.rows["time"] - log.rows["origin"].fillna(0.0), entry=0.0)


def _warn_of_running_totals(log: Log) -> None:
    steps = log.rows.groupby(["component", "unit"])["time"].diff().dropna()
    if "unit" in log.headers and len(steps) >= 5 and (steps >= 0).all():
        log.notes.append(
            "Each row is taken as the whole life of one part, yet the ages of each unit only ever grow. "
            "If they are one machine's running total, fit the log as repairs or as condition readings instead."
        )


def _number_units(log: Log) -> None:
    """One number for each unit of each component. A new date of installation is a new unit in the same `place`."""
    rows = log.rows
    never_new = not log.dated and (rows["time"] > 0).all()
    row_each = {"life": "start" in log.headers, "hazard": never_new}.get(log.kind)
    if "unit" not in log.headers and row_each:
        rows = rows.assign(unit=np.arange(len(rows)))
    elif "unit" not in log.headers:
        told = log.account if v.says(v.ASSET, log.headers.get("component", "")) else log.notes
        told.append("No column names the unit, so all the rows of a component are taken as one machine's.")
    elif log.dated and "component" not in log.headers and (units := rows["unit"].nunique()) > 1:
        log.account.append(
            f"The {units:,} units in column “{log.headers['unit']}” are taken to be alike, and fitted together. "
            "For one fit each, make that column the component."
        )
    elif log.dated and log.kind in ("life", "repairs"):
        served = rows.groupby("component")["unit"].nunique()
        if rows.groupby("unit")["component"].nunique().max() > 1 and (fewer := (served < served.max()).sum()):
            log.notes.append(
                f"The log names fewer units for {count(fewer, 'component')} than for others. If a unit has the "
                "component but no row for it, its trouble-free time is missing, and the fit is too gloomy."
            )
    rows = rows.assign(place=rows.groupby(["component", "unit"]).ngroup())
    rows["start"] = rows.groupby("place")["start"].ffill()
    rows["start"] = rows.groupby("place")["start"].bfill()
    log.rows = rows.assign(unit=rows.groupby(["place", "start"], dropna=False).ngroup())


def _settle_times(log: Log) -> None:
    """Times between failures are added up, and an age that starts again after a unit's end is a new unit."""
    rows = log.rows.sort_values("unit", kind="stable")
    if log.kind == "repairs" and v.says(v.BETWEEN, log.headers["time"]):
        log.notes.append(f"Column “{log.headers['time']}” holds times between events, which were added up into ages.")
        log.rows = rows.assign(time=rows.groupby("unit")["time"].cumsum())
        return
    ended = rows["event"].isin([REPLACED, REMOVED, *([FAILURE] if log.kind == "hazard" else [])])
    if log.kind == "states":
        ended |= rows["reading"] == log.grades.base + len(log.grades.names) - 1
    step = rows.groupby("unit")["time"].diff()
    restart = (step < 0) & (ended.shift(fill_value=False) | (rows["event"] == INSTALLED))
    # In a log that is shuffled or newest first, ages also fall, but then not only after an end.
    in_order = not ((step < 0) & ~restart).any() and (step > 0).sum() >= restart.sum()
    if in_order and restart.any():
        log.notes.append(f"The age starts again {count(restart.sum(), 'time')}, each taken as a new unit.")
        rows = rows.assign(unit=(restart | step.isna()).cumsum())
    log.rows = rows


def _settle_dates(log: Log, settings: Settings) -> None:
    if settings.since and settings.until and settings.since > settings.until:
        raise InputError("The first day of the records comes after the last. Swap them.")
    latest = np.nanmax(log.rows[["time", "start"]].to_numpy())
    until = _days(settings.until) if settings.until else latest
    if log.kind == "life" and (running := log.rows["time"].isna() & log.rows["start"].notna()).any():
        if "status" in log.headers:
            running &= log.rows["event"] != FAILURE
        log.rows = log.rows.assign(
            time=log.rows["time"].mask(running, until), event=log.rows["event"].mask(running, RUNNING)
        )
        log.notes.append(f"Still running on {_day(until)}: {count(running.sum(), 'part')} with no date of failure.")
    log.leave_out(log.rows["time"].isna(), "without a date")
    if settings.until:
        log.leave_out(log.rows["time"] >= until + 1, f"after {settings.until}")
    log.account.append(f"The dates run from {_day(log.rows['time'].min())} to {_day(log.rows['time'].max())}.")
    _warn_of_stray_dates(log)
    if log.kind == "repairs":
        _settle_repeats(log)
    log.refuse(log.rows["time"] < log.rows["start"], "time", "comes before the unit was installed.")
    if log.kind == "life" and "start" in log.headers and not log.rows["unit"].duplicated().any():
        return
    if log.kind == "life" or (log.kind == "repairs" and settings.until):
        log.notes.append(f"Each unit is taken to have run on until {_day(until)}, unless it was removed.")
        newest = log.rows.groupby("place")["unit"].transform("max") == log.rows["unit"]
        _add_ends(log, pd.Series(until, log.rows.index).where(newest & log.rows["end"].isna()))
    elif log.kind == "repairs" and "end" not in log.headers:
        last = _last_rows(log.rows)
        if early := int(((last["event"] == FAILURE) & (last["time"] < until - 1)).sum()):
            log.last_day = _day(until)
            log.notes.append(
                f"In {count(early, 'case')} a unit's record stops at a failure, before the log does. "
                "If the units ran on, set the last day of the records, or failures will look too frequent."
            )


def _warn_of_stray_dates(log: Log) -> None:
    """One mistyped year would add years free of failures."""
    times = log.rows["time"]
    if times.nunique() >= 10:
        early, late = times.quantile(0.1, "higher"), times.quantile(0.9, "lower")
        reach = max(3 * (late - early), 365)
        stray = ~times.between(early - reach, late + reach)
        if stray.any():
            log.notes.append(f"Check the year in {rows_named(log.rows['line'][stray])}: it lies far from the others.")


def _settle_repeats(log: Log) -> None:
    """Exports often have a row for each labour or parts line of an order."""

    def repeats() -> "pd.Series[bool]":
        return log.rows.duplicated(["unit", "time", "event"]) & (log.rows["event"] == FAILURE)

    log.leave_out(repeats() & (log.rows["time"] % 1 > 0), "with the same unit, date and time as an earlier failure")
    if (again := repeats()).any():
        log.notes.append(
            f"A unit fails again on the same day in {rows_named(log.rows['line'][again])}. Each counts as a failure, "
            "so remove those that are only further lines of one order."
        )


def _last_rows(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.sort_values(["time", "event"]).drop_duplicates("unit", keep="last")


def _add_ends(log: Log, ends: "pd.Series[float]") -> None:
    """A row without a failure for each unit that is known to have run on after its last one."""
    last = _last_rows(log.rows.assign(until=ends))
    last = last[(last["until"] >= last["time"]) & (last["event"] != REMOVED)]
    added = last.assign(time=last["until"], line=0, event=RUNNING, repair_time=np.nan).drop(columns="until")
    log.rows = pd.concat([log.rows, added], ignore_index=True)


def _split_lives(log: Log) -> None:
    """`origin` is the time at which a life began, where the log says so."""
    if log.kind == "states":
        # Of two findings at one moment, the worse came before the maintenance.
        rows = log.rows.sort_values(["unit", "time", "reading"], ascending=[True, True, False])
        log.rows = rows.assign(life=rows["unit"], origin=rows["time"].min())
        return
    # A reading that is taken at the moment of a failure belongs before it.
    turn = log.rows["event"].replace(RUNNING, -1) if log.kind == "hazard" else log.rows["event"]
    rows = log.rows.assign(turn=turn).sort_values(["unit", "time", "turn"], kind="stable")
    first = rows["unit"] != rows["unit"].shift()
    failure_ends = log.kind == "life" or (log.kind == "hazard" and log.dated)
    ends = rows["event"].isin([REPLACED, REMOVED, *([FAILURE] if failure_ends else [])])
    fresh = rows["event"] == INSTALLED
    begins = first | ends.shift(fill_value=False) | fresh
    origin = rows["time"].shift().mask(first, rows["start"]).mask(fresh, rows["time"])
    rows["life"] = begins.cumsum()
    log.rows = rows.assign(origin=origin.to_numpy()[begins.to_numpy()][rows["life"] - 1])
    if log.kind == "hazard" and log.dated:
        log.notes.append(
            "A unit counts as new after each failure. If it was only repaired, give ages instead of dates."
        )


def _date_lives(log: Log, settings: Settings) -> None:
    opening = _days(settings.since) if settings.since else float(log.rows["time"].min())
    if (unknown := log.rows["origin"].isna()).any():
        _assume_origins(log, unknown, opening)
    rows = log.rows
    log.rows = rows.assign(age=rows["time"] - rows["origin"], entry=0.0)
    if log.kind in ("life", "repairs") and (settings.since or _records_begin_late(log.rows, opening)):
        if not settings.since:
            log.notes.append(
                f"The records seem to begin on {_day(opening)}, long after some units were installed, so the time "
                "before that is not counted as trouble-free. If they are complete, set their first day."
            )
        log.rows["entry"] = (opening - rows["origin"]).clip(lower=0)
        log.leave_out(rows["time"] < opening, f"before {_day(opening)}")
        if log.kind == "life":
            log.leave_out(log.rows["entry"] > 0, "about parts that may have been replaced before the records begin")
    if log.kind != "states":
        at_once = (log.rows["event"] == FAILURE) & (log.rows["age"] <= log.rows["entry"])
        log.leave_out(
            at_once, "with a failure at the very start of the time watched, as the time before it is not known"
        )


def _assume_origins(log: Log, unknown: "pd.Series[bool]", opening: float) -> None:
    units = count(log.rows["unit"][unknown].nunique(), "unit")
    if log.kind == "life":
        failed = log.rows["event"] == FAILURE
        if failed.any() and not (failed & ~unknown).any():
            raise UnsaidError("No failed part's age is known. Give a column of installation dates.", "--start HEADER")
        log.leave_out(unknown, "from before a unit's first failure or replacement, when its age is not known")
        return
    if log.kind == "repairs":
        origin, when = pd.Series(opening, log.rows.index), f"{_day(opening)}, when the records begin"
    else:
        origin, when = log.rows.groupby("life")["time"].transform("min"), "the first row of each"
    log.rows = log.rows.assign(origin=log.rows["origin"].fillna(origin))
    log.notes.append(
        f"No date of installation is given for {units}, so ages count from {when}. "
        "If they were older than that, the fit understates their wear."
    )


def _records_begin_late(rows: pd.DataFrame, opening: float) -> bool:
    """Whether the silence between installation and the first row is too long to be luck, over all components."""
    lives = rows.groupby("unit").agg(start=("start", "first"), end=("time", "max"), rows=("time", "size"))
    lives = lives[lives["end"] > np.maximum(lives["start"], opening)]
    failed = rows[(rows["event"] == FAILURE) & (rows["time"] > np.maximum(rows["start"], opening))]
    if failed.empty or not failed["unit"].duplicated().any() or not (lives["start"] < opening).any():
        return False
    ages, exits = (failed["time"] - failed["start"]).to_numpy(), (lives["end"] - lives["start"]).to_numpy()
    entries = (opening - lives["start"]).clip(lower=0).to_numpy()
    late, complete = Likelihood(ages, exits, entries), Likelihood(ages, exits)
    return late.profile(late.peak_shape()) - complete.profile(complete.peak_shape()) > _LATE_RECORDS


def _days(day: date) -> float:
    return float((day - _EPOCH).days)


def _day(days: float) -> date:
    return _EPOCH + timedelta(days=int(np.floor(days)))
