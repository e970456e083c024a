"""From a log's dates or times to ages, in lives that each begin with a unit as new.

Afterwards the rows are in order of `life` and `age`. `entry` is the age from which that life was watched, and
`known` says whether its ages count from new. In `anchored` lives, watching begins with a failure.
"""

import numpy as np
import pandas as pd

from ...base.problems import InputError
from ...base.words import count
from ..estimators.powerlaw import Likelihood
from ..kinds import Settings, UnsaidError
from ..vocabulary import headed
from ..wording import rows_named
from .events import FAILURE, INSTALLED, REMOVED, REPLACED, RUNNING
from .log import Log, length_in_hours
from .watching import add_ends, arrivals, day_of, days_of, end_records

_LINES_APART = 7
"""Days. An order number that comes back later than this is a standing order."""
_LATE_RECORDS = 5.0
"""A gain in log-likelihood that complete records would reach less than one time in a hundred."""


def add_ages(log: Log, settings: Settings) -> None:
    if not log.dated and (settings.since or settings.until):
        raise InputError("The first and last days of the records apply only to a log with dates. This one holds ages.")
    if log.kind == "life" and not log.dated:
        _warn_of_running_totals(log)
        log.rows = log.rows.assign(life=np.arange(len(log.rows)), age=log.rows["time"], origin=0.0, entry=0.0)
        _enter_late(log)
        return
    _number_units(log)
    if log.dated:
        _settle_dates(log, settings)
    else:
        _settle_times(log)
    if "end" in log.headers:
        ends = log.rows.groupby("unit")["end"].transform("max")
        log.refuse(log.rows["time"] > ends + log.dated, "end", "comes before this row's own date or age.")
        add_ends(log, ends)
    _split_lives(log)
    if log.dated:
        _date_lives(log, settings)
        days = 24 / (length_in_hours(log.time_unit) or 24)
        lengths = log.rows.columns.intersection(["age", "entry", "repair_time", "doubt"])
        log.rows = log.rows.assign(**{name: log.rows[name] * days for name in lengths})
    else:
        origin = log.rows["origin"].fillna(0.0)
        log.rows = log.rows.assign(origin=origin, age=log.rows["time"] - origin, entry=0.0, known=True, anchored=False)
        _enter_late(log)


def _enter_late(log: Log) -> None:
    """Where a column says from when each record was kept."""
    if "entry" not in log.headers:
        return
    rows = log.rows
    arrival = rows.groupby("life" if log.kind == "life" else "unit")["arrival"].transform("min")
    log.refuse(rows["time"] < arrival, "entry", "comes after this row's own date or age.")
    log.rows = rows.assign(entry=np.fmax(rows["entry"], arrival - rows["origin"]))
    if log.kind == "life" or not log.dated:
        unwatched = (log.rows["age"] <= log.rows["entry"]) & (log.rows["entry"] > 0)
        log.leave_out(unwatched, "whose record ends where it begins")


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
    if not log.machines and row_each:
        rows = rows.assign(unit=np.arange(len(rows)))
    elif not log.machines:
        told = log.account if headed("asset", log.headers.get("component", "")) else log.notes
        told.append("No column names the unit, so all the rows of a component are taken as one machine's.")
    elif (
        log.dated and "unit" in log.headers and "component" not in log.headers and (units := rows["unit"].nunique()) > 1
    ):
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
    if log.kind == "repairs" and headed("between", log.headers["time"]):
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
    until = days_of(settings.until) if settings.until else latest
    if log.kind == "life" and (running := log.rows["time"].isna() & log.rows["start"].notna()).any():
        if "status" in log.headers:
            running &= log.rows["event"] != FAILURE
        log.rows = log.rows.assign(
            time=log.rows["time"].mask(running, until), event=log.rows["event"].mask(running, RUNNING)
        )
        log.notes.append(f"Still running on {day_of(until)}: {count(running.sum(), 'part')} with no date of failure.")
    log.leave_out(log.rows["time"].isna(), "without a date")
    if settings.until:
        log.leave_out(log.rows["time"] >= until + 1, f"after {settings.until}")
    log.account.append(f"The dates run from {day_of(log.rows['time'].min())} to {day_of(log.rows['time'].max())}.")
    _warn_of_stray_dates(log)
    part_each = log.kind == "life" and "start" in log.headers and not log.rows["unit"].duplicated().any()
    history = log.kind in ("life", "repairs") and not part_each
    if history:
        _settle_repeats(log, settings)
    log.refuse(log.rows["time"] < log.rows["start"], "time", "comes before the unit was installed.")
    if history:
        end_records(log, until, settings)


