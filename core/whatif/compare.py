"""What differs between a baseline and the present scenario: inputs, figures and the plan."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import pandas as pd

from ..base.fields import MONEY, Entry, entries, write_periods
from ..base.records import Data
from ..base.results import Result
from ..base.words import heading
from ..modelling.dials import row_name
from ..modelling.model import Figure, Model, S
from ..modelling.verdict import difference
from ..tables.inputs import InputTable, Row
from ..tables.typed import is_spoken, write_typed

ABSENT = "none"


def input_changes(model: Model[S, Any], baseline: S, scenario: S) -> pd.DataFrame:
    before, after = baseline.to_data(), scenario.to_data()
    rows = [
        (_label(entry, after), cell_text(entry, before[name], before), cell_text(entry, after[name], after))
        for name, entry in entries(model.scenario).items()
        if entry.kind != "nested" and before[name] != after[name]
    ]
    rows += [row for table in model.tables for row in _table_changes(table, before, after)]
    return pd.DataFrame(rows, columns=["Input", "Baseline", "Now"])


def _label(entry: Entry, data: Data) -> str:
    if is_spoken(entry, data["time_unit"]):
        return entry.label
    return heading(entry.label, entry.unit, data["time_unit"], data["currency"])


def _table_changes(table: InputTable, before: Data, after: Data) -> Iterator[tuple[str, str, str]]:
    old, new = _named_rows(table, before), _named_rows(table, after)
    columns = {column.name: column for data in (before, after) for column in table.columns(data)}
    for name in old | new:
        if name not in old or name not in new:
            was, now = _row_text(columns, old.get(name), before), _row_text(columns, new.get(name), after)
            yield f"{table.label}: {name}", was, now
            continue
        for key, column in columns.items():
            if old[name].get(key) != new[name].get(key):
                was, now = cell_text(column, old[name].get(key), before), cell_text(column, new[name].get(key), after)
                yield f"{table.label}: {name}, {column.label}", was, now


def _named_rows(table: InputTable, data: Data) -> dict[str, Row]:
    """Rows are matched by name, so that adding or moving one does not look like a change to all."""
    columns = table.columns(data)
    choices = [column for column in columns if column.kind == "choice"]
    named: dict[str, Row] = {}
    seen: Counter[str] = Counter()
    for row in table.rows(data):
        name = ", ".join([row_name(columns, row), *(cell_text(column, row[column.name], data) for column in choices)])
        seen[name] += 1
        named[name if seen[name] == 1 else f"{name} ({seen[name]})"] = row
    return named


def _row_text(columns: dict[str, Entry], row: Row | None, data: Data) -> str:
    if row is None:
        return ABSENT
    shown = [column for key, column in columns.items() if column.kind != "text" and row.get(key) is not None]
    cells = [f"{column.label}: {cell_text(column, row[column.name], data)}" for column in shown]
    return "; ".join(cells) if 0 < len(cells) <= 2 else "in the table"


def cell_text(entry: Entry, value: Any, data: Data) -> str:
    """An input as the user entered it."""
    if entry.kind == "periods":
        return write_periods(value) or ABSENT
    if value is None or value == "":
        return ABSENT
    if entry.kind == "flag":
        return "yes" if value else "no"
    if entry.numeric:
        return write_typed(value, entry.unit, data["time_unit"])
    return entry.choices.get(value, str(value))


def figure_changes(
    model: Model[S, Any], baseline: S, before: Result[Any], scenario: S, after: Result[Any], in_words: bool = False
) -> pd.DataFrame:
    """Figures and costs side by side: numbers for a CSV, or words for the screen."""
    pairs = [(figure, before.figures.get(name), after.figures.get(name)) for name, figure in model.figures.items()]
    for name, label in model.costs.items():
        pairs.append((Figure(f"Cost: {label}", "", MONEY), before.costs.get(name), after.costs.get(name)))
    rows: list[tuple[Any, ...]] = []
    for figure, old, new in pairs:
        if old is None or new is None:
            continue
        if in_words:
            change = difference(figure, new, old, scenario) or ABSENT
            rows.append((figure.label, figure.show(old, baseline), figure.show(new, scenario), change))
        else:
            rows.append(
                (heading(figure.label, figure.unit, scenario.time_unit, scenario.currency), old, new, new - old)
            )
    return pd.DataFrame(rows, columns=["Figure", "Baseline", "Now", "Change"])


def plan_changes(model: Model[S, Any], baseline: S, before: Any, scenario: S, after: Any) -> pd.DataFrame:
    old, new = model.decisions(baseline, before), model.decisions(scenario, after)
    rows = [(item, old.get(item, ABSENT), new.get(item, ABSENT)) for item in {**old, **new}]
    return pd.DataFrame([row for row in rows if row[1] != row[2]], columns=["Decision", "Baseline", "Now"])
