"""Which column plays which part, guessed from headers and values."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

from ...base.problems import InputError
from ...base.units import known_unit
from ...base.words import listing
from ...tables.cells import UNIX_TIME, is_blank
from ...tables.dates import parse_moment
from ...tables.grid import Cell, Grid, cell_text
from ...tables.headers import squash
from ...tables.numerals import parse_numeral
from .. import vocabulary as v
from ..kinds import KINDS
from ..vocabulary import says
from .events import MOST_WORDS, meaning_of
from .spellings import hours_of, is_no_date

_SAMPLE = 100
_LASTING = "|".join(v.REPAIR_TIMES)
Holds = Literal["dates", "durations", "numbers", "text", "nothing"]


@dataclass(frozen=True)
class _Column:
    index: int
    header: str
    holds: Holds
    words: tuple[str, ...]
    """Its different values, if they are few."""


def holds(grid: Grid, column: int) -> Holds:
    """What most of a column's cells are. The reader names those that are not."""
    sample = _sample(grid, column)
    if not sample:
        return "text" if any(cell and not is_no_date(cell) for cell in grid.columns[column]) else "nothing"
    spelled = says(_LASTING, grid.headers[column]) and sum(hours_of(cell) is not None for cell in sample)
    if spelled and 2 * (spelled + sum(map(_is_number, sample))) > len(sample):
        return "durations"
    if 2 * sum(isinstance(cell, date) or bool(parse_moment(cell_text(cell))) for cell in sample) > len(sample):
        digits = all(cell_text(cell).isdecimal() for cell in sample)
        return "numbers" if digits and not _names_a_date(grid.headers[column]) else "dates"
    if 2 * sum(map(_is_number, sample)) <= len(sample):
        return "text"
    return "dates" if holds_day_numbers(grid, column) else "numbers"


def holds_day_numbers(grid: Grid, column: int) -> bool:
    """A spreadsheet's dates that have lost their format, such as 45292, or a database's seconds since 1970."""
    texts = map(cell_text, _sample(grid, column))
    pattern = rf"[2-7]\d{{4}}([.,]\d+)?|{UNIX_TIME}"
    return _names_a_date(grid.headers[column]) and all(re.fullmatch(pattern, text) for text in texts)


