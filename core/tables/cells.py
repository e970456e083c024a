"""A grid's columns as numbers, dates or text.

A spelling that could mean two things is settled by the rest of its column, then by the user's option, then by
custom. If none of them settles it, the user is asked.
"""

import math
import re
from collections.abc import Collection, Iterable, Mapping
from datetime import date, datetime, time, timedelta
from types import NoneType

import numpy as np
from numpy.typing import NDArray

from ..base.problems import InputError, Problem, refuse
from ..base.results import Floats
from .dates import DAY, EPOCH, YEARS, Day, parse_moment
from .grid import Cell, Grid, cell_text
from .headers import normalise
from .numerals import EITHER_WAY, Numeral, parse_numeral
from .options import DETECT, Ambiguous, DateOrder, Decimal, ReadOptions

NO_VALUE = frozenset(("-", "--", "–", "—", "na", "n/a", "n.a.", "null", "none", "nan", "nat", r"\n"))
"""What people and databases write in a number or date cell to leave it empty."""

UNIX_TIME = r"[12]\d{9}(?:\d{3})?"
"""Seconds or milliseconds since 1970."""

_PLAIN = re.compile(r"-?[0-9]{1,30}(?:([.,])[0-9]{1,30})?")
_SERIAL_OF_1970 = 25_569
_SERIALS = (20_000, 80_000)
"""Spreadsheets' day numbers for the years 1954 to 2119."""

Moment = tuple[Day, int, int | None]


def read_texts(grid: Grid, column: int) -> list[str | None]:
    cells = grid.columns[column]
    texts = {cell: cell_text(cell) for cell in set(cells) if isinstance(cell, str)}
    return [texts[cell] if isinstance(cell, str) else None if cell is None else cell_text(cell) for cell in cells]


def is_blank(cell: Cell) -> bool:
    """Whether a number or date cell holds no value."""
    return cell is None or (isinstance(cell, str) and cell.lower().removeprefix("'") in NO_VALUE)


def read_numbers(grid: Grid, column: int, options: ReadOptions = DETECT, *, in_percent: bool = False) -> Floats:
    """NaN for an empty cell. "40%" is 0.4, or 40 if the column is `in_percent`."""
    cells = grid.columns[column]
    numerals = _numerals(cells, in_percent)
    faults = {text for text, numeral in numerals.items() if numeral is None}
    if faults or not set(map(type, cells)) <= {str, NoneType}:
        refuse(
            Problem(_not_a_number(cell), place=grid.place(row, column))
            for row, cell in enumerate(cells)
            if cell in faults or not (cell is None or type(cell) in (str, int) or _is_finite(cell))
        )
    marks = _marks(numerals.values())
    mark = marks.pop() if len(marks) == 1 else options.decimal
    values = {text: _settle(numeral, mark, grid, column, text) for text, numeral in numerals.items() if numeral}
    return np.array([values.get(cell, math.nan) if isinstance(cell, str) else cell for cell in cells], dtype=float)


def decimal_marks(grid: Grid, column: int) -> set[Decimal]:
    """The decimal marks that a column's text proves to be in use."""
    return _marks(_numerals(grid.columns[column], False).values())


def _is_finite(cell: Cell) -> bool:
    return isinstance(cell, float) and math.isfinite(cell)


def _numerals(cells: list[Cell], in_percent: bool) -> dict[str, Numeral | None]:
    numerals: dict[str, Numeral | None] = {}
    for text in dict.fromkeys(cell for cell in cells if isinstance(cell, str)):
        if (plain := _PLAIN.fullmatch(text)) and not EITHER_WAY.fullmatch(text):
            value = float(text.replace(",", "."))
            numerals[text] = Numeral(None if plain[1] == "," else value, None if plain[1] == "." else value)
        elif not is_blank(text):
            numerals[text] = parse_numeral(cell_text(text), 0 if in_percent else -2)
    return numerals


def _marks(numerals: Collection[Numeral | None]) -> set[Decimal]:
    return {
        "comma" if each.point is None else "point"
        for each in numerals
        if each and (each.point is None or each.comma is None)
    }


def _settle(numeral: Numeral, mark: Decimal | None, grid: Grid, column: int, text: str) -> float | None:
    point, comma = numeral.point, numeral.comma
    if point is None or comma is None or point == comma:
        return comma if point is None else point
    if mark := mark or numeral.custom or ("point" if grid.separator == "," and "." in text else None):
        return point if mark == "point" else comma
    as_point, as_comma = f"{point:.15g}", f"{comma:.15g}"
    words = {
        value: "a decimal fraction" if abs(value) < max(abs(point), abs(comma)) else "thousands"
        for value in (point, comma)
    }
    raise Ambiguous(
        f"{grid.place(grid.columns[column].index(text), column)}: “{text}” could be {as_point} or {as_comma}, "
        "as the decimal mark could be a point or a comma.",
        "decimal",
        {"point": f"{as_point} ({words[point]})", "comma": f"{as_comma} ({words[comma]})"},
    )


