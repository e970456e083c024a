"""Each user's inputs for each model. They outlive the widgets, which Streamlit drops when the page changes."""

from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any, Generic

import pandas as pd
import streamlit as st

from core.base.fields import Entry
from core.base.problems import InputError, Problem
from core.base.records import BaseScenario, Data
from core.modelling.draft import Draft
from core.modelling.model import Model, S
from core.registry import model_named
from core.tables.inputs import Row
from pages.ui.inputs.typed import read_again
from pages.ui.navigation import script


@dataclass(frozen=True)
class Grid:
    """What a table editor was started with. Streamlit keeps the edits, and loses them if this changes under it."""

    key: str
    shape: str
    frame: pd.DataFrame
    columns: tuple[Entry, ...]
    rows: list[Row]
    time_unit: str


@dataclass
class Workspace(Generic[S]):
    model: Model[S, Any]
    draft: Draft[S]
    baseline: S | None = None
    grids: dict[str, Grid] = field(default_factory=dict)
    notes: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """What was read into each table. Under "", what another page changed."""
    as_loaded: object = None
    """The inputs that the notes under "" describe."""
    faulty_tables: list[str] = field(default_factory=list)
    """As of the last run, so that a table which the user has folded away stays so."""
    serial: int = 0

    def key(self, name: str) -> str:
        """A widget key that no other page uses."""
        return f"{self.model.name}-{name}"

    def fresh_key(self, name: str) -> str:
        self.serial += 1
        return self.key(f"{name}-{self.serial}")

    def checked(self) -> tuple[S | None, tuple[Problem, ...]]:
        """The scenario, and why today's plan had to be left out of it; or None, and the faults of the inputs."""
        if unread := read_again(self.draft):
            return None, unread
        try:
            return self.draft.scenario()
        except InputError as error:
            return None, error.problems

    def load(self, scenario: S) -> None:
        self.load_data(scenario.to_data())

    def load_data(self, data: Data, notes: tuple[str, ...] = ()) -> None:
        """Replace every input. The data may be incomplete: the page then says what is missing."""
        self.draft = Draft.of_data(self.model, data)
        self.grids.clear()
        self.notes = {"": notes}
        self.as_loaded = deepcopy((self.draft.values, self.draft.tables))

    @property
    def edited(self) -> bool:
        return self.as_loaded != (self.draft.values, self.draft.tables)

    def set_value(self, name: str, value: Any) -> None:
        self.draft.values[name] = value

    def set_rows(self, table: str, rows: list[Row]) -> None:
        self.draft.tables[table] = rows
        self.grids.pop(table, None)
        self.notes.pop(table, None)


def workspace(model: Model[S, Any]) -> Workspace[S]:
    """This user's workspace for a model. It starts on the first example."""
    key = f"workspace-{model.name}"
    if key not in st.session_state:
        st.session_state[key] = Workspace(model, Draft.of(model, model.first_example))
    space: Workspace[S] = st.session_state[key]
    return space


def open_on_its_page(scenario: BaseScenario) -> None:
    workspace(model_named(scenario.model)).load(scenario)
    st.switch_page(script(scenario.model))
