"""One user's register, and the export that it is being read from."""

from dataclasses import dataclass, field
from pathlib import PurePath

import pandas as pd
import streamlit as st

from core.base.problems import InputError
from core.base.words import count
from core.fit.kinds import Settings
from core.fit.study import Study
from core.plant import made_up
from core.plant.importing import OtherPlantError, import_export, sample
from core.plant.register import MISTYPED, Register, is_register, read_register
from core.plant.updating import carried_over
from core.tables.options import ReadOptions
from pages.ui.downloads import download_button
from pages.ui.inputs.log_questions import LogDesk, ask_about_log
from pages.ui.inputs.reading import Offered, show_problems
from pages.ui.markup import md
from pages.ui.sharing.address import follow_link
from pages.ui.waiting import compute


@dataclass
class Desk:
    register: Register
    jobs: pd.DataFrame | None = None
    """The failures and planned jobs, while the export is at hand."""
    log: LogDesk = field(default_factory=lambda: LogDesk("plant"))
    before: Register | None = None
    """The register that the export was dropped on."""
    keep_types: bool = False
    asked: object = None
    """The answers under which the export was last read."""
    study: Study | None = None
    adopted: bool = False
    """Whether the register comes from this export."""
    faults: dict[tuple[str, str, str], tuple[str, str]] = field(default_factory=dict)
    """Text that could not be used, and why not, by table, row and cell."""
    refusal: InputError | None = None
    serial: int = 0
    """A new one empties the uploaders and starts the table editors afresh."""

    def show(self, register: Register) -> None:
        self.register = register
        self.serial += 1

    def load(self, register: Register | None, baseline: object = None) -> None:
        """A register from a link or a file. Back is undo, so the export stays if this is still its register."""
        register = register or sample()[0]
        same = register.totals == self.register.totals and register.made_up == self.register.made_up
        if not same or not self.adopted:
            self.put_export_away()
        if not same:
            self.jobs = sample()[1] if register.made_up else None
        self.faults.clear()
        self.show(register)

    def put_export_away(self) -> None:
        self.log, self.study, self.asked, self.adopted = LogDesk("plant"), None, None, False

    def take(self, name: str, content: bytes | str, afresh: bool = False) -> None:
        self.put_export_away()
        self.before = None if afresh or self.register.made_up else self.register
        self.keep_types = bool(self.before and self.before.keep_types)
        options, settings = self.before.answers.recall() if self.before else (ReadOptions(), Settings())
        self.log.begin(Offered(name, content, options), settings=settings)


def _desk() -> Desk:
    if "plant-desk" not in st.session_state:
        st.session_state["plant-desk"] = Desk(*sample())
    desk: Desk = st.session_state["plant-desk"]
    return desk


def open_desk() -> Desk:
    """Draw the uploader, and read what it was given. A question about the export stops the page here."""
    desk = _desk()
    with st.container():
        follow_link("plant", read_register, desk.load, sample()[0])
    upload, about = st.columns(2, vertical_alignment="center")
    with st.container():
        _upload(desk, upload)
        _read(desk)
        if desk.study and desk.study.error:
            ask_about_log(desk.log, desk.study)
            st.button("Go on without this file", on_click=desk.put_export_away)
            st.stop()
    about.caption(_about(desk.register))
    with st.sidebar:
        _offer_sample(desk)
    return desk


def _upload(desk: Desk, place: "st.delta_generator.DeltaGenerator") -> None:
    key = f"plant-export-{desk.serial}"
    label = "Upload your work-order export" if desk.register.made_up else "Upload a newer export"
    place.file_uploader(label, key=key, on_change=_take_file, args=(desk, key, False))
    if refusal := desk.refusal:
        desk.refusal = None
        show_problems(refusal.problems, "This file cannot be opened")


def _take_file(desk: Desk, key: str, saved: bool) -> None:
    if file := st.session_state[key]:
        desk.serial += 1
        try:
            if saved or is_register(file.getvalue()):
                desk.load(read_register(file.getvalue()))
            else:
                desk.take(file.name, file.getvalue())
        except InputError as error:
            desk.refusal = error


def register_opener() -> None:
    desk = _desk()
    key = f"plant-saved-{desk.serial}"
    st.file_uploader("Open a saved register", key=key, on_change=_take_file, args=(desk, key, True))


def _read(desk: Desk) -> None:
    source, settings = desk.log.source, desk.log.settings
    if source is None or desk.asked == (source.options, settings, desk.keep_types):
        return
    given = (source.content, source.options, settings, PurePath(source.name).stem, desk.before, desk.keep_types)
    imported = compute(import_export, *given, text=md(f"Reading {source.name}"), private=True)
    if isinstance(imported.study.error, OtherPlantError):
        desk.take(source.name, source.content, afresh=True)
        st.toast("This export is of another plant, so it starts a new register. Back returns to the old one.")
        _read(desk)
        return
    desk.asked, desk.study = (source.options, settings, desk.keep_types), imported.study
    if register := imported.register:
        desk.faults.clear()
        desk.show(carried_over(desk.register, register) if desk.adopted else register)
        desk.jobs, desk.adopted = imported.jobs, True
        # The uploader above was drawn for the register before this one.
        st.rerun()


def _about(register: Register) -> str:
    sums = f"{count(register.totals.orders, 'order')} from {register.first_day:%b %Y} to {register.last_day:%b %Y}"
    if register.made_up:
        return (
            f"**Below is a made-up sample:** a bottling plant, {sums}. Yours needs a row for each order, with its "
            "date, asset and type, and if you have them its component, cost and downtime. CSV or Excel."
        )
    return f"**{md(register.name or 'Your plant')}:** {sums}. A newer export keeps your answers and what you typed."


def _offer_sample(desk: Desk) -> None:
    if desk.register.made_up:
        download_button("The sample's export", "made-up-work-orders.csv", "text/csv", made_up.sample_export)
    else:
        help = "Shows the made-up sample, and forgets your answers. Your browser's Back button undoes that."
        st.button("Start afresh", on_click=desk.load, args=(None,), help=help, icon=":material/restart_alt:")


def ask_about_types(desk: Desk) -> None:
    """It takes a new reading, so it is offered while the export is at hand."""
    if desk.adopted and desk.register.mistyped > MISTYPED:
        keep = desk.register.keep_types
        label = "Go by cost and downtime instead" if keep else "The types are right: keep them"
        st.button(label, on_click=setattr, args=(desk, "keep_types", not keep))


def show_reading(desk: Desk) -> None:
    if desk.study:
        ask_about_log(desk.log, desk.study)
