"""The answer with its figures, and what stands behind it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import streamlit as st

from core.base.fields import FRACTION, entries
from core.base.results import Broken, Result
from core.base.words import percent
from core.modelling.model import Model, S
from core.modelling.verdict import certainty, difference, shown_figures
from core.tables.typed import write_typed
from pages.ui.inputs.workspace import Workspace
from pages.ui.markup import bullets, md

HEADLINE_FIGURES = 4


@dataclass(frozen=True)
class Card:
    """A headline figure, in plain text."""

    label: str
    value: str
    help: str = ""
    change: str | None = None
    """With its sign in front. "" is no change, and None is nothing to compare with."""
    better: Literal["higher", "lower"] | None = None


def show_headline(answer: str, cards: Sequence[Card], caption: str = "") -> None:
    """The top of any page: the answer, its figures, and what their changes are measured from."""
    with st.container(key="answer"):
        st.subheader(md(answer), anchor=False)
    show_cards(cards, caption)


def show_cards(cards: Sequence[Card], caption: str = "") -> None:
    with st.container(gap="xxsmall"):
        with st.container(horizontal=True):
            for card in cards:
                change, judged = card.change, bool(card.change) and card.better is not None
                st.metric(
                    card.label,
                    md(card.value),
                    # Streamlit reads the direction from a bare sign.
                    None if change is None else change[0] + md(change[1:]) if change else "no change",
                    "off" if not judged else "normal" if card.better == "higher" else "inverse",
                    delta_arrow="auto" if change else "off",
                    help=md(card.help) or None,
                    border=True,
                    height="stretch",
                )
        if caption:
            st.caption(md(caption))


def show_answer(
    model: Model[S, Any], scenario: S, result: Result[Any], against: tuple[str, Result[Any]] | None = None
) -> None:
    """`against` is the plan that changes are measured from, and its name."""
    cards = _cards(model, scenario, result, against[1] if against else None)
    if against and against[1].broken and scenario.plan is not None:
        # It is no fault to do worse than a plan that breaks the limits.
        cards = [replace(card, better=None) for card in cards]
    answer = model.answer_against(scenario, result, against[1] if against and scenario.plan is not None else None)
    # Nothing else on the page says whose figures these are, and a phone hides the picker.
    title = next((title for title, example in model.examples.items() if example == scenario), None)
    whose = f"An example: {title}." if title else f"For “{scenario.name}”." if scenario.name else ""
    show_headline(answer, cards, f"{whose} Compared with {against[0]}.".lstrip() if against else whose)


def _cards(model: Model[S, Any], scenario: S, result: Result[Any], other: Result[Any] | None = None) -> list[Card]:
    cards = []
    for name, figure in list(shown_figures(model, result).items())[:HEADLINE_FIGURES]:
        value, before = result.figures[name], other.figures.get(name) if other else None
        change = None if before is None else difference(figure, value, before, scenario)
        shown = "almost 0" if 0 < value < 1e-6 and not figure.unit else figure.show(value, scenario)
        better = None if max(abs(value), abs(before or 0)) < figure.slight else figure.better
        cards.append(Card(figure.label, shown, figure.help, change, better))
    return cards


def show_best_so_far(model: Model[S, Any], scenario: S, result: Result[Any]) -> None:
    if result.status != "infeasible":
        proof = "" if result.gap is None else f" No plan is more than {percent(result.gap)} better."
        st.markdown(md(f"Best so far: {model.answer(scenario, result)}{proof}"))
        show_cards(_cards(model, scenario, result))


def show_infeasible(space: Workspace[S], result: Result[Any]) -> None:
    reasons = [*(limit.message for limit in result.broken), *result.notes]
    st.error(bullets(reasons), title="No plan meets your limits")
    with st.container(horizontal=True):
        for index, limit in enumerate(result.broken):
            _offer_nearest(space, limit, index)


def _offer_nearest(space: Workspace[S], limit: Broken, index: int) -> None:
    entry = entries(space.model.scenario).get(limit.field)
    if entry and entry.numeric and limit.nearest is not None:
        value = write_typed(limit.nearest, entry.unit, space.draft.values["time_unit"])
        if entry.unit == FRACTION:
            value = f"{100 * limit.nearest:.10g} %"
        st.button(
            md(f"Set “{entry.label}” to {value}"),
            key=space.key(f"nearest-{index}"),
            type="primary",
            on_click=space.set_value,
            args=(entry.name, limit.nearest),
        )


def background(model: Model[S, Any], scenario: S, result: Result[Any]) -> dict[str, tuple[str, ...]]:
    """For the Trust tab and the foot of the report."""
    return {
        "How sure the answer is": (certainty(result),),
        "What the model assumes": model.assumed(scenario),
        "When not to trust it": model.cautioned(scenario),
        "Source": (model.source,),
    }


def show_background(topics: Mapping[str, tuple[str, ...]]) -> None:
    for title, lines in topics.items():
        st.subheader(title, anchor=False)
        st.markdown(bullets(lines))
