"""The table editors, each with its template, upload and paste box."""

import math
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from core.base.fields import Entry
from core.base.problems import InputError, Problem
from core.base.words import count, heading
from core.modelling.model import S
from core.tables.inputs import InputTable, Row
from core.tables.writing import input_frame
from pages.ui.downloads import csv_button
from pages.ui.inputs.reading import offer_box, offered, read_or_ask, show_problems, withdraw
from pages.ui.inputs.workspace import Grid, Workspace
from pages.ui.markup import bullets, md


def table_editors(space: Workspace[S]) -> None:
    tables = space.model.tables
    with st.expander(f"Your data: {tables[0].label.lower()} and more", icon=":material/table:", key=space.key("data")):
        for table, tab in zip(tables, st.tabs([table.label for table in tables], key=space.key("tabs")), strict=True):
            with tab:
                _table(space, table)


def _table(space: Workspace[S], table: InputTable) -> None:
    key = space.key(table.name)
    st.caption(md(table.help))
    with st.container():
        _take_offer(space, table, key)
        if notes := space.notes.get(table.name):
            st.success(bullets(notes))
    data = space.draft.data()
    columns, labels = table.columns(data), (data.get("time_unit") or "", data.get("currency") or "")
    _editor(space, table, columns, labels)
    rows = space.draft.tables[table.name]
    with st.container(horizontal=True):
        with st.popover("Upload or paste", icon=":material/upload:", key=f"{key}-offer"):
            st.caption("This replaces the table. Paste here, not into the grid, which would read 1,5 as 15.")
            offer_box(key)
        csv_button("Template", f"{key}-template", lambda: input_frame(columns, [], *labels))
        csv_button("Export", f"{key}-table", lambda: input_frame(columns, rows, *labels))
        st.button("Clear", f"{key}-clear", icon=":material/delete:", on_click=space.set_rows, args=(table.name, []))


def _take_offer(space: Workspace[S], table: InputTable, key: str) -> None:
    """A refused file leaves the table as it was."""
    if (source := offered(key)) is None:
        return
    reading = read_or_ask(key, source, lambda options: space.draft.read(table, source.content, options))
    if reading is not None:
        faults = _faults(space, table, reading.rows)
        if faults:
            show_problems(faults, f"Nothing was taken from {source.name}")
        if not faults or st.button("Take it anyway, and mend it here", f"{key}-anyway"):
            summary = f"Read {count(len(reading.rows), 'row')} from {source.name}."
            space.set_rows(table.name, reading.rows, (summary, *reading.notes))
            withdraw(key)
            st.rerun()
    st.button("Keep the present table", f"{key}-keep", on_click=withdraw, args=(key,))


def _faults(space: Workspace[S], table: InputTable, rows: list[Row]) -> tuple[Problem, ...]:
    trial = replace(space.draft, tables={**space.draft.tables, table.name: rows})
    try:
        faults = trial.scenario()[1]
    except InputError as error:
        faults = error.problems
    return tuple(fault for fault in faults if fault.where[:1] == (table.name,) or fault.place.startswith(table.label))


def _editor(space: Workspace[S], table: InputTable, columns: tuple[Entry, ...], labels: tuple[str, str]) -> None:
    """Columns get no limits and no whole-number type: the grid would clamp and round without a word."""
    shape, grid = repr((columns, labels)), space.grids.get(table.name)
    if grid is None or grid.shape != shape or grid.key not in st.session_state:
        frame = _frame(columns, space.draft.tables[table.name])
        grid = space.grids[table.name] = Grid(space.fresh_key(f"{table.name}-grid"), shape, frame)
    edited = st.data_editor(
        grid.frame,
        key=grid.key,
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        column_config={column.name: _column(column, labels, index == 0) for index, column in enumerate(columns)},
        alt=table.label,
    )
    cells = [[_cell(column, value) for value in edited[column.name].tolist()] for column in columns]
    names = [column.name for column in columns]
    space.draft.tables[table.name] = [dict(zip(names, row, strict=True)) for row in zip(*cells, strict=True)]


def _frame(columns: tuple[Entry, ...], rows: list[Row]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            column.name: pd.Series(
                [row.get(column.name) for row in rows],
                dtype="float64" if column.numeric else "boolean" if column.kind == "flag" else "string",
            )
            for column in columns
        }
    )


def _column(column: Entry, labels: tuple[str, str], first: bool) -> Any:
    title, help = heading(column.label, column.unit, *labels), md(column.help) or None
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


def _cell(column: Entry, value: Any) -> Any:
    if value is None or value is pd.NA or value == "" or (isinstance(value, float) and math.isnan(value)):
        return None
    return int(value) if column.kind == "integer" and float(value).is_integer() else value
