"""Today's interval of the calculator's one component, without opening a table."""

import streamlit as st

from core.base.fields import TIME
from core.intervals import Scenario
from core.tables.typed import read_typed, write_typed
from pages.ui.inputs.workspace import Workspace
from pages.ui.markup import md

_NEVER = ("never", "none", "run to failure")


def todays_interval(space: Workspace[Scenario], scenario: Scenario) -> None:
    name, unit = scenario.components[0].name, scenario.time_unit
    today = scenario.plan.intervals if scenario.plan else {}
    shown = "" if name not in today else write_typed(known, TIME, unit) if (known := today[name]) else _NEVER[0]
    # The key follows the plan, so that a link, an example or the table can change what the box shows.
    key = space.key(f"today-{shown}")

    def keep() -> None:
        text = st.session_state[key].strip()
        try:
            interval = None if not text or text.lower() in _NEVER else read_typed(text, TIME, unit)
        except ValueError as error:
            st.session_state[f"{key}-fault"] = f"Today's interval: {error}"
        else:
            space.set_rows("plan", [{"name": name, "interval": interval}] if text else [])

    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("Today's interval", width="content")
        hint = "Such as 6 months, or never"
        st.text_input(
            "Today's interval",
            shown,
            key=key,
            on_change=keep,
            placeholder=hint,
            label_visibility="collapsed",
            width=210,
        )
    if fault := st.session_state.pop(f"{key}-fault", None):
        st.error(md(fault))
