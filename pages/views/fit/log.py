"""The log on the Fit page, and what the user says about it. It lives only in this user's session."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

from core.base.units import HOURS
from core.fit.fitting import study_log
from core.fit.kinds import AFTER_FAILURE, FIXED_SHAPES, KINDS, Settings
from core.fit.results import Fit, Report
from core.fit.samples import SAMPLES, sample_log
from core.fit.study import Study
from core.tables.options import DETECT, ReadOptions
from pages.ui.downloads import download_button
from pages.ui.inputs.log_questions import LogDesk, ask_about_log
from pages.ui.inputs.reading import offer_box, offered, withdraw
from pages.ui.markup import bullets, md
from pages.ui.waiting import compute

KEY = "fit"
_TIME_UNITS = [unit for unit in HOURS if unit not in ("second", "quarter")]
_AFTER_FAILURE_HELP = (
    "A part that is replaced starts again at age 0. A machine that is patched stays as worn as it was. "
    "The wrong choice hides wear, so set it if you know."
)


@dataclass
class Desk(LogDesk):
    kind: str = next(iter(KINDS))
    done: tuple[ReadOptions, Settings, Study] | None = None

    def study(self, options: ReadOptions) -> Study:
        if self.done is None or self.done[:2] != (options, self.settings):
            content = self.source.content if self.source else sample_log(self.kind)
            study = compute(study_log, self.kind, content, options, self.settings, text="Fitting", private=True)
            self.done = options, self.settings, study
        return self.done[2]


def open_desk() -> Desk:
    """Draw the choice of kind and the upload box."""
    desk: Desk = st.session_state.setdefault(f"{KEY}-desk", Desk(KEY))
    st.session_state.setdefault(f"{KEY}-kind", desk.kind)
    kind = st.radio(
        "What records do you have?",
        list(KINDS),
        format_func=lambda name: KINDS[name].title,
        key=f"{KEY}-kind",
        horizontal=True,
    )
    if kind != desk.kind or offered(KEY) is not desk.source:
        desk.kind, desk.done = kind, None
        desk.begin(offered(KEY))
    st.caption(KINDS[kind].rows)
    with st.container(horizontal=True, vertical_alignment="center"):
        # A new key closes it once a log has been given.
        title = "Use another log" if desk.source else "Use your own log"
        with st.popover(
            title, icon=":material/upload_file:", type="secondary" if desk.source else "primary", key=desk.key("offer")
        ):
            offer_box(KEY)
            st.caption("Your log is kept only in memory, for this browser tab. It is never saved or put in a link.")
        if desk.source:
            st.button("Forget it", icon=":material/close:", key=f"{KEY}-forget", on_click=withdraw, args=(KEY,))
            st.markdown(md(f"Your log: {desk.source.name}"))
        else:
            download_button("Sample log", f"made-up-{kind}-log.csv", "text/csv", lambda: sample_log(kind))
            st.markdown("Below is a **made-up sample**.", help=md(f"Simulated from: {SAMPLES[kind].truth}"))
    return desk


def fitted(desk: Desk) -> Report:
    """Draw how the log was read, and the means to change that. Without a report, the page stops here."""
    study = desk.study(desk.source.options if desk.source else DETECT)
    if columns_box := ask_about_log(desk, study):
        with columns_box:
            _grades(desk, study)
        with st.sidebar:
            _settings(desk, study)
    if study.report is None:
        st.stop()
    st.caption(md(" ".join(study.report.account)))
    if study.report.notes:
        st.warning(bullets(study.report.notes), title="Check before you rely on the fit")
    return study.report


def _grades(desk: Desk, study: Study) -> None:
    if "reading" not in study.columns:
        return
    if study.findings and not desk.settings.bands:
        key = desk.key("states")
        st.multiselect(
            "From best to worst",
            list(dict.fromkeys([*study.findings, *desk.settings.states])),
            list(desk.settings.states),
            key=key,
            help="To correct the order, pick them all, best first. Type a state that was never found to add it.",
            placeholder=", ".join(study.report.grades.names) if study.report else "",
            accept_new_options=True,
            on_change=lambda: desk.change(states=tuple(st.session_state[key])),
        )
    if study.measured and not desk.settings.states:
        _bands(desk, study)


def _bands(desk: Desk, study: Study) -> None:
    limits = desk.settings.bands

    def choose(at: int, key: str) -> None:
        value = st.session_state[key]
        desk.change(bands=(*limits[:at], *(() if value is None else (value,)), *limits[at + 1 :]))

    with st.container(horizontal=True):
        for at, limit in enumerate([*limits, None]):
            key = desk.key(f"band-{at}")
            st.number_input(
                f"Band limit {at + 1}",
                value=limit,
                format="%g",
                key=key,
                help="Limits turn measurements into grades. Enter them from best to worst, or empty one to remove it.",
                on_change=choose,
                args=(at, key),
                width=150,
            )


def offer_remedies(desk: Desk, report: Report) -> None:
    """One click, or one number, for what the notes advise."""
    if cuts := report.grades.bands:
        falling = sum(fit.values.get("sensitivity") or 0 for fit in report.fits) < 0
        words = " and ".join(f"{cut:.10g}" for cut in cuts)
        bands = cuts[::-1] if falling else cuts
        st.button(md(f"Cut the readings into bands at {words}"), on_click=lambda: desk.change(bands=bands))
    if day := report.last_day:
        st.button(f"Every unit ran on until {day}", on_click=lambda: desk.change(until=day))
    if desk.settings.fallback_shape or any(fit.needs_shape for fit in report.fits):
        _shape_input(desk, "fallback_shape", "Fixed shape where there is no fit")


def after_failure_box(desk: Desk, fit: Fit) -> None:
    def choose() -> None:
        desk.change(after_failure_of={**desk.settings.after_failure_of, fit.name: st.session_state[key]})

    key = desk.key(f"after-failure-{fit.name}")
    st.selectbox(
        md(f"After a failure of “{fit.name}”"),
        list(AFTER_FAILURE),
        list(AFTER_FAILURE).index(fit.stated or "auto"),
        format_func=AFTER_FAILURE.__getitem__,
        key=key,
        help=_AFTER_FAILURE_HELP,
        on_change=choose,
        width=400,
    )


def _shape_input(desk: Desk, name: str, title: str) -> None:
    advice = "1 for random failures, 2 to 3 for wear. Leave it empty to have the shape fitted."
    value = getattr(desk.settings, name)
    st.number_input(title, *FIXED_SHAPES, value, 0.1, "%g", help=advice, width=260, **desk.bound(name))


def _settings(desk: Desk, study: Study) -> None:
    settings, applies = desk.settings, KINDS[desk.kind].settings
    unit = study.report.time_unit if study.report else settings.time_unit or ("day" if study.dated else None)
    units = list(dict.fromkeys([*_TIME_UNITS, *filter(None, [unit])]))
    st.selectbox(
        "Chart and CSV times in" if study.dated else "The log's times are in",
        units,
        units.index(unit) if unit else None,
        help="Dates are turned into this unit." if study.dated else "It labels the times, and converts nothing here.",
        accept_new_options=not study.dated,
        **desk.bound("time_unit"),
    )
    if study.dated and "since" in applies:
        days: dict[str, Any] = {"min_value": "1900-01-01", "max_value": "2999-12-31"}
        first = "The first day that the export covers. Time before it is not counted as free of failures."
        st.date_input("Records begin on", settings.since, help=first, **days, **desk.bound("since"))
        last = "The day of the export. Without it, a machine's trouble-free time after its last order is missing."
        st.date_input("Records end on", settings.until, help=last, **days, **desk.bound("until"))
    if "after_failure" in applies:
        chosen = list(AFTER_FAILURE).index(settings.after_failure)
        words: dict[str, Any] = {"format_func": AFTER_FAILURE.__getitem__, "help": _AFTER_FAILURE_HELP}
        st.selectbox("After a failure, for all", list(AFTER_FAILURE), chosen, **words, **desk.bound("after_failure"))
    if "shape" in applies:
        _shape_input(desk, "shape", "Fixed shape for all")
