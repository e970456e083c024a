"""Keeps the address bar and the inputs in step, so that reloading loses nothing and Back is undo."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from core.base.problems import InputError
from core.modelling.model import S
from core.sharing.files import OtherPageError, Shared, read_record
from core.sharing.link import Query, fits_address, inflate, link_query, query_text
from core.sharing.short_links import look_up
from pages.ui.inputs.workspace import Workspace
from pages.ui.markup import bullets
from pages.ui.navigation import just_arrived, script

T = TypeVar("T", bound=Shared)

_KEYS = ("s", "b", "k")


@dataclass
class _Memory:
    seen: Query = field(default_factory=dict)
    """The query as we last read or wrote it."""
    shown: Query | None = None
    """The long query of the inputs that belong to `seen`. It differs for a bare address, or a short link."""
    bare: Any = None
    """The record that the address without a query stands for."""
    replaced: list[Query] = field(default_factory=list)
    """Queries that we have written over, and that the browser may still send until it hears of that."""


def _memory(page: str) -> _Memory:
    memory: _Memory = st.session_state.setdefault(f"{page}-address", _Memory())
    return memory


def follow_address(space: Workspace[S]) -> None:
    """`follow_link` for a model's page."""
    model = space.model

    def load(scenario: S | None, baseline: S | None) -> None:
        space.load(scenario or model.first_example)
        space.baseline = baseline

    follow_link(model.name, lambda content: read_record(content, model.scenario), load, model.first_example)


def write_address(space: Workspace[S], scenario: S) -> Query:
    """`write_link` for a model's page."""
    return write_link(scenario, space.baseline)


def follow_link(
    page: str, read: Callable[[bytes], T], load: Callable[[T | None, T | None], None], start: T | None = None
) -> None:
    """Load the link's record and baseline if the address has changed. `start` is what the page opens on.

    A bad link stops the page: defaults must not pass for it.
    """
    memory = _memory(page)
    query = {key: st.query_params[key] for key in _KEYS if key in st.query_params}
    if not query and just_arrived():
        memory.bare, memory.shown = None, _query(start)
    elif query == memory.seen:
        memory.replaced.clear()
    elif (not query or query in memory.replaced) and not just_arrived() and not _went_back_or_forward():
        # A quick second click came before the address had caught up, or the page's own menu entry emptied it.
        memory.shown = None
    else:
        record, baseline = _read(page, query, read) if query else (memory.bare or start, None)
        load(record, baseline)
        memory.shown = _query(record, baseline)
    memory.seen = query


def _went_back_or_forward() -> bool:
    return bool(getattr(get_script_run_ctx(), "is_history_navigation", True))


def _read(page: str, query: Query, read: Callable[[bytes], T]) -> tuple[T, T | None]:
    try:
        tokens = look_up(query["k"]) if "k" in query else query
        record = read(inflate(tokens.get("s", "")))
        try:
            return record, read(inflate(tokens["b"])) if "b" in tokens else None
        except OtherPageError:
            raise InputError("Its baseline belongs to another page.") from None
    except OtherPageError as other:
        st.error(f"This link is for the {other.title} page, not for this one.")
        st.page_link(script(other.page), label=f"Open it on the {other.title} page", query_params=query)
    except InputError as error:
        st.error(bullets([problem.sentence for problem in error.problems]), title="This link cannot be opened")
    st.button("Go on without the link", on_click=_drop_link, args=(page,))
    return st.stop()


def _drop_link(page: str) -> None:
    _memory(page).seen = {}
    st.query_params.clear()


def _query(record: Shared | None, baseline: Shared | None = None) -> Query:
    try:
        return link_query(record, baseline) if record else {}
    except InputError:
        return {}


def write_link(record: Shared, baseline: Shared | None = None) -> Query:
    """Put changed inputs into the address, if they fit. Returns their long query, which is empty past 2 MB.

    Unchanged inputs are not written: that would add a step to the history each time, and trap the Back button.
    """
    memory = _memory(record.model)
    query = _query(record, baseline)
    if memory.bare is None and not memory.seen:
        memory.bare = record
    if query != memory.shown:
        written = query if fits_address(query_text(query)) else {}
        others = {key: value for key, value in st.query_params.to_dict().items() if key not in _KEYS}
        st.query_params.from_dict(written | others)
        memory.replaced = [*memory.replaced[-9:], memory.seen]
        memory.seen, memory.shown = written, query
    return query
