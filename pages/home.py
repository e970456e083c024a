import streamlit as st

from core.registry import MODEL_NAMES, model_named
from pages.ui.navigation import ASSETS, LOGO, script
from pages.ui.sharing.actions import scenario_opener

st.title("Which maintenance decision is on your desk?", anchor=False)
with st.container(border=True):
    picture_place, words = st.columns([1, 4], vertical_alignment="center")
    picture_place.image(str(ASSETS / "plant.svg"), width=180, alt="A sketch of a Pareto chart")
    words.subheader("Where does the money go, and what should we change first?", anchor=False)
    words.markdown("Bring one work-order export. You get the changes that save most, and how sure each one is.")
    if words.button("Start with your plant", type="primary", icon=":material/arrow_forward:", icon_position="right"):
        st.switch_page(script("plant"))
st.markdown(
    "Or pick a question. Each opens on a solved example: change it to your plant, try what-ifs, and send the link."
)

cards = [(model.name, model.title, model.question, model.needs) for model in map(model_named, MODEL_NAMES)]
cards.append(
    (
        "fit",
        "Fit your data",
        "Only have a failure log?",
        "Lives, repairs or a list of inspections. Wearplan turns it into the numbers that these pages ask for.",
    )
)
places = [column for _ in range(0, len(cards) + 1, 4) for column in st.columns(4)]
for place, (name, title, question, needs) in zip(places, cards, strict=False):
    with place.container(border=True, height="stretch"):
        picture = ASSETS / f"{name}.svg"
        st.image(str(picture if picture.exists() else LOGO), width=180, alt=f"A sketch of the {title} page's chart")
        st.subheader(question, anchor=False)
        st.caption(f"**You need:** {needs}")
        st.space("stretch")
        st.page_link(script(name), label=f"**{title}**", icon=":material/arrow_forward:", icon_position="right")
with places[len(cards)]:
    scenario_opener()
