import streamlit as st

from core.plant.actions import review
from core.sharing.link import query_text
from pages.ui.answer import show_background, show_headline
from pages.ui.canvas import Canvas
from pages.ui.markup import bullets
from pages.ui.sharing.actions import ActionRow
from pages.ui.sharing.address import write_link
from pages.ui.tabs import show_tabs
from pages.ui.waiting import compute
from pages.views.plant import advice, charts, documents, inputs
from pages.views.plant.desk import ask_about_types, open_desk, register_opener, show_reading
from pages.views.plant.register import show_register

st.title(documents.QUESTION, anchor=False)
desk = open_desk()
register = desk.register
query = query_text(write_link(register))
top = st.container()
with top:
    found = compute(review, register, text="Working out what to change")
    inputs.ask(desk, found.needs)
    show_headline(found.answer, documents.cards(register, found))
    if found.warnings:
        st.warning(bullets(found.warnings))
        ask_about_types(desk)
        if desk.study:
            st.caption("The columns, and what their codes mean, can be changed at the foot of the tab Trust.")
    if register.checks:
        with st.expander(f"To check in the export ({len(register.checks)})", icon=":material/flag:"):
            st.markdown(bullets(register.checks))
    if register.changes:
        with st.expander("What changed since the export before", expanded=desk.jobs is not None):
            st.markdown(bullets(register.changes))
row = ActionRow(register.name or "plant", query, lambda: register.to_json(2), "register", register_opener)
documents.offer_tables(row, register, found)
canvas = Canvas(row.offer)


def trust() -> None:
    show_background(documents.background(register, found))
    show_reading(desk)


tabs = {
    "Actions": lambda: advice.show_actions(register, found, canvas),
    "Costs": lambda: charts.show_costs(register, canvas),
    "Failures": lambda: charts.show_failures(register, found, desk.jobs, canvas),
    "Register": lambda: show_register(desk),
    "Trust": trust,
}
show_tabs("plant-tab", tabs, canvas, whole=row.open)
link = f"{st.context.url}?{query}" if query and st.context.url else ""
row.finish(lambda: documents.report(register, found, canvas.sections, link))
