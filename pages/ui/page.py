"""The anatomy that every model's page has. A page script opens it, adds its own charts, and finishes it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core.base.problems import InputError, Problem, shorten
from core.base.records import Effort
from core.base.results import P, Result
from core.jobs.tasks import Task
from core.modelling.dials import Dial
from core.modelling.exports import figures_frame, input_frames
from core.modelling.model import Model, S
from core.sharing.link import query_text
from core.whatif.sweep import Point, along, solving, sweep, sweep_frame
from pages.ui.answer import show_answer, show_background, show_best_so_far, show_infeasible
from pages.ui.canvas import Canvas
from pages.ui.charts import RECOMMENDED, TODAY
from pages.ui.inputs.editors import table_editors
from pages.ui.inputs.forms import sidebar
from pages.ui.inputs.reading import show_problems
from pages.ui.inputs.workspace import Workspace, workspace
from pages.ui.markup import bullets, md
from pages.ui.sharing.actions import ActionRow, scenario_opener
from pages.ui.sharing.address import follow_address, write_address
from pages.ui.sharing.report import report_html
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
    slow: bool
    _later: list[tuple[DeltaGenerator, Callable[[], object]]] = field(default_factory=list)

    @property
    def plans(self) -> dict[str, Result[P]]:
        """The recommendation, and today's plan if there is one, by title."""
        return {RECOMMENDED: self.result} | ({TODAY: self.today} if self.today else {})

    def solve(self, scenario: S, text: str = "Working out the alternatives") -> Result[P]:
        """The answer to a variant of the scenario. Call it inside `later`."""
        result: Result[P] = value_of(outcomes([solving(self.model, scenario)], text, urgent=False)[0])
        return result

    def later(self, title: str, draw: Callable[[], object]) -> None:
        """Keep this place for something that needs more solving, and draw it once the rest is on the screen."""
        place, key = st.container(), self.space.key(f"draw-{title}")
        if not self.slow or place.toggle(
            f"Work out “{md(title)}”", key=key, help="It takes long for a case this size."
        ):
            self._later.append((place.container(), draw))

    def curve(
        self, dial: Dial, values: Sequence[float], build: Callable[[list[Point]], Chart], effort: Effort = "quick"
    ) -> list[Point]:
        """Solve at each value of a dial, draw the chart as it fills in, and offer its CSV. Call it inside `later`."""

        def chart(points: list[Point]) -> Chart:
            built = build(points)
            if built.table is not None:
                return built
            table = sweep_frame(self.model, self.scenario, [dial.heading(self.scenario)], points)
            return Chart(built.title, built.figure, built.summary, table)

        steps = sweep(self.model, self.scenario, along(dial, values), effort)
        return self.canvas.growing(steps, "Drawing the curve", chart, lambda so_far: any(p.result for p in so_far))

    def finish(self) -> None:
        what_if = WhatIf(self.model, self.space, self.scenario, self.plans, self.canvas).show()
        show_background(self.model, self.result)
        for place, draw in [*self._later, what_if]:
            with place:
                draw()


def open_page(
    model: Model[S, P], *, calculator: bool = False, yardstick: tuple[str, Callable[[S], P]] | None = None
) -> Page[S, P]:
    """Draw the question, the inputs, the answer and the row of actions. Without a plan, the page stops here.

    `calculator` puts a main table of one row in the sidebar. `yardstick` names and makes the plan to compare with
    when the user has none.
    """
    space = workspace(model)
    st.title(model.question, anchor=False)
    with st.container():
        follow_address(space)
        if notes := space.notes.get(""):
            st.info(bullets(notes))
    table_editors(space)
    top, row = st.container(), st.container()
    with top:
        scenario, stale = _inputs(space, calculator)
    query = query_text(write_address(space, scenario))
    with row:
        actions = ActionRow(space, scenario, query)
    with top:
        result, today, slow = _answer(space, scenario, stale, yardstick)
    if result.plan is None or result.broken:
        actions.offer_all(input_frames(model, scenario))
        st.stop()
    canvas = Canvas(actions.offer)
    link = f"{st.context.url}?{query}" if query and st.context.url else ""
    actions.offer_report(lambda: report_html(model, scenario, result, today, canvas.sections, link))
    actions.offer_adoption(space, scenario, result.plan)
    with row:
        frames = compute(model.outputs, scenario, result, text="Preparing the CSVs")
    actions.offer_all({**frames, "figures": figures_frame(model, scenario, result), **input_frames(model, scenario)})
    return Page(model, space, scenario, result, result.plan, today, canvas, slow)


def _inputs(space: Workspace[S], calculator: bool) -> tuple[S, tuple[Problem, ...]]:
    try:
        scenario, stale = space.draft.scenario()
    except InputError as error:
        sidebar(space, None, calculator)
        show_problems(error.problems, "Please mend these inputs. Everything that you entered is kept")
        with st.popover("Open a saved scenario", icon=":material/folder_open:"):
            scenario_opener()
        st.stop()
    sidebar(space, scenario, calculator)
    return scenario, stale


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
