from pathlib import Path

import streamlit as st

from pages.ui.server import apologise, lifespan
from pages.ui.sharing.copy_button import SHORTEN

# The shell lives in another folder: beside pages/, Streamlit would skip it for the first link that a new server gets.
SHELL = Path(__file__).parent / "pages" / "ui" / "shell.py"

app = st.App(SHELL, lifespan=lifespan, routes=[SHORTEN], on_script_error=apologise)
