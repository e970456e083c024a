import streamlit as st

from core.registry import MODEL_NAMES, model_named
from pages.ui.navigation import ASSETS, LOGO, script
from pages.ui.sharing.actions import scenario_opener

st.title("Which maintenance decision is on your desk?", anchor=False)
st.markdown(
    "Pick a question. Each opens on a solved example: change it to your plant, try what-ifs, and send the link."
)

cards = [(model.name, model.title, model.question, model.needs) for model in map(model_named, MODEL_NAMES)]
cards.append(
    (
        "fit",
        "Fit your data",
        "Only have a failure log?",
        "A work-order export or a list of inspections. Wearplan turns it into the numbers that these pages ask for.",
    )
)
for start in range(0, len(cards), 3):
    for column, (name, title, question, needs) in zip(st.columns(3, border=True), cards[start:], strict=False):
        with column:
            picture = ASSETS / f"{name}.svg"
            st.image(str(picture if picture.exists() else LOGO), width=180, alt=f"A sketch of the {title} page's chart")
            st.subheader(question, anchor=False)
            st.caption(f"**You need:** {needs}")
            st.space("stretch")
            st.page_link(script(name), label=f"**{title}**", icon=":material/arrow_forward:", icon_position="right")

scenario_opener()