def _warn_of_stray_dates(log: Log) -> None:
    """One mistyped year would add years free of failures."""
    times = log.rows["time"]
    if times.nunique() >= 10:
        early, late = times.quantile(0.1, "higher"), times.quantile(0.9, "lower")
        reach = max(3 * (late - early), 365)
        stray = ~times.between(early - reach, late + reach)
        if stray.any():
            log.notes.append(f"Check the year in {rows_named(log.rows['line'][stray])}: it lies far from the others.")


def _settle_repeats(log: Log, settings: Settings) -> None:
    """Exports often have a row for each labour or parts line of an order."""

    def failed() -> "pd.Series[bool]":
        return log.rows["event"] == FAILURE

    def again() -> "pd.Series[bool]":
        return log.rows.duplicated(["unit", "time", "event"]) & failed()

    before = failed()
    if settings.repeats != "each":
        if "order" in log.headers:
            gaps = log.rows.sort_values("time", kind="stable").groupby(["unit", "order", "event"])["time"].diff()
            log.discount(failed() & (gaps.reindex(log.rows.index) <= _LINES_APART), "a failure", "of an earlier order")
        # Without a time of day, a machine may well fail twice on one date. A part that is replaced hardly does.
        sure = (log.rows["time"] % 1 > 0) | (settings.repeats == "once") | (log.kind == "life")
        log.repeats = log.discount(
            again() & sure, "a failure", "with the same unit, date and time as an earlier failure"
        )
    log.rows = log.rows.assign(repeat=before & ~failed())
    if again().any() and not settings.repeats:
        log.notes.append(
            f"A unit fails again on the same day in {rows_named(log.rows['line'][again()])}. Each counts as a failure, "
            "so remove those that are only further lines of one order."
        )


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
    opening = days_of(settings.since) if settings.since else float(log.rows["time"].min())
    log.rows = log.rows.assign(known=log.rows["origin"].notna())
    if not log.rows["known"].all():
        _assume_origins(log, opening, settings)
    rows = log.rows
    log.rows = rows.assign(age=rows["time"] - rows["origin"], entry=0.0)
    told = "entry" in log.headers
    if log.kind in ("life", "repairs") and (settings.since or (not told and _records_begin_late(log.rows, opening))):
        if not settings.since:
            log.notes.append(
                f"The records seem to begin on {day_of(opening)}, long after some units were installed, so the time "
                "before that is not counted as trouble-free. If they are complete, set their first day."
            )
        log.rows["entry"] = (opening - rows["origin"]).clip(lower=0)
        log.leave_out(rows["time"] < opening, f"before {day_of(opening)}")
        if log.kind == "life" and not told:
            log.leave_out(log.rows["entry"] > 0, "about parts that may have been replaced before the records begin")
    _enter_late(log)
    if log.kind != "states":
        rows = log.rows
        at_once = (rows["event"] == FAILURE) & (rows["age"] <= rows["entry"])
        log.rows = rows.assign(anchored=at_once.groupby(rows["life"]).transform("any"), at_once=at_once)
        log.discount(at_once, "a failure", "at the very start of the time watched, as the time before it is not known")


def _assume_origins(log: Log, opening: float, settings: Settings) -> None:
    unknown = ~log.rows["known"]
    units = count(log.rows["unit"][unknown].nunique(), "unit")
    if log.kind == "life":
        failed = log.rows["event"] == FAILURE
        if failed.any() and not (failed & ~unknown).any():
            raise UnsaidError(
                "No failed part's age is known. Give a column of installation dates, or fit it as repairs."
            )
        log.leave_out(unknown, "from before a unit's first failure or replacement, when its age is not known")
        return
    if log.kind == "repairs":
        origin = arrivals(log, opening, settings)
        log.account.append(
            f"No date of installation is given for {units}, so their ages before a first replacement are not known."
        )
    else:
        origin = log.rows.groupby("life")["time"].transform("min")
        log.notes.append(
            f"No date of installation is given for {units}, so ages count from the first row of each. "
            "If they were older than that, the fit understates their wear."
        )
    log.rows = log.rows.assign(origin=log.rows["origin"].fillna(origin))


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
