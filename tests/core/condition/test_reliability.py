import math

import numpy as np
import pytest

from core.base.validation import change
from core.condition import evaluate
from core.condition.evaluation.reachability import safe_lowest
from core.condition.scenario.wear_tables import wear_of
from tests.core.condition.cases import ByHand, limits, panel, random_case, with_units


def first_interval(scenario):
    scenario = change(scenario, intervals=1)
    return evaluate(scenario, limits(scenario, None)).figures["lowest_reliability"]


def test_two_new_circuits_match_the_printed_figure():
    assert first_interval(panel()) == pytest.approx(0.980378519, abs=5e-10)


def test_equal_rates_at_load_exponent_one_need_no_special_case():
    exposure = 4 * 0.1**1.5
    assert first_interval(panel(load_exponent=1)) == pytest.approx(math.exp(-exposure) * (1 + exposure), abs=1e-10)


@pytest.mark.parametrize("shape", [0.1, 0.5, 1, 4])
def test_without_load_sharing_units_fail_independently(shape):
    data = panel(load_exponent=0).to_data()["units"]
    scenario = panel(load_exponent=0, units=[data[0] | {"shape": shape}, data[1] | {"age": 700}])
    failing = -math.expm1(-(0.1**shape)) * -math.expm1(0.7**1.5 - 0.8**1.5)
    assert first_interval(scenario) == pytest.approx(1 - failing, abs=1e-9)


def test_a_unit_that_fails_at_once_leaves_its_partner_the_whole_load():
    data = panel().to_data()["units"]
    scenario = panel(units=[data[0] | {"scale": 1e-12}, data[1]])
    assert first_interval(scenario) == pytest.approx(math.exp(-8 * 0.1**1.5), abs=1e-7)


def test_eight_equal_units_match_the_closed_form():
    unit = panel().to_data()["units"][0]
    units = [unit | {"name": f"C{at}"} for at in range(8)]
    scenario = panel(units=units, groups=[{"name": "Panel", "load": 20, "required": 5}], transitions=[[[1]]])
    rates = [working * (20 / working) ** 1.5 for working in range(5, 9)]
    terms = (math.prod(a / (a - b) for a in rates if a != b) * math.exp(-b * 0.1**1.5) for b in rates)
    assert first_interval(scenario) == pytest.approx(sum(terms), abs=1e-9)


@pytest.mark.parametrize("seed", range(9))
def test_it_matches_a_general_ode_solver(seed):
    scenario = random_case(seed, sizes=(2 + seed % 4,))
    group = ByHand(scenario, scenario.groups[0])
    assert first_interval(scenario) == pytest.approx(group.reliability(group.start), abs=1e-8)


@pytest.mark.parametrize("seed", range(9))
def test_it_matches_failures_played_one_by_one(seed):
    scenario, runs = random_case(seed, sizes=(1 + seed // 3 * 2,), interval=3), 40_000
    group, units = scenario.groups[0], scenario.units
    shape, scale, age = (np.array([[getattr(unit, name)] for unit in units]) for name in ("shape", "scale", "age"))
    worn = np.exp([[unit.sensitivity * unit.state] for unit in units])
    random, now, working = np.random.default_rng(seed), np.zeros(runs), np.ones((len(units), runs), dtype=bool)
    for left in range(len(units), group.required - 1, -1):
        gaps = random.exponential(size=working.shape) / (worn * (group.load / left) ** scenario.load_exponent)
        times = np.where(working, scale * (((age + now) / scale) ** shape + gaps) ** (1 / shape) - age, np.inf)
        now = times.min(axis=0)
        working[times.argmin(axis=0), np.arange(runs)] = False
    expected = first_interval(scenario)
    assert abs((now > 3).mean() - expected) <= 4 * math.sqrt(expected * (1 - expected) / runs)


@pytest.mark.parametrize("seed", range(15))
def test_the_safe_bound_is_never_above_the_truth(seed):
    scenario = random_case(seed, sizes=(1 + seed % 3,), intervals=7)
    for limit in (0.05, 0.2, 0.6, None):
        truth = evaluate(scenario, limits(scenario, limit)).figures["reliability_by_interval"]
        assert (safe_lowest(wear_of(scenario)[0], np.array([limit or np.inf]))[0] <= np.add(truth, 1e-9)).all()


def test_the_safe_bound_gives_little_away():
    scenario = with_units(panel(), sensitivity=0.4)
    truth = evaluate(scenario, limits(scenario, 0.003)).figures["lowest_reliability"]
    assert 1 - safe_lowest(wear_of(scenario)[0], np.array([0.003])).min() <= 1.05 * (1 - truth)


def test_a_state_counts_however_unlikely_it_is():
    """Only a run of ten moves with a chance of 1e-40 each reaches the worst reading."""
    matrix = np.eye(11) + 1e-40 * np.eye(11, k=1)
    unit = panel().to_data()["units"][0] | {"shape": 1, "sensitivity": 0.2}
    scenario = panel(units=[unit], transitions=[matrix.tolist()], intervals=11, load_exponent=0)
    lowest = evaluate(scenario, limits(scenario, None)).figures["lowest_reliability"]
    assert lowest == pytest.approx(math.exp(-0.1 * math.exp(2)))