def _sample(grid: Grid, column: int) -> list[Cell]:
    """Filled cells from all over a column. Only a sparse one is searched in full."""
    cells = grid.columns[column]
    spread = _filled(cells[:: len(cells) // _SAMPLE + 1])
    if 2 * len(spread) >= _SAMPLE:
        return spread
    kept = set(_filled(set(cells)))
    cells = [cell for cell in cells if cell in kept]
    return cells[:: len(cells) // _SAMPLE + 1]


def _filled(cells: Iterable[Cell]) -> list[Cell]:
    return [cell for cell in cells if not is_blank(cell) and not is_no_date(cell)]


def _names_a_date(header: str) -> bool:
    return says(f"{v.DATE}|{v.START}|{v.EVENT_DATES[1]}|created", header) and not says(v.NOT_DATE, header)


def _is_number(cell: Cell) -> bool:
    return parse_numeral(cell_text(cell)) is not None


def choose_columns(kind: str, grid: Grid, told: Mapping[str, str | None]) -> dict[str, int]:
    """The column of each role that has one: as told, and else as guessed."""
    roles = KINDS[kind].roles
    if strays := told.keys() - roles.keys():
        raise InputError(f"A {kind} fit takes no “{min(strays)}” column. It takes {listing(roles)}.")
    guess = _Guess(kind, grid, {role: _find(grid, header) for role, header in told.items() if header}, set(told))
    guess.times()
    guess.status()
    guess.names()
    guess.rest()
    return {role: guess.chosen[role] for role in roles if role in guess.chosen}


def _find(grid: Grid, header: str) -> int:
    for key in (str, squash):
        if key(header) in (keys := [key(each) for each in grid.headers]):
            return keys.index(key(header))
    raise InputError(f"There is no column “{header}”. The columns are {listing(f'“{h}”' for h in grid.headers)}.")


class _Guess:
    def __init__(self, kind: str, grid: Grid, chosen: dict[str, int], settled: set[str]) -> None:
        self.kind, self.chosen, self._settled = kind, chosen, settled
        self._columns = []
        for index, header in enumerate(grid.headers):
            distinct = set(grid.columns[index])
            words = tuple(sorted(map(cell_text, distinct))) if len(distinct) <= MOST_WORDS else ()
            self._columns.append(_Column(index, header, holds(grid, index), words))
        self._cells = grid.columns

    def times(self) -> None:
        self._take("start", [v.START], "dates", lambda column: not says(v.RESTORED, column.header))
        self._take("end", [v.END], "dates numbers")
        self._take("repair_time", v.REPAIR_TIMES[:2], "numbers durations", _no(v.PLANNED))
        not_age = [v.NOT_TIME]
        if self._free("dates"):
            # In a list of orders, a bare "Age" is how long the order has been open.
            not_age += [v.NOT_AGE_THEN, *([v.ORDER_AGE] if self._free("text numbers", _has(v.ORDER)) else [])]
        self._take("time", [v.AGE], "numbers", _no("|".join(not_age)))
        if self.kind in ("life", "hazard"):
            self._take("time", [v.RUNNING_TIME], "numbers")
        if self.kind == "life" and len(self._free("dates")) == 2 and self._free("dates", _has(r"end\w*|stop\w*|to")):
            self._take("start", [v.BEGAN], "dates")
        for late in ((v.FINISHED, v.RESTORED, v.EDITED), (v.EDITED,), ()):
            self._take("time", v.EVENT_DATES, "dates", _no("|".join((v.PLANNED, v.START, *late))))
        self._take("time", [v.RUNNING_TIME, v.ANY_TIME], "numbers", _no(v.NOT_TIME))
        if self._dated():
            self._take("repair_time", v.REPAIR_TIMES, "numbers durations", _no(f"{v.PLANNED}|est\\w*"))
            self._take("repair_time", [v.RESTORED], "dates")
            if says(v.WORK_BEGAN, self._columns[self.chosen["time"]].header):
                self._take("repair_time", [v.WORK_ENDED], "dates", _no(v.PLANNED))
        elif "start" not in self._settled:
            self.chosen.pop("start", None)

    def status(self) -> None:
        if self.kind == "states":
            self._take("status", [v.MAINTAINED], "text numbers", lambda column: bool(column.words))
            self._take("reading", v.READINGS, "text numbers")
            return
        self._take("cancelled", ["status|state|وضعیت"], "text", self._marks_cancelled)
        self._take("status", v.STATUSES, "text numbers", self._tells_failures)
        self._take("status", [".*"], "text numbers", lambda column: self._tells_failures(column, wholly=True))
        # These will be asked about: without them, every row would count as a failure.
        self._take("status", v.STATUSES[:2], "text numbers", self._may_be_status)
        self._take("status", [".*"], "text", _names_survivors)
        if not self._dated():
            self._take("status", [".*"], "text numbers", _is_yes_and_no)

    def names(self) -> None:
        self._take("component", v.COMPONENTS[:2], "text numbers", _is_name)
        self._take("unit", v.UNITS, "text numbers", _is_name)
        self._take("component", v.COMPONENTS[2:], "text", _is_name)
        assets = self._free("text numbers", lambda column: _is_name(column) and says(v.ASSET, column.header))
        where = v.ASSET if assets or "unit" in self.chosen else v.PLACE
        if self._dated() and self.kind in ("life", "repairs"):
            described = rf"^(?=.*\b({v.IN_WORDS})\b).*({where})"
            self._take("component", [described, where], "text", self._differ_in_kind)
            self._take("component", [where], "numbers", self._differ_in_kind)
        self._take("unit", [where], "text numbers", lambda column: _is_name(column) and _no(v.IN_WORDS)(column))
        if "component" not in self.chosen or not says(v.ASSET, self._columns[self.chosen["component"]].header):
            self._take("unit", [where], "text numbers", _is_name)
            self._take("unit", ["^id$"], "text numbers", self._may_number_units)

    def rest(self) -> None:
        if not self._dated():
            self._take("count", [rf"^({v.COUNT})$", "count|qty|quantity"], "numbers")
        self._take("reading", v.READINGS, "text numbers")
        for role, kinds in (("time", "numbers"), ("reading", "numbers"), ("reading", "text")):
            if len(self._free(kinds)) == 1:
                self._take(role, [".*"], kinds, _may_be_measured)
        if self.kind != "life" and not self._dated() and len(self._free("text")) == 1:
            self._take("unit", [".*"], "text", _no(r"comment\w*|notes?|remarks?|descr\w*|cause|mode|text"))

    def _open(self, role: str) -> bool:
        return role in KINDS[self.kind].roles and role not in self.chosen and role not in self._settled

    def _dated(self) -> bool:
        return "time" in self.chosen and self._columns[self.chosen["time"]].holds == "dates"

    def _free(self, kinds: str, test: Callable[[_Column], bool] = lambda _: True) -> list[_Column]:
        taken = self.chosen.values()
        return [each for each in self._columns if each.index not in taken and each.holds in kinds and test(each)]

    def _take(
        self, role: str, patterns: Sequence[str], kinds: str, test: Callable[[_Column], bool] = lambda _: True
    ) -> None:
        for pattern in patterns:
            if self._open(role) and (found := [each for each in self._free(kinds, test) if _has(pattern)(each)]):
                self.chosen[role] = found[0].index

    def _tells_failures(self, column: _Column, wholly: bool = False) -> bool:
        meanings = [meaning_of(self.kind, column.header, word, column.words) for word in column.words if word]
        if wholly:
            return "failure" in meanings and None not in meanings and len(column.words) > 1
        return "failure" in meanings and 2 * meanings.count(None) <= len(meanings)

    def _marks_cancelled(self, column: _Column) -> bool:
        return any(says(v.CANCELLED, word) for word in column.words) and not self._tells_failures(column)

    @staticmethod
    def _may_be_status(column: _Column) -> bool:
        about_things = says(f"{v.ASSET}|{v.COMPONENTS[1]}|{v.COMPONENTS[2]}|{v.UNITS[0]}", column.header)
        paperwork = any(says(v.PAPERWORK, word) for word in column.words)
        return bool(column.words) and not about_things and not paperwork

    def _differ_in_kind(self, column: _Column) -> bool:
        """Pump 1 and Pump 2 are units of one component, while Pump and Fan are two components.

        The long numbers of an asset register give no reason to think that two machines are alike.
        """
        names = {cell_text(cell).casefold() for cell in set(self._cells[column.index]) - {None}}
        kinds = {name if re.fullmatch(r"\d{4,}", name) else re.sub(r"\d+|\b\w\b|[\W_]", "", name) for name in names}
        return _is_name(column) and len(kinds) > 1

    def _may_number_units(self, column: _Column) -> bool:
        """In a dated log, an ID that never repeats numbers the orders."""
        cells = self._cells[column.index]
        return not self._dated() or "start" in self.chosen or len(set(cells)) < len(cells)


def _has(pattern: str) -> Callable[[_Column], bool]:
    return lambda column: says(pattern, column.header)


def _no(pattern: str) -> Callable[[_Column], bool]:
    return lambda column: not says(pattern, column.header)


def _is_name(column: _Column) -> bool:
    """A column headed "Unit" can also hold the unit of a duration."""
    measures = any(column.words) and all(known_unit(word) for word in column.words if word)
    return not measures and not says(v.NOT_NAME, column.header)


def _may_be_measured(column: _Column) -> bool:
    return parse_numeral(column.header) is None and not says(f"{v.NOT_TIME}|{v.ORDER}|name", column.header)


def _names_survivors(column: _Column) -> bool:
    return any(says(v.SURVIVOR, word) for word in column.words)


def _is_yes_and_no(column: _Column) -> bool:
    flags = len(column.words) == 2 and all(says(f"{v.YES}|{v.NO}", word) for word in column.words)
    return flags and not says("|".join((*v.READINGS, *v.UNITS, v.COUNT)), column.header)
