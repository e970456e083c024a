"""Schedule: when to stop for maintenance, and what to do in each stop."""

from pathlib import Path

from ..base.fields import FRACTION, MONEY, TIME
from ..modelling.model import Figure, Model
from . import summary
from .evaluation.calendar import stop_dates
from .evaluation.evaluate import ACTIONS, Trace, evaluate, trace
from .scenario import Plan, Scenario
from .simulation import simulate
from .solver.solve import solve
from .tables import ACTION_LABELS, TABLES
from .variants import best_regular_replacement, budget_dial, budget_ends, budgets_between, run_to_failure

# Public: see docs/python.md.
__all__ = ["Plan", "Scenario", "evaluate", "simulate", "solve"]
# For the registry and the pages only.
__all__ += [
    "ACTIONS",
    "ACTION_LABELS",
    "MODEL",
    "Trace",
    "best_regular_replacement",
    "budget_dial",
    "budget_ends",
    "budgets_between",
    "run_to_failure",
    "stop_dates",
    "trace",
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
        "index": Figure(
            "Availability index",
            "Each period's availability, multiplied together. It ranks plans, and falls as periods are added: "
            "it is not the share of the time that the plant runs.",
            better="higher",
        ),
        "stops": Figure("Stops", "Periods that end with planned work.", better=None),
        "failures": Figure("Expected failures", "Of all components, over all periods."),
    },
    costs=summary.COSTS,
    objective=lambda scenario: scenario.objective,
    risks=("cost", "downtime"),
    answer=summary.answer,
    decisions=summary.decisions,
    outputs=summary.outputs,
    assumptions=(
        "Any one failure stops the whole plant, and components fail independently.",
        "Mending a breakdown leaves a component as worn as it was.",
        "Planned work is done only at the end of a period, one job after another, and at most one job a component.",
        "A service or repair takes away a fixed share of a component's age. A replacement takes away all of it.",
        "The budget limits the expected cost. Money is not discounted.",
        "The cost of downtime is charged for breakdowns only. Put the output lost in a planned stop into its cost.",
    ),
    cautions=(
        "Nothing is charged for wear left at the end, so plans coast through the last periods. "
        "Plan further ahead than you mean to carry out.",
        "Shapes and lives fitted to a handful of failures are rough. See which inputs matter most before you commit.",
        "If crews work side by side, stops are shorter than shown.",
        "If breakdowns take up much of a period, the model overstates them, since a standing plant does not wear.",
    ),
    source="Hatami, Shahrokhi, Pouresmaeili and Moakedi (2017), on sequencing preventive maintenance for a repairable "
    "series system.",
    example_files={
        "Hydrogen compressor": _EXAMPLES / "compressor.json",
        "Hydrogen compressor, tight budget": _EXAMPLES / "compressor-tight.json",
        "Bottling line (made up)": _EXAMPLES / "bottling-line.json",
    },
    cost_limit="budget",
)
