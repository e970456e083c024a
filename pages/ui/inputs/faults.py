"""Inputs that give no answer yet: what is still to be filled in, and what is wrong."""

from collections.abc import Sequence

import streamlit as st

from core.base.problems import Problem
from core.base.words import listing
from core.modelling.dials import row_name
from core.modelling.model import S
from core.tables.inputs import InputTable
from pages.ui.inputs.reading import show_problems
from pages.ui.inputs.workspace import Workspace
from pages.ui.markup import bullets, md


def is_gap(fault: Problem) -> bool:
    """Whether something is merely not filled in yet."""
    return fault.message.startswith("needs a value")


def faults_in(table: InputTable, faults: Sequence[Problem]) -> tuple[Problem, ...]:
    return tuple(fault for fault in faults if fault.where[:1] == (table.name,) or fault.place.startswith(table.label))


def badge(space: Workspace[S], faults: Sequence[Problem]) -> str:
    """One line of Markdown that names the tables and columns at fault, if there are any."""
    places = []
    for table in space.model.tables:
        if own := faults_in(table, faults):
            names = {fault.where[-1] for fault in own if fault.where}
            columns = [f"“{column.label}”" for column in table.columns(space.draft.data()) if column.name in names]
            places.append(f"{listing(columns, 3)} in {table.label}" if columns else table.label)
    task = "Fill in" if all(map(is_gap, faults)) else "Mend"
    return f":orange-background[:material/edit: {task} {md('; '.join(places))}. Details are below.]" if places else ""


def show_faults(space: Workspace[S], faults: Sequence[Problem]) -> None:
    if gaps := [fault for fault in faults if is_gap(fault)]:
        title = "Fill in what is missing, and the answer appears here"
        st.info(bullets(_wishes(space, gaps)), title=title, icon=":material/edit:")
    if wrong := tuple(fault for fault in faults if not is_gap(fault)):
        show_problems(wrong, "Please mend these inputs. Everything that you entered is kept")


def _wishes(space: Workspace[S], gaps: Sequence[Problem]) -> list[str]:
    """One line for each column, however many of its cells are empty."""
    data, lines = space.draft.data(), []
    rows_by_column: dict[str, list[str]] = {}
    tables = {table.name: (table, table.columns(data), table.rows(data)) for table in space.model.tables}
    for gap in gaps:
        match gap.where:
            case (str(name), int(row), str(cell)) if name in tables and row < len(tables[name][2]):
                table, columns, rows = tables[name]
                if label := next((column.label for column in columns if column.name == cell), ""):
                    named = rows[row].get(columns[0].name) is not None
                    who = row_name(columns, rows[row]) if named else f"row {row + 1}"
                    rows_by_column.setdefault(f"“{label}” in the table “{table.label}”", []).append(who)
                    continue
        lines.append(gap.sentence)
    return [*(f"{column}, for {listing(rows, 6)}." for column, rows in rows_by_column.items()), *lines]
