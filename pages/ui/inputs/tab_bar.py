"""A row of tabs that tells which one is open."""

from collections.abc import Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator


def tab_bar(key: str, names: Sequence[str], first: str = "") -> tuple[str, dict[str, DeltaGenerator]]:
    """The open tab's name, and the place of each. It stays open across runs that stop before they reach it."""
    if key not in st.session_state:
        st.session_state[key] = st.session_state.get(f"{key}-last", first)
    if st.session_state[key] not in names:
        st.session_state[key] = names[0]
    places = dict(zip(names, st.tabs(names, key=key, on_change="rerun"), strict=True))
    opened = st.session_state[f"{key}-last"] = next(name for name, place in places.items() if place.open)
    return opened, dict(places)
