"""The few rules of style that Streamlit's theme has no setting for."""

import streamlit as st

from pages.ui.canvas import UNSEEN

_RULES = f"""<style>
div:has(> [class*="st-key-chart-{UNSEEN}"]):not(:has([data-testid="stAlertContentError"])) {{ display: none; }}
[data-testid="stMainBlockContainer"] h1 {{ padding: 0 0 0.6rem; }}
.st-key-answer h3, [role="tabpanel"] h3 {{ padding: 0 0 0.6rem; }}
[data-testid="stMetric"] > div {{ padding: 0.4rem 0.8rem; }}
[data-testid="stElementContainer"]:has(> [data-testid="stMetric"]) {{ flex: 1 1 9rem; min-width: 9rem; }}
[data-testid="stMetricLabel"] :is(p, div) {{ white-space: normal; }}
[data-testid="stTable"] :is(td, th), [data-testid="stTable"] p {{ overflow-wrap: normal; word-break: normal; }}
@media (min-width: 768px) {{
  [data-testid="stMainBlockContainer"] {{ padding: 4rem 2.5rem 3rem; }}
}}
@media (max-width: 640px) {{
  [data-testid="stMainBlockContainer"] h1 {{ font-size: 1.5rem; }}
  [data-testid="stMetricValue"] {{ font-size: 1.35rem; }}
  [data-testid="stTable"] :is(td, th) {{ padding-inline: 0.2rem; }}
  [data-testid="stTable"] p {{ font-size: 0.8rem; }}
}}
</style>"""


def apply_style() -> None:
    st.html(_RULES)
