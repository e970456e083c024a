"""Keeps the address bar and the inputs in step, so that reloading loses nothing and Back is undo."""

from dataclasses import dataclass, field
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from core.base.problems import InputError, shorten
from core.modelling.model import S
from core.registry import model_named
from core.sharing.link import link_query, unpack
from pages.ui.inputs.workspace import Workspace
from pages.ui.markup import bullets
from pages.ui.navigation import just_arrived, script

Query = dict[str, str]


@dataclass
class _Memory:
    seen: Query = field(default_factory=dict)
    """The query as we last read or wrote it."""
    shown: Query | None = None
    """The query of the inputs that belong to `seen`. It differs for a bare address, or another server's link."""
    bare: Any = None
    """The scenario that the address without a query stands for."""
    replaced: list[Query] = field(default_factory=list)
    """Queries that we have written over, and that the browser may still send until it hears of that."""


def _memory(space: Workspace[S]) -> _Memory:
    memory: _Memory = st.session_state.setdefault(space.key("address"), _Memory())
    return memory


def follow_address(space: Workspace[S]) -> None:
    """Load the link's inputs if the address has changed. A bad link stops the page: defaults must not pass for it."""
    memory = _memory(space)
    query = {key: st.query_params[key] for key in ("s", "b") if key in st.query_params}
    example = space.model.first_example
    if not query and just_arrived():
        memory.bare, memory.shown = None, link_query(example)
    elif query == memory.seen:
        memory.replaced.clear()
    elif (not query or query in memory.replaced) and not just_arrived() and not _went_back_or_forward():
        # A quick second click came before the address had caught up, or the page's own menu entry emptied it.
        memory.shown = None
    else:
        scenario, baseline = _read(space, query) if query else (memory.bare or example, None)
        space.load(scenario)
        space.baseline = baseline
        memory.shown = _query(scenario, baseline)
    memory.seen = query


def _went_back_or_forward() -> bool:
    return bool(getattr(get_script_run_ctx(), "is_history_navigation", True))


def _read(space: Workspace[S], query: Query) -> tuple[Any, Any]:
    try:
        scenario = unpack(query.get("s", ""))
        baseline = unpack(query["b"]) if "b" in query else None
        if baseline and baseline.model != scenario.model:
            raise InputError("Its baseline belongs to another page.")
    except InputError as error:
        lines = shorten([problem.sentence for problem in error.problems])
        st.error(bullets(lines), title="This link cannot be opened")
    else:
        if scenario.model == space.model.name:
            return scenario, baseline
        title = model_named(scenario.model).title
        st.error(f"This link is for the {title} page, not for this one.")
        st.page_link(script(scenario.model), label=f"Open it on the {title} page", query_params=query)
    st.button("Go on without the link", on_click=_drop_link, args=(space,))
    return st.stop()


def _drop_link(space: Workspace[S]) -> None:
    st.query_params.clear()
    _memory(space).seen = {}


def _query(scenario: S, baseline: S | None) -> Query:
    try:
        return link_query(scenario, baseline)
    except InputError:
        return {}


def write_address(space: Workspace[S], scenario: S) -> Query:
    """Put changed inputs into the address. Returns their query, which is empty if they are too large for a link.

    Unchanged inputs are not written: that would add a step to the history each time, and trap the Back button.
    """
    memory = _memory(space)
    query = _query(scenario, space.baseline)
    if memory.bare is None and not memory.seen:
        memory.bare = scenario
    if query != memory.shown:
        st.query_params.from_dict(query)
        memory.replaced = [*memory.replaced[-9:], memory.seen]
        memory.seen = memory.shown = query
    return query
