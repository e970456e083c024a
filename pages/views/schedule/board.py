"""The Schedule page's heatmaps, and what a click on them does."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from core.base.fields import parse_periods, write_periods
from core.base.problems import InputError
from core.schedule import ACTION_LABELS, Plan, Scenario, Trace, run_to_failure, trace
from core.tables.inputs import Row
from pages.ui.charts import RECOMMENDED, TODAY
from pages.ui.markup import md
from pages.ui.page import Page
from pages.views.schedule import heatmap as views

ROWS_A_SCREEN = 30
WIDEST_PAIR = 30
"""Two heatmaps of more periods than this go one above the other."""


def schedule_board(page: Page[Scenario, Plan], traces: Mapping[str, Trace]) -> None:
    """The controls come under the heatmap, which must be whole on the first screen."""
    scenario, key = page.scenario, page.space.key
    above = st.container()
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        kept: dict[str, Any] = {"required": True, "persist_state": "page"}
        view = st.segmented_control("Show", views.VIEWS, default=views.VIEWS[0], key=key("view"), **kept)
        st.segmented_control(
            "A click on a cell sets",
            ["replace", "repair", "service", "none"],
            default="replace",
            format_func=ACTION_LABELS.__getitem__,
            key=key("brush"),
            help="On the recommended plan, a click pins this action and the rest is planned around it. "
            "On today's plan, it edits that plan. A second click undoes it. Both are also tables under “Your data”.",
            **kept,
        )
        beside = st.toggle("Today's plan beside it", key=key("beside"), persist_state="page")
        if page.space.draft.tables["pinned"]:
            st.button("Remove all pins", icon=":material/keep_off:", on_click=page.space.set_rows, args=("pinned", []))
        rows = _rows_on_screen(len(scenario.components), key("rows"))
    boards = {RECOMMENDED: ("pinned", traces[RECOMMENDED])}
    if beside:
        boards[TODAY] = ("plan", traces.get(TODAY) or trace(scenario, run_to_failure(scenario)))
    places = above.columns(len(boards)) if scenario.periods <= WIDEST_PAIR else [above.container() for _ in boards]
    for place, (title, (table, traced)) in zip(places, boards.items(), strict=True):
        # Each click gets a new key, or the chart would keep its selection and ignore a second click on the cell.
        chart_key = key(f"board-{table}-{st.session_state.get(key('clicks'), 0)}")
        chart = views.heatmap(scenario, title, traced, [other for _, other in boards.values()], view, rows)
        with place:
            page.canvas.chart(
                chart, chart_key, on_select=partial(_click, page, table, chart_key), selection_mode="points"
            )


def _rows_on_screen(components: int, key: str) -> range:
    screens = [range(start, min(start + ROWS_A_SCREEN, components)) for start in range(0, components, ROWS_A_SCREEN)]
    if len(screens) == 1:
        return screens[0]
    return st.selectbox(
        "Components",
        screens,
        format_func=lambda rows: f"{rows.start + 1} to {rows.stop}",
        key=key,
        width=160,
        persist_state="page",
    )


def _click(page: Page[Scenario, Plan], table: str, chart_key: str) -> None:
    space = page.space
    st.session_state[space.key("clicks")] = st.session_state.get(space.key("clicks"), 0) + 1
    # The marks of the stops can be clicked too, and are no cells.
    cells = [point["customdata"] for point in st.session_state[chart_key].selection.points if point.get("customdata")]
    for component, period in cells[:1]:
        action = st.session_state[space.key("brush")]
        try:
            name = page.scenario.components[int(component)].name
            rows = _toggled(space.draft.tables[table], name, action, int(period), keep_none=table == "pinned")
            stale = replace(space.draft, tables={**space.draft.tables, table: rows}).scenario()[1]
        except InputError as error:
            st.toast(md(error.problems[0].sentence), icon=":material/block:")
            continue
        if stale and table == "plan":
            st.toast(md(stale[0].sentence), icon=":material/block:")
        else:
            space.set_rows(table, rows)


def _toggled(rows: list[Row], component: str, action: str, period: int, keep_none: bool) -> list[Row]:
    """The rows with this action in this cell; or with the cell cleared, if it had that action already."""
    periods: dict[tuple[str, str], set[int]] = {}
    for row in rows:
        try:
            periods.setdefault((row["component"], row["action"]), set()).update(parse_periods(row["periods"] or ""))
        except ValueError as error:
            raise InputError(str(error)) from None
    already = period in periods.get((component, action), ())
    for (owner, _), chosen in periods.items():
        if owner == component:
            chosen.discard(period)
    if not already and (keep_none or action != "none"):
        periods.setdefault((component, action), set()).add(period)
    return [
        {"component": owner, "action": kind, "periods": write_periods(sorted(chosen))}
        for (owner, kind), chosen in periods.items()
        if chosen
    ]
