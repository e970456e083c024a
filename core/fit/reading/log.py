"""A table's cells as the checked rows of a log."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...base.problems import InputError, Problem, refuse
from ...base.results import Flags, Floats
from ...base.units import hours_in, known_unit
from ...base.words import count, listing
from ...tables.cells import is_blank, read_texts
from ...tables.grid import cell_text
from ..grades import Grades, in_bands, of_numbers, of_words
from ..kinds import COSTS, MEANINGS, MOST_COMPONENTS, Kind, Settings
from ..vocabulary import headed, phrase, says
from ..wording import rows_named
from .columns import Column
from .events import EMPTY, FAILURE, FOUND, MOST_WORDS, REPLACED, RUNNING, SKIP, Word
from .evidence import Chosen
from .spellings import UNKNOWN_UNIT, hours_of, unit_in
from .table import Table

UNNAMED = "All units"
NO_COMPONENT = "No column was read as the component"
"""How a note begins that a page should not let pass."""
_SIZES = (1e-30, 1e30)
_AGES = {"time": "time", "start": "start", "end": "end", "entry": "arrival", "found": "found"}
"""Each role that holds an age or a date, and its column in `Log.rows`."""


@dataclass
class Log:
    kind: str
    rows: pd.DataFrame
    """With `line`, `component`, `machine`, `unit`, `time`, `event` and the other roles. Dates are days since 1970."""
    headers: Mapping[str, str]
    dated: bool
    time_unit: str
    account: list[str]
    """What was read, and as what."""
    notes: list[str] = field(default_factory=list)
    """What was assumed or left out, and could change the fits."""
    names: list[str] = field(default_factory=list)
    """Of the components."""
    machines: list[str] = field(default_factory=list)
    grades: Grades = field(default_factory=Grades)
    last_day: date | None = None
    left_out: dict[str, list[int]] = field(default_factory=dict)
    """The lines, for each reason."""
    repeats: list[int] = field(default_factory=list)
    """The lines that count as no failure only because an earlier one has their unit, date and time."""

    def refuse(self, bad: ArrayLike, role: str, message: str) -> None:
        lines = sorted(self.rows["line"][np.asarray(bad)])
        places = (f"Row {line:,}, column “{self.headers[role][:60]}”" for line in lines)
        refuse(Problem(message, place=place) for place in places)

    def leave_out(self, unusable: ArrayLike, why: str) -> None:
        """Rows that the log itself holds are named. Those that only mark an end of the records have no line."""
        mask = np.asarray(unusable)
        if lines := [line for line in self.rows["line"][mask] if line]:
            self.notes.append(f"Left out {count(len(lines), 'row')} {why}: {rows_named(lines)}.")
            self.left_out.setdefault(why, []).extend(lines)
        self.rows = self.rows[~mask]
        if self.rows.empty:
            raise InputError(f"No row is left to fit. {self.notes[-1]}")

    def discount(self, chosen: ArrayLike, what: str, why: str) -> list[int]:
        """These rows stay, but show only that their units were in service."""
        mask = np.asarray(chosen)
        if lines := self.rows["line"][mask].tolist():
            self.notes.append(f"Not counted as {what}, {count(len(lines), 'row')} {why}: {rows_named(lines)}.")
            self.rows = self.rows.assign(event=self.rows["event"].mask(mask, RUNNING))
        return lines

    def machine_name(self, component: int, machine: int) -> str:
        return self.machines[machine] if self.machines else self.names[component]


def read_log(
    kind: Kind, table: Table, columns: Chosen, statuses: list[Column], words: Iterable[Word], settings: Settings
) -> Log:
    """`statuses` are the columns that say how far each order has got."""
    headers = {role: column.header for role, column in columns.items()}
    dated = columns["time"].holds == "dates"
    time_unit = _time_unit(headers["time"], dated, settings.time_unit)
    log = Log(kind.name, pd.DataFrame({"line": table.grid.lines}), headers, dated, time_unit, list(table.grid.notes))
    _account_for_columns(log, table, [*columns.values(), *statuses])
    if "cost" in kind.roles and "component" not in {*columns, *settings.columns}:
        _name_possible_components(log, [each for each in table.columns if each not in (*columns.values(), *statuses)])
    for role, name in _AGES.items():
        log.rows[name] = _moments(log, table, role, columns[role]) if role in columns else np.nan
    log.rows["count"] = table.numbers(columns["count"]) if "count" in columns else 1.0
    log.rows["repair_time"] = _repair_times(log, table, columns) if "repair_time" in columns else np.nan
    log.rows["event"] = _events(log, kind, table, columns.get("status"), tuple(words))
    if settings.retyped:
        told = log.rows["line"].map({line: list(MEANINGS).index(each) for line, each in settings.retyped.items()})
        plain = log.rows["event"].isin([FAILURE, RUNNING, REPLACED])
        log.rows["event"] = told.where(plain).fillna(log.rows["event"]).astype(int)
    _name_things(log, table, columns)
    for role in columns.keys() & COSTS.keys():
        log.rows[role] = table.numbers(columns[role])
    for role in columns.keys() & {"order", "parent"}:
        log.rows[role] = pd.Series(read_texts(table.grid, columns[role].index), dtype=object)
    if "reading" in columns:
        log.rows["reading"] = _readings(log, table, columns["reading"], settings)
    _settle_statuses(log, statuses)
    _settle_counts(log)
    _check_rows(log)
    return log


def _account_for_columns(log: Log, table: Table, used: list[Column]) -> None:
    clocks = {day: clock for day, clock in table.clocks.items() if day in used}
    if unused := [f"“{each.header[:40]}”" for each in table.columns if each not in (*used, *clocks.values())]:
        log.account.append(f"Not used: {'column' if len(unused) == 1 else 'columns'} {listing(unused)}.")
    for day, clock in clocks.items():
        log.account.append(f"Column “{clock.header}” gives the times of day of “{day.header}”.")


def _name_possible_components(log: Log, unused: list[Column]) -> None:
    """A failure code or a cause often tells the parts apart, and their lives mean nothing once they are mixed."""
    names = [each for each in unused if each.holds == "text" and each.distinct > 2 and each.repeats]
    if headers := [f"“{each.header[:40]}”" for each in names if not each.is_flag]:
        log.notes.append(
            f"{NO_COMPONENT}, so unlike parts may be mixed. If {listing(headers, 5).replace('” and “', '” or “')} "
            "names the part, choose it as the component's column, or add --component."
        )


def _moments(log: Log, table: Table, role: str, column: Column) -> Floats:
    if not log.dated:
        if role == "start":
            raise InputError("An “Installed on” column needs dates in the time column, but that holds ages.")
        return table.limits(column) if role == "found" else table.numbers(column)
    if lines := table.fillers(column):
        log.account.append(f"Column “{column.header}” holds a filler for no date, read as empty: {rows_named(lines)}.")
    return table.moments(column)


def length_in_hours(time_unit: str) -> float | None:
    return 1000.0 if time_unit == "kilohour" else hours_in(time_unit)


def _time_unit(header: str, dated: bool, told: str | None) -> str:
    if told and dated and not length_in_hours(told):
        raise InputError(f"Dates cannot be turned into “{told}”. Use hour, day, week, month or year.")
    if told:
        return known_unit(told) or told
    return "day" if dated else unit_in(header) or UNKNOWN_UNIT


def _repair_times(log: Log, table: Table, columns: Chosen) -> Floats:
    """In days for a dated log, and else in the unit of its ages."""
    column = columns["repair_time"]
    header = column.header
    if column.holds == "clocks" and headed("finished", header) and (clock := table.clocks.get(columns["time"])):
        return (table.times_of_day(column) - table.times_of_day(clock)) % 1
    if column.holds == "dates" and log.dated:
        began = table.moments(columns.get("repair_start", columns["time"]))
        ended = _moments(log, table, "repair_time", column)
        if np.nansum(began % 1) and np.nansum(ended % 1):
            return np.asarray(ended - began)
        log.notes.append(f"Column “{header}” was not used: without times of day it cannot tell how long a repair took.")
        return ended * np.nan
    if any(hours_of(cell) is not None for cell in set(column.cells)):
        times, stated = table.hours(column), "hour"
        if phrase(header).endswith("m ss") and "h m" not in phrase(header):
            times /= 60
    else:
        times, stated = table.numbers(column), unit_in(header) or ""
        if not stated and (units := table.units_beside(column)) is not None:
            times, stated = times * units, "hour"
    unit = stated or ("hour" if log.dated else log.time_unit)
    if not stated:
        log.notes.append(f"Column “{header}” names no unit, so each 1 in it is taken as one {unit}.")
    length, wanted = length_in_hours(unit), 24.0 if log.dated else length_in_hours(log.time_unit)
    if unit == log.time_unit and not log.dated:
        return times
    if length and wanted:
        return times * length / wanted
    log.notes.append(f"Column “{header}” was not used: its unit cannot be converted to that of the ages.")
    return times * np.nan


def _events(log: Log, kind: Kind, table: Table, column: Column | None, words: tuple[Word, ...]) -> int | list[int]:
    if column is None:
        if log.kind != "states" and "found" not in log.headers:
            log.notes.append(
                "No column tells failures from survivors or preventive work, so every row counts as a failure."
            )
        return RUNNING if log.kind == "states" else FAILURE
    read = (
        f"“{word.text[:40]}” means {kind.meanings[word.meaning or ''].lower()} ({count(word.rows, 'row')})"
        for word in words
    )
    log.account.append(f"In column “{column.header}”, {listing(read, MOST_WORDS)}.")
    codes = {word.text: list(MEANINGS).index(word.meaning or "") for word in words}
    return [codes[text or EMPTY] for text in read_texts(table.grid, column.index)]


def _name_things(log: Log, table: Table, columns: Chosen) -> None:
    """`machine` numbers the names of the unit column, on each line apart."""
    log.rows["component"], log.names = table.names(columns["component"]) if "component" in columns else (0, [UNNAMED])
    if len(log.names) > MOST_COMPONENTS:
        header = log.headers["component"]
        raise InputError(f"Column “{header}” names too many components: the limit is {MOST_COMPONENTS:,}.")
    parts = [table.names(columns[role]) for role in ("line", "unit") if role in columns]
    log.rows["machine"], log.rows["nameless"] = 0, False
    if parts:
        numbers, different = pd.MultiIndex.from_arrays([numbers for numbers, _ in parts]).factorize()
        log.machines = [" ".join(names[at] for (_, names), at in zip(parts, each, strict=True)) for each in different]
        log.rows["machine"] = numbers
    if "unit" in columns and (log.dated or log.kind != "life"):
        log.rows["nameless"] = [cell is None for cell in columns["unit"].cells]
    log.rows["unit"] = log.rows["machine"]


def _readings(log: Log, table: Table, column: Column, settings: Settings) -> Floats:
    texts = read_texts(table.grid, column.index)
    texts = [None if text is None or (is_blank(text) and text.lower() != "none") else text for text in texts]
    if not any(texts):
        raise InputError(f"Column “{column.header}” holds no readings.")
    if settings.bands:
        values, log.grades = in_bands(table.numbers(column), settings.bands)
    elif column.holds == "numbers" and not settings.states:
        values = table.numbers(column)
        log.refuse(np.abs(values) > _SIZES[1], "reading", f"is too large: the limit is {_SIZES[1]:g}.")
        log.grades, notes = of_numbers(values, log.kind)
        log.notes += notes
    else:
        units = log.rows.groupby(["component", "unit"]).ngroup().to_numpy().astype(np.int64)
        order = np.lexsort((log.rows["time"], units)).astype(np.int64)
        values, log.grades = of_words(texts, order, units, settings.states)
    if log.grades.names:
        log.account.append(f"From best to worst: {listing((f'“{name}”' for name in log.grades.names), 30)}.")
    return values


def _settle_statuses(log: Log, statuses: list[Column]) -> None:
    def marked(term: str) -> Flags:
        found = np.zeros(len(log.rows), dtype=bool)
        for column in statuses:
            ticked = term == "cancelled" and headed("yes_is_cancelled", column.header)
            cells = {cell for cell in set(column.cells) if says("yes" if ticked else term, cell_text(cell))}
            found |= [cell in cells for cell in column.cells]
        return found

    cancelled, waiting = marked("cancelled"), marked("not_begun") & ~marked("done")
    # A failure has happened even if its repair still waits. A replacement that waits has made nothing new.
    log.discount(waiting & ~cancelled & (log.rows["event"] == REPLACED), "a replacement", "of orders not yet begun")
    if len(statuses) > 1:
        log.account.append(f"The orders' status is in columns {listing(f'“{each.header}”' for each in statuses)}.")
    log.leave_out(cancelled, "of rejected, abandoned or cancelled orders")
    log.leave_out(log.rows["event"] == SKIP, "by their status")


def _settle_counts(log: Log) -> None:
    rows = log.rows
    if log.kind == "repairs":
        # Only failures are counted, and a row with none of them still shows that its unit was in service.
        none = (rows["event"] == FAILURE) & (rows["count"] == 0)
        rows = rows.assign(event=rows["event"].mask(none, RUNNING))
        log.rows = rows = rows.assign(count=rows["count"].where(rows["event"] == FAILURE, 1.0))
    counts = rows["count"]
    log.refuse(~counts.between(0, 1e12) | (counts % 1 > 0), "count", "must be a whole number, from 0 to 10^12.")
    log.leave_out(counts == 0, "with a count of 0")


def _check_rows(log: Log) -> None:
    if log.dated and (early := log.rows["repair_time"] < 0).any():
        # One slip in a long export must not block it, and the failure itself still counts.
        log.notes.append(f"A repair time below 0 was read as empty: {rows_named(log.rows['line'][early])}.")
        log.rows = log.rows.assign(repair_time=log.rows["repair_time"].mask(early))
    log.refuse(log.rows["repair_time"] < 0, "repair_time", "the repair cannot end before the failure.")
    log.refuse(log.rows["repair_time"] > _SIZES[1], "repair_time", f"is too large: the limit is {_SIZES[1]:g}.")
    if log.kind == "life":
        _settle_intervals(log)
    if log.dated:
        # An export holds orders that are still open, or not booked to a machine.
        log.leave_out(log.rows["nameless"], "without a unit")
        return
    log.refuse(log.rows["nameless"], "unit", "needs a value. Repeat the unit's name on each of its rows.")
    times = log.rows["time"]
    log.refuse(times.isna(), "time", "needs a value.")
    may_be_new = (log.rows["event"] != FAILURE) & (log.kind != "life")
    if log.kind != "states":
        log.refuse(
            (times < 0) | ((times == 0) & ~may_be_new), "time", "must be more than 0: it is an age, counted from new."
        )
    odd = (times != 0) & ~times.abs().between(*_SIZES)
    log.refuse(odd, "time", f"must be from {_SIZES[0]:g} to {_SIZES[1]:g}.")
    log.refuse(log.rows["end"] > _SIZES[1], "end", f"is too large: the limit is {_SIZES[1]:g}.")
    log.refuse(log.rows["arrival"] < 0, "entry", "must be at least 0: it is an age, counted from new.")


def _settle_intervals(log: Log) -> None:
    """Afterwards `time` is when a failure was found, and `doubt` is for how long it may have been there by then."""
    rows = log.rows
    last_seen, found = rows["time"], rows["found"]
    if "found" in log.headers and "status" not in log.headers:
        rows = rows.assign(event=rows["event"].mask(found.isna(), RUNNING))
    failed = rows["event"].isin([FAILURE, FOUND])
    log.refuse(failed & (found < last_seen), "found", "comes before the part was last seen running.")
    log.refuse(failed & (last_seen < 0) & found.notna() & (not log.dated), "time", "must be at least 0.")
    time = found.fillna(last_seen).where(failed, last_seen.fillna(found))
    first_look = (rows["event"] == FOUND) | (failed & last_seen.isna() & found.notna())
    doubt = (time - last_seen).fillna(0.0).mask(first_look, np.inf)
    log.rows = rows.assign(time=time, doubt=doubt, event=rows["event"].mask(failed, FAILURE))
