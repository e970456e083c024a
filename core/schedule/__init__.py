"""Schedule: when to stop for maintenance, and what to do in each stop."""

from pathlib import Path

from ..base.fields import FRACTION, MONEY, TIME
from ..modelling.model import Figure, Model
from .evaluation.evaluate import ACTIONS, Trace, evaluate, trace
from .scenario import Plan, Scenario
from .simulation import simulate
from .solver.solve import solve
from .summary.answer import answer, decisions
from .summary.background import assumptions, cautions
from .summary.grouping import own_interval_plan, with_wear_priced
from .summary.outputs import COSTS, outputs, stop_clock
from .summary.stops import Stop, appointments, stops_of, work_words
from .tables import ACTION_LABELS, TABLES
from .variants import (
    best_regular_replacement,
    budget_dial,
    budget_ends,
    budgets_between,
    crew_numbers,
    run_to_failure,
)

# Public: see docs/python.md.
__all__ = ["Plan", "Scenario", "evaluate", "simulate", "solve"]
# For the registry and the pages only.
__all__ += [
    "ACTIONS",
    "ACTION_LABELS",
    "MODEL",
    "Stop",
    "Trace",
    "appointments",
    "best_regular_replacement",
    "budget_dial",
    "budget_ends",
    "budgets_between",
    "crew_numbers",
    "own_interval_plan",
    "run_to_failure",
    "stop_clock",
    "stops_of",
    "trace",
    "with_wear_priced",
    "work_words",
]

_EXAMPLES = Path(__file__).parent / "examples"

MODEL = Model(
    name="schedule",
    question="When should we stop for maintenance?",
    needs="For each component: how it wears, what a failure costs, and the cost and time of a service, repair or "
    "replacement.",
    scenario=Scenario,
    evaluate=evaluate,
    solve=solve,
    simulate=simulate,
    tables=TABLES,
    figures={
        "uptime": Figure("Uptime", "The share of the time that the plant runs.", FRACTION, "higher"),
        "downtime": Figure("Time lost", "To breakdowns and planned stops, over all periods.", TIME, in_hours=True),
        "cost": Figure("Expected cost", "Work, stops, failures and downtime, over all periods.", MONEY),
        "cost_with_wear": Figure(
            "Cost with wear left",
            "The expected cost, plus the share of their next replacement that the parts have used up by the end. "
            "This is what the plan minimises: putting work off does not lower it.",
            MONEY,
        ),
        "index": Figure(
            "Availability index",
            "Each period's availability, multiplied together. It ranks plans, and falls as periods are added: "
            "it is not the share of the time that the plant runs.",
            better="higher",
        ),
        "stops": Figure("Stops", "Periods that end with planned work.", better=None),
        "failures": Figure("Expected failures", "Of all components, over all periods."),
        "wear_left": Figure(
            "Wear left at the end", "Of each part's next replacement, the share that it has used up.", MONEY, None
        ),
    },
    costs=COSTS,
    objective=lambda scenario: "cost_with_wear" if scenario.counts_wear else scenario.objective,
    risks=("cost", "downtime"),
    answer=answer,
    decisions=decisions,
    outputs=outputs,
    assumptions=assumptions,
    cautions=cautions,
    source="Hatami, Shahrokhi, Pouresmaeili and Moakedi (2017), on sequencing preventive maintenance for a repairable "
    "series system.",
    example_files={
        "Line 1 (made up)": _EXAMPLES / "line-1.json",
        "Hydrogen compressor (the source's)": _EXAMPLES / "compressor.json",
        "Hydrogen compressor, tight budget": _EXAMPLES / "compressor-tight.json",
    },
    cost_limit="budget",
)
