"""The table editors, each with its template, upload and paste box."""

import math
from collections.abc import Sequence
from typing import Any

import pandas as pd
import streamlit as st

from core.base.fields import Entry
from core.base.problems import InputError, Problem
from core.base.records import Data
from core.base.units import plural
from core.base.words import count, listing
from core.modelling.draft import Draft
from core.modelling.model import S
from core.tables.inputs import InputTable, Row
from core.tables.typed import is_spoken, is_typed
from core.tables.writing import input_frame
from pages.ui.downloads import csv_button
from pages.ui.inputs.faults import badge, faults_in
from pages.ui.inputs.reading import offer_box, offered, read_or_ask, show_problems, withdraw
from pages.ui.inputs.tab_bar import tab_bar
from pages.ui.inputs.typed import from_text, title_and_help, to_text
from pages.ui.inputs.workspace import Grid, Workspace
from pages.ui.markup import bullets, md


def take_edits(space: Workspace[S]) -> None:
    """Put what was typed into the grids into the draft, whether or not they are drawn again."""
    for name, grid in list(space.grids.items()):
        if (edits := st.session_state.get(grid.key)) is None:
            del space.grids[name]
            continue
        changed, deleted = edits["edited_rows"], set(edits["deleted_rows"])
        empty = dict.fromkeys(column.name for column in grid.columns)
        # Only a cell that was edited is read from the grid, which shows the others rounded.
        space.draft.tables[name] = [
            *(row | _cells(grid, changed.get(at, {})) for at, row in enumerate(grid.rows) if at not in deleted),
            *(empty | _cells(grid, cells) for cells in edits["added_rows"]),
        ]


def table_editors(space: Workspace[S], faults: Sequence[Problem]) -> None:
    """Folded away, and drawn only when open. A table opens by itself when it comes to hold a fault."""
    tables = {table.label: table for table in space.model.tables}
    key, tab_key = space.key("data"), space.key("table")
    faulty = [label for label, table in tables.items() if faults_in(table, faults)]
    if faulty and (faulty != space.faulty_tables or key not in st.session_state) and not st.session_state.get(key):
        st.session_state[key], st.session_state[tab_key] = True, faulty[0]
    space.faulty_tables = faulty
    title = f"Your data: {listing([label.lower() for label in tables], 6)}"
    box = st.expander(title, icon=":material/table:", key=key, on_change="rerun")
    if not box.open:
        return
    with box:
        opened, places = tab_bar(tab_key, list(tables))
        with places[opened]:
            _table(space, tables[opened], badge(space, faults))


def _table(space: Workspace[S], table: InputTable, alert: str) -> None:
    """An `alert` takes the place of the help, so that the grid does not move under the user's hand."""
    key = space.key(table.name)
    st.markdown(alert or f":small[:gray[{md(table.help)}]]")
    with st.container():
        _take_offer(space, table, key)
        if notes := space.notes.get(table.name):
            st.success(bullets(notes))
    data = space.draft.data()
    columns, labels = table.columns(data), (data.get("time_unit") or "", data.get("currency") or "")
    _editor(space, table, columns, data)
    rows = space.draft.tables[table.name]
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.popover("Upload or paste", icon=":material/upload:", key=f"{key}-offer"):
            st.caption("A whole table replaces this one. Paste here, not into the grid, which may read 1,5 as 15.")
            offer_box(key)
        csv_button("Template", f"{key}-template", lambda: input_frame(columns, [], *labels))
        csv_button("Export", f"{key}-table", lambda: input_frame(columns, rows, *labels))
        st.button("Clear", f"{key}-clear", icon=":material/delete:", on_click=space.set_rows, args=(table.name, []))
        if any(is_spoken(column, labels[0]) for column in columns):
            st.caption(md(f"Give times a unit, like 14 h. A bare number is in {plural(labels[0])}."), width="content")


def _take_offer(space: Workspace[S], table: InputTable, key: str) -> None:
    """A refused file leaves the table as it was."""
    if (source := offered(key)) is None:
        return
    reading = read_or_ask(key, source, lambda options: space.draft.read(table, source.content, options))
    if reading is not None:
        trial = space.draft.taking(table, reading)
        faults = _faults(trial, table)
        if faults:
            show_problems(faults, f"Nothing was taken from {source.name}")
        if not faults or st.button("Take it anyway, and mend it here", f"{key}-anyway"):
            start = f"Read {count(len(reading.rows), 'row')} from"
            others = (note for note in reading.notes if not note.startswith(f"{start} text"))
            space.draft, space.notes = trial, {table.name: (f"{start} {source.name}.", *others)}
            space.grids.clear()
            withdraw(key)
            st.rerun()
    st.button("Keep the present table", f"{key}-keep", on_click=withdraw, args=(key,))


def _faults(trial: Draft[S], table: InputTable) -> tuple[Problem, ...]:
    try:
        faults = trial.scenario()[1]
    except InputError as error:
        faults = error.problems
    return faults_in(table, faults)


def _editor(space: Workspace[S], table: InputTable, columns: tuple[Entry, ...], data: Data) -> None:
    """Columns get no limits and no whole-number type: the grid would clamp and round without a word."""
    rows, time_unit = space.draft.tables[table.name], data.get("time_unit") or ""
    shown = [
        column
        for column in columns
        if column.applies(data) or any(row.get(column.name) not in (None, column.default) for row in rows)
    ]
    shape, grid = repr((shown, time_unit, data.get("currency"))), space.grids.get(table.name)
    if grid is None or grid.shape != shape:
        frame = pd.DataFrame({column.name: _series(column, rows, time_unit) for column in shown})
        grid = Grid(space.fresh_key(f"{table.name}-grid"), shape, frame, columns, rows, time_unit)
        space.grids[table.name] = grid
    st.data_editor(
        grid.frame,
        key=grid.key,
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        column_config={column.name: _column(column, data, index == 0) for index, column in enumerate(shown)},
        alt=table.label,
    )


def _series(column: Entry, rows: list[Row], time_unit: str) -> "pd.Series[Any]":
    cells = [row.get(column.name) for row in rows]
    if is_typed(column):
        return pd.Series([to_text(column, cell, time_unit) for cell in cells], dtype="string")
    return pd.Series(cells, dtype="float64" if column.numeric else "boolean" if column.kind == "flag" else "string")


def _column(column: Entry, data: Data, first: bool) -> Any:
    title, words = title_and_help(column, data, column.unit)
    help = md(words) or None
    if is_typed(column):
        return st.column_config.TextColumn(title, help=help, alignment="right")
    if column.numeric:
        return st.column_config.NumberColumn(title, help=help, format="%g")
    if column.kind == "choice":
        choices = column.choices
        return st.column_config.SelectboxColumn(
            title, help=help, options=list(choices), format_func=lambda key: choices[str(key)]
        )
    if column.kind == "flag":
        return st.column_config.CheckboxColumn(title, help=help)
    return st.column_config.TextColumn(title, help=help, pinned=first)


def _cells(grid: Grid, given: Row) -> Row:
    edited = [column for column in grid.columns if column.name in given]
    return {column.name: _cell(column, given[column.name], grid.time_unit) for column in edited}


def _cell(column: Entry, value: Any, time_unit: str) -> Any:
    if is_typed(column) and isinstance(value, str):
        return from_text(column, value, time_unit)
    if value is None or value is pd.NA or value == "" or (isinstance(value, float) and math.isnan(value)):
        return None
    if column.numeric and isinstance(value, int | float):
        return int(value) if column.kind == "integer" and float(value).is_integer() else float(value)
    return value
