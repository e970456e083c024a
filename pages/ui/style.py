"""The few rules of style that Streamlit's theme has no setting for."""

from collections.abc import Mapping

import streamlit as st

UNSEEN = "unseen-part"
"""In the key of containers that are hidden."""

_PHONE = "@media (max-width: 640px)"
_CARD = '[data-testid="stHorizontalBlock"] > :has(> [data-testid="stMetric"])'
_RULES = f"""<style>
div:has(> [class*="{UNSEEN}"]):not(:has([data-testid="stAlertContentError"])) {{ display: none; }}
[data-testid="stMainBlockContainer"] h1 {{ padding: 0 0 0.6rem; }}
.st-key-answer h3, [role="tabpanel"] h3 {{ padding: 0 0 0.6rem; }}
{_CARD} [data-testid="stMetric"] > div {{ padding: 0.4rem 0.8rem; }}
{_CARD} {{ flex: 1 1 9rem; min-width: 9rem; }}
[data-testid="stMetricLabel"] :is(p, div) {{ white-space: normal; }}
[data-testid="stTable"] :is(td, th, p) {{ overflow-wrap: normal; word-break: normal; }}
@media (min-width: 768px) {{
  [data-testid="stMainBlockContainer"] {{ padding: 4rem 2.5rem 3rem; }}
}}
{_PHONE} {{
  [data-testid="stMainBlockContainer"] h1 {{ font-size: 1.5rem; }}
  [data-testid="stMetricValue"] {{ font-size: 1.35rem; }}
  [data-testid="stTable"] :is(td, th) {{ padding-inline: 0 0.5rem !important; }}
}}
</style>"""


def apply_style() -> None:
    st.html(_RULES)


def stack_on_phones(title: str, columns: Mapping[str, bool]) -> None:
    """Show each row of the table with this title as a block, with its headings in it.

    `columns` says for each heading whether its cells need the whole width.
    """
    table = f"table[aria-label={_quoted(title.strip())}]"
    rules = [
        f"{table}, {table} tbody {{ display: block; }}",
        f"{table} thead, {table} td:not(:has(p)) {{ display: none; }}",
        f"{table} tr {{ display: grid; grid-template-columns: repeat(3, minmax(0, 1fr)); "
        "padding: 0.4rem 0; border-bottom: 1px solid rgba(138, 138, 138, 0.3); }",
        f"{table} td {{ border: 0 !important; padding-block: 0.1rem !important; }}",
        f"{table} td::before {{ display: block; white-space: normal; font-size: 0.75rem; opacity: 0.7; }}",
        f"{table} td:first-child {{ grid-column: 1 / -1; font-weight: 600; }}",
    ]
    for place, (heading, wide) in list(enumerate(columns.items(), 1))[1:]:
        rules.append(f"{table} td:nth-child({place})::before {{ content: {_quoted(heading)}; }}")
        if wide:
            rules.append(f"{table} td:nth-child({place}) {{ grid-column: 1 / -1; }}")
    st.html(f"<style>{_PHONE} {{ {' '.join(rules)} }}</style>")


def _quoted(text: str) -> str:
    """Users' words as a string of CSS."""
    return '"' + "".join(letter if letter.isalnum() else f"\\{ord(letter):06x}" for letter in text) + '"'
