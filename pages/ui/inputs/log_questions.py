"""A log that the user has brought, the reader's questions about it, and the means to change how it is read."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
import streamlit as st

from core.base.words import count
from core.fit.kinds import AS_GUESSED, Settings, UnsaidError
from core.fit.reading.events import Word
from core.fit.study import Study
from core.tables.options import ReadOptions
from pages.ui.inputs.reading import Offered, read_or_ask
from pages.ui.markup import md

_FOLLOW = {"status": ("meanings",), "reading": ("states", "bands"), "time": ("time_unit", "since", "until")}
"""Settings that hold for one column, and not for the next that is given its role."""


@dataclass
class LogDesk:
    """It lives in one user's session, and outlives the widgets, which Streamlit drops when the page changes."""

    name: str
    source: Offered | None = None
    """None for the sample."""
    settings: Settings = AS_GUESSED
    serial: int = 0

    def key(self, name: str) -> str:
        return f"{self.name}-{name}-{self.serial}"

    def begin(self, source: Offered | None, settings: Settings = AS_GUESSED) -> None:
        self.source, self.settings = source, settings
        self.serial += 1

    def change(self, **settings: Any) -> None:
        # New keys make every widget show what the new settings lead to.
        self.begin(self.source, replace(self.settings, **settings))

    def answer(self, answer: Mapping[str, Any]) -> None:
        self.begin(self.source, self.settings.answered(answer))

    def bound(self, setting: str) -> dict[str, Any]:
        """Options that tie a widget to a setting."""
        key = self.key(setting)
        return {"key": key, "on_change": lambda: self.change(**{setting: st.session_state[key]})}


def ask_about_log(desk: LogDesk, study: Study) -> Any:
    """Draw the question or the fault, if any, and the folded columns. Their box is returned, to add more to."""

    def fail(_: ReadOptions) -> None:
        if study.error:
            raise study.error

    asked = study.error.words if isinstance(study.error, UnsaidError) else ()
    if isinstance(study.error, UnsaidError):
        _question(desk, study, study.error)
    else:
        read_or_ask(desk.name, desk.source or Offered("the sample", b""), fail)
    if not study.headers:
        return None
    used = ", ".join(study.columns.values())
    title = f"Check or change the columns: {used}" if used else "Columns"
    stuck = study.error is not None and not getattr(study.error, "choices", None)
    with (box := st.expander(md(title), icon=":material/view_column:", expanded=stuck)):
        _columns(desk, study)
        _meanings(desk, study, [word for word in study.words if word.text not in asked])
        preview = pd.DataFrame(dict(zip(study.headers, study.preview, strict=True)))
        st.dataframe(preview, hide_index=True, alt="The first rows of the log")
    return box


def _question(desk: LogDesk, study: Study, question: UnsaidError) -> None:
    with st.container(border=True, key=f"{desk.name}-question"):
        st.warning(md(str(question)), title="One question about your log")
        st.dataframe(pd.DataFrame(question.rows), hide_index=True, alt="Rows that the question is about")
        _meanings(desk, study, [word for word in study.words if word.text in question.words])
        # With three words or more, a button that names the failure would pass over a planned replacement.
        choices = [each for each in question.choices if len(question.words) < 3 or "meanings" not in each.answer]
        with st.container(horizontal=True):
            for number, choice in enumerate(choices):
                st.button(
                    md(choice.label), key=desk.key(f"choice-{number}"), on_click=desk.answer, args=(choice.answer,)
                )


def _columns(desk: LogDesk, study: Study) -> None:
    def choose(role: str, key: str) -> None:
        header = st.session_state[key]
        # The other columns stay as they are shown, except one that had this header.
        kept = study.settled(desk.settings)
        columns = {each: None if other == header else other for each, other in kept.items()} | {role: header}
        moved = [name for each in columns if columns[each] != kept.get(each) for name in _FOLLOW.get(each, ())]
        desk.change(columns=columns, after_failure_of={}, **{name: getattr(AS_GUESSED, name) for name in moved})

    with st.container(horizontal=True):
        for role, about in study.kind.roles.items():
            key, header = desk.key(role), study.columns.get(role)
            st.selectbox(
                about.label,
                [None, *study.headers],
                0 if header is None else 1 + study.headers.index(header),
                format_func=lambda header: "(no column)" if header is None else header,
                key=key,
                help=about.help,
                placeholder="(no column)",
                on_change=choose,
                args=(role, key),
                width=220,
            )


def _meanings(desk: LogDesk, study: Study, words: list[Word]) -> None:
    keys = {word.text: desk.key(f"word-{study.words.index(word)}") for word in words}
    unknown = [word.text for word in words if word.meaning is None]

    def choose(text: str) -> None:
        # The log is read again only once the last unknown word has its meaning.
        said = {each: st.session_state[keys[each]] for each in (unknown if text in unknown else [text])}
        if all(said.values()):
            desk.answer({"meanings": said})

    choices = list(study.kind.meanings)
    with st.container(horizontal=True):
        for word in words:
            st.selectbox(
                md(f"“{word.text[:40]}” ({count(word.rows, 'row')}) means"),
                choices,
                choices.index(word.meaning) if word.meaning else None,
                format_func=study.kind.meanings.__getitem__,
                key=keys[word.text],
                on_change=choose,
                args=(word.text,),
                width=260,
            )
