"""The tables that a user fills in. The editor, template, upload, paste box and export all work from these."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..base.fields import Entry, entries
from ..base.records import BaseScenario, Data

Row = dict[str, Any]
"""Cells by column name. An empty cell is None; a "periods" cell is text, and a "date" cell ISO text."""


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
        records = [filled(row, columns) for row in rows]
        return {**data, name: None if entry.nullable and not records else records}

    most = int(entry.limits.get("max_length", InputTable.most_rows))
    return InputTable(name, entry.label, entry.help, lambda _: columns, rows, write, most)
