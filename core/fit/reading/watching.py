"""When each machine of a dated log was watched: one that joins late or falls silent is not free of failures."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from ...base.words import count, listing
from ..kinds import Settings
from .events import FAILURE, REMOVED, RUNNING
from .log import Log

_EPOCH = date(1970, 1, 1)
_MEAN_GAPS = 5.0


def arrivals(log: Log, opening: float, settings: Settings) -> "pd.Series[float]":
    """For each row, the day from which its machine was watched."""
    rows = log.rows
    first = rows.groupby(_machines(log))["time"].transform("min")
    told = rows.groupby("place")["arrival"].transform("min")
    late = _too_long(log, first - rows["time"].min()) & told.isna() & rows["start"].isna()
    if late.any() and settings.since:
        log.notes.append(
            f"Taken as watched from {settings.since}, though their rows begin much later: {_named(log, late)}."
        )
    elif late.any():
        log.notes.append(f"Watched only from their first row, long after the log begins: {_named(log, late)}.")
    return told.fillna(first.where(late & (not settings.since), opening))


def end_records(log: Log, until: float, settings: Settings) -> None:
    rows = log.rows
    newest = rows.groupby("place")["unit"].transform("max") == rows["unit"]
    if log.kind == "repairs" and not settings.until and not settings.run_on:
        last = _last_rows(rows[rows["end"].isna()])
        if early := int(((last["event"] == FAILURE) & (last["time"] < until - 1)).sum()):
            log.last_day = day_of(until)
            log.notes.append(
                f"In {count(early, 'case')} a unit's record stops at a failure, before the log does. "
                "If the units ran on, set the last day of the records, or failures will look too frequent."
            )
        return
    final = rows.groupby(_machines(log))["time"].transform("max")
    removed = (rows["event"] == REMOVED).groupby(rows["place"]).transform("any")
    silent = _too_long(log, rows["time"].max() - final) & rows["end"].isna() & ~removed
    log.account.append(f"Each unit is taken to have run on until {day_of(until)}, unless it was removed.")
    if silent.any() and settings.until:
        log.notes.append(
            f"Taken to run until {settings.until}, though their rows end much earlier: {_named(log, silent)}."
        )
    elif silent.any():
        log.notes.append(f"Watched only until their last row, long before the log ends: {_named(log, silent)}.")
    add_ends(log, final.where(silent & (not settings.until), until).where(newest & rows["end"].isna()))


def _machines(log: Log) -> "pd.Series[int]":
    """A row about any of a machine's components shows that it was there."""
    return log.rows["machine" if log.machines else "place"]


def _too_long(log: Log, silence: "pd.Series[float]") -> "pd.Series[bool]":
    """Whether a machine's silence is over about five of the mean gaps between the rows of one of its components.

    After n gaps that sum to T, a longer one than s has the chance (1 + s/T)^−n. That is e^−5 at five mean gaps if n is
    large, and asks for more where a few rows may mislead.
    """
    rows = log.rows
    days = rows[rows["line"] > 0].assign(day=np.floor(rows["time"])).groupby(["component", "place"])["day"]
    gaps = (days.nunique() - 1).groupby("component").sum().reindex(rows["component"]).to_numpy()
    total = (days.max() - days.min()).groupby("component").sum().reindex(rows["component"]).to_numpy()
    surprise = pd.Series(gaps * np.log1p(silence.to_numpy() / np.maximum(total, 1)), rows.index, float)
    return (surprise > _MEAN_GAPS).groupby(_machines(log)).transform("any")


def _named(log: Log, chosen: "pd.Series[bool]") -> str:
    pairs = log.rows.loc[chosen, ["component", "machine"]].drop_duplicates().to_numpy()
    return listing(dict.fromkeys(f"“{log.machine_name(*pair)[:40]}”" for pair in pairs))


def _last_rows(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.sort_values(["time", "event"]).drop_duplicates("unit", keep="last")


def add_ends(log: Log, ends: "pd.Series[float]") -> None:
    """A row without a failure for each unit that is known to have run on after its last one."""
    last = _last_rows(log.rows.assign(until=ends))
    last = last[(last["until"] >= last["time"]) & (last["event"] != REMOVED)]
    added = last.assign(time=last["until"], line=0, event=RUNNING, repair_time=np.nan).drop(columns="until")
    log.rows = pd.concat([log.rows, added], ignore_index=True)


def days_of(day: date) -> float:
    return float((day - _EPOCH).days)


def day_of(days: float) -> date:
    return _EPOCH + timedelta(days=int(np.floor(days)))
