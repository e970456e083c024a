from pathlib import Path

import streamlit as st

from pages.ui.server import apologise, lifespan

# The shell lives in another folder: beside pages/, Streamlit would skip it for the first link that a new server gets.
app = st.App(Path(__file__).parent / "pages" / "ui" / "shell.py", lifespan=lifespan, on_script_error=apologise)
