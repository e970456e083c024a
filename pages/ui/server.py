"""What happens once for the whole server."""

import gc
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache
from typing import Any

import streamlit as st
from streamlit import net_util
from streamlit.runtime.state import SafeSessionState

from core.jobs.workers import WORKERS
from core.registry import MODEL_NAMES, model_named
from core.whatif.sweep import solving

APOLOGY = "Something went wrong in Wearplan, and the server's log has the details. Your inputs are kept."


@asynccontextmanager
async def lifespan(app: object) -> AsyncIterator[None]:
    # Before it turns a foreign origin away, Streamlit asks a public service whether that is this machine's address.
    # It has no setting against that.
    vars(net_util).update(get_external_ip=lambda: None, get_internal_ip=lambda: None)
    finish_callbacks()
    threading.Thread(target=_solve_examples, daemon=True).start()
    yield


@cache
def finish_callbacks() -> None:
    """Let no second change interrupt the callbacks that take in the first.

    Streamlit stops a run wherever it reads the session's state, in a callback too. The next run takes that widget's
    value as seen, and the change is lost.
    """
    take_in = SafeSessionState.on_script_will_rerun

    def without_a_stop(state: SafeSessionState, *args: Any, **options: Any) -> None:
        own = vars(state)
        may_stop, own["_yield_callback"] = own["_yield_callback"], lambda: None
        try:
            take_in(state, *args, **options)
        finally:
            own["_yield_callback"] = may_stop

    SafeSessionState.on_script_will_rerun = without_a_stop  # type: ignore[method-assign,assignment]


def _solve_examples() -> None:
    """So that no visitor waits for one. The examples that pages open on come first."""
    models = [model_named(name) for name in MODEL_NAMES]
    # Else every full collection walks all the libraries again, and stalls every user meanwhile.
    gc.freeze()
    ranked = [(rank, model, example) for model in models for rank, example in enumerate(model.examples.values())]
    for _, model, example in sorted(ranked, key=lambda item: item[0]):
        WORKERS.keep(solving(model, example))


def apologise(error: Exception) -> bool:
    st.error(APOLOGY)
    return True
