"""The best design, with a proven gap.

Each subsystem takes one choice (a make and a number of units, or a mix) and one share of the repair resources. Loss,
which is −ln(availability), adds up over the subsystems, so this is a multiple-choice knapsack with a convex part.

1. `choices` lists every choice, and `formulation` what it draws from each limit.
2. `column_generation` finds prices on HiGHS. They give a Lagrangian bound, and rule out most
   choices. `rounding` makes a first design of it.
3. `beam_search` lists the designs whose bound is still below the best one found.
4. `incumbent` checks those exactly; `shares` gives each its best shares, and a Benders cut on the others.
5. `branch_and_bound` repeats this, and splits the range of a protection threshold (`threshold_branching`) or a
   subsystem's choices (`choice_branching`), or widens the beam.

Every design is either tried or covered by a bound, so the gap is proven at whatever point the counted work runs out.
It is relative: on the loss, or on the protected purchase cost where that is the goal.
"""

import time
from collections.abc import Iterator
from dataclasses import replace

from ...base.results import CLOCK_NOTE, Progress, Result, Step, quietly
from ...maths import highs
from ..evaluation.evaluate import evaluate
from ..scenario import Installed, Plan, Scenario, field_label
from .branch_and_bound import Search
from .formulation import Knapsack
from .incumbent import Design
from .infeasibility import settle_limits

REPORT_SECONDS = 0.15
BEST_SECONDS = 0.6
LIKELY_OVERRUN = f"Overruns will probably break a limit. For a safer design, raise “{field_label('protection')}”."
NONE_FOUND = (
    "No design was found within the limits, though one may exist. Raise a limit a little, or the search effort."
)


def solve(scenario: Scenario, progress: Progress = quietly) -> Result[Plan]:
    """Recommend a design. If no design fits, the result names the limits at fault and values that work."""
    progress(Step(0.0))
    with highs.failure_as_note() as notes:
        result = _solve(scenario, progress)
    return replace(result, notes=(*result.notes, *notes))


def _solve(scenario: Scenario, progress: Progress) -> Result[Plan]:
    knapsack = Knapsack.of(scenario)
    report = _Reporter(scenario, knapsack, progress)
    search = Search(knapsack, scenario.effort, report).run()
    if search.best is None:
        design, broken = settle_limits(scenario, knapsack, report)
        if broken:
            return Result(scenario.model, None, notes=(CLOCK_NOTE,) * search.timed_out, broken=broken)
        search = Search(knapsack, scenario.effort, report).run(design)
    return _result(scenario, search)


def _result(scenario: Scenario, search: Search) -> Result[Plan]:
    notes = (CLOCK_NOTE,) * search.timed_out
    if search.best is None:
        return Result(scenario.model, None, notes=(NONE_FOUND, *notes))
    plan = Plan(design=tuple(_installed(scenario, search.knapsack, search.best)))
    result = evaluate(scenario, plan)
    return result.proven(search.gap, (LIKELY_OVERRUN,) * (result.figures["overrun_risk"] > 0.5) + notes)


def _installed(scenario: Scenario, knapsack: Knapsack, design: Design) -> Iterator[Installed]:
    for choice, share in zip(design.ids, design.shares.tolist(), strict=True):
        for row, units in zip(knapsack.rows[choice].tolist(), knapsack.curves.units[choice].tolist(), strict=True):
            if units:
                make = scenario.subsystems[row]
                yield Installed(name=make.name, option=make.option, units=units, share=share)


class _Reporter:
    """Passes on a search's progress. The clock decides only how often, never what is found."""

    def __init__(self, scenario: Scenario, knapsack: Knapsack, progress: Progress) -> None:
        self._scenario, self._knapsack, self._progress = scenario, knapsack, progress
        self._reported = self._shown = time.monotonic()
        self._done = 0.0

    def __call__(self, search: Search) -> None:
        now = time.monotonic()
        if self._progress is quietly or now - self._reported < REPORT_SECONDS:
            return
        self._reported, self._done = now, max(self._done, search.done)
        # Searches for the nearest limits solve other problems, whose designs are no answer.
        if search.best and search.knapsack is self._knapsack and now - self._shown > BEST_SECONDS:
            self._shown = now
            self._progress(Step(self._done, _result(self._scenario, search)))
        else:
            self._progress(Step(self._done))
