"""Intervals: how often to replace or overhaul each component, if at all."""

from pathlib import Path

from ..base.fields import MONEY, TIME
from ..modelling.model import Figure, Model
from . import tables
from .evaluation.evaluate import COSTS, evaluate
from .scenario.doubt import Belief, doubt_cells
from .scenario.inputs import FITTED_COLUMNS, Plan, Scenario
from .simulation import simulate
from .solver.solve import drops_the_rule, solve
from .summary.advice import Advice, advise
from .summary.answer import answer, costs_by_row, decisions, outputs
from .summary.wording import interval_words, span_words
from .variants import (
    BAND,
    LIFE_FACTORS,
    CostCurve,
    budgets_up_to,
    cost_curve,
    life_dial,
    no_planned_work,
    without_budget,
)

# Public: see docs/python.md.
__all__ = ["Plan", "Scenario", "evaluate", "simulate", "solve"]
# For the registry, the fits, the plant and the pages only.
__all__ += [
    "BAND",
    "FITTED_COLUMNS",
    "LIFE_FACTORS",
    "MODEL",
    "Advice",
    "Belief",
    "CostCurve",
    "advise",
    "budgets_up_to",
    "cost_curve",
    "costs_by_row",
    "doubt_cells",
    "drops_the_rule",
    "interval_words",
    "life_dial",
    "no_planned_work",
    "span_words",
    "without_budget",
]

_EXAMPLES = Path(__file__).parent / "examples"

MODEL: Model[Scenario, Plan] = Model(
    name="intervals",
    question="How often should we replace or overhaul it, if at all?",
    needs="Each component's life, and what a planned job and a failure cost. A work-order export gives all three.",
    scenario=Scenario,
    evaluate=evaluate,
    solve=solve,
    simulate=simulate,
    tables=(tables.COMPONENTS, tables.TODAY, tables.ALLOWED),
    figures={
        "cost": Figure("Total cost", "Planned work, failures and lost production over the horizon.", MONEY),
        "planned_spend": Figure(
            "Planned work", "What planned jobs cost over the horizon, without lost production.", MONEY, better=None
        ),
        "failures": Figure("Failures", "How many to expect over the horizon."),
        "downtime": Figure(
            "Downtime", "For failures and planned jobs over the horizon, summed over the units.", TIME, in_hours=True
        ),
        "planned_time": Figure(
            "Crew time", "What planned jobs take over the horizon.", TIME, better=None, in_hours=True
        ),
    },
    costs=COSTS,
    objective=lambda _: "cost",
    risks=("cost", "downtime"),
    answer=answer,
    decisions=decisions,
    outputs=outputs,
    assumptions=(
        "A unit gets planned work when it reaches its interval, and that work makes it as good as new.",
        "A replaced part starts its life and its interval again at each failure. A patched unit stays as worn.",
        "Lives follow a Weibull curve in calendar time, and units fail independently. Each stop is charged on its own.",
        "Costs are long-run averages. The first year after a change can differ, as old units are worked off.",
        "Where a life is in doubt, the cost is averaged over that doubt. Costs and times are taken as certain.",
        "A fit starts from the belief that shapes lie around 1.7, two in three of them between 0.9 and 3.1, and learns "
        "from the log's other components what is usual in your plant. A typed shape is the middle of its own doubt.",
    ),
    cautions=(
        "If planned work is required by law, for safety or by a warranty, set that component's age limit.",
        "If planned work only cleans or adjusts, it does not make the unit new, and this overrates it.",
        "If several jobs share one stop, their downtime is counted more than once. Schedule plans shared stops.",
        "If a failure gives warning that you can measure, acting on that may beat any fixed interval.",
        "An interval far longer than today's rests on ages that your records have hardly seen. Get there in steps.",
    ),
    source=(
        "Barlow and Hunter (1960): age replacement, and periodic replacement with minimal repair. Wearplan adds the "
        "whole plant with its limits, and the doubt of a fitted life."
    ),
    example_files={
        "Bottling plant (made up)": _EXAMPLES / "bottling-plant.json",
        "One bearing (made up)": _EXAMPLES / "one-bearing.json",
        "A budget cut (made up)": _EXAMPLES / "bottling-plant-budget.json",
    },
)
