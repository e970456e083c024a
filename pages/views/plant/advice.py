"""The ranked actions, and the way from them to the pages that work them out."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from core.base.words import count
from core.plant.actions import Action, Review, about
from core.plant.hand_over import hand_over
from core.plant.ranking import asset_losses, measures, ranked
from core.plant.register import Register
from core.registry import model_named
from pages.ui.canvas import Canvas, draw_table
from pages.ui.inputs.workspace import workspace
from pages.ui.markup import md
from pages.ui.navigation import script

MOST_IN_FULL = 10


def show_actions(register: Register, found: Review, canvas: Canvas) -> None:
    _onward(register, ready=not found.needs)
    if found.needs:
        st.markdown("The changes that pay are listed here once you have answered above.")
    for place, action in enumerate(found.actions[:MOST_IN_FULL], 1):
        _action(register, place, action)
    if found.actions:
        canvas.sections.append(("What to change", _table(register, found.actions)))
    if rest := found.actions[MOST_IN_FULL:]:
        saving = about(sum(action.advice.saving for action in rest), register.currency)
        with st.expander(md(f"{count(len(rest), 'smaller change')}: {saving} a year")):
            draw_table("Smaller changes", _table(register, rest))
    if found.kept:
        with st.expander(f"Left as they are ({len(found.kept):,})", expanded=not found.actions):
            canvas.table("Why these stay", pd.DataFrame(found.kept.items(), columns=["Component", "Why"]))


def _action(register: Register, place: int, action: Action) -> None:
    with st.container(border=True):
        what, gain, go = st.columns([5, 1.7, 1.4], vertical_alignment="center")
        with what.container(gap=None):
            change = md(f"{place}. {action.row.name}: {action.advice.words}")
            st.markdown(f"**{change}** (today: {md(action.advice.today_words)})")
            st.caption(md(" ".join([action.evidence, *action.cautions])))
        with gain.container(gap=None):
            st.markdown(f"**{md(about(action.advice.saving, register.currency))}** a year")
            st.caption(md(action.sureness))
        if go.button("Work it out", key=f"plant-action-{place}", help="Opens this component alone in Intervals."):
            _open(register, "intervals", only=action.row.name)


def _table(register: Register, actions: Sequence[Action]) -> pd.DataFrame:
    rows = [
        (
            action.row.name,
            action.advice.today_words,
            action.advice.words,
            about(action.advice.saving, register.currency),
            action.sureness,
            " ".join([action.evidence, *action.cautions]),
        )
        for action in actions
    ]
    return pd.DataFrame(rows, columns=["Component", "Today", "Advised", "Saves a year", "How sure", "Why"])


def _onward(register: Register, ready: bool) -> None:
    with st.container(horizontal=True):
        help = "All components, with budgets and what-ifs."
        if st.button("Open in Intervals", type="primary", help=help, disabled=not ready):
            _open(register, "intervals")
        if st.button("Stock their spares", help="Opens Spares, which asks for prices and lead times."):
            _open(register, "spares")
        with st.popover("Plan one asset"):
            names = [loss.name for loss in ranked(asset_losses(register), measures(register)[0])]
            asset = st.selectbox("Asset, the worst first", names, key="plant-asset", persist_state="page")
            if st.button("Schedule its stops", width="stretch"):
                _open(register, "schedule", asset)
            if st.button("Weigh up standbys", width="stretch", help="Opens Redundancy, which asks for prices."):
                _open(register, "redundancy", asset)


def _open(register: Register, name: str, asset: str | None = None, only: str | None = None) -> None:
    sent, model = hand_over(register, name, asset, only), model_named(name)
    if not sent.data[model.tables[0].name]:
        st.toast(md(f"There is nothing to send to {model.title}. {sent.notes[-1]}"), duration="long")
        return
    space = workspace(model)
    space.load_data(sent.data, sent.notes)
    space.baseline = None
    st.switch_page(script(name))
