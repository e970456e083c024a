"""A file's columns as the values of a table's columns, in the scenario's units."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..base.fields import TIME, Entry, parse_periods, write_periods
from ..base.problems import InputError, Problem, refuse
from ..base.results import Floats
from ..base.units import hours_in, known_unit, plural
from ..base.words import listing, unit_label
from .cells import decimal_marks, is_blank, read_dates, read_numbers, read_texts
from .grid import Grid
from .headers import normalise, squash
from .matching import LAMBDA, MTBF, is_percent_of_fraction, is_scaled_money, stated_unit, time_units
from .numerals import PLAIN_SIGNS
from .options import Ambiguous, ReadOptions
from .typed import times_with_units

_YES = ("true", "yes", "y", "1", "x", "on", "✓", "✔", "wahr", "ja", "vrai", "oui", "sí", "verdadero", "بله")
_NO = ("false", "no", "n", "0", "off", "falsch", "nein", "faux", "non", "falso", "خیر")


@dataclass
class ValueReader:
    """Turns columns into values, and keeps a note of whatever it changes."""

    grid: Grid
    found: dict[str, int]
    options: ReadOptions
    time_unit: str
    notes: list[str]

    def read_all(self, columns: list[Entry], problems: list[Problem]) -> dict[str, list[Any]]:
        """Faults come before a question, which the mended file may well settle."""
        values, question = {}, None
        for column in columns:
            problems += self._gaps(column)
            worded = self._take_out_words(column)
            try:
                cells = [worded.get(row, cell) for row, cell in enumerate(self._read(column, columns))]
            except Ambiguous as error:
                question = question or error
            except InputError as error:
                problems += error.problems
            else:
                default = None if column.nullable else default_cell(column)
                values[column.name] = [default if cell is None else cell for cell in cells]
        refuse([*problems, *self._mixed_units(columns)])
        if question:
            raise question
        return values

    def scales(self, rates: list[float], shapes: list[float | None]) -> list[float]:
        """Failures by age t are lambda · t^shape, or (t / scale)^shape."""
        at = self.found[LAMBDA.name]
        with np.errstate(all="ignore"):
            scales = np.array(rates) ** (-1 / np.array(shapes, dtype=float))
        refuse(
            Problem("gives no scale: lambda and the shape must both be more than 0.", place=self.grid.place(row, at))
            for row, scale in enumerate(scales)
            if not (0 < scale < math.inf and rates[row] > 0)
        )
        self.notes.append(f"Converted “{self.grid.headers[at]}” to the scale, as lambda^(−1/shape).")
        return list(map(float, self._in_own_time(scales, LAMBDA)))

    def rates(self, lives: list[float]) -> list[float]:
        at = self.found[MTBF.name]
        refuse(
            Problem("must be more than 0.", place=self.grid.place(row, at))
            for row, life in enumerate(lives)
            if life <= 0
        )
        self.notes.append(f"Converted “{self.grid.headers[at]}” to the failure rate, which is 1 divided by it.")
        return [1 / life for life in lives]

    def _take_out_words(self, column: Entry) -> dict[int, float]:
        """By row, the numbers that are given in words: one of the column's choices, or a time such as “6 weeks”."""
        if not (column.numeric and (column.choices or column.unit == TIME)):
            return {}
        at, choices = self.found[column.name], {squash(label): int(value) for value, label in column.choices.items()}
        cells = self.grid.columns[at]
        worded = times_with_units(cells, self.time_unit) if column.unit == TIME else {}
        worded |= {row: choices[word] for row, cell in enumerate(cells) if (word := squash(str(cell))) in choices}
        if worded:
            columns = list(self.grid.columns)
            columns[at] = [None if row in worded else cell for row, cell in enumerate(columns[at])]
            self.grid = replace(self.grid, columns=columns)
        return worded

    def _gaps(self, column: Entry) -> list[Problem]:
        at = self.found[column.name]
        worded = column.numeric or column.kind == "date"
        cells = self.grid.columns[at]
        empty = [row for row, cell in enumerate(cells) if cell is None or (worded and is_blank(cell))]
        if column.required and not column.nullable and column.kind != "periods":
            why = {row: f", not “{cells[row]}”." if cells[row] else "." for row in empty}
            return [Problem(f"needs a value{why[row]}", place=self.grid.place(row, at)) for row in empty]
        if words := dict.fromkeys(f"“{cells[row]}”" for row in empty if cells[row]):
            self.notes.append(f"In “{self.grid.headers[at]}”, {listing(words)} was read as an empty cell.")
        return []

    def _read(self, column: Entry, columns: list[Entry]) -> list[Any]:
        at = self.found[column.name]
        if column.numeric:
            return self._numbers(column, columns)
        if column.kind == "date":
            days = read_dates(self.grid, at, self.options).astype("datetime64[D]")
            return [None if np.isnat(day) else str(day) for day in days]
        values, problems = [], []
        for row, text in enumerate(read_texts(self.grid, at)):
            try:
                values.append(None if text is None else _from_text(text, column))
            except ValueError as error:
                problems.append(Problem(str(error), place=self.grid.place(row, at)))
        refuse(problems)
        return values

    def _numbers(self, column: Entry, columns: list[Entry]) -> list[Any]:
        at = self.found[column.name]
        header = self.grid.headers[at]
        unit = stated_unit(header, column)
        percent = is_percent_of_fraction(unit, column)
        numbers = self._settled(at, columns, percent or column.unit == "%")
        # A workbook holds a cell that shows 40 % as 0.4, and does not tell us how it is shown.
        if (percent or column.unit == "%") and self.grid.separator is None and 0 < np.nanmax(numbers, initial=0) <= 1:
            meaning = "40 %" if percent else "0.4 %"
            self.notes.append(f"Check “{header}”: no value is over 1, and 0.4 was read as {meaning}.")
        elif percent:
            numbers = np.array([float(f"{number / 100:.15g}") for number in numbers])
            self.notes.append(f"“{header}” is in percent: 40 was read as 0.4.")
        if is_scaled_money(unit, column):
            self.notes.append(f"“{header}” was read as it stands. Give every other amount of money in the same unit.")
        if column is not LAMBDA:
            numbers = self._in_own_time(numbers, column)
        if column.kind == "number":
            return [None if math.isnan(number) else number for number in numbers.tolist()]
        refuse(
            Problem(f"must be a whole number, not {numbers[row]:.15g}.", place=self.grid.place(row, at))
            for row in np.flatnonzero(numbers % 1 > 0).tolist()
        )
        return [None if math.isnan(number) else int(number) for number in numbers.tolist()]

    def _settled(self, at: int, columns: list[Entry], in_percent: bool) -> Floats:
        """A column that does not show its own decimal mark follows the other columns of numbers."""
        try:
            return read_numbers(self.grid, at, self.options, in_percent=in_percent)
        except Ambiguous:
            marks = {
                mark for each in columns if each.numeric for mark in decimal_marks(self.grid, self.found[each.name])
            }
            if len(marks) != 1:
                raise
        (mark,) = marks
        self.notes.append(f"“{self.grid.headers[at]}” was read with a decimal {mark}, like the other columns.")
        return read_numbers(self.grid, at, replace(self.options, decimal=mark), in_percent=in_percent)

    def _stated_time(self, column: Entry) -> tuple[str, float] | None:
        unit = stated_unit(self.grid.headers[self.found[column.name]], column)
        own = unit_label(column.unit, self.time_unit, "")
        timed = column.numeric and (TIME in column.unit or known_unit(column.unit))
        return [None, *time_units(unit)][-1] if timed and unit != own else None

    def _in_own_time(self, numbers: Floats, column: Entry) -> Floats:
        header = self.grid.headers[self.found[column.name]]
        unit = self.time_unit if TIME in column.unit else column.unit
        stated, hours = self._stated_time(column), hours_in(unit)
        if stated is None or hours is None:
            said = stated_unit(header, column)
            if TIME in column.unit and unit and said and unit.lower() not in said.lower():
                self.notes.append(
                    f"“{header}” was read as it stands, with the time unit “{unit}”. Check that this fits."
                )
            return numbers
        if stated[1] == hours:
            return numbers
        rate = f"per {TIME}" in column.unit
        change = f"per {stated[0]} to per {unit}" if rate else f"{plural(stated[0])} to {plural(unit)}"
        self.notes.append(f"Converted “{header}” from {change}.")
        with np.errstate(over="ignore"):
            return numbers * hours / stated[1] if rate else numbers * stated[1] / hours

    def _mixed_units(self, columns: list[Entry]) -> list[Problem]:
        units = {stated[0] for each in columns if TIME in each.unit and (stated := self._stated_time(each))}
        if len(units) < 2 or hours_in(self.time_unit):
            return []
        names = listing(sorted(map(plural, units)))
        return [Problem(f"The headers mix {names}. Set the time unit to one of them, and they will be converted.")]


def _from_text(text: str, column: Entry) -> Any:
    if column.kind == "periods":
        text = "" if is_blank(text) else text.translate(PLAIN_SIGNS)
        parse_periods(text)
        return text or None
    if column.kind == "flag":
        if text.lower() not in _YES + _NO:
            raise ValueError(f"must be yes or no, not “{text[:40]}”.")
        return text.lower() in _YES
    if column.kind != "choice" or text in column.choices or not column.choices:
        return text
    for key in (str, squash, normalise):
        fits = [value for value, label in column.choices.items() if key(text) in (key(value), key(label))]
        if len(fits) == 1 and key(text):
            return fits[0]
    raise ValueError(f"must be one of {listing(f'“{label}”' for label in column.choices.values())}, not “{text[:40]}”.")


def default_cell(column: Entry) -> Any:
    if column.kind == "periods":
        return write_periods(column.default) or None
    return column.default.isoformat() if column.kind == "date" and column.default else column.default
