import numpy as np
import pytest

from core.base.validation import change
from core.inspection import MODEL, Plan, evaluate, solve
from core.inspection.summary.answer import calendar_words, demand_words
from core.inspection.summary.instructions import instructions
from core.inspection.variants import first_damage_dial, growth_dial, inspection_costs
from core.whatif.sweep import turned
from tests.core.inspection.cases import random_case
from tests.support import case

TURBINE, WITH_DEMAND = case("inspection-turbine"), case("inspection-turbine-demand")


def answer(scenario, **fields):
    scenario = change(scenario, **fields)
    return MODEL.answer(scenario, solve(scenario))


def test_the_answer_is_instructions():
    assert answer(TURBINE) == (
        "Inspect in months 1, 3 and 5. If you find “Small crack” or worse, maintain at once; "
        "if you find “New”, maintain 1 month later."
    )
    assert answer(WITH_DEMAND).endswith("The decision table has exceptions for month 5.")
    assert answer(TURBINE, policy="adaptive").startswith(
        "Inspect in month 1, then as a rule 2 months after finding “New”, and 1 month after finding “Small crack” or"
    )
    for policy in ("fixed", "adaptive"):
        assert answer(TURBINE, lost_unit_cost=0, periods=1, policy=policy) == (
            "Inspect in month 1 only. No maintenance pays for itself."
        )


@pytest.mark.parametrize(
    ("calendar", "words"),
    [
        (range(1, 25), "every month, from month 1 to month 24"),
        (range(1, 25, 3), "every 3 months, from month 1 to month 22"),
        ([1, *range(2, 40, 2)], "20 times, 1 to 2 months apart, first in months 1, 2, 4 and 6"),
    ],
)
def test_a_long_calendar_is_told_by_its_rhythm(calendar, words):
    assert calendar_words(TURBINE, list(calendar)) == words


@pytest.mark.parametrize(
    ("length", "unit", "noun"),
    [(30, "day", "month"), (168, "Hrs", "week"), (3, "month", "quarter"), (10, "day", "period"), (1, "km", "period")],
)
def test_a_period_goes_by_its_usual_name(length, unit, noun):
    assert change(TURBINE, period_length=length, time_unit=unit).noun == noun


def test_only_neighbouring_demands_are_told_as_a_range():
    assert demand_words(WITH_DEMAND, [0, 1, 2]) == "demand 50 to 150"
    assert demand_words(WITH_DEMAND, [0, 3]) == "demand 50, 200"


def test_only_findings_that_can_occur_are_listed():
    steps = instructions(TURBINE, solve(TURBINE).plan)
    assert [(step.period, step.state) for step in steps] == [(1, 0), *((at, s) for at in (3, 5) for s in range(5))]
    sound = change(TURBINE, transitions=np.eye(5).tolist())
    assert {step.state for step in instructions(sound, Plan(inspect_at=(1, 3)))} == {0}


def test_the_decision_table_holds_every_finding_once():
    result = solve(WITH_DEMAND)
    table = MODEL.outputs(WITH_DEMAND, result)["decision-table"]
    assert table.groupby("Period")["Chance (0 to 1)"].sum().to_dict() == pytest.approx({1: 1, 3: 1, 5: 1})
    maintained = table.dropna(subset="Maintain in period")["Chance (0 to 1)"].sum()
    assert maintained == pytest.approx(result.figures["maintenances"])


def test_decisions_differ_where_plans_do():
    best, same, other = solve(TURBINE).plan, Plan(inspect_at=(1, 3, 5)), Plan(inspect_at=(1, 4))
    assert MODEL.decisions(TURBINE, best) == MODEL.decisions(TURBINE, same) != MODEL.decisions(TURBINE, other)
    assert "cost-by-starting-state" not in MODEL.outputs(TURBINE, evaluate(TURBINE, other))


@pytest.mark.parametrize("as_matrix", [False, True])
@pytest.mark.parametrize(("dial", "rows"), [(first_damage_dial, [0]), (growth_dial, [1, 2, 3])])
def test_doubling_a_rate_squares_the_chance_of_staying(dial, rows, as_matrix):
    scenario = change(TURBINE, mean_time_to_shock=None)
    expected = scenario.moves().diagonal().copy()
    expected[rows] **= 2
    if as_matrix:
        scenario = change(scenario, transitions=scenario.moves().tolist())
    faster = turned(MODEL, scenario, ((dial(scenario), 2.0),), "quick")
    np.testing.assert_allclose(faster.moves().diagonal(), expected, rtol=1e-9)


def test_curves_have_something_to_turn():
    assert growth_dial(random_case(0, states=2)) is None
    assert first_damage_dial(change(TURBINE, transitions=np.eye(5).tolist())) is None
    assert inspection_costs(TURBINE)[:6] == [0, 4_000, 8_000, 12_000, 16_000, 20_000]
    assert len(inspection_costs(change(TURBINE, inspection_cost=0))) == 11
