import math
from itertools import pairwise

import pytest

from core.base.validation import change
from core.modelling.dials import cell_dial, column_dial, field_dial, spaced
from core.registry import MODEL_NAMES, model_named
from core.spares import MODEL as SPARES
from core.whatif.sweep import along, changes, sweep, sweep_frame, turned
from core.whatif.tornado import swings, tornado_dials, tornado_sentence, tornado_settings
from tests.support import case

MACHINE = case("spares-single-machine")
PARTS = SPARES.tables[0]
SWEPT = {
    "intervals": ("budget", 90_000),
    "schedule": ("stop_cost", 12_000),
    "spares": ("horizon", 1.5),
    "redundancy": ("cost_limit", 140_000),
    "inspection": ("inspection_cost", 4000),
    "condition": ("shutdown_cost", 3),
}


def swept(model, scenario, settings, **options):
    *_, (done, points) = sweep(model, scenario, settings, **options)
    assert done == 1
    return points


@pytest.mark.parametrize("name", MODEL_NAMES)
def test_a_point_equals_a_fresh_solve(name):
    model, (field, value) = model_named(name), SWEPT[name]
    scenario = model.first_example
    [point] = swept(model, scenario, along(field_dial(scenario, field), [value]))
    assert point.result.to_data() == model.solve(change(scenario, effort="quick", **{field: value})).to_data()


@pytest.mark.parametrize(
    ("name", "field", "values", "loss"),
    [
        ("schedule-compressor", "budget", [600e3, 620e3, 660e3, 700e3], lambda figures: -math.log(figures["index"])),
        ("spares-single-machine", "budget", [0, 10, 25, 40, 60], lambda figures: figures["cost"]),
        (
            "redundancy-production-line",
            "cost_limit",
            [600, 800, 1000],
            lambda figures: -math.log(figures["availability"]),
        ),
    ],
)
def test_more_budget_never_worsens_the_objective_by_more_than_the_gap(name, field, values, loss):
    scenario = case(name)
    points = swept(model_named(scenario.model), scenario, along(field_dial(scenario, field), values))
    for poorer, richer in pairwise(point.result for point in points):
        assert loss(richer.figures) * (1 - richer.gap) <= loss(poorer.figures) * (1 + 1e-9)
    assert loss(points[-1].result.figures) < loss(points[0].result.figures)


def test_dials_turn_a_cell_or_a_column():
    rate = cell_dial(MACHINE, PARTS, 0, "failure_rate")
    spares = column_dial(MACHINE, PARTS, "max_spares")
    price = column_dial(MACHINE, PARTS, "price", inverse=True)
    [part] = turned(SPARES, MACHINE, ((rate, 7.5), (spares, 1.25), (price, 4)), "quick").parts
    assert (rate.current, part.failure_rate, part.max_spares, part.price) == (4, 7.5, 6, 2.5)
    assert spaced(cell_dial(MACHINE, PARTS, 0, "max_spares"), 0, 2, 9) == [0, 1, 2]


def test_the_present_plan_is_priced_at_each_point_and_changes_are_found():
    plan, dial = SPARES.solve(MACHINE).plan, cell_dial(MACHINE, PARTS, 0, "failure_rate")
    points = swept(SPARES, MACHINE, along(dial, [1, 3.99, 4]), keep=plan)
    assert changes(SPARES, points) == [1]
    assert points[0].kept.figures["cost"] > points[0].figure("cost")
    assert points[2].kept.figures["cost"] == pytest.approx(167.302, abs=1e-3) == points[2].figure("cost")


def test_invalid_and_infeasible_points_are_gaps_with_their_reasons():
    scenario, model = case("redundancy-production-line"), model_named("redundancy")
    points = swept(model, scenario, along(field_dial(scenario, "cost_limit"), [-5, 10, 1000]))
    assert [point.result is None for point in points] == [True, True, False]
    assert "must be at least 0" in points[0].reason
    assert points[1].reason == model.solve(change(scenario, cost_limit=10)).broken[0].message
    frame = sweep_frame(model, scenario, ["Limit"], points)
    assert frame["Why there is no plan"].notna().tolist() == [True, True, False]


def test_the_tornado_ranks_inputs_and_names_those_that_change_the_decision():
    dials, best = tornado_dials(SPARES, MACHINE), SPARES.solve(MACHINE)
    found = swings(SPARES, MACHINE, dials, swept(SPARES, MACHINE, tornado_settings(dials), keep=best.plan))
    sentence, [part] = tornado_sentence(found), MACHINE.to_data()["parts"]
    by_label, labels = (
        {swing.dial.label: swing for swing in found},
        {cell.name: cell.label for cell in PARTS.columns({})},
    )
    for column in ("failure_rate", "price", "maintenance_cost", "swap_time", "max_standbys"):
        values = (2, 4) if column == "max_standbys" else (0.8 * part[column], 1.2 * part[column])
        ends = [SPARES.solve(change(MACHINE, parts=[{**part, column: value}])) for value in values]
        swing = by_label[labels[column]]
        assert swing.size == pytest.approx(abs(ends[1].figures["cost"] - ends[0].figures["cost"]))
        assert swing.decisive == any(end.plan != best.plan for end in ends) == (labels[column] in sentence)
    assert {swing.decisive for swing in found} == {True, False}
    assert [swing.size for swing in found] == sorted((swing.size for swing in found), reverse=True)
