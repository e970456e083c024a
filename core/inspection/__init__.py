"""When should we inspect, and when maintain? Dates and rules for a machine whose wear shows only on inspection."""

from pathlib import Path

from ..base.fields import FRACTION, MONEY, TIME
from ..modelling.model import Figure, Model
from . import tables
from .evaluation.evaluate import evaluate, every_period
from .scenario.inputs import Scenario
from .scenario.plan import Plan
from .simulation import simulate
from .solver.solve import solve
from .summary import answer as summary
from .summary.answer import calendar_words, delay_words, demand_words
from .summary.instructions import Instruction, instructions
from .summary.outputs import outputs
from .summary.visits import Visit, appointments, visits
from .variants import SPEEDS, first_damage_dial, growth_dial, inspection_costs

# Public: see docs/python.md.
__all__ = ["Plan", "Scenario", "evaluate", "simulate", "solve"]
# For the registry and the pages only.
__all__ += [
    "MODEL",
    "SPEEDS",
    "Instruction",
    "Visit",
    "appointments",
    "calendar_words",
    "delay_words",
    "demand_words",
    "every_period",
    "first_damage_dial",
    "growth_dial",
    "inspection_costs",
    "instructions",
    "visits",
]

_EXAMPLES = Path(__file__).parent / "examples"

MODEL: Model[Scenario, Plan] = Model(
    name="inspection",
    question="When should we inspect, and when maintain?",
    needs="The states that a machine wears through, with the output, maintenance cost and usual duration of each.",
    scenario=Scenario,
    evaluate=evaluate,
    solve=solve,
    simulate=simulate,
    tables=(tables.STATES, tables.DEMAND, tables.MATRIX, tables.PLAN),
    figures={
        "cost": Figure("Expected cost", "Inspections, maintenance and lost output over the whole plan.", MONEY),
        "lost_units": Figure("Lost output", "Units that are wanted and not made, on average over the plan.", "units"),
        "failure_chance": Figure(
            "Chance of a failure", "That the machine fails at least once during the plan.", FRACTION
        ),
        "inspections": Figure("Inspections", "How many to expect over the plan.", better=None),
        "maintenances": Figure("Maintenance jobs", "How many to expect over the plan.", better=None),
        "downtime": Figure(
            "Downtime",
            "Time stopped for inspection or maintenance, and periods begun in a state that makes nothing.",
            TIME,
            in_hours=True,
        ),
        "every_period_cost": Figure(
            "Cost if inspected every period", "For comparison, with the best maintenance for that calendar.", MONEY
        ),
    },
    costs={"inspection": "Inspection", "maintenance": "Maintenance", "lost_output": "Lost output"},
    objective=lambda _: "cost",
    risks=("cost", "downtime"),
    answer=summary.answer,
    decisions=summary.decisions,
    outputs=outputs,
    assumptions=(
        "The state is known only at an inspection, which always finds the true one. The plan starts with one.",
        "How the machine wears depends on its state, not on how long it has been in it.",
        "Each inspection books at most one maintenance job before the next. It makes the machine as new, at the cost "
        "and time of the state that the machine is in by then.",
        "A period's output is set by the state at its start. Output cannot be stored, and demand is drawn anew each "
        "period.",
        "Nothing is charged after the last period.",
    ),
    cautions=(
        "The plan lets the machine run down near the end. If it must go on working, plan further ahead than you need "
        "and follow the early part.",
        "If you would notice a failure or lower output without inspecting, the model overstates the cost of long gaps.",
        "Safety and legal duties to inspect are not in the model. The plan may leave a failed machine standing if "
        "that is cheaper.",
        "Mean times from few records are rough. See under What if whether the plan survives faster or slower wear.",
    ),
    source="Nouri, Sadeghieh and Lotfi (2020), on joint planning of inspection and preventive maintenance under "
    "Markov deterioration and demand.",
    example_files={
        "Line 1 filler valves (made up)": _EXAMPLES / "filler-valves.json",
        "Wind turbine (the source's)": _EXAMPLES / "turbine.json",
        "Wind turbine with demand (the source's)": _EXAMPLES / "turbine-demand.json",
        "Wind turbine over two years": _EXAMPLES / "turbine-two-years.json",
        "Slurry pump, from a matrix (made up)": _EXAMPLES / "pump.json",
    },
)
