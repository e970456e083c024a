"""At what reading should we replace? Limits for units that share a load and wear each other."""

from pathlib import Path

from ..base.fields import FRACTION, MONEY
from ..modelling.model import Figure, Model
from .evaluation.evaluate import evaluate
from .scenario.inputs import HAZARD, Plan, Rule, Scenario
from .simulation import simulate
from .solver.solve import solve
from .summary import answer as summary
from .summary.answer import today_text
from .summary.shopfloor import AGE_DIGITS, Card, age_text, age_unit, cards
from .tables import TABLES
from .variants import by_age_alone, floors_to_try, limit_curve, never_replace, other_policy, without_load_sharing

# Public: see docs/python.md.
__all__ = ["Plan", "Scenario", "evaluate", "simulate", "solve"]
# For the registry and the pages only.
__all__ += [
    "AGE_DIGITS",
    "HAZARD",
    "MODEL",
    "Card",
    "Rule",
    "age_text",
    "age_unit",
    "by_age_alone",
    "cards",
    "floors_to_try",
    "limit_curve",
    "never_replace",
    "other_policy",
    "today_text",
    "without_load_sharing",
]

_EXAMPLES = Path(__file__).parent / "examples"

MODEL = Model(
    name="condition",
    question="At what reading should we replace?",
    needs="For each unit its life, costs, age and latest reading; and how readings change between inspections.",
    scenario=Scenario,
    evaluate=evaluate,
    solve=solve,
    simulate=simulate,
    tables=TABLES,
    figures={
        "cost": Figure("Expected cost", "Repairs, replacements and shutdowns over all the intervals.", MONEY),
        "lowest_reliability": Figure(
            "Lowest reliability",
            "The chance of getting through an interval with no repairs, in the worst situation that can occur.",
            FRACTION,
            "higher",
        ),
        "replacements": Figure("Replacements", "The expected number of units replaced.", better=None),
        "repairs": Figure("Repairs", "The expected number of failures, each of which is repaired."),
        "shutdowns": Figure("Shutdowns", "The expected number of inspections at which replacements stop the system."),
    },
    costs={"repairs": "Repairs", "replacements": "Replacements", "shutdowns": "Shutdowns"},
    objective=lambda _: "cost",
    risks=("cost", "shutdowns"),
    answer=summary.answer,
    gain=summary.gain,
    decisions=summary.decisions,
    outputs=summary.outputs,
    assumptions=(
        "A unit's failures follow a Weibull curve with age, scaled for its reading and its share of the load.",
        "Readings are right, are taken at every inspection, and hold until the next. Taking them costs nothing.",
        "A failure is repaired at once, and leaves the unit as worn as it was. A replacement makes it new.",
        "Reliability asks more than that: that the system would get through an interval even if nothing were repaired.",
        "How a reading changes depends on the reading itself and on the worst one among the partners, not on age.",
        "Groups wear independently of each other. Money is not discounted, and units have no value when the plan ends.",
    ),
    cautions=(
        "The floor holds in the worst situation that can occur, however unlikely. A tiny chance in Reading changes "
        "therefore counts as much as a large one, and a chance of 0 means never.",
        "A system failure has no price here. Only the lowest reliability allowed guards against it.",
        "The best rule lets units run down as the plan ends. Plan well past the time that you care about, and work it "
        "out again as time passes.",
        "If you change the effect of load or a group's load, a limit means other ages. Compare ages, not limits.",
        "Failures with a common cause, such as a surge or a flood, are not modelled.",
    ),
    source="Nasersarraf, Asadzadeh and Samimi (2023), on the optimal condition-based maintenance policy for electrical "
    "panels. The panel's 24 intervals and its floor of 90 % are our own, and the other examples are made up.",
    example_files={
        "Line 1 bearings (made up)": _EXAMPLES / "bottling-line.json",
        "Electrical panel (the source's)": _EXAMPLES / "panel.json",
        "Pump station (made up)": _EXAMPLES / "pump-station.json",
    },
)
