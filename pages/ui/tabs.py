"""Tabs that are worked out only when opened."""

from collections.abc import Callable, Mapping, Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.ui.canvas import Canvas

Draw = Callable[[], object]

PLAN, COSTS, WHAT_IF, TRUST = "Plan", "Costs", "What if", "Trust"


def lazy_tabs(key: str, names: Sequence[str], first: str = "") -> tuple[str, dict[str, DeltaGenerator]]:
    """The open tab's name, and the place of each. It stays open across runs that stop before they reach it."""
    if key not in st.session_state:
        st.session_state[key] = st.session_state.get(f"{key}-last", first)
    if st.session_state[key] not in names:
        st.session_state[key] = names[0]
    places = dict(zip(names, st.tabs(names, key=key, on_change="rerun"), strict=True))
    opened = st.session_state[f"{key}-last"] = next(name for name, place in places.items() if place.open)
    return opened, dict(places)


def show_tabs(key: str, tabs: Mapping[str, Draw], canvas: Canvas, whole: bool = False, first: str = "") -> None:
    """Draw the open tab. `whole` works out the others too, unseen, so that the canvas holds all for a report."""
    opened, places = lazy_tabs(key, list(tabs), first)
    with places[opened]:
        tabs[opened]()
    if not whole:
        return
    seen, canvas.sections = canvas.sections, []
    for name, draw in tabs.items():
        if name == opened:
            canvas.sections += seen
        else:
            with places[name], canvas.unseen():
                draw()
