"""Taking a spreadsheet from the user, and asking where it leaves doubt."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import streamlit as st

from core.base.problems import InputError, Problem
from core.tables.options import Ambiguous, ReadOptions
from pages.ui.markup import bullets, md

T = TypeVar("T")


@dataclass
class Offered:
    """An uploaded file or pasted text, and the answers given about it so far. It lives in one user's session."""

    name: str
    content: bytes | str
    options: ReadOptions = field(default_factory=ReadOptions)


def offer_box(key: str) -> None:
    """An upload and a paste box. What they are given waits in `offered(key)`."""
    # A new key empties the uploader, so that the same file can be offered again.
    upload = f"{key}-upload-{st.session_state.get(f'{key}-uploads', 0)}"

    def take_file() -> None:
        if file := st.session_state[upload]:
            st.session_state[f"{key}-offered"] = Offered(file.name, file.getvalue())
            st.session_state[f"{key}-uploads"] = st.session_state.get(f"{key}-uploads", 0) + 1

    def take_text() -> None:
        st.session_state[f"{key}-offered"] = Offered("the pasted text", st.session_state[f"{key}-paste"])

    st.file_uploader("Upload a CSV, text, Excel or OpenDocument file", key=upload, on_change=take_file)
    with st.form(f"{key}-form", border=False):
        st.text_area("Or paste cells, with their header row", key=f"{key}-paste")
        st.form_submit_button("Read the pasted cells", key=f"{key}-read", on_click=take_text)


def offered(key: str) -> Offered | None:
    found: Offered | None = st.session_state.get(f"{key}-offered")
    return found


def withdraw(key: str) -> None:
    st.session_state.pop(f"{key}-offered", None)


def read_or_ask(key: str, source: Offered, read: Callable[[ReadOptions], T]) -> T | None:
    """The result of `read`; or None, with a question or the reason for refusing on the page."""
    try:
        return read(source.options)
    except Ambiguous as doubt:
        st.warning(md(str(doubt)), title=md(f"How should {source.name} be read?"))
        with st.container(horizontal=True):
            for value, words in doubt.choices.items():
                st.button(md(words), key=f"{key}-{value}", on_click=_settle, args=(source, {doubt.option: value}))
    except InputError as error:
        show_problems(error.problems, f"Nothing was taken from {source.name}")
    return None


def _settle(source: Offered, answer: dict[str, Any]) -> None:
    source.options = replace(source.options, **answer)


def show_problems(problems: tuple[Problem, ...], title: str) -> None:
    st.error(bullets([problem.sentence for problem in problems]), title=md(title))
