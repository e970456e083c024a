"""The tables that a user fills in. The editor, template, upload, paste box and export all work from these."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ..base.fields import Entry, entries
from ..base.records import BaseScenario, Data
from .grid import Grid
from .options import ReadOptions

Row = dict[str, Any]
"""Cells by column name. An empty cell is None; a "periods" cell is text, and a "date" cell ISO text."""


@dataclass(frozen=True)
class Reading:
    rows: list[Row]
    notes: tuple[str, ...]
    """What was read, and everything that was converted, assumed or left out."""
    values: Data = field(default_factory=dict)
    """Single inputs that the file settles as well."""
    tables: dict[str, list[Row]] = field(default_factory=dict)
    """Other tables that it fills."""


@dataclass(frozen=True)
class InputTable:
    """A flat view of part of a scenario.

    The functions get what the user has typed so far, so they must bear missing and invalid values.
    `write` returns new data, and may raise an InputError whose problems have their `place` set.
    """

    name: str
    """The scenario field that it fills, where there is one. Today's plan is "plan"."""
    label: str
    help: str
    columns: Callable[[Data], tuple[Entry, ...]]
    rows: Callable[[Data], list[Row]]
    write: Callable[[Data, list[Row]], Data]
    most_rows: int = 5_000
    headers: tuple[str, ...] = ()
    """Beside those of its columns, the headers that `read` knows."""
    read: Callable[[Grid, ReadOptions, Data], Reading] | None = None
    """For a table that takes more from a file than its own columns."""


def filled(row: Row, columns: tuple[Entry, ...]) -> Row:
    """A row as a record takes it: an empty cell means null where that is allowed, and else the default."""
    return {
        column.name: row.get(column.name) for column in columns if row.get(column.name) is not None or column.nullable
    }


def flat_columns(entry: Entry) -> tuple[Entry, ...]:
    """The columns of a field that holds rows, without any nested lists."""
    assert entry.record is not None
    return tuple(column for column in entries(entry.record).values() if column.kind != "nested")


def field_table(scenario: type[BaseScenario], name: str) -> InputTable:
    """The table of a scenario field that is a tuple of records."""
    entry = entries(scenario)[name]
    columns = flat_columns(entry)

    def rows(data: Data) -> list[Row]:
        return [{column.name: row.get(column.name) for column in columns} for row in data.get(name) or ()]

    def write(data: Data, rows: list[Row]) -> Data:
        # A cell that another page left empty on purpose is asked for until it is filled in.
        asked = {(row.get("name"), key) for row in data.get(name) or () for key, cell in row.items() if cell is None}
        records = [{key: None for key in row if (row.get("name"), key) in asked} | filled(row, columns) for row in rows]
        return {**data, name: None if entry.nullable and not records else records}

    most = int(entry.limits.get("max_length", InputTable.most_rows))
    return InputTable(name, entry.label, entry.help, lambda _: columns, rows, write, most)
