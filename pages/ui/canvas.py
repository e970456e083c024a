"""Draws charts and tables, and remembers them for the report and the CSV downloads."""

import re
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import pandas as pd
import streamlit as st

from pages.ui.markup import md
from pages.ui.style import UNSEEN, stack_on_phones
from pages.ui.theme import CONFIG, Chart
from pages.ui.waiting import with_progress

T = TypeVar("T")

REDRAW_SECONDS = 1.0
MOST_PLAIN_ROWS = 16
MOST_PHONE_COLUMNS = 4
LONG_CELL = 32
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=%|[€£]|(?:s|min|h|(?:hour|day|week|month|year|unit)s?)\b)")


def draw_chart(chart: Chart, key: str, **options: Any) -> None:
    st.subheader(md(chart.title), anchor=False)
    st.plotly_chart(chart.figure, key=key, config=CONFIG, alt=chart.summary, **options)
    st.caption(md(chart.summary))


def draw_table(title: str, frame: pd.DataFrame) -> None:
    """A table of words. A short one is real text, which wraps on a phone and reads aloud; a long one scrolls."""
    st.subheader(md(title), anchor=False)
    if len(frame) > MOST_PLAIN_ROWS:
        st.dataframe(frame, hide_index=True, placeholder="", alt=title)
    else:
        text = frame.map(_cell_text).rename(columns=_cell_text)
        st.table(text, border="horizontal", hide_index=True, alt=title)
        if len(frame.columns) > MOST_PHONE_COLUMNS:
            stack_on_phones(
                title, {str(name): any(len(str(cell)) > LONG_CELL for cell in cells) for name, cells in frame.items()}
            )


def _cell_text(cell: Any) -> str:
    """In a narrow column, a number must not wrap away from its unit."""
    return "" if pd.isna(cell) else _BEFORE_UNIT.sub("\u00a0", md(str(cell)))


class Canvas:
    def __init__(self, offer: Callable[[str, pd.DataFrame], None]) -> None:
        self.offer = offer
        """Adds a CSV to the downloads, by name."""
        self.sections: list[Chart | tuple[str, pd.DataFrame]] = []
        self._keys: set[str] = set()
        self._seen = True

    @contextmanager
    def unseen(self) -> Iterator[None]:
        """Inside, charts and tables are remembered but not drawn, and the rest is hidden unless it ends in an error."""
        before, self._seen = self._seen, False
        try:
            with st.container(key=self._key(UNSEEN)):
                yield
        finally:
            self._seen = before

    def chart(self, chart: Chart, key: str = "", **options: Any) -> None:
        """`options` go to `st.plotly_chart`, for a chart that takes clicks."""
        if self._seen:
            draw_chart(chart, key or self._key(chart.title), **options)
        self.sections.append(chart)
        if chart.table is not None:
            self.offer(chart.title, chart.table)

    def table(self, title: str, frame: pd.DataFrame) -> None:
        if self._seen:
            draw_table(title, frame)
        self.sections.append((title, frame))

    def growing(
        self, steps: Generator[tuple[float, T]], text: str, build: Callable[[T], Chart], started: Callable[[T], bool]
    ) -> T:
        """Draw a chart as its points come in, from when `started` holds. Returns the last state."""
        place, bar = st.container(), st.container()
        partial, previous, drawn = None, None, time.monotonic()
        with bar:
            for state in with_progress(steps, text):
                # The state before is drawn, since this one may be the last.
                due = self._seen and time.monotonic() - drawn > REDRAW_SECONDS
                if due and previous is not None and started(previous):
                    partial = partial or place.empty()
                    with partial.container():
                        draw_chart(build(previous), self._key("partial"))
                    drawn = time.monotonic()
                previous = state
        with (partial or place).container():
            self.chart(build(state))
        return state

    def _key(self, title: str) -> str:
        key = f"chart-{title}"
        while key in self._keys:
            key += "'"
        self._keys.add(key)
        return key
