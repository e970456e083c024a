"""Dials: the inputs that a what-if can turn."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.fields import Entry, entries
from ..base.records import BaseScenario
from ..base.words import heading, number, quantity
from ..tables.inputs import InputTable, Row
from .draft import Draft

FACTOR = "× today's"


@dataclass(frozen=True)
class Dial:
    label: str
    unit: str
    current: float | None
    """None for a limit that is not set."""
    turn: Callable[[Draft[Any], float], None]
    """Puts a value into a draft."""
    whole: bool = False

    def heading(self, scenario: BaseScenario) -> str:
        return heading(self.label, self.unit, scenario.time_unit, scenario.currency)

    def show(self, value: float, scenario: BaseScenario) -> str:
        if self.unit == FACTOR:
            return f"{number(value)} {FACTOR}"
        return quantity(value, self.unit, scenario.time_unit, scenario.currency)


def field_dial(scenario: BaseScenario, name: str) -> Dial:
    entry = entries(type(scenario))[name]

    def turn(draft: Draft[Any], value: float) -> None:
        draft.values[name] = _fitting(entry, value)

    return Dial(entry.label, entry.unit, getattr(scenario, name), turn, entry.kind == "integer")


def cell_dial(scenario: BaseScenario, table: InputTable, row: int, column: str) -> Dial:
    data = scenario.to_data()
    entry, cells = _column(scenario, table, column), table.rows(data)[row]

    def turn(draft: Draft[Any], value: float) -> None:
        draft.tables[table.name][row][column] = _fitting(entry, value)

    label = f"{entry.label} of {row_name(table.columns(data), cells)}"
    return Dial(label, entry.unit, cells[column], turn, entry.kind == "integer")


def column_dial(
    scenario: BaseScenario,
    table: InputTable,
    column: str,
    *,
    rows: Collection[int] | None = None,
    label: str = "",
    inverse: bool = False,
) -> Dial:
    """A factor on a whole column, or on some of its rows. `inverse` divides: a rate doubles when a mean time halves."""
    entry = _column(scenario, table, column)

    def turn(draft: Draft[Any], factor: float) -> None:
        for index, cells in enumerate(draft.tables[table.name]):
            if cells[column] is not None and (rows is None or index in rows):
                cells[column] = _fitting(entry, cells[column] / factor if inverse else cells[column] * factor)

    return Dial(label or entry.label, FACTOR, 1.0, turn)


def numeric_fields(scenario: BaseScenario) -> list[Entry]:
    """The single numbers that matter under the scenario's present choices."""
    return [
        entry
        for entry in entries(type(scenario)).values()
        if entry.numeric and (entry.when is None or getattr(scenario, entry.when[0]) == entry.when[1])
    ]


def numeric_columns(scenario: BaseScenario, tables: tuple[InputTable, ...]) -> list[tuple[InputTable, Entry]]:
    data = scenario.to_data()
    filled = [table for table in tables if table.name != "plan" and table.rows(data)]
    return [(table, column) for table in filled for column in table.columns(data) if column.numeric]


def row_name(columns: tuple[Entry, ...], cells: Row) -> str:
    """What a user calls a row: its words, or else its first cell."""
    words = [str(cells[column.name]) for column in columns if column.kind == "text" and cells[column.name]]
    first = cells[columns[0].name]
    return ", ".join(words) or f"{columns[0].label} {number(first) if isinstance(first, float) else first}"


def _column(scenario: BaseScenario, table: InputTable, name: str) -> Entry:
    return next(column for column in table.columns(scenario.to_data()) if column.name == name)


def _fitting(entry: Entry, value: float) -> float:
    # Twelve figures keep 0.1 × 3 at 0.3, so that a point equals the scenario that a user would type.
    return round(value) if entry.kind == "integer" else float(f"{value:.12g}")


def spaced(dial: Dial, low: float, high: float, count: int) -> list[float]:
    """Evenly spaced values that the dial can take."""
    values = np.linspace(low, high, count).tolist()
    return sorted({float(round(value)) if dial.whole else float(f"{value:.10g}") for value in values})
