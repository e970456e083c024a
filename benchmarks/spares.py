"""Spares: one part with its curves, storerooms beside `scipy.optimize.milp`, and reordering beside stockpyl."""

import time
from collections.abc import Iterator
from importlib.metadata import version

import numpy as np
from scipy import sparse
from scipy.optimize import LinearConstraint, milp

from benchmarks.measuring import Row, measure
from core.base.results import Result
from core.base.validation import change
from core.spares import MODEL, Plan, Scenario, simulate, solve
from core.spares.evaluation.bought_once import price_all
from core.spares.evaluation.stocks import joined
from core.spares.variants import neighbours, rate_dial, values_around
from core.whatif.sweep import along, turned
from tests.core.spares.storerooms import reordering, storeroom
from tests.support import EXPECTED, case

PEER_SECONDS = 20


def with_curves(scenario: Scenario) -> Result[Plan]:
    """All that the page works out for one part."""
    result = solve(scenario)
    assert result.plan is not None
    dial = rate_dial(scenario, 0)
    for setting in along(dial, values_around(scenario, dial)):
        solve(turned(MODEL, scenario, setting, "quick"))
    neighbours(scenario, result.plan, 0)
    return result


def by_milp(scenario: Scenario, gap: float) -> tuple[float, float]:
    """The plain knapsack, with a binary for each stock of each part. It is priced by our code, as ours is."""
    stocks = joined([grid[grid.safe] for grid in price_all(scenario)])
    groups = np.unique([part.name for part in scenario.parts], return_inverse=True)[1][stocks.row]
    one_each = sparse.csr_array((np.ones(len(groups)), (groups, np.arange(len(groups)))))
    limits = LinearConstraint([stocks.purchase, stocks.space], ub=[scenario.budget, scenario.warehouse_capacity])
    found = milp(
        stocks.cost,
        integrality=1,
        bounds=(0, 1),
        constraints=[LinearConstraint(one_each, 1, 1), limits],
        options={"mip_rel_gap": gap, "time_limit": PEER_SECONDS},
    )
    return (found.fun, found.mip_gap) if found.x is not None else (np.inf, np.inf)


def beside_milp(name: str, scenario: Scenario, best: float | None = None) -> Row:
    """The peer may stop at its usual gap of 0.01 %. We go on to 0."""
    ours, peer = measure(solve, scenario, repeats=3), measure(by_milp, scenario, 1e-4)
    cost, ratio = ours.value.figures["cost"], peer.seconds / ours.seconds
    return Row(
        name,
        ours,
        f"cost {cost:,.2f}",
        cost / min(best or np.inf, peer.value[0]) - 1,
        ours.value.gap,
        f"scipy milp: {peer.value[0]:,.2f}, gap {100 * peer.value[1]:.3f} %, {peer.seconds:.3g} s ({ratio:.0f} × ours)",
        "optimal in 2 s and 500 MB; 3 times as fast as the peer",
        ours.value.gap == 0 and ours.seconds < 2 and ours.megabytes < 500 and ratio >= 3,
    )


def textbook_storeroom(rows: int) -> Scenario:
    """Where the two models coincide: nothing to install or fit, and so many machines that every waiting job costs."""
    random = np.random.default_rng(0)
    parts = [
        {
            "name": f"Part {row}",
            "machines": 1000,
            "failure_rate": float(np.exp(random.uniform(np.log(0.2), np.log(50)))) / 1000,
            "price": 0,
            "lead_time": random.uniform(0.05, 0.5),
            "holding_cost": (holding := float(np.exp(random.uniform(2.5, 6)))),
            "downtime_cost": holding * float(np.exp(random.uniform(2, 6))),
            "order_cost": 60,
        }
        for row in range(rows)
    ]
    return Scenario(supply="reordered", parts=parts)


def by_stockpyl(scenario: Scenario) -> tuple[list[tuple[int, int, float]], float]:
    """Each part's min, order quantity and cost, and the seconds that they took without the import."""
    from stockpyl.rq import r_q_poisson_exact

    start = time.perf_counter()
    found = [
        r_q_poisson_exact(
            part.holding_cost, part.downtime_cost, part.order_cost, part.machines * part.failure_rate, part.lead_time
        )
        for part in scenario.parts
    ]
    return found, time.perf_counter() - start