def _not_a_number(cell: Cell) -> str:
    if isinstance(cell, date):
        return f"must be a number, not the date {cell}. Format the cell as a number and type it again."
    if isinstance(cell, time | timedelta) or re.fullmatch(r"\d+:\d\d(:\d\d)?", str(cell)):
        return f"must be a plain number, not the time {cell}. Write two and a half hours as 2.5."
    return f"must be a number, not “{cell_text(cell)[:40]}”."


def read_dates(grid: Grid, column: int, options: ReadOptions = DETECT) -> NDArray[np.datetime64]:
    """To the second, and NaT for an empty cell. Times are moved to UTC only if they state different offsets."""
    cells = grid.columns[column]
    moments = {cell: _moment(cell) for cell in dict.fromkeys(cells) if not is_blank(cell)}
    # A bare number is a spreadsheet's day number only where something else says that the column holds dates.
    if any(moments.values()) or re.search("date|datum|fecha|تاریخ|when|stamp", normalise(grid.headers[column])):
        moments = {cell: moment or _serial(cell) for cell, moment in moments.items()}
    refuse(
        Problem(f"must be a date, such as 2027-01-31, not “{cell_text(cell)[:40]}”.", place=grid.place(row, column))
        for row, cell in enumerate(cells if None in moments.values() else ())
        if moments.get(cell, True) is None
    )
    read = {cell: moment for cell, moment in moments.items() if moment}
    order = _order({cell: moment[0] for cell, moment in read.items()}, grid, column, options)
    to_utc = len({ahead for _, _, ahead in read.values()} - {None}) > 1
    seconds = {
        cell: day.read(order) * DAY + clock - (ahead or 0) * to_utc for cell, (day, clock, ahead) in read.items()
    }
    empty = np.iinfo(np.int64).min
    return np.array([seconds.get(cell, empty) for cell in cells], dtype=np.int64).view("datetime64[s]")


def _moment(cell: Cell) -> Moment | None:
    if not isinstance(cell, date):
        return parse_moment(cell_text(cell))
    days = cell.toordinal() - EPOCH
    clock = cell - datetime.combine(cell, time()) if isinstance(cell, datetime) else timedelta()
    return (Day(days, days), round(clock.total_seconds()), None) if cell.year in YEARS else None


def _serial(cell: Cell) -> Moment | None:
    if re.fullmatch(UNIX_TIME, text := cell_text(cell)):
        days, seconds = divmod(int(text[:10]), DAY)
        return Day(days, days), seconds, None
    numeral = parse_numeral(text)
    for value in numeral[:2] if numeral else ():
        if value is not None and _SERIALS[0] <= value <= _SERIALS[1]:
            days = int(value) - _SERIAL_OF_1970
            return Day(days, days), round(value % 1 * DAY), None
    return None


def _order(days: Mapping[Cell, Day], grid: Grid, column: int, options: ReadOptions) -> DateOrder:
    """Whether the day, the month or a year of two digits comes first. One column has one order."""

    def first(cell: Cell) -> str:
        return f"{grid.place(grid.columns[column].index(cell), column)}: “{cell}”"

    def doubt(cell: Cell, orders: Iterable[DateOrder]) -> Ambiguous:
        readings = {order: date.fromordinal(days[cell].read(order) + EPOCH) for order in orders}
        choices: dict[str, str] = {order: f"{each.day} {each:%B %Y}" for order, each in readings.items()}
        return Ambiguous(f"{first(cell)} could be {' or '.join(choices.values())}.", "dates", choices)

    usual: tuple[DateOrder, ...] = ("day-first", "month-first")
    short = [cell for cell, day in days.items() if day.year_first is not None]
    if short and all(day.year_first is not None or day.day_first == day.month_first for day in days.values()):
        possible = [order for order in usual if all(day.can_be(order) for day in days.values())]
        if options.dates == "year-first" or not possible:
            return "year-first"
        # Days taken for years scatter the dates over decades.
        spans = [np.ptp([day.read(order) for day in days.values()]) for order in ("year-first", *possible)]
        if not options.dates and 2 * spans[0] < min(spans[1:]):
            raise doubt(max(short, key=lambda cell: len(set(days[cell]))), ("year-first", *possible))
    if odd := next((cell for cell, day in days.items() if not any(map(day.can_be, usual))), None):
        raise InputError(f"{first(odd)} begins with its year, and others do not. Write years with four digits.")
    day_first = next((cell for cell, day in days.items() if day.month_first is None), None)
    month_first = next((cell for cell, day in days.items() if day.day_first is None), None)
    if day_first and month_first:
        raise InputError(
            f"{first(day_first)} has the day first, but {first(month_first).replace('Row', 'row', 1)} has the month "
            "first. Write every date in one way."
        )
    if day_first or month_first:
        return "day-first" if day_first else "month-first"
    unsure = next((cell for cell, day in days.items() if day.day_first != day.month_first and not day.dotted), None)
    if unsure is None or options.dates in usual:
        return "month-first" if options.dates == "month-first" else "day-first"
    raise doubt(unsure, usual)
