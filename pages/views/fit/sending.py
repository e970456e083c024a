"""The part of the Fit page that hands fitted values to a model's page."""

from dataclasses import replace
from typing import Any

import streamlit as st

from core.base.problems import InputError
from core.base.records import Data
from core.base.units import plural
from core.base.words import listing
from core.fit.kinds import KINDS
from core.fit.results import Report
from core.fit.sending import Unmatched, example_behind, match_rows, row_titles, send, time_factor, usable_fits
from core.modelling.model import Model
from core.registry import model_named
from pages.ui.inputs.workspace import workspace
from pages.ui.markup import md
from pages.ui.navigation import script

_MOST_PICKERS = 8
_UNMATCHED: dict[Unmatched, str] = {
    "replace": "Plan only for what is in my log",
    "add": "Add them to the rows that are there",
    "leave": "Leave them out",
}


def sending_box(report: Report, shown: str, is_sample: bool) -> None:
    """`shown` is the fit on the screen, for a model that takes only one."""
    models = [model_named(name) for name in KINDS[report.kind].feeds]
    tabs = st.tabs([model.title for model in models]) if len(models) > 1 else [st.container()]
    for model, tab in zip(models, tabs, strict=True):
        with tab:
            one = tuple(fit for fit in report.fits if fit.name == shown)
            _offer(replace(report, fits=one) if model.name == "inspection" else report, model, is_sample)


def _offer(report: Report, model: Model[Any, Any], is_sample: bool) -> None:
    space = workspace(model)
    data, key = space.draft.data(), f"fit-{model.name}"
    st.markdown(md(f"{model.title} asks: {model.question} It now holds “{data.get('name') or 'your scenario'}”."))
    usable = usable_fits(report, model)
    unmatched: Unmatched = "replace"
    chosen: dict[str, str] = {}
    if not usable:
        st.warning(f"No fit has the values that {model.title} needs.")
    elif model.name != "inspection":
        unmatched, chosen = _ask_about_rows(report, model, data, key)
    factor = time_factor(report.time_unit, data.get("time_unit") or "") or _ask_factor(report, data, key)
    if (
        st.button(f"Send to {model.title}", key=f"{key}-send", type="primary", disabled=not (usable and factor))
        and factor
    ):
        try:
            with st.spinner("Sending"):
                sent = send(report, model, data, factor, unmatched, chosen)
        except InputError as error:
            st.warning(md(str(error)))
        else:
            made_up = ("These values come from the made-up sample log.",) if is_sample else ()
            space.load_data(sent.data, (*made_up, *sent.notes))
            st.switch_page(script(model.name))


def _ask_about_rows(report: Report, model: Model[Any, Any], data: Data, key: str) -> tuple[Unmatched, dict[str, str]]:
    """A user's own rows are never removed unless they ask, and an example's are never kept unless they ask."""
    table, example = model.tables[0], example_behind(model, data)
    if example is not None and table.rows(example) == table.rows(data):
        keep = st.checkbox("Keep that example, and add the fits to it", key=f"{key}-in-example")
        return "add" if keep else "replace", {}
    matches = match_rows(report, model, data, {})
    strays = [name for name, rows in matches.items() if not rows]
    if len(strays) < len(matches):
        st.markdown(md(f"Matched by name: {listing((name for name, rows in matches.items() if rows), 8)}."))
    if not strays:
        return "leave", {}
    unmatched = st.radio(
        md(f"It has no row for {listing((f'“{name}”' for name in strays), 4)}"),
        list(_UNMATCHED),
        1,
        format_func=_UNMATCHED.__getitem__,
        key=f"{key}-unmatched-{len(strays)}-{len(matches)}",
        help="That page then asks for the costs of new rows.",
    )
    taken = {at for rows in matches.values() for at in rows}
    titles = [title for at, title in enumerate(row_titles(model, data)) if title and at not in taken]
    if len(strays) > _MOST_PICKERS or not titles:
        return unmatched, {}
    with st.expander("Or say which row each one is"):
        picks = {name: st.selectbox(md(name), titles, None, key=f"{key}-row-{name}") for name in strays}
    return unmatched, {name: title for name, title in picks.items() if title}


def _ask_factor(report: Report, data: Data, key: str) -> float | None:
    unit = data.get("time_unit") or "period"
    length = st.number_input(
        md(f"That page counts time by the {unit}. How many {plural(report.time_unit)} of your log is one {unit}?"),
        min_value=1e-9,
        max_value=1e12,
        value=None,
        format="%g",
        key=f"{key}-length-{report.time_unit}-{unit}",
    )
    return None if length is None else 1 / length