def beside_stockpyl() -> Row:
    scenario = textbook_storeroom(500)
    ours, (theirs, seconds) = measure(solve, scenario, repeats=3), measure(by_stockpyl, scenario).value
    policies = [(stock.spares - stock.order_quantity, stock.order_quantity) for stock in ours.value.plan.stock]
    same = sum(policy == peer[:2] for policy, peer in zip(policies, theirs, strict=True))
    cost, peer_cost, ratio = ours.value.figures["cost"], sum(peer[2] for peer in theirs), seconds / ours.seconds
    return Row(
        "Spares: min and max of 500 parts",
        ours,
        f"cost {cost:,.2f}",
        cost / peer_cost - 1,
        ours.value.gap,
        f"stockpyl {version('stockpyl')}: {peer_cost:,.2f}, {same} the same, {seconds:.3g} s ({ratio:.0f} × ours)",
        "the same answers; 10 times as fast as the peer",
        same == 500 and abs(cost / peer_cost - 1) < 1e-9 and ratio >= 10,
    )


def reordered_rows() -> Iterator[Row]:
    yield beside_stockpyl()
    storerooms = {
        "5,000 reordered parts under a budget": reordering(5000),
        "5,000 reordered parts, used up to 10,000 a year, under a budget": reordering(5000, most_a_year=10_000),
        "5,000 reordered parts with fill rates, a budget and a warehouse": reordering(
            5000, money=0.8, space=0.8, min_fill_rate=0.5
        ),
    }
    for name, scenario in storerooms.items():
        run = measure(solve, scenario)
        met = run.value.status == "optimal" and run.seconds < 5 and run.megabytes < 500
        cost = f"cost {run.value.figures['cost']:,.2f}"
        yield Row(f"Spares: {name}", run, cost, gap=run.value.gap, target="optimal in 5 s and 500 MB", met=met)


def rows() -> Iterator[Row]:
    yield from reordered_rows()

    run = measure(with_curves, case("spares-single-machine"), repeats=5)
    cost, best = run.value.figures["cost"], EXPECTED["spares-single-machine"]["cost"]
    name = "Spares: one part with all its curves"
    yield Row(name, run, f"cost {cost:.2f}", cost / best - 1, run.value.gap, target="0.1 s", met=run.seconds < 0.1)

    known = case("spares-storeroom-500")
    yield beside_milp("Spares: storeroom-500", known, EXPECTED["spares-storeroom-500"]["cost"])
    yield beside_milp("Spares: 500 parts, real-valued prices and spaces", storeroom(500, 0, "real spaces", 0.7, 0.45))

    largest = storeroom(5000, 0, "plain", 0.7, 0.45)
    hard = {
        "5,000 parts (the limit), real-valued prices": largest,
        "5,000 parts, real-valued prices and spaces": storeroom(5000, 0, "real spaces", 0.7, 0.45),
        "5,000 rows in threes of grades": storeroom(5000, 0, "grades", 0.7, 0.45),
        "5,000 parts with caps on running out": storeroom(5000, 2, "capped", 0.85, 0.7),
        "5,000 parts of three kinds": storeroom(5000, 2, "alike", 0.85, 0.7),
        "500 parts that all repay money equally": storeroom(500, 0, "in proportion", 0.7, 0.45),
        "5,000 parts, 2 million stocks (the limit)": change(
            largest, parts=[part | {"max_standbys": 12, "max_spares": 29} for part in largest.to_data()["parts"]]
        ),
    }
    for name, scenario in hard.items():
        run = measure(solve, scenario)
        cost, met = run.value.figures["cost"], run.value.status == "optimal"
        yield Row(f"Spares: {name}", run, f"cost {cost:,.2f}", gap=run.value.gap, target="optimal", met=met)
    run = measure(simulate, known, solve(known).plan)
    yield Row("Spares: 10,000 simulated runs of storeroom-500", run, f"cost {run.value.summary('cost')['mean']:,.0f}")
