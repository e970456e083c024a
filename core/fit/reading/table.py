"""A log's columns as numbers, moments and names. Each is read once, however many readings of the log are tried."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...base.problems import InputError, Problem, refuse
from ...base.results import Floats, Ints
from ...base.units import hours_in
from ...base.words import listing
from ...tables.cells import decimal_marks, is_blank, read_dates, read_numbers
from ...tables.dates import DAY
from ...tables.grid import Cell, Grid, cell_text
from ...tables.headers import squash
from ...tables.options import Ambiguous, Decimal, ReadOptions
from ..vocabulary import headed, name_key, phrase
from .columns import Column
from .events import EMPTY
from .spellings import hours_of, is_no_date, time_of_day, unit_in

_ROWS_SHOWN, _COLUMNS_SHOWN = 5, 6


class Table:
    """What one column proves about decimal marks or dates settles the others."""

    def __init__(self, grid: Grid, options: ReadOptions) -> None:
        seen: Counter[str] = Counter()
        headers = []
        for header in grid.headers:
            seen[header] += 1
            headers.append(header if seen[header] == 1 else f"{header} #{seen[header]}")
        self.grid, self.options = replace(grid, headers=headers), options
        self.columns = [Column(index, *each) for index, each in enumerate(zip(headers, grid.columns, strict=True))]
        self._read: dict[tuple[str, int], Floats] = {}

    def find(self, header: str) -> Column | None:
        keys: tuple[Callable[[str], str], ...] = (str, name_key, squash)
        return next((each for key in keys for each in self.columns if key(each.header) == key(header) != ""), None)

    def named(self, header: str) -> Column:
        if column := self.find(header):
            return column
        headers = listing(f"“{each}”" for each in self.grid.headers)
        raise InputError(f"There is no column “{header}”. The columns are {headers}.")

    def excerpt(self, lines: Iterable[int], headers: Iterable[str]) -> dict[str, list[str]]:
        """A few rows to show beside a question: these, or else the first."""
        rows = np.searchsorted(self.grid.lines, list(lines) or self.grid.lines)[:_ROWS_SHOWN]
        shown = list(dict.fromkeys([*headers, *self.grid.headers]))[:_COLUMNS_SHOWN]
        cells = {header: [cell_text(self.named(header).cells[row])[:30] for row in rows] for header in shown}
        return {"Row ": [f"{self.grid.lines[row]:,}" for row in rows], **cells}

    def names(self, column: Column) -> tuple[Ints, list[str]]:
        """A number for each name, whatever its case and spacing, and the names as first written."""
        texts = {cell: cell_text(cell) or EMPTY for cell in dict.fromkeys(column.cells)}
        first: dict[str, tuple[int, str]] = {}
        numbers = {cell: first.setdefault(name_key(text), (len(first), text))[0] for cell, text in texts.items()}
        return np.array([numbers[cell] for cell in column.cells]), [text for _, text in first.values()]

    def numbers(self, column: Column) -> Floats:
        if ("numbers", column.index) not in self._read:
            try:
                values = read_numbers(self.grid, column.index, self.options)
            except Ambiguous:
                if len(self._marks) != 1:
                    raise
                values = read_numbers(self.grid, column.index, replace(self.options, decimal=min(self._marks)))
            self._read["numbers", column.index] = values
        return self._read["numbers", column.index]

    @cached_property
    def _marks(self) -> set[Decimal]:
        return {
            mark for each in self.columns if each.holds == "numbers" for mark in decimal_marks(self.grid, each.index)
        }

    def limits(self, column: Column) -> Floats:
        """Numbers, where “inf” is as good as empty."""
        endless = {cell for cell in set(column.cells) if re.fullmatch(r"\+?(inf\w*|∞)", cell_text(cell).lower())}
        grid = replace(self.grid, headers=[column.header], columns=[_without(column.cells, endless)])
        return read_numbers(grid, 0, self.options) if endless else self.numbers(column)

    def hours(self, column: Column) -> Floats:
        """Of a column that spells out its durations. A plain number among them has no unit, unless it is 0."""
        hours = {cell: 0.0 if cell in ("0", 0) else hours_of(cell) for cell in set(column.cells) if not is_blank(cell)}
        return self._all_read(column, hours, "must be a length of time like the others, such as 1:30 or 1h 30m.")

    def units_beside(self, column: Column) -> Floats | None:
        """In hours, where the next column names the unit of each row's duration."""
        for beside in self.columns[column.index + 1 : column.index + 2]:
            hours = {word: hours_in(unit_in(word) or "") for word in beside.words}
            if hours and all(hours.values()):
                return np.array([hours.get(cell_text(cell), 1.0) for cell in beside.cells], dtype=float)
        return None

    def _all_read(self, column: Column, values: dict[Cell, float | None], message: str) -> Floats:
        refuse(
            Problem(message, place=self.grid.place(row, column.index))
            for row, cell in enumerate(column.cells)
            if values.get(cell, 0) is None
        )
        return np.array([values.get(cell) for cell in column.cells], dtype=float)

    def fillers(self, column: Column) -> list[int]:
        """The lines on which a column of dates holds a filler for no date."""
        empty = np.flatnonzero(np.isnan(self.moments(column)))
        return [self.grid.lines[row] for row in empty if is_no_date(column.cells[row])]

    def moments(self, column: Column) -> Floats:
        """In days since 1970, with the times of day that stand in a column of their own."""
        if ("moments", column.index) not in self._read:
            days = self._days(column)
            if clock := self.clocks.get(column):
                days += np.nan_to_num(self.times_of_day(clock))
            self._read["moments", column.index] = days
        return self._read["moments", column.index]

    def times_of_day(self, column: Column) -> Floats:
        times = {cell: time_of_day(cell) for cell in set(column.cells) if not is_blank(cell)}
        return self._all_read(column, times, "must be a time of day, such as 06:15.")

    def _days(self, column: Column) -> Floats:
        own = _without(column.cells, set(filter(is_no_date, set(column.cells))))
        # The reader takes bare day numbers for dates only under a header that says so.
        header = f"{column.header}, a date" if column.holds_day_numbers else column.header
        try:
            moments = read_dates(Grid([header], [own], self.grid.lines), 0, self.options)
        except Ambiguous as doubt:
            cells = [*own, *(cell for other in self.columns if other.holds == "dates" for cell in other.sample)]
            try:
                moments = read_dates(Grid(["date"], [cells], [0] * len(cells)), 0, self.options)[: len(own)]
            except InputError:
                raise doubt from None
        return np.where(np.isnat(moments), np.nan, moments.astype(np.int64) / DAY)

    @cached_property
    def clocks(self) -> dict[Column, Column]:
        """For each column of bare dates, that of its times of day: the one with the likest header, else the next."""
        dates = [each for each in self.columns if each.holds == "dates" and not each.has_clock]
        pairs = [(day, clock) for day in dates for clock in self.columns if _may_time(day, clock)]
        found: dict[Column, Column] = {}
        for day, clock in sorted(pairs, key=lambda pair: -_kinship(*pair)):
            if _kinship(day, clock) > 0 and day not in found and clock not in found.values():
                found[day] = clock
        return found


def _without(cells: list[Cell], blanked: set[Cell]) -> list[Cell]:
    return [None if cell in blanked else cell for cell in cells] if blanked else cells


def _may_time(day: Column, clock: Column) -> bool:
    """Beside a "Repair date", a "Repair time" is a time of day, unless it is mostly short."""
    if clock.holds != "durations":
        return clock.holds == "clocks"
    times = np.array([time_of_day(cell) for cell in clock.sample], dtype=float)
    return _kinship(day, clock) >= 1 and headed("clock", clock.header) and bool(np.median(times) >= 0.25)


def _kinship(day: Column, clock: Column) -> float:
    def stems(header: str) -> set[str]:
        return {word[:4] for word in phrase(header).split() if not headed("date", word) and not headed("clock", word)}

    if any(headed(term, clock.header) for term in ("labour", "estimate", "age", "running")):
        return 0
    if any(headed(one, day.header) and headed(other, clock.header) for one, other in _OPPOSITES):
        return 0
    one, other = stems(day.header), stems(clock.header)
    alike = len(one & other) / len(one | other) if one | other else 1
    return alike + 0.4 * (clock.index == day.index + 1)


_OPPOSITES = (("began", "finished"), ("finished", "began"))
