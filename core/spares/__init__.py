"""Spares: how many standbys to install, and how many spares to stock."""

from pathlib import Path

from ..base.fields import FRACTION, MONEY, TIME
from ..modelling.model import Figure, Model
from .evaluation.evaluate import evaluate, exactly, price_plan, stocks_of, surplus
from .evaluation.pricing import COSTS
from .evaluation.stocks import Policy, Priced, Stocks
from .scenario import Plan, Scenario
from .simulation import simulate
from .solver.solve import solve
from .summary.answer import answer, decisions, over_horizon, policy_words, stock_words
from .summary.assumptions import assumptions, cautions
from .summary.outputs import outputs
from .tables import ON_DEMAND, PARTS, TODAY, join_parts_list
from .variants import (
    Neighbours,
    around_max,
    budgets_up_to,
    lead_time_dial,
    neighbours,
    next_purchases,
    no_stock,
    on_its_own,
    rate_dial,
    values_around,
)

# Public: see docs/python.md.
__all__ = ["Plan", "Scenario", "evaluate", "simulate", "solve"]
# For the registry, the plant register and the pages only.
__all__ += [
    "MODEL",
    "ON_DEMAND",
    "Neighbours",
    "Policy",
    "Priced",
    "Stocks",
    "around_max",
    "budgets_up_to",
    "exactly",
    "join_parts_list",
    "lead_time_dial",
    "neighbours",
    "next_purchases",
    "no_stock",
    "on_its_own",
    "over_horizon",
    "policy_words",
    "price_plan",
    "rate_dial",
    "stock_words",
    "stocks_of",
    "surplus",
    "values_around",
]

_EXAMPLES = Path(__file__).parent / "examples"

MODEL: Model[Scenario, Plan] = Model(
    name="spares",
    question="How many standbys and spares should we keep?",
    needs="A parts list with usage or failure rates, prices and lead times, and what it costs when a machine stands.",
    scenario=Scenario,
    evaluate=evaluate,
    solve=solve,
    simulate=simulate,
    tables=(PARTS, TODAY),
    figures={
        "cost": Figure(
            "Total cost", "Parts, holding them, orders, maintenance stops and lost production over the horizon.", MONEY
        ),
        "purchase": Figure("Purchases", "The price of the units that you do not own yet.", MONEY, better=None),
        "overall_fill_rate": Figure(
            "Fill rate", "The share of all requests that the shelf meets at once.", FRACTION, better="higher"
        ),
        "stock_value": Figure(
            "Money in stock", "The price of the standbys and spares held, on average.", MONEY, better=None
        ),
        "downtime": Figure(
            "Downtime", "The time that machines are expected to stand, summed over the parts.", TIME, in_hours=True
        ),
        "highest_stockout": Figure(
            "Chance of running out",
            "That the last unit fails within the horizon. With several parts, that of the one most at risk.",
            FRACTION,
        ),
        "overstock": Figure("Overstock", "The price of the units that you own beyond the max.", MONEY, better=None),
        "space": Figure("Warehouse space", "What the spares take up.", better=None),
        "exact_cost": Figure(
            "Real cost", "The total cost by the exact formula, where the published one is chosen.", MONEY
        ),
    },
    costs=COSTS,
    objective=lambda _: "cost",
    risks=("cost", "downtime"),
    answer=answer,
    decisions=decisions,
    outputs=outputs,
    assumptions=assumptions,
    cautions=cautions,
    source=(
        "Shahrokhi and Sobhani's model of redundancy with inventory and lost-production cost. Wearplan replaces its "
        "downtime formula with an exact one, and adds the storeroom, grades, owned stock and caps on running out. "
        "Reordering is the (r, Q) policy with Poisson demand, as in Hadley and Whitin, with standbys added."
    ),
    example_files={
        "Bottling plant (made up)": _EXAMPLES / "bottling-storeroom.json",
        "One machine (the source's)": _EXAMPLES / "single-machine.json",
        "Remote site, bought once (made up)": _EXAMPLES / "storeroom.json",
    },
)
