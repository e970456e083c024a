"""The sidebar: the example picker, and a widget for each single input, made from its declaration."""

import datetime
import math
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from core.base.fields import FRACTION, Entry, entries, write_periods
from core.base.records import BaseScenario, Data
from core.modelling.model import S
from core.tables.typed import is_typed
from pages.ui.inputs.typed import from_text, title_and_help, to_text
from pages.ui.inputs.workspace import Workspace
from pages.ui.markup import md

Store = Callable[[str, Any], None]


def sidebar(space: Workspace[S], scenario: S | None, calculator: bool) -> None:
    """With `calculator`, a main table of one row is shown as single inputs too."""
    values = space.draft.values
    # What every model has, such as the currency, comes after what is the model's own.
    declared = sorted(entries(space.model.scenario).values(), key=lambda entry: entry.name in entries(BaseScenario))
    inputs: list[tuple[Entry, str, Any, Store]] = [
        (entry, space.key(entry.name), values.get(entry.name), space.set_value) for entry in declared
    ]
    table = space.model.tables[0]
    if calculator and len(rows := space.draft.tables[table.name]) == 1:
        store = partial(_set_cell, space)
        cells = [(cell, space.key(f"row-{cell.name}"), rows[0].get(cell.name), store) for cell in table.columns(values)]
        inputs = [*cells, *inputs]
    with st.sidebar:
        _example_picker(space, scenario)
        usual, rare = st.container(), st.expander("More settings")
        for entry, key, value, keep in inputs:
            if _matters(entry, value, values):
                with rare if entry.rare else usual:
                    _widget(entry, key, value, keep, values)


def _matters(entry: Entry, value: Any, values: Data) -> bool:
    """An input that does not apply is hidden, unless it holds something."""
    return entry.kind != "nested" and (entry.applies(values) or value not in (entry.default, None))


def _set_cell(space: Workspace[S], column: str, value: Any) -> None:
    table = space.model.tables[0].name
    space.set_rows(table, [{**space.draft.tables[table][0], column: value}])


def _example_picker(space: Workspace[S], scenario: S | None) -> None:
    examples, key = space.model.examples, space.key("example")

    def load() -> None:
        if st.session_state[key] is not None:
            space.load(examples[st.session_state[key]])

    _show(key, next((title for title, example in examples.items() if example == scenario), None))
    help = "An example replaces all inputs on this page. Your browser's Back button undoes that."
    st.selectbox("Example", list(examples), None, key=key, on_change=load, placeholder="Your own inputs", help=help)


def _show(key: str, value: Any) -> None:
    # Setting a widget that is already right would overwrite what the user is typing into it.
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value


def _widget(entry: Entry, key: str, value: Any, store: Store, values: Data) -> None:
    """Widgets get no limits: they would clamp without a word, where the scenario says what is wrong."""
    label, help = title_and_help(entry, values, "%" if entry.unit == FRACTION else entry.unit)
    time_unit = values.get("time_unit") or ""
    _show(key, to_text(entry, value, time_unit) or "" if is_typed(entry) else _to_widget(entry, value))

    def keep() -> None:
        given = st.session_state[key]
        store(entry.name, from_text(entry, given, time_unit) if is_typed(entry) else _from_widget(entry, given))

    common: dict[str, Any] = {"key": key, "help": md(help), "on_change": keep}
    label, placeholder = md(label), "None" if entry.nullable else "Needs a value"
    if is_typed(entry):
        st.text_input(label, placeholder=placeholder, autocomplete="off", **common)
    elif entry.numeric:
        step = 1.0 if entry.kind == "integer" else _step(st.session_state[key])
        st.number_input(label, value=None, step=step, format="%g", placeholder=placeholder, **common)
    elif entry.kind == "choice":
        st.radio(label, list(entry.choices), format_func=lambda choice: entry.choices[choice], **common)
    elif entry.kind == "flag":
        st.checkbox(label, **common)
    elif entry.kind == "date":
        st.date_input(label, None, datetime.date.min, datetime.date.max, format="YYYY-MM-DD", **common)
    else:
        st.text_input(label, placeholder="Such as 3, 7-9" if entry.kind == "periods" else None, **common)


def _step(value: float | None) -> float:
    """About a tenth of the value, so that the + and − buttons try a what-if."""
    return 10.0 ** max(math.floor(math.log10(abs(value))) - 1, -12) if value else 1.0


def _to_widget(entry: Entry, value: Any) -> Any:
    if entry.kind == "periods":
        return write_periods(value)
    if entry.kind == "text":
        return value or ""
    if value is None:
        return None
    if entry.kind == "date":
        return datetime.date.fromisoformat(value)
    if entry.unit == FRACTION:
        return float(f"{100 * value:.14g}")
    return float(value) if entry.numeric else value


def _from_widget(entry: Entry, value: Any) -> Any:
    if value is None or (value == "" and entry.nullable):
        return None
    if entry.kind == "date":
        return value.isoformat()
    return float(f"{value / 100:.14g}") if entry.unit == FRACTION else value
