import math
from decimal import Decimal, localcontext

import numpy as np
import pytest

from core.spares import Plan, Scenario, evaluate, simulate
from core.spares.simulation import play
from tests.support import assert_simulation_agrees


def machine(rate, switch, swap, standbys, spares, **fields):
    part = {
        "name": "A",
        "failure_rate": rate,
        "price": 1,
        "downtime_cost": 50,
        "switch_time": switch,
        "swap_time": swap,
    }
    plan = Plan(stock=[{"name": "A", "standbys": standbys, "spares": spares}])
    return Scenario(parts=[{**part, "max_standbys": standbys}], **fields), plan


def down_to_200_digits(rate, switch, swap, standbys, spares):
    """The formula as it is usually written, with enough digits to bear its subtraction."""
    with localcontext(prec=200):
        rate, total = Decimal(rate), 0
        for n in range(standbys + spares + 1):
            x = rate * max(1 - min(n, standbys) * Decimal(switch) - max(n - standbys, 0) * Decimal(swap), 0)
            total += 1 - (-x).exp() * (1 + sum(x**j / math.factorial(j) for j in range(1, n + 1)))
        return float(1 - total / rate)


@pytest.mark.parametrize("rate", [1e-12, 1e-5, 0.3, 4, 60, 1e4])
@pytest.mark.parametrize(("switch", "swap"), [(0, 0), (1e-13, 1e-9), (1e-6, 1e-4), (0.01, 0.1), (0.4, 3)])
@pytest.mark.parametrize(("standbys", "spares"), [(0, 0), (0, 3), (2, 0), (3, 5)])
def test_downtime_keeps_its_digits_however_small(rate, switch, swap, standbys, spares):
    figures = evaluate(*machine(rate, switch, swap, standbys, spares)).figures
    assert figures["downtime"] == pytest.approx(
        down_to_200_digits(rate, switch, swap, standbys, spares), rel=1e-8, abs=0
    )


def test_a_part_that_never_fails_loses_nothing():
    for formula in ("exact", "published"):
        scenario, plan = machine(0, 0.1, 0.1, 1, 1, downtime_model=formula)
        figures = evaluate(scenario, plan).figures
        assert (figures["downtime"], figures["stockout"]) == (0, {"A": 0})
    assert not simulate(scenario, plan).samples["downtime"].any()


@pytest.mark.parametrize(
    ("stock", "runs"),
    [
        pytest.param((4, 0.01, 0.1, 3, 2), 50_000, id="the source's machine"),
        pytest.param((0.002, 0.01, 0.1, 0, 0), 1_000_000, id="rare failures"),
        pytest.param((0.02, 0.01, 0.1, 0, 1), 1_000_000, id="rare failures with a spare"),
        pytest.param((6, 0.2, 0.35, 2, 4), 50_000, id="changeovers that together outlast the horizon"),
        pytest.param((2, 0.1, 7, 1, 2), 50_000, id="one changeover longer than the horizon"),
        pytest.param((300, 0, 0.001, 2, 230), 5_000, id="hundreds of failures"),
    ],
)
def test_simulation_agrees_on_downtime_and_on_running_out(stock, runs):
    scenario, plan = machine(*stock)
    result = evaluate(scenario, plan)
    assert_simulation_agrees(simulate(scenario, plan, runs=runs), result)
    ran_out = play(scenario.parts[0], *stock[3:], 1.0, np.random.default_rng(1), runs)[1].mean()
    chance = result.figures["stockout"]["A"]
    assert abs(ran_out - chance) <= 4 * math.sqrt(chance * (1 - chance) / runs)


def test_the_chance_of_running_out_is_the_same_in_both_formulas():
    exact, published = (evaluate(*machine(4, 0.01, 0.1, 3, 2, downtime_model=name)) for name in ("exact", "published"))
    assert exact.figures["stockout"] == published.figures["stockout"]
    assert published.figures["exact_cost"] == pytest.approx(exact.figures["cost"])
