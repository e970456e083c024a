"""The What if tab of every page. Nothing in it is worked out until it is asked for."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any, Generic

import streamlit as st

from core.base.fields import MONEY
from core.base.results import RUNS, Result
from core.base.words import money, percent
from core.jobs.tasks import Task
from core.modelling.model import Model, S
from core.tables.typed import read_typed
from core.whatif.compare import figure_changes, input_changes, plan_changes
from core.whatif.risk import Played, chance_of_passing, risk_frame
from core.whatif.sweep import Point, solving, sweep
from core.whatif.tornado import tornado_dials, tornado_settings
from pages.ui.canvas import Canvas
from pages.ui.charts import RECOMMENDED, cost_breakdown, money_heading
from pages.ui.inputs.workspace import Workspace
from pages.ui.markup import md
from pages.ui.waiting import outcomes, value_of
from pages.ui.whatif.charts import spread_chart, sweep_chart, tornado_chart
from pages.ui.whatif.sweep_form import sweep_form

Work = Callable[[], object]


@dataclass
class WhatIf(Generic[S]):
    """Each tool draws its controls at once, and returns the work that is to follow."""

    model: Model[S, Any]
    space: Workspace[S]
    scenario: S
    plans: Mapping[str, Result[Any]]
    canvas: Canvas
    curves: Mapping[str, Work]
    """The page's own what-ifs, which come before the tools."""
    whole: bool
    """Whether the curves that are not picked are wanted too, for the report."""

    def show(self) -> None:
        tools = {"Compare": self._compare, "Sweep": self._sweep, "What matters most": self._tornado, "Risk": self._risk}
        key, names = self.space.key("what-if"), [*self.curves, *tools]
        if st.session_state.get(key) not in names:
            st.session_state[key] = names[0] if self.space.baseline is None else "Compare"
        with st.container(key="what-if"):
            picked = st.pills(
                "What to try",
                names,
                required=True,
                format_func=md,
                key=key,
                on_change=self._opened,
                label_visibility="collapsed",
                wrap=True,
                persist_state="session",
            )
            if work := self.curves.get(picked or "") or tools[picked or "Compare"]():
                work()
        for name, draw in self.curves.items():
            if self.whole and name != picked:
                with self.canvas.unseen():
                    draw()

    def _opened(self) -> None:
        """Opening a tool that has no settings is asking for it."""
        st.session_state[self.space.key("asked")] = hash((self.scenario.to_json(), ()))

    def _asked(self, button: str, *settings: object) -> bool:
        """Whether the user asked for this very work. Any change of input stops it, until they ask again."""
        key, wish = self.space.key("asked"), hash((self.scenario.to_json(), settings))
        if st.session_state.get(key) != wish:
            st.button(button, type="primary", on_click=st.session_state.__setitem__, args=(key, wish))
        return st.session_state.get(key) == wish

    def _compare(self) -> Work | None:
        keep, baseline = partial(setattr, self.space, "baseline"), self.space.baseline
        st.caption("Keep these inputs as a baseline, change anything, and see what moves. The link carries both.")
        with st.container(horizontal=True):
            st.button(
                "Keep as baseline",
                type="primary",
                on_click=keep,
                args=(self.scenario,),
                disabled=baseline == self.scenario,
            )
            if baseline is None:
                return None
            st.button("Go back to the baseline", on_click=self.space.load, args=(baseline,))
            st.button("Drop the baseline", on_click=keep, args=(None,))
        if baseline == self.scenario:
            st.info("The baseline is kept. Now change an input.")
            return None
        return partial(self._show_comparison, baseline)

    def _show_comparison(self, baseline: S) -> None:
        model, scenario, now = self.model, self.scenario, self.plans[RECOMMENDED]
        before = value_of(outcomes([solving(model, baseline)], "Solving the baseline")[0])
        if (baseline.time_unit, baseline.currency) != (scenario.time_unit, scenario.currency):
            st.warning(
                "The baseline has another time unit or currency. Nothing is converted, so the changes may mislead."
            )
        tables = {"Changed inputs": input_changes(model, baseline, scenario)}
        if before.status == "infeasible":
            st.warning("No plan meets the baseline's limits, so only the inputs can be compared.")
        else:
            tables["How the figures move"] = figure_changes(model, baseline, before, scenario, now, in_words=True)
            tables["What changes in the plan"] = plan_changes(model, baseline, before.plan, scenario, now.plan)
            self.canvas.offer("How the figures move", figure_changes(model, baseline, before, scenario, now))
        for title, frame in tables.items():
            if frame.empty:
                st.markdown(f"**{title}:** nothing.")
            else:
                self.canvas.table(title, frame)
                self.canvas.offer(title, frame)
        if before.status != "infeasible":
            plans = {"Baseline": before, "Now": now}
            self.canvas.chart(cost_breakdown(model, scenario, plans, "Costs of the baseline and now"))

    def _sweep(self) -> Work | None:
        form = sweep_form(self.space, self.scenario, self.plans[RECOMMENDED])
        if form is None or not self._asked("Run the sweep", form.wish):
            return None
        settings = [tuple(zip(form.dials, values, strict=True)) for values in product(*form.values)]
        keep = self.plans[RECOMMENDED].plan if len(form.dials) == 1 else None
        build = partial(sweep_chart, self.model, self.scenario, form.dials, form.figure)
        steps = sweep(self.model, self.scenario, settings, form.effort, keep)
        return lambda: self.canvas.growing(steps, "Solving each point", build, _has_begun)

    def _tornado(self) -> Work | None:
        st.caption("Each input in turn is set 20 % lower and 20 % higher, and the plan is made again at quick effort.")
        if not self._asked("Find what matters most"):
            return None
        dials = tornado_dials(self.model, self.scenario)
        steps = sweep(self.model, self.scenario, tornado_settings(dials), keep=self.plans[RECOMMENDED].plan)
        build = partial(tornado_chart, self.model, self.scenario, dials)
        return lambda: self.canvas.growing(steps, "Trying each input", build, lambda points: bool(points[0].result))

    def _risk(self) -> Work | None:
        st.caption(f"The figures above are averages. Here each plan is played out {RUNS:,} times, failure by failure.")
        return self._show_risk if self._asked("Simulate") else None

    def _show_risk(self) -> None:
        model, scenario = self.model, self.scenario
        tasks = [Task(model.simulate, (scenario, result.plan)) for result in self.plans.values()]
        simulations = map(value_of, outcomes(tasks, "Playing out the plans", urgent=False))
        played = dict(zip(self.plans, zip(self.plans.values(), simulations, strict=True), strict=True))
        budget = self._budget_risk(played) if "cost" in model.risks else None
        for title, (result, _) in played.items():
            if (chance := result.figures.get("overrun_risk")) is not None:
                st.markdown(md(f"{title}: overruns break a limit {percent(chance)} of the time."))
        for name in model.risks:
            self.canvas.chart(spread_chart(model, scenario, played, name, budget if name == "cost" else None))
        self.canvas.table("Simulated beside calculated", risk_frame(model, scenario, played, in_words=True))
        self.canvas.offer("Risk", risk_frame(model, scenario, played))

    def _budget_risk(self, played: Played) -> float:
        expected = self.plans[RECOMMENDED].figures["cost"]
        limit = getattr(self.scenario, self.model.cost_limit) if self.model.cost_limit else None
        text = st.text_input(
            md(money_heading("Try another budget", self.scenario)),
            autocomplete="off",
            placeholder="Your budget" if limit is not None else "The expected cost",
            key=self.space.key("risk-budget"),
            width=260,
            persist_state="page",
        )
        try:
            typed = read_typed(text, MONEY, self.scenario.time_unit) if text.strip() else None
        except ValueError as error:
            typed = None
            st.error(md(f"{error} It is not used."))
        budget = float(next(value for value in (typed, limit, expected) if value is not None))
        chances = " ".join(
            f"{title}: the cost passes {money(budget, self.scenario.currency)} in "
            f"{percent(chance_of_passing(simulation, budget))} of the runs."
            for title, (_, simulation) in played.items()
        )
        safe = money(played[RECOMMENDED][1].summary("cost")["p95"], self.scenario.currency)
        skewed = chance_of_passing(played[RECOMMENDED][1], expected) < 0.4
        advice = (
            "As a rule, a plan whose expected cost just meets the budget overspends about half of the time. "
            + ("This one would do so less often, but then by more. " if skewed else "")
            + f"To be covered 19 times in 20, allow {safe} for the recommended plan."
        )
        st.markdown(f"**{md(chances)}** {md(advice)}")
        return budget


def _has_begun(points: list[Point]) -> bool:
    return any(point.result for point in points)
