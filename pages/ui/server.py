"""What happens once for the whole server."""

import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import streamlit as st
from streamlit import net_util

from core.jobs.workers import WORKERS
from core.registry import MODEL_NAMES, model_named
from core.whatif.sweep import solving

APOLOGY = "Something went wrong in Wearplan, and the server's log has the details. Your inputs are kept."


@asynccontextmanager
async def lifespan(app: object) -> AsyncIterator[None]:
    # Before it turns a foreign origin away, Streamlit asks a public service whether that is this machine's address.
    # It has no setting against that.
    vars(net_util).update(get_external_ip=lambda: None, get_internal_ip=lambda: None)
    threading.Thread(target=_solve_examples, daemon=True).start()
    yield


def _solve_examples() -> None:
    """So that no visitor waits for one. The examples that pages open on come first."""
    models = [model_named(name) for name in MODEL_NAMES]
    ranked = [(rank, model, example) for model in models for rank, example in enumerate(model.examples.values())]
    for _, model, example in sorted(ranked, key=lambda item: item[0]):
        WORKERS.keep(solving(model, example))


def apologise(error: Exception) -> bool:
    st.error(APOLOGY)
    return True
