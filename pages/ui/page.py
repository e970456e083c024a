"""The anatomy that every model's page has. A page script opens it, and says what its tabs show."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Generic

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core.base.problems import Problem, shorten
from core.base.records import Effort
from core.base.results import P, Result
from core.jobs.tasks import Task
from core.modelling.dials import Dial
from core.modelling.model import Model, S
from core.sharing.link import fits_address, query_text
from core.whatif.sweep import Point, along, solving, sweep, sweep_frame
from pages.ui.answer import background, show_answer, show_background, show_best_so_far, show_infeasible
from pages.ui.canvas import Canvas
from pages.ui.charts import RECOMMENDED, TODAY
from pages.ui.inputs.editors import table_editors, take_edits
from pages.ui.inputs.faults import show_faults
from pages.ui.inputs.forms import sidebar
from pages.ui.inputs.workspace import Workspace, workspace
from pages.ui.markup import bullets, md
from pages.ui.sharing.actions import ActionRow, model_actions, offer_result, scenario_opener
from pages.ui.sharing.address import follow_address, write_address
from pages.ui.sharing.report import report_html
from pages.ui.tabs import COSTS, PLAN, TRUST, WHAT_IF, Draw, show_tabs
from pages.ui.theme import Chart
from pages.ui.waiting import compute, outcomes, value_of
from pages.ui.whatif.panel import WhatIf

SLOW_SECONDS = 4.0
"""Past this much work for one answer, curves are drawn only on request."""


@dataclass
class Page(Generic[S, P]):
    model: Model[S, P]
    space: Workspace[S]
    scenario: S
    result: Result[P]
    plan: P
    """The recommended plan."""
    today: Result[P] | None
    canvas: Canvas
    actions: ActionRow
    query: str
    slow: bool
    _later: list[tuple[DeltaGenerator, Draw]] = field(default_factory=list)

    @property
    def plans(self) -> dict[str, Result[P]]:
        """The recommendation, and today's plan if there is one, by title."""
        return {RECOMMENDED: self.result} | ({TODAY: self.today} if self.today else {})

    def solve(self, scenario: S, text: str = "Working out the alternatives") -> Result[P]:
        """The answer to a variant of the scenario."""
        result: Result[P] = value_of(outcomes([solving(self.model, scenario)], text, urgent=False)[0])
        return result

    def later(self, title: str, draw: Draw) -> None:
        """Keep this place for something that needs more solving, and draw it once the rest is on the screen."""
        place, key = st.container(), self.space.key(f"draw-{title}")
        if not self.slow or place.toggle(
            f"Work out “{md(title)}”", key=key, help="It takes long for a case this size.", persist_state="page"
        ):
            self._later.append((place.container(), draw))

    def curve(
        self, dial: Dial, values: Sequence[float], build: Callable[[list[Point]], Chart], effort: Effort = "quick"
    ) -> list[Point]:
        """Solve at each value of a dial, draw the chart as it fills in, and offer its CSV."""

        def chart(points: list[Point]) -> Chart:
            built = build(points)
            if built.table is not None:
                return built
            table = sweep_frame(self.model, self.scenario, [dial.heading(self.scenario)], points)
            return Chart(built.title, built.figure, built.summary, table)

        steps = sweep(self.model, self.scenario, along(dial, values), effort)
        return self.canvas.growing(steps, "Drawing the curve", chart, lambda so_far: any(p.result for p in so_far))

    def show(
        self, plan: Draw, costs: Draw, curves: Mapping[str, Draw] | None = None, trust: Draw | None = None
    ) -> None:
        """Draw the open tab, and end the page.

        `curves` are the page's own what-ifs by their short names, the first of which opens with the tab. `trust`
        adds to what every model says there.
        """
        own: dict[str, Draw] = {
            name: partial(self._in_full, partial(self.later, name, draw)) for name, draw in (curves or {}).items()
        }
        whole = self.actions.open
        what_if = WhatIf(self.model, self.space, self.scenario, self.plans, self.canvas, own, whole)

        def grounds() -> None:
            show_background(background(self.model, self.scenario, self.result))
            if trust:
                trust()

        tabs = {PLAN: plan, COSTS: costs, WHAT_IF: what_if.show, TRUST: grounds}
        show_tabs(
            self.space.key("tab"),
            {name: partial(self._in_full, draw) for name, draw in tabs.items()},
            self.canvas,
            whole=whole,
            first=PLAN if self.space.baseline is None else WHAT_IF,
        )
        link = f"{st.context.url}?{self.query}" if fits_address(self.query) and st.context.url else ""
        sections = self.canvas.sections
        self.actions.finish(lambda: report_html(self.model, self.scenario, self.result, self.today, sections, link))

    def _in_full(self, draw: Draw) -> None:
        draw()
        while self._later:
            place, put_off = self._later.pop(0)
            with place:
                put_off()


