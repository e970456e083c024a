"""The menu, and the page that the address asks for."""

from pathlib import Path

import streamlit as st

from core.registry import MODEL_NAMES, model_named

ASSETS = Path(__file__).parent / "assets"
LOGO = ASSETS / "logo.svg"


def script(page: str) -> Path:
    return Path(__file__).parents[1] / f"{page}.py"


def just_arrived() -> bool:
    """Whether the run before this one showed another page, or there was none."""
    return bool(st.session_state.get("arrived", True))


def show_page() -> None:
    # A built-in icon would be fetched from the internet.
    st.set_page_config(page_icon=str(LOGO), layout="wide")
    st.logo(str(LOGO))
    pages = [
        st.Page(script("home"), title="Home", default=True),
        st.Page(script("plant"), title="Your plant"),
        *(st.Page(script(name), title=model_named(name).title) for name in MODEL_NAMES),
        st.Page(script("fit"), title="Fit your data"),
    ]
    page = st.navigation(pages, position="top")
    st.set_page_config(page_title=f"{page.title} · Wearplan")
    st.session_state["arrived"] = st.session_state.get("page") != page.title
    st.session_state["page"] = page.title
    page.run()
