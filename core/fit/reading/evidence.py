"""How well each column would play each role. Its header nominates it, and its values decide.

A score is on the scale of the headings' weights, and None rules the column out. One near 0 is barely better or worse
than having no such column, so it is asked about wherever it matters.
"""

import math
import re
from collections.abc import Callable, Mapping
from functools import cached_property

import numpy as np

from ...base.units import known_unit
from ..kinds import COSTS, Kind, Settings
from ..vocabulary import BEST, LIKELY, POSSIBLE, REMOTE, SURE, UNLIKELY, headed, name_key, nomination, phrase, says
from .columns import Column
from .events import EMPTY, meaning_of
from .spellings import unit_in
from .table import Table

HUNCH = 0.3
"""For a column that only its values speak for."""
_CLEAR_WORDS, _CLEAR_FLAG = 3.0, 2.3
"""What a status column gains if all its words are known, and tell failures from the rest."""
_MOST_TYPES = 25
_NOT_UNITS = ("status", "count", "repair_time", "age", "reading", "component", "order")

Chosen = Mapping[str, Column]


class Evidence:
    def __init__(self, kind: Kind, table: Table, settings: Settings) -> None:
        self._kind, self._table, self._settings = kind, table, settings
        self._columns = [each for each in table.columns if each.holds != "nothing"]
        dates = (each.header for each in self._columns if each.holds == "dates" and each.distinct > 1)
        self._any_dates = any(not headed("installed", each) and not headed("history", each) for each in dates)
        # Beside a column of equipment, a "unit" may be a part of the plant.
        assets = (each.header for each in self._columns if each.distinct > 1 and not each.is_flag)
        self._any_assets = any(headed("asset", each) and nomination("unit", each) == SURE for each in assets)

    def score(self, role: str, column: Column, chosen: Chosen) -> float | None:
        """`chosen` holds the time, unless that is the role."""
        if column.holds == "nothing":
            return None
        if role == "time":
            return self._date(column) if column.holds == "dates" else self._age(column)
        if role in COSTS:
            return nomination(role, column.header) or None if column.holds == "numbers" and not column.is_flag else None
        time = chosen.get("time")
        if role in ("start", "entry", "found", "end", "repair_time"):
            return _BESIDE_TIME[role](self, column, time) if time else None
        return (
            _BY_ITSELF[role](self, column, time is not None and time.holds == "dates") if role in _BY_ITSELF else None
        )

    @cached_property
    def machine(self) -> Column | None:
        """The likeliest column of machines, to tell what belongs to a machine from what belongs to an order."""
        if told := self._table.find(self._settings.columns.get("unit") or ""):
            return told
        scores = {each: self._unit(each, self._any_dates) or 0 for each in self._columns if each.repeats}
        return max((each for each in scores if scores[each] >= POSSIBLE), key=scores.__getitem__, default=None)

    @cached_property
    def _nameless(self) -> list[Column]:
        """Columns of names that come back, under a header that says nothing."""
        return [
            each
            for each in self._columns
            if each.holds == "text" and each.distinct > 1 and each.repeats and not each.is_flag
            if all(nomination(role, each.header) == 0 for role in ("status", "unit", "line", "order", "reading"))
            if not self._of_the_machine(each)
        ]

    def _of_the_machine(self, column: Column) -> bool:
        return self.machine is not None and column.distinct > 1 and self.machine.determines(column)

    def _date(self, column: Column) -> float:
        stuck = (column.distinct == 1 and len(column.cells) > 2) or self._of_the_machine(column)
        weight = nomination("date", column.header) or POSSIBLE
        # A part that still runs has no date of failure.
        gaps = column.missing * (1 if self._kind.name == "life" else 4)
        return max(weight - gaps, weight / 10) / (10 if stuck else 1)

    def _age(self, column: Column) -> float | None:
        weight, header = nomination("age", column.header), column.header
        if weight is None or column.holds not in ("numbers", "text") or (column.holds == "text" and weight < LIKELY):
            return None
        if column.holds == "text":
            return None if self._any_dates else REMOTE / 2
        if not weight:
            plain = column.is_flag or column.numbers_the_rows or headed("order", header) or headed("aside", header)
            unasked = self._any_dates and self._kind.name != "life"
            return None if plain or unasked or re.fullmatch(r"[\d.,]+", header) else 0.5
        if column.is_flag and len(column.cells) > 3 and weight < SURE:
            return REMOTE
        if column.is_whole and np.nanmin(column.values, initial=2000) > 1950 and phrase(header) == "year":
            return None
        if not self._any_dates:
            # Beside a "time", an "age" may be the age at the start of it. So one such header is as good as another.
            plain = weight > LIKELY and not headed("to_failure", header)
            return (LIKELY + weight / 10 if plain else weight) / (4 if self._of_the_machine(column) else 1)
        # In a list of orders, a bare "Age" is how long the order has been open.
        listed = headed("bare_age", header) and any(self._order(each, True) for each in self._columns)
        if listed or headed("age_today", header) or self._of_the_machine(column):
            return None
        if self._kind.name in ("life", "hazard"):
            return weight + 1.5 if weight > REMOTE else weight
        return {BEST: 3.4, REMOTE: REMOTE}.get(weight) or UNLIKELY + 2 * column.rises_within(self.machine)

    def _start(self, column: Column, time: Column) -> float | None:
        weight = nomination("start", column.header)
        if weight is None or column.holds != "dates" or time.holds != "dates":
            return None
        if weight == SURE:
            return weight
        lives = time.above(column)
        if not len(lives) or lives.min() < 0:
            return None
        if weight and self._kind.name == "life" and np.median(lives) > 7:
            return SURE
        return -HUNCH if self._of_the_machine(column) else None

    def _entry(self, column: Column, time: Column) -> float | None:
        if time.holds == "dates":
            # "Entry date" and "Entered on" are more often when the order was typed in.
            once = self._of_the_machine(column) or self._kind.name == "life"
            watched = once and nomination("entry", column.header) == SURE and column.holds == "dates"
            return SURE if watched and len(gaps := time.above(column)) and np.median(gaps) > 7 else None
        return self._other_age("entry", column, time, time.above(column))

    def _found(self, column: Column, time: Column) -> float | None:
        if time.holds == "dates":
            later = column.holds == "dates" and nomination("found", column.header) == SURE
            return SURE if later and headed("lower", time.header) else None
        score = self._other_age("found", column, time, column.above(time))
        return score and score + 2 * any(each.words and each.share("interval") > 0 for each in self._columns)

    def _other_age(self, role: str, column: Column, time: Column, gaps: np.ndarray) -> float | None:
        weight = nomination(role, column.header)
        if weight is None or not (column.holds == "numbers" or (weight == SURE and column.holds == "text")):
            return None
        if weight == SURE and len(gaps) and (gaps >= 0).mean() > 0.5:
            return weight + 1
        if not len(gaps) or gaps.min() < 0 or not gaps.any() or column.is_flag or self._kind.name != "life":
            return None
        named = nomination("age", column.header)
        if weight or named is None or unit_in(column.header) not in (None, unit_in(time.header)):
            return weight or None
        return -HUNCH if named or (column.goes_with(time) and not headed("aside", column.header)) else None

    def _end(self, column: Column, time: Column) -> float | None:
        return nomination("end", column.header) or None if column.holds == time.holds else None

    def _repair_time(self, column: Column, time: Column) -> float | None:
        if column in self._table.clocks.values():
            return None
        if column.holds == "clocks":
            ends = headed("finished", column.header) and not headed("intended", column.header)
            return POSSIBLE if ends and time in self._table.clocks else None
        if column.holds != "dates":
            weight = nomination("repair_time", column.header)
            # Under 5 rows, a 1 may well be an hour.
            flag = column.is_flag and (len(column.cells) > 4 or column.holds != "numbers" or column.words == ["0"])
            if not weight or flag or column.holds not in ("numbers", "durations"):
                return None
            if set(column.words) and all(re.fullmatch(r"[0:.,]+", word) for word in column.words):
                return None
            if weight == LIKELY and time.holds != "dates":
                return None
            return weight + 2 * ("cost" in self._kind.roles and weight == SURE)
        return self._repair_end(column, time)

    def _repair_end(self, column: Column, time: Column) -> float | None:
        restored = headed("restored", column.header)
        if time.holds != "dates" or headed("intended", column.header) or headed("clerical", column.header):
            return None
        if not restored and not (headed("finished", column.header) and self.repair_start(column, time)):
            return None
        timed = column.has_clock or column in self._table.clocks
        return (1.8 if restored else 1.5) if timed else 0.8 if restored else None

    def repair_start(self, end: Column, time: Column) -> Column | None:
        """What a repair's end is measured from: the failure's start, or the work's. That may be the time itself."""
        term = "failure_began" if headed("restored", end.header) else "work_began"
        starts = [
            each
            for each in self._columns
            if each.holds == "dates" and each is not end and headed(term, each.header)
            if not headed("intended", each.header) and not headed("installed", each.header)
        ]
        return min(starts, key=lambda each: (abs(end.index - each.index - 0.5), each is not time), default=None)

    def _meanings(self, column: Column) -> list[str | None]:
        return [meaning_of(self._kind.name, column.header, word, column.words) for word in column.words]

    def _tells_failures(self, column: Column) -> float:
        """The share of its words that are known, if they tell failures from the rest."""
        meanings = self._meanings(column)
        failures = sum(meaning in ("failure", "found") for meaning in meanings)
        others = len(meanings) - failures - meanings.count(None) + (EMPTY in column.rows and column.is_flag)
        return 1 - meanings.count(None) / len(meanings) if failures and others else 0.0

    def _status(self, column: Column, dated: bool) -> float | None:
        if self._kind.name == "states":
            return nomination("maintained", column.header) or None if column.words else None
        if not column.words or column.holds not in ("text", "numbers"):
            return None
        weight, told = nomination("status", column.header), set(map(name_key, self._settings.meanings))
        if told and not self._settings.recalled and told <= set(map(name_key, column.rows)):
            return 10 + (weight or 0)
        meanings, clear = self._meanings(column), self._tells_failures(column)
        if weight is None or ("failure" not in meanings and column.share("paperwork") >= 0.5):
            return None
        if column.holds == "numbers" and not column.is_flag and (not column.is_whole or self._count(column, dated)):
            return None
        if nomination("repair_time", column.header) or (weight < LIKELY and self._order(column, dated)):
            return None
        if weight <= REMOTE:
            if clear == 1 and not weight and (column.share("interval") or not column.share("left")):
                return LIKELY + _CLEAR_WORDS - 0.2
            return POSSIBLE if column.share("survivor") else None
        if column.is_flag:
            vague = dated and weight < SURE and headed("state", column.header)
            return POSSIBLE if vague else weight + _CLEAR_FLAG * clear
        return self._named_status(column, weight, clear, 1 - meanings.count(None) / len(meanings))

    def _named_status(self, column: Column, weight: float, clear: float, known: float) -> float | None:
        if weight < SURE and ((not known and column.distinct == 1) or (column.is_prose and clear < 1)):
            return None
        if not known and self._of_the_machine(column):
            return -HUNCH
        if clear == 1:
            return max(weight, 1.5) + _CLEAR_WORDS
        # Codes come close to a clear column that says something else, but not to one that only spells them out.
        spelled = (each for each in self._columns if each.words and self._tells_failures(each) == 1)
        coded = weight >= LIKELY and column.distinct > 1 and not any(map(column.determines, spelled))
        return weight + max(2 * coded + known / 2, _CLEAR_WORDS * clear, known)

    def may_be_order_type(self, column: Column) -> bool:
        """Few words, spread over the machines."""
        if not 2 <= len(column.words) + (EMPTY in column.rows) <= _MOST_TYPES or not column.words or column.is_prose:
            return False
        if column.holds == "text" and {"running", "replaced"} & set(self._meanings(column)) and not column.is_flag:
            return column.share("paperwork") < 0.5
        weight = nomination("status", column.header)
        if weight == REMOTE:
            return headed("cause", column.header) and EMPTY in column.rows
        coded = column.holds == "text" or (column.is_whole and column.distinct <= 6 and column.repeats)
        spoken_for = any(
            nomination(role, column.header) for role in ("unit", "line", "component", "repair_time", "age")
        )
        spread = column.repeats and not self._of_the_machine(column)
        return weight is not None and coded and spread and not spoken_for and column.share("paperwork") < 0.5

    def _cancelled(self, column: Column, _: bool = True) -> float | None:
        if (weight := nomination("cancelled", column.header)) is None:
            return None
        if column.is_flag:
            return weight if headed("yes_is_cancelled", column.header) and column.share("yes") else None
        if column.holds != "text" or not (weight or (column.words and column.share("paperwork") > 0.5)):
            return None
        if not any(says("cancelled", text) or says("not_begun", text) for text in list(column.rows)[:2_000]):
            return None
        return None if column.words and self._tells_failures(column) else weight or POSSIBLE

    def order_statuses(self) -> list[Column]:
        return [each for each in self._columns if self._cancelled(each)]

    def _is_name(self, column: Column) -> bool:
        """Not a status, a measurement, or the unit of a duration."""
        if not (column.holds == "text" or column.is_whole) or (column.is_flag and column.holds == "text"):
            return False
        if column.holds == "text" and column.words and not re.search(r"\d", "".join(column.words)):
            measures = all(map(known_unit, column.words))
            return not measures and column.share("paperwork") <= 0.5 and self._tells_failures(column) < 0.6
        return True

    def _unit(self, column: Column, dated: bool) -> float | None:
        weight = nomination("unit", column.header)
        if weight is None or not self._is_name(column):
            return None
        each_once = column.distinct == len(column.cells) > 1
        if not weight:
            return self._unit_by_values(column, dated)
        if column.distinct == 1:
            return 0.28 * weight
        if column.is_flag:
            return HUNCH if weight == SURE else None
        if dated and each_once and not any(headed("installed", each.header) for each in self._columns):
            return weight / 2 if weight == SURE else None
        if not headed("asset", column.header) and self._any_assets:
            weight = min(weight, LIKELY)
        # Of two columns that name machines, the finer tells more of them apart.
        return weight - 2 * column.missing * weight / SURE + 0.01 * math.log(column.distinct)

    def _unit_by_values(self, column: Column, dated: bool) -> float | None:
        if not column.repeats or column.distinct < 2 or column.is_flag or column.is_prose or column.missing > 0.5:
            return None
        if self._kind.name == "life" and not dated:
            return None
        if any(nomination(role, column.header) for role in _NOT_UNITS):
            return None
        alone = not dated and sum(each.holds == "text" and not self._status(each, dated) for each in self._columns) == 1
        return POSSIBLE if alone and column.holds == "text" else HUNCH + 0.05 * column.share("machine")

    def _line(self, column: Column, dated: bool) -> float | None:
        """Only where names such as “Filler” come back on each line. A tag such as P-101 is one machine anywhere."""
        machine = self.machine
        if not dated or machine is None or machine is column or not nomination("line", column.header):
            return None
        plain = not any(re.search(r"\d", name) for name in machine.rows)
        crossed = column.distinct > 1 and column.repeats and not machine.determines(column)
        return (SURE if plain else -HUNCH) if crossed and self._is_name(column) else None

    def _component(self, column: Column, dated: bool) -> float | None:
        weight = nomination("component", column.header)
        if weight is None or not self._is_name(column) or column.numbers_the_rows:
            return None
        if weight < BEST and (column.is_flag or column.is_prose or (len(column.cells) > 20 and not column.repeats)):
            return None
        if not weight:
            if column in self._nameless and column.share("part") >= 0.3:
                return HUNCH + 0.1
            # A wide export has many columns of a few words, and they cannot all be asked about.
            return -HUNCH if column in self._nameless and len(self._nameless) <= 3 else None
        if weight == POSSIBLE and (column.holds != "text" or self._of_the_machine(column) or column is self.machine):
            return None
        if column.distinct == 1:
            return 0.8 if weight == BEST else HUNCH if weight == SURE or not dated else None
        if dated and weight == LIKELY and self.machine and not self._of_the_machine(column):
            return HUNCH
        return (UNLIKELY if weight == POSSIBLE else weight) * (1 - column.missing)

    def _count(self, column: Column, dated: bool) -> float | None:
        weight = nomination("count", column.header)
        if not weight or column.holds != "numbers":
            return None
        if column.numbers_the_rows:
            return HUNCH if weight == SURE and len(column.cells) < 8 else None
        if column.is_flag and nomination("status", column.header):
            return None
        # Beside dates, a quantity is more often of the parts that were used.
        return weight if weight == SURE or not dated else -HUNCH if column.is_whole else None

    def _reading(self, column: Column, _: bool) -> float | None:
        if column.holds not in ("text", "numbers"):
            return None
        plain = column.numbers_the_rows or any(headed(term, column.header) for term in ("identifier", "aside", "prose"))
        return nomination("reading", column.header) or (None if plain else 0.7 if column.holds == "numbers" else 0.5)

    def _order(self, column: Column, _: bool) -> float | None:
        numbers = (column.holds == "text" or column.is_whole) and column.distinct > min(len(column.cells) / 6, 50)
        return nomination("order", column.header) or None if numbers and not column.is_flag else None

    def _parent(self, column: Column, _: bool) -> float | None:
        return nomination("parent", column.header) or None if column.holds != "dates" and not column.is_flag else None


_BESIDE_TIME: Mapping[str, Callable[[Evidence, Column, Column], float | None]] = {
    "start": Evidence._start,
    "entry": Evidence._entry,
    "found": Evidence._found,
    "end": Evidence._end,
    "repair_time": Evidence._repair_time,
}
_BY_ITSELF: Mapping[str, Callable[[Evidence, Column, bool], float | None]] = {
    "status": Evidence._status,
    "cancelled": Evidence._cancelled,
    "unit": Evidence._unit,
    "line": Evidence._line,
    "component": Evidence._component,
    "count": Evidence._count,
    "reading": Evidence._reading,
    "order": Evidence._order,
    "parent": Evidence._parent,
}
