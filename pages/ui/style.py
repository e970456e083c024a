"""The few rules of style that Streamlit's theme has no setting for."""

import streamlit as st

from pages.ui.canvas import UNSEEN

_RULES = f"""<style>
div:has(> [class*="st-key-chart-{UNSEEN}"]) {{ display: none; }}
h1 {{ padding: 0 !important; }}
.st-key-answer h3, [role="tabpanel"] h3 {{ padding: 0 0 0.6rem; }}
[data-testid="stMetric"] {{ padding: 0.5rem 0.9rem; }}
</style>"""


def apply_style() -> None:
    st.html(_RULES)
