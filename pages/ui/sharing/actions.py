"""The row that every page has: link, CSVs, scenario file, report, and adopting the plan."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
import streamlit as st

from core.base.problems import InputError
from core.modelling.exports import zip_bytes
from core.modelling.model import S
from core.sharing.files import read_scenario
from core.sharing.link import MAY_BE_CUT, SAFE_LENGTH, TOO_LONG
from core.tables.writing import file_stem
from pages.ui.downloads import csv_button, download_button
from pages.ui.inputs.reading import show_problems
from pages.ui.inputs.workspace import Workspace, open_on_its_page
from pages.ui.sharing.copy_button import copy_link_button


class ActionRow:
    """CSVs can be added until the page ends, since curves arrive after the answer."""

    def __init__(self, space: Workspace[S], scenario: S, query: str) -> None:
        self._stem = file_stem(scenario.name or space.model.name)
        self._frames: dict[str, pd.DataFrame] = {}
        self._row = st.container(horizontal=True)
        with self._row:
            if query:
                copy_link_button(query)
            self._csvs = st.popover("Download CSVs", icon=":material/download:")
            with self._csvs:
                everything = self._frames
                download_button("All in one zip", f"{self._stem}.zip", "application/zip", lambda: zip_bytes(everything))
            with st.popover("Save or open", icon=":material/folder_open:"):
                download_button("Save scenario", f"{self._stem}.json", "application/json", lambda: scenario.to_json(2))
                scenario_opener()
        if not query or len(query) > SAFE_LENGTH:
            st.warning(f"{MAY_BE_CUT if query else TOO_LONG} It is under “Save or open”.")

    def offer(self, name: str, frame: pd.DataFrame) -> None:
        name = file_stem(name).lower()
        if name not in self._frames:
            self._frames[name] = frame
            with self._csvs:
                words = name.replace("inputs-", "inputs: ").replace("-", " ").replace("_", " ").capitalize()
                csv_button(words, f"{self._stem}-{name}", lambda: frame, type="tertiary")

    def offer_all(self, frames: Mapping[str, pd.DataFrame]) -> None:
        for name, frame in frames.items():
            self.offer(name, frame)

    def offer_report(self, make: Callable[[], str]) -> None:
        with self._row:
            help = "One file with the answer, the charts and the inputs. It opens offline and prints well."
            download_button("Report", f"{self._stem}.html", "text/html", make, icon=":material/description:", help=help)

    def offer_adoption(self, space: Workspace[S], scenario: S, plan: Any) -> None:
        self._row.button(
            "Adopt as today's plan",
            icon=":material/check:",
            help="Keeps this decision in the link, even if the inputs change or a later version finds a better one.",
            disabled=scenario.plan == plan,
            on_click=space.load,
            args=(scenario.model_copy(update={"plan": plan}),),
        )


def scenario_opener() -> None:
    """Opens a saved scenario of any model, on that model's page."""
    key = f"open-scenario-{st.session_state.get('opened', 0)}"
    if file := st.file_uploader("Open a saved scenario", key=key):
        try:
            scenario = read_scenario(file.getvalue())
        except InputError as error:
            show_problems(error.problems, f"{file.name} cannot be opened")
            return
        st.session_state["opened"] = st.session_state.get("opened", 0) + 1
        open_on_its_page(scenario)
