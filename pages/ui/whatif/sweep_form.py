"""The controls of a sweep: which inputs, over what range, and which figure to plot."""

from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from core.base.fields import FRACTION, Entry, entries
from core.base.records import Effort
from core.base.results import Result
from core.base.words import round_up
from core.modelling.dials import (
    Dial,
    cell_dial,
    column_dial,
    field_dial,
    numeric_columns,
    numeric_fields,
    row_name,
    spaced,
)
from core.modelling.model import S
from core.modelling.verdict import shown_figures
from core.tables.inputs import InputTable
from core.tables.typed import is_spoken, is_typed, read_typed, write_typed
from pages.ui.charts import dial_axis
from pages.ui.inputs.workspace import Workspace
from pages.ui.markup import md

WHOLE_COLUMN = -1
KEPT: dict[str, Any] = {"persist_state": "page"}
"""The form outlives a visit to another tab."""


@dataclass(frozen=True)
class SweepForm:
    dials: list[Dial]
    values: list[list[float]]
    figure: str
    effort: Effort

    @property
    def wish(self) -> str:
        """What is to be solved. The figure is no part of it, so another can be plotted at once."""
        return repr(([dial.label for dial in self.dials], self.values, self.effort))


def sweep_form(space: Workspace[S], scenario: S, result: Result[Any]) -> SweepForm | None:
    """None, with the reason on the page, while the controls describe no sweep."""
    st.caption("Solve again over a range of one input, or of two for a heatmap.")
    both = st.session_state.get(space.key("sweep-second")) is not None
    picked = [_dial_and_range(space, scenario, result, second, 7 if both else 21) for second in (False, True)]
    axes = [axis for axis in picked if axis is not None]
    figures = shown_figures(space.model, result)
    efforts = entries(type(scenario))["effort"]
    left, right = st.columns(2)
    figure = left.selectbox(
        "Figure to plot",
        list(figures),
        list(figures).index(space.model.objective(scenario)),
        format_func=lambda name: figures[name].label,
        key=space.key("sweep-figure"),
        **KEPT,
    )
    levels: list[Effort] = ["quick", "standard", "thorough"]
    effort = right.selectbox(efforts.label, levels, format_func=str.capitalize, key=space.key("sweep-effort"), **KEPT)
    if any(not values for _, values in axes):
        return None
    if any(len(values) < 2 for _, values in axes):
        st.warning("Give a range with two different ends.")
    elif len(axes) == 2 and axes[0][0].label == axes[1][0].label:
        st.warning("Pick two different inputs.")
    else:
        return SweepForm([dial for dial, _ in axes], [values for _, values in axes], figure, effort)
    return None


def _dial_and_range(
    space: Workspace[S], scenario: S, result: Result[Any], second: bool, points: int
) -> tuple[Dial, list[float]] | None:
    """None if no input is picked. There are no values if an end cannot be read."""
    key = space.key("sweep-second" if second else "sweep-first")
    inputs: dict[str, tuple[InputTable | None, Entry]] = {
        entry.label: (None, entry) for entry in numeric_fields(scenario)
    }
    for owner, column in numeric_columns(scenario, space.model.tables):
        inputs[f"{owner.label}: {column.label}"] = owner, column
    left, right = st.columns(2)
    title = "Second input" if second else "Input"
    choice = left.selectbox(title, list(inputs), None if second else 0, key=key, placeholder="None", **KEPT)
    if choice is None:
        return None
    table, entry = inputs[choice]
    with right:
        dial = field_dial(scenario, entry.name) if table is None else _table_dial(scenario, table, entry, key)
    # Around a budget that is far above the plan's cost, or not set, a curve would be flat.
    is_budget = table is None and entry.name == space.model.cost_limit
    low, high = _suggested_range(
        replace(dial, current=round_up(result.figures["cost"], 2)) if is_budget else dial, entry
    )
    axis, scale = dial_axis(dial, scenario)
    # The range belongs to its input: another input starts from its own.
    own = f"{key}-{dial.label}-{dial.current}"
    first, last, steps = st.columns(3)
    typed, time_unit = dial.unit == entry.unit and is_typed(entry), scenario.time_unit
    title = dial.label if typed and is_spoken(entry, time_unit) else axis
    ends = []
    for place, label, value in ((first, md(f"{title}: from"), low), (last, "To", high)):
        value, box = float(f"{value * scale:.6g}"), f"{own}-{time_unit}-{label}"
        if not typed:
            ends.append(place.number_input(label, value=value, format="%g", key=box, **KEPT) / scale)
            continue
        text = place.text_input(label, write_typed(value, dial.unit, time_unit), key=box, autocomplete="off", **KEPT)
        try:
            ends.append(read_typed(text, dial.unit, time_unit))
        except ValueError as error:
            place.error(md(str(error)))
    count = steps.number_input("Points", 2, 3 * points, points, key=f"{key}-points-{points}", **KEPT)
    return dial, spaced(dial, ends[0], ends[1], count) if len(ends) == 2 else []


def _table_dial(scenario: S, table: InputTable, column: Entry, key: str) -> Dial:
    data = scenario.to_data()
    columns = table.columns(data)
    names = {WHOLE_COLUMN: "All rows, by a factor"}
    names |= {index: f"{index + 1}. {row_name(columns, row)}" for index, row in enumerate(table.rows(data))}
    row = st.selectbox("Row", list(names), format_func=names.__getitem__, key=f"{key}-{table.name}-row", **KEPT)
    if row == WHOLE_COLUMN:
        return column_dial(scenario, table, column.name)
    return cell_dial(scenario, table, row, column.name)


def _suggested_range(dial: Dial, entry: Entry) -> tuple[float, float]:
    if not dial.current:
        return 0.0, 10.0 if dial.whole else 1.0
    if dial.unit == FRACTION:
        room = min(dial.current, 1 - dial.current) or 0.5
        return dial.current - 0.9 * room, min(dial.current + 0.9 * room, 1.0)
    low, high = 0.5 * dial.current, 1.5 * dial.current
    if dial.unit == entry.unit:
        low, high = max(low, entry.limits.get("ge", low)), min(high, entry.limits.get("le", high))
    return low, high
