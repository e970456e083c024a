"""Redundancy: where extra units and repair resources should go, when prices may overrun."""

from pathlib import Path

from ..base.fields import FRACTION, MONEY
from ..modelling.model import Figure, Model
from . import summary
from .evaluation.evaluate import (
    Subsystem,
    amounts,
    built,
    evaluate,
    hours_down,
    limit_amount,
    limit_uses,
    subsystem_loss,
)
from .scenario import Plan, Scenario, field_label
from .simulation import simulate
from .solver.solve import solve
from .summary import drawn_risks, hours, share_in_words, subsystem_costs, units_in_words
from .tables import TABLES
from .variants import (
    MORE,
    RATE_FACTORS,
    can_overrun,
    failure_rate_dial,
    full_protection,
    loosened,
    protected,
    protection_levels,
    set_limits,
)

# Public: see docs/python.md.
__all__ = ["Plan", "Scenario", "evaluate", "simulate", "solve"]
# For the registry and the pages only.
__all__ += [
    "MODEL",
    "MORE",
    "RATE_FACTORS",
    "Subsystem",
    "amounts",
    "built",
    "can_overrun",
    "drawn_risks",
    "failure_rate_dial",
    "field_label",
    "full_protection",
    "hours",
    "hours_down",
    "limit_amount",
    "limit_uses",
    "loosened",
    "protected",
    "protection_levels",
    "set_limits",
    "share_in_words",
    "subsystem_costs",
    "subsystem_loss",
    "units_in_words",
]

_EXAMPLES = Path(__file__).parent / "examples"

MODEL = Model(
    name="redundancy",
    question="Where should extra units and repair resources go?",
    needs="For each subsystem: how often a unit fails, how long its repair takes, and its price, weight and size.",
    scenario=Scenario,
    evaluate=evaluate,
    solve=solve,
    simulate=simulate,
    tables=TABLES,
    figures={
        "downtime": Figure("Hours down a year", "On average, for a system that is needed round the clock."),
        "availability": Figure("Availability", "The share of the time that the system works.", FRACTION, "higher"),
        "overrun_risk": Figure(
            "Overrun risk",
            "The chance of breaking a limit, if each price, weight, volume and maintenance cost falls anywhere between "
            "your figure and its overrun.",
            FRACTION,
            slight=summary.SLIGHT_RISK,
        ),
        "cost": Figure(
            "Purchase and upkeep",
            "The units, and repairs and resources in the budget period, before any overrun.",
            MONEY,
            None,
        ),
        "protected_cost": Figure(
            "Purchase with reserve", "The purchase cost if the overruns that you want to withstand happen.", MONEY
        ),
    },
    costs=summary.COSTS,
    objective=lambda scenario: "protected_cost" if scenario.objective == "cost" else "downtime",
    risks=("downtime",),
    answer=summary.answer,
    decisions=summary.decisions,
    outputs=summary.outputs,
    assumptions=(
        "The system works only while every subsystem has the units that it needs.",
        "All units run all the time, and fail and are repaired independently. No repair waits for a crew.",
        "Repairs speed up in proportion to a subsystem's share of the repair resources.",
        "The maintenance budget pays for at most one repair of each unit in the budget period.",
        "Prices, weights, volumes, repair costs and resource costs are each protected on their own.",
        "For the chance of breaking a limit, overruns are independent, and any size up to the most is equally likely.",
        "A simulated run is one year. It is shorter where a year would hold thousands of failures, and it is the "
        "budget period where the time unit is not a usual one.",
    ),
    cautions=(
        "One cause that stops several units at once, such as a power cut, is not counted. Where the answer is minutes "
        "a year, such causes will decide the real downtime.",
        "If prices rise together, as with inflation, the chance of breaking a limit is higher than shown. "
        "Protect against the worst case instead.",
        "If a unit fails several times in the budget period, repairs cost more than shown. "
        "Use a shorter period with its own budget.",
        "Backups that stand idle fail less than running ones, so their downtime is overstated.",
    ),
    source="Shokouhi and Shahriari (2010), on robust resource allocation in maintained systems, after Castro and "
    "Cavalca. The source does not print its repair speed-up: the production line's 3 is inferred from its results.",
    example_files={
        "Line 1 (made up)": _EXAMPLES / "bottling-line.json",
        "Production line (the source's)": _EXAMPLES / "production-line.json",
        "Cooling station, with makes (made up)": _EXAMPLES / "cooling-station.json",
    },
)