def open_page(
    model: Model[S, P], *, calculator: bool = False, yardstick: tuple[str, Callable[[S], P | None]] | None = None
) -> Page[S, P]:
    """Draw the question, the inputs, the answer and the row of actions. Without a plan, the page stops here.

    `calculator` puts a main table of one row in the sidebar. `yardstick` names and makes the plan to compare with
    when the user has none.
    """
    space = workspace(model)
    st.title(model.question, anchor=False)
    with st.container():
        follow_address(space)
        take_edits(space)
        scenario, faults = space.checked()
        _show_arrival(space.notes.get("", ()), filled_in=scenario is not None and space.edited)
    table_editors(space, faults if scenario is None else ())
    sidebar(space, scenario, calculator)
    top, row = st.container(), st.container()
    if scenario is None:
        with top:
            show_faults(space, faults)
            with st.popover("Open a saved scenario", icon=":material/folder_open:"):
                scenario_opener()
        st.stop()
    query = query_text(write_address(space, scenario))
    with row:
        actions = model_actions(space, scenario, query)
    with top:
        result, today, slow = _answer(space, scenario, faults, yardstick)
    if result.plan is None or result.broken:
        offer_result(actions, model, scenario, result, today, {})
        actions.finish()
        st.stop()
    actions.offer_adoption(space, scenario, result.plan)
    if actions.open:
        with row:
            outputs = compute(model.outputs, scenario, result, text="Preparing the downloads")
        offer_result(actions, model, scenario, result, today, outputs)
    return Page(model, space, scenario, result, result.plan, today, Canvas(actions.offer), actions, query, slow)


def _show_arrival(notes: Sequence[str], filled_in: bool) -> None:
    """What another page said of the inputs that it sent. What was missing then may have been given since."""
    past = [note for note in notes if filled_in and note.startswith("Missing")]
    if current := [note for note in notes if note not in past]:
        st.info(bullets(current))
    if past:
        st.expander("What was missing when these inputs were sent here").markdown(bullets(past))


def _answer(
    space: Workspace[S], scenario: S, stale: tuple[Problem, ...], yardstick: tuple[str, Callable[[S], Any]] | None
) -> tuple[Result[Any], Result[Any] | None, bool]:
    model = space.model
    name, other = "today's plan", scenario.plan
    if other is None and yardstick:
        name, other = yardstick[0], yardstick[1](scenario)
    tasks = [solving(model, scenario), *([Task(model.evaluate, (scenario, other))] if other else [])]
    bar, place = st.container(), st.container()
    so_far: list[DeltaGenerator] = []

    def show_best(best: Result[Any]) -> None:
        if not so_far:
            so_far.append(place.empty())
        with so_far[0].container():
            show_best_so_far(model, scenario, best)

    with bar:
        ended = outcomes(tasks, "Looking for the best plan", show_best)
    with (so_far[0] if so_far else place).container():
        result, *others = map(value_of, ended)
        today = others[0] if scenario.plan is not None else None
        if result.status == "infeasible":
            show_infeasible(space, result)
        else:
            show_answer(model, scenario, result, (name, others[0]) if others else None)
            _show_notes(result, today, stale)
    return result, today, ended[0].seconds > SLOW_SECONDS


def _show_notes(result: Result[Any], today: Result[Any] | None, stale: tuple[Problem, ...]) -> None:
    if result.notes:
        st.info(bullets(shorten(list(result.notes))))
    if stale:
        lines = [problem.sentence for problem in stale[:3]]
        st.warning(
            bullets(lines), title="Today's plan no longer fits, so it is left out of the comparison and the link"
        )
    if today and today.broken:
        st.warning(bullets(shorten([limit.message for limit in today.broken])), title="Today's plan breaks a limit")
