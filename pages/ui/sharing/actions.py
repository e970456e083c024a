"""The row that every page has: link, downloads, file, report, and adopting the plan."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import pandas as pd
import streamlit as st

from core.base.problems import InputError
from core.base.results import Result
from core.modelling import calendar_file
from core.modelling.exports import figures_frame, input_frames, zip_bytes
from core.modelling.model import Model, S
from core.modelling.workbook import model_sheets
from core.sharing.files import read_scenario
from core.tables import xlsx
from core.tables.writing import file_stem
from pages.ui.downloads import csv_button, download_button
from pages.ui.inputs.reading import show_problems
from pages.ui.inputs.workspace import Workspace, open_on_its_page
from pages.ui.markup import md
from pages.ui.sharing.copy_button import copy_link_button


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


class ActionRow:
    """Downloads are offered only while their menu is `open`, and their files are made on the click."""

    def __init__(
        self,
        name: str,
        query: str,
        save: Callable[[], str],
        noun: str = "scenario",
        opener: Callable[[], object] = scenario_opener,
    ) -> None:
        """`name` names the files. `query` is the link's. `save` gives the JSON file, and `opener` takes one."""
        self._stem = file_stem(name)
        self._frames: dict[str, pd.DataFrame] = {}
        self._row = st.container(horizontal=True)
        with self._row:
            copy_link_button(query)
            menu = st.popover("Download", icon=":material/download:", key="downloads", on_change="rerun")
            with st.popover("Save or open", icon=":material/folder_open:"):
                download_button(f"Save {noun}", f"{self._stem}.json", "application/json", save)
                opener()
        self.open = bool(menu.open)
        self._files, self._last, self._csvs = menu.container(), menu.empty(), menu.container(gap=None)
        self._last.caption("Getting the downloads ready…")

    def offer_workbook(self, sheets: Callable[[], Iterable[xlsx.Sheet]]) -> None:
        with self._files:
            self._button("Excel workbook", "xlsx", xlsx.MIME, lambda: xlsx.workbook_bytes(sheets()), "table_view")

    def offer_calendar(self, make: Callable[[], bytes], lacking: str = "") -> None:
        """`lacking` says why there is none."""
        with self._files:
            self._button("Calendar file", "ics", calendar_file.MIME, make, "calendar_month", disabled=bool(lacking))
            if lacking and self.open:
                st.caption(md(lacking))

    def offer(self, name: str, frame: pd.DataFrame) -> None:
        """A CSV, alone and in the zip."""
        name = file_stem(name).lower()
        if self.open and name not in self._frames:
            self._frames[name] = frame
            with self._csvs:
                words = name.replace("inputs-", "inputs: ").replace("-", " ").replace("_", " ").capitalize()
                csv_button(words, f"{self._stem}-{name}", lambda: frame, type="tertiary")

    def offer_all(self, frames: Mapping[str, pd.DataFrame]) -> None:
        for name, frame in frames.items():
            self.offer(name, frame)

    def finish(self, report: Callable[[], str] | None = None) -> None:
        """Call it last: the report and the zip hold all that the page has worked out."""
        if not self.open:
            return
        frames = self._frames
        with self._last.container():
            if report:
                help = "One file with the answer, the charts and the inputs. It opens offline and prints well."
                self._button("Report", "html", "text/html", report, "description", help=help)
            self._button("All CSVs in one zip", "zip", "application/zip", lambda: zip_bytes(frames), "folder_zip")
            st.caption("One table as CSV")

    def _button(
        self, label: str, ending: str, mime: str, make: Callable[[], bytes | str], icon: str, **options: Any
    ) -> None:
        if self.open:
            name = f"{self._stem}.{ending}"
            download_button(label, name, mime, make, icon=f":material/{icon}:", width="stretch", **options)

    def offer_adoption(self, space: Workspace[S], scenario: S, plan: Any) -> None:
        self._row.button(
            "Adopt as today's plan",
            icon=":material/check:",
            help="Keeps this decision in the link, even if the inputs change or a later version finds a better one.",
            disabled=scenario.plan == plan,
            on_click=space.load,
            args=(scenario.model_copy(update={"plan": plan}),),
        )


def model_actions(space: Workspace[S], scenario: S, query: str) -> ActionRow:
    return ActionRow(scenario.name or space.model.name, query, lambda: scenario.to_json(2))


def offer_result(
    row: ActionRow,
    model: Model[S, Any],
    scenario: S,
    result: Result[Any],
    today: Result[Any] | None,
    outputs: Mapping[str, pd.DataFrame],
) -> None:
    """The workbook and the CSVs. They come from the result alone, so it does not matter which tab is open."""
    if not row.open:
        return
    row.offer_workbook(lambda: model_sheets(model, scenario, result, today, outputs))
    figures = {} if result.status == "infeasible" else {"figures": figures_frame(model, scenario, result)}
    row.offer_all({**outputs, **figures, **input_frames(model, scenario)})
