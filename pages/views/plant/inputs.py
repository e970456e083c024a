"""What an export does not say: asked above the answer while it is needed, and kept in the sidebar afterwards."""

from collections.abc import Sequence

import streamlit as st

from core.base.fields import Entry, entries
from core.base.problems import InputError
from core.base.validation import change
from core.plant.register import Register
from core.tables.typed import is_typed, read_typed
from pages.ui.inputs.typed import title_and_help, to_text
from pages.ui.markup import md
from pages.views.plant.desk import Desk

_QUESTIONS = {
    "downtime_cost": ("What does an hour of downtime cost you?", "Lost output, such as 400. Or 0."),
    "typical_failure_cost": ("What does a typical failure cost?", "Parts and labour"),
    "typical_planned_cost": ("What does a typical planned replacement cost?", "Parts and labour"),
}


def ask(desk: Desk, needs: Sequence[str]) -> None:
    declared = entries(Register)
    with st.container():
        if needs:
            with st.container(border=True, horizontal=True):
                for name in needs:
                    _box(desk, declared[name], *_QUESTIONS[name])
    with st.sidebar:
        usual, rare = st.container(), st.expander("Where the export gives none")
        for name, entry in sorted(declared.items(), key=lambda item: item[0] != "downtime_cost"):
            if name not in needs:
                with rare if name.startswith("typical") else usual:
                    _box(desk, entry, hint="Such as $ or EUR" if name == "currency" else "")


def _box(desk: Desk, entry: Entry, question: str = "", hint: str = "") -> None:
    key, place = f"plant-{entry.name}", ("", "", entry.name)
    value = getattr(desk.register, entry.name)
    text, fault = desk.faults.get(place, (to_text(entry, value, "day") or "", ""))
    if st.session_state.get(key) != text:
        st.session_state[key] = text

    def keep() -> None:
        given = st.session_state[key]
        desk.faults.pop(place, None)
        try:
            value = (read_typed(given, entry.unit, "day") if given.strip() else None) if is_typed(entry) else given
            desk.show(change(desk.register, **{entry.name: value}))
        except ValueError as error:
            desk.faults[place] = (given, error.problems[0].sentence if isinstance(error, InputError) else str(error))

    label, help = title_and_help(entry, {"time_unit": "day", "currency": desk.register.currency}, entry.unit)
    with st.container():
        label = f"**{question}**" if question else md(label)
        st.text_input(label, key=key, help=md(help), placeholder=hint or None, on_change=keep, autocomplete="off")
        if fault:
            st.error(md(f"{fault} It is not used."))
