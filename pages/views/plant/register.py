"""The register's two tables. Every cell shows where it comes from, and can be typed over."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import streamlit as st

from core.base.fields import MONEY, TIME, Entry, entries
from core.base.problems import InputError
from core.base.words import heading, number, spoken_time
from core.plant.cells import CELLS, SUMS, Sums, asset_rows, component_rows, with_typed
from core.plant.register import NEVER, Typed
from core.tables.typed import read_typed
from pages.ui.markup import bullets, md
from pages.views.plant.desk import Desk

MARKS = {"measured": "", "estimated": "≈ ", "typed": "✎ ", "unknown": "?"}
_ORDER = (*CELLS[len(SUMS) :], *SUMS)


def show_register(desk: Desk) -> None:
    st.caption(
        "A plain cell is **measured**, ≈ is **estimated** from your plant's rows, ✎ is **typed**, and ? is unknown. "
        "Type over any cell, with times like 14 h or 6 months. Empty a cell to go back to what the export says."
    )
    faults = [f"“{row}”, {why}" for (table, row, _), (_, why) in desk.faults.items() if table]
    with st.container():
        if faults:
            st.error(bullets(faults), title="These cells are not used until you mend them")
    _editor(desk, "components", "Component", component_rows(desk.register), _ORDER)
    _editor(desk, "assets", "Asset", asset_rows(desk.register), SUMS)


def _editor(desk: Desk, table: str, noun: str, rows: Sequence[Sums], names: Sequence[str]) -> None:
    rows = sorted(rows, key=lambda row: row.name.casefold().rstrip("0123456789") + f"{len(row.name):03}{row.name}")
    columns, key = [entries(Typed)[name] for name in names], f"plant-{table}-{desk.serial}"
    frame = pd.DataFrame(
        {
            "name": [row.name for row in rows],
            **{
                entry.name: [desk.faults.get((table, row.name, entry.name), [_text(row, entry)])[0] for row in rows]
                for entry in columns
            },
        }
    )
    config = {"name": st.column_config.TextColumn(noun, disabled=True, pinned=True)}
    for entry in columns:
        title = heading(entry.label, "" if entry.unit == TIME else entry.unit, "day", desk.register.currency)
        config[entry.name] = st.column_config.TextColumn(title, help=md(entry.help))

    st.subheader(f"{noun}s", anchor=False)
    height = 38 + 35 * min(len(rows), 14)
    st.data_editor(frame, key=key, column_config=config, hide_index=True, height=height, alt=f"{noun}s")
    if edits := st.session_state[key]["edited_rows"]:
        for place, cells in edits.items():
            for name, text in cells.items():
                _type(desk, table, rows[int(place)].name, entries(Typed)[name], text or "")
        desk.serial += 1
        st.rerun()


def _text(row: Sums, entry: Entry) -> str:
    value, mark = getattr(row, entry.name), row.marks[entry.name]
    if entry.name == "downtime_cost" and getattr(row, "logged").typed.downtime_cost is None:  # noqa: B009
        return ""
    if mark == "unknown":
        return MARKS[mark]
    if value is None or isinstance(value, str):
        return MARKS[mark] + entry.choices.get(value or "", NEVER)
    if entry.name == "downtime":
        return f"{MARKS[mark]}{number(24 * value)} h"
    return MARKS[mark] + (spoken_time(value, "day", 3) if entry.unit == TIME else number(value))


def _type(desk: Desk, table: str, row: str, entry: Entry, text: str) -> None:
    place = (table, row, entry.name)
    desk.faults.pop(place, None)
    try:
        desk.register = with_typed(
            desk.register, table, {row: {entry.name: _value(entry, text.lstrip("≈✎? ").strip())}}
        )
    except ValueError as error:
        why = error.problems[0].message if isinstance(error, InputError) else str(error)
        desk.faults[place] = (text, f"{entry.label}: {why}")


def _value(entry: Entry, text: str) -> Any:
    if not text:
        return None
    if entry.choices:
        found = [key for key, words in entry.choices.items() if text.casefold() in (key, words.casefold())]
        if not found:
            raise ValueError(f"write {' or '.join(entry.choices.values())}.")
        return found[0]
    if entry.name == "interval" and text.casefold() == NEVER:
        return NEVER
    return read_typed(text, entry.unit or MONEY, "day")
