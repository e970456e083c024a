"""A spreadsheet's cells as the checked rows of a log."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...base.problems import InputError, Problem, refuse
from ...base.results import Floats
from ...base.units import hours_in, known_unit
from ...base.words import count, listing
from ...tables.cells import decimal_marks, is_blank, read_dates, read_numbers, read_texts
from ...tables.grid import Cell, Grid
from ...tables.options import Ambiguous, ReadOptions
from .. import vocabulary as v
from ..grades import Grades, in_bands, of_numbers, of_words
from ..kinds import KINDS, MEANINGS, MOST_COMPONENTS, Settings, UnsaidError
from ..wording import rows_named
from .columns import holds, holds_day_numbers
from .events import EMPTY, FAILURE, MOST_WORDS, RUNNING, SKIP, Word
from .spellings import hours_of, is_no_date

UNNAMED = "All units"
UNKNOWN_UNIT = "time unit"
_SIZES = (1e-30, 1e30)
_OTHER_UNITS = {
    "kilohours": "kilohour",
    "cycles": "cycle",
    "km": "km",
    "miles": "miles",
    "distance": "distance unit",
    "stunden": "hour",
    "betriebsstunden": "hour",
    "heures": "hour",
    "horas": "hour",
    "ساعت": "hour",
    "tage": "day",
    "jours": "day",
    "días": "day",
    "روز": "day",
}


@dataclass
class Log:
    kind: str
    rows: pd.DataFrame
    """With `line`, `component`, `unit`, `time`, `event` and the other roles. Dates are days since 1970."""
    headers: Mapping[str, str]
    dated: bool
    time_unit: str
    account: list[str]
    """What was read, and as what."""
    notes: list[str] = field(default_factory=list)
    """What was assumed or left out, and could change the fits."""
    names: list[str] = field(default_factory=list)
    """Of the components."""
    grades: Grades = field(default_factory=Grades)
    last_day: date | None = None

    def refuse(self, bad: ArrayLike, role: str, message: str) -> None:
        lines = sorted(self.rows["line"][np.asarray(bad)])
        places = (f"Row {line:,}, column “{self.headers[role][:60]}”" for line in lines)
        refuse(Problem(message, place=place) for place in places)

    def leave_out(self, unusable: ArrayLike, why: str) -> None:
        """Rows that the log itself holds are named. Those that only mark an end of the records have no line."""
        mask = np.asarray(unusable)
        if lines := [line for line in self.rows["line"][mask] if line]:
            self.notes.append(f"Left out {count(len(lines), 'row')} {why}: {rows_named(lines)}.")
        self.rows = self.rows[~mask]
        if self.rows.empty:
            raise InputError(f"No row is left to fit. {self.notes[-1]}")


def read_log(
    kind: str, grid: Grid, columns: Mapping[str, int], words: Iterable[Word], options: ReadOptions, settings: Settings
) -> Log:
    _check_columns(kind, grid, columns)
    headers = {role: grid.headers[column] for role, column in columns.items()}
    cells = _Cells(grid, columns, options)
    dated = cells.holds["time"] == "dates"
    time_unit = _time_unit(headers["time"], dated, settings.time_unit)
    log = Log(kind, pd.DataFrame({"line": grid.lines}), headers, dated, time_unit, list(grid.notes))
    if unused := [f"“{header[:40]}”" for at, header in enumerate(grid.headers) if at not in columns.values()]:
        log.account.append(f"Not used: {'column' if len(unused) == 1 else 'columns'} {listing(unused)}.")
    for role in ("time", "start", "end"):
        log.rows[role] = cells.moments(role, dated) if role in columns else np.nan
    log.rows["count"] = cells.numbers("count") if "count" in columns else 1.0
    log.rows["repair_time"] = _repair_times(log, cells) if "repair_time" in columns else np.nan
    log.rows["event"] = _events(log, cells.texts("status"), tuple(words))
    log.rows["component"], log.names = _numbered(cells.texts("component"))
    log.names = log.names if "component" in columns else [UNNAMED]
    log.rows["unit"] = _numbered(cells.texts("unit"))[0]
    if len(log.names) > MOST_COMPONENTS:
        raise InputError(
            f"Column “{headers['component']}” names too many components: the limit is {MOST_COMPONENTS:,}."
        )
    if "reading" in columns:
        log.rows["reading"] = _readings(log, cells, settings)
    log.account += cells.notes
    _check_rows(log, cells)
    return log


def _check_columns(kind: str, grid: Grid, columns: Mapping[str, int]) -> None:
    if not grid.lines:
        raise InputError("The log has headers but no rows.")
    for role, about in KINDS[kind].roles.items():
        if about.required and role not in columns:
            found = listing(f"“{header[:40]}”" for header in grid.headers)
            raise UnsaidError(f"Say which column holds “{about.label}”. The headers are {found}.", f"--{role} HEADER")
    for role, column in columns.items():
        if others := [other for other in columns if columns[other] == column and other != role]:
            labels = listing(f"“{KINDS[kind].roles[each].label}”" for each in (role, *others))
            raise InputError(f"Column “{grid.headers[column]}” is chosen for {labels}. Choose it for only one.")


class _Cells:
    """Reads columns by their role. What one column proves about decimal marks or dates settles the others."""

    def __init__(self, grid: Grid, columns: Mapping[str, int], options: ReadOptions) -> None:
        self._grid, self._columns, self._options = grid, columns, options
        self.notes: list[str] = []
        valued = ("time", "start", "end", "count", "repair_time", "reading")
        self.holds = {role: holds(grid, columns[role]) for role in valued if role in columns}

    def _holding(self, what: str) -> list[int]:
        return [self._columns[role] for role, held in self.holds.items() if held == what]

    def texts(self, role: str) -> list[str | None]:
        return read_texts(self._grid, self._columns[role]) if role in self._columns else [None] * len(self._grid.lines)

    def numbers(self, role: str) -> Floats:
        try:
            return read_numbers(self._grid, self._columns[role], self._options)
        except Ambiguous:
            marks = {mark for column in self._holding("numbers") for mark in decimal_marks(self._grid, column)}
            if len(marks) != 1:
                raise
            return read_numbers(self._grid, self._columns[role], replace(self._options, decimal=marks.pop()))

    def spells_durations(self, role: str) -> bool:
        return any(hours_of(cell) is not None for cell in set(self._grid.columns[self._columns[role]]))

    def hours(self, role: str) -> Floats:
        """Of a column that spells out its durations. A plain number among them has no unit, unless it is 0."""
        column = self._columns[role]
        cells = self._grid.columns[column]
        hours = {cell: 0.0 if cell in ("0", 0) else hours_of(cell) for cell in set(cells) if not is_blank(cell)}
        refuse(
            Problem(
                "must be a length of time like the others, such as 1:30 or 1h 30m.", place=self._grid.place(row, column)
            )
            for row, cell in enumerate(cells)
            if hours.get(cell, 0) is None
        )
        return np.array([hours.get(cell) for cell in cells], dtype=float)

    def _real_dates(self, column: int) -> list[Cell]:
        cells = self._grid.columns[column]
        fillers = set(filter(is_no_date, set(cells)))
        return [None if cell in fillers else cell for cell in cells]

    def moments(self, role: str, dated: bool) -> Floats:
        if not dated:
            if role == "start":
                raise InputError("An “Installed on” column needs dates in the time column, but that holds ages.")
            return self.numbers(role)
        column = self._columns[role]
        header, own = self._grid.headers[column], self._real_dates(column)
        if own != (written := self._grid.columns[column]):
            blanked = [line for line, cell, was in zip(self._grid.lines, own, written, strict=True) if cell != was]
            self.notes.append(f"Column “{header}” holds a filler for no date, read as empty: {rows_named(blanked)}.")
        # The reader takes bare day numbers for dates only under a header that says so.
        grid = Grid([f"{header}, a date" if holds_day_numbers(self._grid, column) else header], [own], self._grid.lines)
        try:
            moments = read_dates(grid, 0, self._options)
        except Ambiguous as doubt:
            cells = [*own, *(cell for other in self._holding("dates") for cell in self._real_dates(other))]
            try:
                moments = read_dates(Grid(["date"], [cells], [0] * len(cells)), 0, self._options)[: len(own)]
            except InputError:
                raise doubt from None
        return np.where(np.isnat(moments), np.nan, moments.astype(np.int64) / 86_400)


def unit_in(header: str) -> str | None:
    """The unit that a header names: "Age (h)", "kilohours", "DowntimeHours"."""
    words = v.phrase(header).split()
    unit = next(filter(None, (_OTHER_UNITS.get(word) or known_unit(word) for word in reversed(words))), None)
    if unit and v.says(r"\d+|k|thousands?|millions?", header):
        return "kilohour" if unit == "hour" and v.says(r"1 ?000(?! 000)|k|thousands?", header) else UNKNOWN_UNIT
    return unit


def length_in_hours(time_unit: str) -> float | None:
    return 1000.0 if time_unit == "kilohour" else hours_in(time_unit)


def _time_unit(header: str, dated: bool, told: str | None) -> str:
    if told and dated and not length_in_hours(told):
        raise InputError(f"Dates cannot be turned into “{told}”. Use hour, day, week, month or year.")
    if told:
        return known_unit(told) or told
    return "day" if dated else unit_in(header) or UNKNOWN_UNIT


def _repair_times(log: Log, cells: _Cells) -> Floats:
    """In days for a dated log, and else in the unit of its ages."""
    header = log.headers["repair_time"]
    if cells.holds["repair_time"] == "dates" and log.dated:
        began, ended = log.rows["time"].to_numpy(float), cells.moments("repair_time", True)
        if np.nansum(began % 1) and np.nansum(ended % 1):
            return np.asarray(ended - began)
        log.notes.append(f"Column “{header}” was not used: without times of day it cannot tell how long a repair took.")
        return ended * np.nan
    if cells.spells_durations("repair_time"):
        times, stated = cells.hours("repair_time"), "hour"
        if v.says("mm? ss", header) and not v.says("hh?", header):
            times /= 60
    else:
        times, stated = cells.numbers("repair_time"), unit_in(header) or ""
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


def _events(log: Log, texts: list[str | None], words: tuple[Word, ...]) -> int | list[int]:
    if "status" not in log.headers:
        if log.kind == "states":
            return RUNNING
        log.notes.append(
            "No column tells failures from survivors or preventive work, so every row counts as a failure."
        )
        return FAILURE
    header, told = log.headers["status"], KINDS[log.kind].meanings
    if unknown := [word.text for word in words if word.meaning is None]:
        raise UnsaidError(
            f"Say what is meant by {listing(f'“{text[:40]}”' for text in unknown)} in column “{header}”.",
            f'--means "{unknown[0][:40]}=MEANING" for each, where MEANING is one of {", ".join(told)}; '
            'or, if every row is alike, --status ""',
        )
    read = (
        f"“{word.text[:40]}” means {told[word.meaning or ''].lower()} ({count(word.rows, 'row')})" for word in words
    )
    log.account.append(f"In column “{header}”, {listing(read, MOST_WORDS)}.")
    codes = {word.text: list(MEANINGS).index(word.meaning or "") for word in words}
    return [codes[text or EMPTY] for text in texts]


def _numbered(texts: list[str | None]) -> tuple[list[int], list[str]]:
    """A number for each name, whatever its case and spacing, and the names as first written."""
    keys = {text: v.name_key(text or EMPTY) for text in dict.fromkeys(texts)}
    first = {key: text or EMPTY for text, key in reversed(keys.items())}
    numbers = {key: number for number, key in enumerate(dict.fromkeys(keys.values()))}
    return [numbers[keys[text]] for text in texts], [first[key] for key in numbers]


def _readings(log: Log, cells: _Cells, settings: Settings) -> Floats:
    texts = [
        None if text is None or (is_blank(text) and text.lower() != "none") else text for text in cells.texts("reading")
    ]
    if not any(texts):
        raise InputError(f"Column “{log.headers['reading']}” holds no readings.")
    if settings.bands:
        values, log.grades = in_bands(cells.numbers("reading"), settings.bands)
    elif cells.holds["reading"] == "numbers" and not settings.states:
        values = cells.numbers("reading")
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


def _check_rows(log: Log, cells: _Cells) -> None:
    nameless = [text is None for text in cells.texts("unit")]
    log.rows["nameless"] = nameless if "unit" in log.headers and (log.dated or log.kind != "life") else False
    if "cancelled" in log.headers:
        texts = cells.texts("cancelled")
        cancelled = {text for text in set(texts) if text and v.says(v.CANCELLED, text)}
        log.leave_out([text in cancelled for text in texts], "of cancelled orders")
    log.leave_out(log.rows["event"] == SKIP, "by their status")
    counts = log.rows["count"]
    log.refuse(~counts.between(0, 1e12) | (counts % 1 > 0), "count", "must be a whole number, from 0 to 10^12.")
    log.leave_out(counts == 0, "with a count of 0")
    if log.dated and (early := log.rows["repair_time"] < 0).any():
        # One slip in a long export must not block it, and the failure itself still counts.
        log.notes.append(f"A repair time below 0 was read as empty: {rows_named(log.rows['line'][early])}.")
        log.rows = log.rows.assign(repair_time=log.rows["repair_time"].mask(early))
    log.refuse(log.rows["repair_time"] < 0, "repair_time", "the repair cannot end before the failure.")
    log.refuse(log.rows["repair_time"] > _SIZES[1], "repair_time", f"is too large: the limit is {_SIZES[1]:g}.")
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
