"""The answer with its figures, and what stands behind it."""

from typing import Any

import streamlit as st

from core.base.fields import FRACTION, entries
from core.base.results import Broken, Result
from core.base.words import percent
from core.modelling.model import Model, S
from core.modelling.verdict import certainty, difference, shown_figures
from pages.ui.inputs.workspace import Workspace
from pages.ui.markup import bullets, md

HEADLINE_FIGURES = 4


def show_answer(
    model: Model[S, Any], scenario: S, result: Result[Any], against: tuple[str, Result[Any]] | None = None
) -> None:
    """`against` is the plan that changes are measured from, and its name."""
    with st.container(key="answer"):
        st.subheader(md(model.answer(scenario, result)), anchor=False)
    show_figures(model, scenario, result, against)


def show_figures(
    model: Model[S, Any], scenario: S, result: Result[Any], against: tuple[str, Result[Any]] | None = None
) -> None:
    figures = list(shown_figures(model, result).items())[:HEADLINE_FIGURES]
    for column, (name, figure) in zip(st.columns(len(figures)), figures, strict=True):
        value, before = result.figures[name], against[1].figures.get(name) if against else None
        change = None if before is None else difference(figure, value, before, scenario)
        judged = bool(change) and figure.better is not None
        column.metric(
            figure.label,
            md(figure.show(value, scenario)),
            # Streamlit reads the direction from a bare sign.
            None if change is None else change[0] + md(change[1:]) if change else "no change",
            "off" if not judged else "normal" if figure.better == "higher" else "inverse",
            delta_arrow="auto" if change else "off",
            help=md(figure.help),
            border=True,
            height="stretch",
        )
    if against:
        st.caption(f"Compared with {against[0]}.")


def show_best_so_far(model: Model[S, Any], scenario: S, result: Result[Any]) -> None:
    if result.status != "infeasible":
        proof = "" if result.gap is None else f" No plan is more than {percent(result.gap)} better."
        st.markdown(md(f"Best so far: {model.answer(scenario, result)}{proof}"))
        show_figures(model, scenario, result)


def show_infeasible(space: Workspace[S], result: Result[Any]) -> None:
    reasons = [*(limit.message for limit in result.broken), *result.notes]
    st.error(bullets(reasons), title="No plan meets your limits")
    with st.container(horizontal=True):
        for index, limit in enumerate(result.broken):
            _offer_nearest(space, limit, index)


def _offer_nearest(space: Workspace[S], limit: Broken, index: int) -> None:
    entry = entries(space.model.scenario).get(limit.field)
    if entry and entry.numeric and limit.nearest is not None:
        value = f"{100 * limit.nearest:.10g} %" if entry.unit == FRACTION else f"{limit.nearest:,.10g}"
        st.button(
            md(f"Set “{entry.label}” to {value}"),
            key=space.key(f"nearest-{index}"),
            type="primary",
            on_click=space.set_value,
            args=(entry.name, limit.nearest),
        )


def background(model: Model[S, Any], result: Result[Any]) -> dict[str, tuple[str, ...]]:
    """For the Trust tab and the foot of the report."""
    return {
        "How sure the answer is": (certainty(result),),
        "What the model assumes": model.assumptions,
        "When not to trust it": model.cautions,
        "Source": (model.source,),
    }


def show_background(model: Model[S, Any], result: Result[Any]) -> None:
    for title, lines in background(model, result).items():
        st.subheader(title, anchor=False)
        st.markdown(bullets(lines))
