"""Spares: how many standbys to install, and how many spares to stock."""

from pathlib import Path

from ..base.fields import FRACTION, MONEY, TIME
from ..modelling.model import Figure, Model
from . import summary
from .evaluation.evaluate import evaluate, exactly, price_plan
from .evaluation.pricing import COSTS, Priced
from .scenario import Plan, Scenario
from .simulation import simulate
from .solver.solve import solve
from .summary import stock_words
from .tables.inputs import PARTS, TODAY
from .variants import (
    Neighbours,
    budgets_up_to,
    growing_stock,
    neighbours,
    next_purchases,
    no_stock,
    rate_dial,
    rates_around,
)

# Public: see docs/python.md.
__all__ = ["Plan", "Scenario", "evaluate", "simulate", "solve"]
# For the registry and the pages only.
__all__ += [
    "MODEL",
    "Neighbours",
    "Priced",
    "budgets_up_to",
    "exactly",
    "growing_stock",
    "neighbours",
    "next_purchases",
    "no_stock",
    "price_plan",
    "rate_dial",
    "rates_around",
    "stock_words",
]

_EXAMPLES = Path(__file__).parent / "examples"

MODEL: Model[Scenario, Plan] = Model(
    name="spares",
    question="How many standbys and spares should we keep?",
    needs="Each part's failure rate and price, and what it costs when its machine stands.",
    scenario=Scenario,
    evaluate=evaluate,
    solve=solve,
    simulate=simulate,
    tables=(PARTS, TODAY),
    figures={
        "cost": Figure(
            "Total cost", "Purchases, holding, maintenance stops and expected lost production over the horizon.", MONEY
        ),
        "purchase": Figure("Purchases", "The price of the units that you do not own yet.", MONEY, better=None),
        "downtime": Figure(
            "Downtime", "The time that machines are expected to stand, summed over the parts.", TIME, in_hours=True
        ),
        "highest_stockout": Figure(
            "Chance of running out",
            "That the last unit fails within the horizon. With several parts, that of the one most at risk.",
            FRACTION,
        ),
        "space": Figure("Warehouse space", "What the spares take up.", better=None),
        "exact_cost": Figure(
            "Real cost", "The total cost by the exact formula, where the published one is chosen.", MONEY
        ),
    },
    costs=COSTS,
    objective=lambda _: "cost",
    risks=("cost", "downtime"),
    answer=summary.answer,
    decisions=summary.decisions,
    outputs=summary.outputs,
    assumptions=(
        "One unit of each part runs at a time. It fails at a steady rate, whatever its age, and only while it runs.",
        "Standbys take over first, then spares are fitted. Neither fails or ages while it waits.",
        "Nothing is repaired or reordered within the horizon. Once the last unit fails, the machine stands to the end.",
        "Each part stops its own machine, so the losses of different parts add up.",
        "Units left over at the end have no value, and holding is paid on every spare for the whole horizon.",
    ),
    cautions=(
        "If you can restock within the horizon, this stocks too much. Set the horizon to the time between restockings.",
        "If a part wears out, its failure rate is not steady. Check that on “Fit your data”.",
        "If several parts stop the same machine, downtime that overlaps is counted twice.",
        "If one spare serves several machines, their failures draw on one stock, which this does not model.",
        "The cost is an average. Running out is rare and dear, so look at the risk too.",
    ),
    source=(
        "Shahrokhi and Sobhani's model of redundancy with inventory and lost-production cost. Wearplan replaces its "
        "downtime formula with an exact one, and adds the storeroom, grades, owned stock and caps on running out."
    ),
    example_files={
        "One machine": _EXAMPLES / "single-machine.json",
        "Storeroom (made up)": _EXAMPLES / "storeroom.json",
    },
)
