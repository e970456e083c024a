import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.base.validation import change
from core.redundancy import MODEL, Plan, evaluate, simulate, solve
from core.redundancy.evaluation.overruns import overrun_chance, reserve
from core.redundancy.solver.choices import Curves
from core.redundancy.summary import drawn_risks, share_in_words
from tests.core.redundancy.brute_force import covered_overruns
from tests.core.redundancy.plants import plant
from tests.support import assert_simulation_agrees, case

LINE = case("redundancy-production-line")


@pytest.mark.parametrize(
    "scenario",
    [
        LINE,
        plant(1, 4, required=3, room=1, protection=1.5),
        plant(2, 3, makes=3, room=1, mixing=True, protection=1),
        plant(3, 3, room=0.5, time_unit="shift", impact_factor=20),
    ],
    ids=["production line", "k out of n", "mixing", "unknown time unit"],
)
def test_failures_played_one_by_one_agree(scenario):
    result = solve(scenario)
    assert_simulation_agrees(simulate(scenario, result.plan, runs=3000), result)


def test_a_mix_with_a_unit_that_is_never_down_simulates_as_never_down():
    scenario = plant(0, 1, makes=2, mixing=True)
    first, second = scenario.to_data()["subsystems"]
    scenario = change(scenario, subsystems=[first | {"mttr": 0}, second])
    plan = Plan(design=[{"name": "S0", "option": option, "units": 1} for option in ("M0", "M1")])
    assert evaluate(scenario, plan).figures["downtime"] == 0
    assert not simulate(scenario, plan, runs=50).samples["downtime"].any()


def test_a_subsystem_short_of_units_is_always_down():
    scenario, plan = plant(0, 1), Plan(design=[{"name": "S0", "option": "M0", "units": 0}])
    result = evaluate(scenario, plan)
    assert (result.figures["availability"], result.figures["downtime"]) == (0, 8760)
    assert simulate(scenario, plan, runs=50).samples["availability"] == pytest.approx(0, abs=1e-12)


@given(st.lists(st.floats(0, 100), min_size=1, max_size=5), st.floats(0, 6))
def test_the_reserve_is_the_worst_of_the_covered_overruns(overruns, protection):
    worst = (covered_overruns(len(overruns), protection) @ overruns).max()
    assert reserve(np.array(overruns), protection) == pytest.approx(worst)


@pytest.mark.parametrize(
    ("overruns", "room", "chance"),
    [([10], 3, 0.7), ([1, 1], 1.5, 1 / 8), ([1, 1, 1], 1, 5 / 6), ([4, 1, 0], 2.5, 0.5), ([1, 2], 3, 0), ([1], 0, 1)],
)
def test_the_chance_of_an_overrun_where_geometry_gives_it(overruns, room, chance):
    assert overrun_chance(100, np.array(overruns, float), 100 + room) == pytest.approx(chance, abs=1e-6)


def test_the_draws_enclose_the_calculated_risk():
    scenario = change(LINE, protection=2)
    result = solve(scenario)
    risks = drawn_risks(scenario, result.plan)
    _, low, high = risks["any"]
    assert low < result.figures["overrun_risk"] < high < low + 0.02
    assert all(low <= share <= high for share, low, high in risks.values())


@given(st.integers(1, 60), st.integers(0, 40), st.floats(-6, 3), st.sampled_from([0.001, 0.02, 100]))
def test_loss_is_convex_in_the_share_as_the_bounds_assume(required, backups, log_odds, gain):
    shares = np.linspace(0, 100, 21)
    one = Curves(np.array([[required + backups]]), np.array([[10**log_odds]]), np.array([required]), gain)
    loss, fall = one[np.zeros(len(shares), int)].at(shares)
    tangents = loss[:, None] - fall[:, None] * (shares - shares[:, None])
    assert (tangents <= loss + 1e-9 * loss[:, None] + 1e-199).all()


def test_shares_as_shown_can_be_typed_back():
    for scenario in (LINE, change(LINE, protection=0), case("redundancy-plant-50")):
        result = solve(scenario)
        shown = [row.model_dump() | {"share": share_in_words(row.share)[:-2]} for row in result.plan.design]
        typed = evaluate(scenario, Plan(design=shown))
        assert not typed.broken
        assert typed.figures["downtime"] == pytest.approx(result.figures["downtime"], rel=0.005)


def test_the_csvs_add_up_to_the_figures():
    scenario = MODEL.examples["Cooling station, with makes (made up)"]
    result = solve(scenario)
    frames = MODEL.outputs(scenario, result)
    subsystems = frames["subsystems"]
    assert math.prod(subsystems["Availability (0 to 1)"]) == pytest.approx(result.figures["availability"], abs=1e-14)
    assert subsystems["Share of downtime (%)"].sum() == pytest.approx(100)
    assert subsystems.filter(like="(€)").sum().tolist() == pytest.approx(list(result.costs.values()))
    limits = frames["limits"].dropna()
    assert (limits["Used with reserve"] <= limits["Allowed"] * (1 + 1e-9)).all()
    assert len(limits) == 4
