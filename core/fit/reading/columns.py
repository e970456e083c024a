"""What a column's values are like, whatever its header says."""

import re
from collections import Counter
from datetime import date
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from ...base.results import Floats, Ints
from ...tables.cells import UNIX_TIME, is_blank
from ...tables.dates import DAY, parse_moment
from ...tables.grid import Cell, cell_text
from ...tables.numerals import parse_numeral
from ...tables.options import DateOrder
from ..vocabulary import LIKELY, headed, name_key, nomination, says
from .events import EMPTY, MOST_WORDS, is_flag
from .spellings import hours_of, is_no_date, time_of_day

_SAMPLE = 100
_ROWS_COMPARED = 3_000
Holds = Literal["dates", "clocks", "durations", "numbers", "text", "nothing"]


class Column:
    def __init__(self, index: int, header: str, cells: list[Cell]) -> None:
        self.index, self.header, self.cells = index, header, cells
        self._spread = cells[:: len(cells) // _SAMPLE + 1]

    @cached_property
    def sample(self) -> list[Cell]:
        """Filled cells from all over. Only a sparse column is searched in full."""
        spread = list(filter(_is_filled, self._spread))
        if 2 * len(spread) >= len(self._spread):
            return spread
        kept = set(filter(_is_filled, self._counts))
        cells = [cell for cell in self.cells if cell in kept]
        return cells[:: len(cells) // _SAMPLE + 1]

    @cached_property
    def _counts(self) -> Counter[Cell]:
        return Counter(self.cells)

    @cached_property
    def holds(self) -> Holds:
        """What most of its cells are. The reader names those that are not."""
        if not self.sample:
            return "text" if any(cell and not is_no_date(cell) for cell in self._counts) else "nothing"
        texts, half = list(map(cell_text, self.sample)), len(self.sample) / 2
        numbers = sum(parse_numeral(text) is not None for text in texts)
        spelled = nomination("repair_time", self.header) and sum(hours_of(cell) is not None for cell in self.sample)
        if spelled and spelled + numbers > half:
            return "durations"
        if sum(time_of_day(text) is not None for text in texts) > half:
            return "clocks"
        if sum(isinstance(cell, date) or bool(parse_moment(cell_text(cell))) for cell in self.sample) > half:
            return "numbers" if all(map(str.isdecimal, texts)) and not self._names_a_date else "dates"
        return "text" if numbers <= half else "dates" if self.holds_day_numbers else "numbers"

    @cached_property
    def _names_a_date(self) -> bool:
        if any(headed(term, self.header) for term in ("age", "identifier", "money", "running", "aside")):
            return False
        dated = (nomination("date", self.header) or 0) >= LIKELY and not headed("span", self.header)
        plainly = headed("date", self.header) and "to date" not in self.header.lower()
        return plainly or headed("installed", self.header) or (dated and nomination("order", self.header) == 0)

    @cached_property
    def holds_day_numbers(self) -> bool:
        """A spreadsheet's dates that have lost their format, such as 45292, or a database's seconds since 1970."""
        pattern = rf"[2-7]\d{{4}}([.,]\d+)?|{UNIX_TIME}"
        return self._names_a_date and all(re.fullmatch(pattern, cell_text(cell)) for cell in self.sample)

    @cached_property
    def distinct(self) -> int:
        """Of the filled cells."""
        return len(self._counts) - (None in self._counts)

    @cached_property
    def missing(self) -> float:
        return 1 - sum(map(_is_filled, self._spread)) / max(len(self._spread), 1)

    @cached_property
    def rows(self) -> dict[str, int]:
        """How many each text has, commonest first."""
        rows: Counter[str] = Counter()
        for cell, number in self._counts.items():
            rows[cell_text(cell) or EMPTY] += number
        return dict(rows.most_common())

    @cached_property
    def words(self) -> list[str]:
        """Its filled values, if they are few."""
        return [text for text in self.rows if text != EMPTY] if len(self._counts) <= MOST_WORDS else []

    def share(self, term: str) -> float:
        """Of its different values, those that say this."""
        texts = self.words or list(map(cell_text, self.sample))
        return sum(says(term, text) for text in texts) / max(len(texts), 1)

    @cached_property
    def is_flag(self) -> bool:
        letters = {"x", "y"} <= set(map(str.lower, self.words))
        return bool(self.words) and not letters and all(is_flag(word) or is_blank(word) for word in self.words)

    @cached_property
    def repeats(self) -> bool:
        return 1.5 * self.distinct <= len(self.cells) - self._counts[None]

    @cached_property
    def numbers_the_rows(self) -> bool:
        if self.holds != "numbers" or len(self.cells) < 4 or self.distinct < len(self.cells):
            return False
        numbers = pd.to_numeric(pd.Series(self.cells, dtype=object), errors="coerce")
        return self.is_whole and bool(numbers.max() - numbers.min() == len(self.cells) - 1)

    @cached_property
    def is_whole(self) -> bool:
        return self.holds == "numbers" and not any(_number(cell) % 1 > 0 for cell in self.sample)

    @cached_property
    def is_prose(self) -> bool:
        length = np.mean([len(cell_text(cell).split()) for cell in self.sample or [""]])
        return self.holds == "text" and bool(length > (3.5 if self.distinct > 6 else 6))

    @cached_property
    def has_clock(self) -> bool:
        """Whether its dates carry times of day."""
        return any(_day(cell, False) % 1 > 0 or _day(cell, True) % 1 > 0 for cell in self.sample)

    @cached_property
    def values(self) -> Floats:
        """Roughly, as numbers or days, on rows that are the same for every column. Only for comparing two of them."""
        if self.holds != "dates":
            return np.array(list(map(_number, self._spread)))
        readings = (np.array([_day(cell, month_first) for cell in self._spread]) for month_first in (False, True))
        return min(readings, key=lambda days: int(np.isnan(days).sum()))

    @cached_property
    def date_order(self) -> DateOrder | None:
        """Where its dates can be read in only one of the usual ways."""
        days = [moment[0] for cell in self.sample if (moment := parse_moment(cell_text(cell)))]
        usual: tuple[DateOrder, ...] = ("day-first", "month-first")
        orders = [order for order in usual if all(day.can_be(order) for day in days)]
        return orders[0] if len(orders) == 1 else None

    def above(self, other: "Column") -> Floats:
        """By how much, where both are filled."""
        gaps = self.values - other.values
        return gaps[~np.isnan(gaps)]

    def goes_with(self, other: "Column") -> bool:
        """Whether the two are of like size and rise together, as two ages of one life do."""
        both = ~np.isnan(self.values - other.values)
        one, two = self.values[both], other.values[both]
        if both.sum() < 4 or not one.std() or not two.std():
            return False
        return bool(abs(one - two).mean() < 3 * min(one.mean(), two.mean()) and np.corrcoef(one, two)[0, 1] > 0.2)

    @cached_property
    def codes(self) -> Ints:
        cells = self.cells[:: len(self.cells) // _ROWS_COMPARED + 1]
        return pd.factorize(np.array([name_key(cell_text(cell)) for cell in cells], dtype=object))[0].astype(np.int64)

    def determines(self, other: "Column") -> bool:
        """Whether rows that agree here nearly always agree there too, as a machine's rows do on its make."""
        mine, pairs = self.codes.max() + 1, len(np.unique(self.codes * len(self.codes) + other.codes))
        return bool(mine < len(self.codes) and pairs - mine <= 0.02 * min(mine, len(self.codes) - mine))

    def rises_within(self, other: "Column | None") -> bool:
        """Whether it grows from row to row of each name in the other column, as a machine's age does."""
        step = len(self.cells) // _ROWS_COMPARED + 1
        values = pd.Series(list(map(_number, self.cells[::step])))
        rises = (values.groupby(other.codes) if other else values).diff().dropna()
        return len(rises) >= 3 and max((rises > 0).mean(), (rises < 0).mean()) > 0.85


def _is_filled(cell: Cell) -> bool:
    return not is_blank(cell) and not is_no_date(cell)


def _number(cell: Cell) -> float:
    numeral = parse_numeral(cell_text(cell))
    return next(value for value in numeral[:2] if value is not None) if numeral else np.nan


def _day(cell: Cell, month_first: bool) -> float:
    if not _is_filled(cell):
        return np.nan
    if not (moment := parse_moment(cell_text(cell))):
        number = _number(cell)
        return number - 25_569 if number < 1e6 else number / DAY / (1000 if number > 1e11 else 1)
    day = moment[0].month_first if month_first else moment[0].day_first
    return np.nan if day is None else day + moment[1] / DAY
