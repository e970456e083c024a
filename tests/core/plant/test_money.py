"""Dirty money, and the response to each kind."""

import pytest

from core.base.validation import change
from core.plant import made_up
from core.plant.actions import review
from core.plant.cells import component_rows
from core.plant.hand_over import hand_over
from core.plant.importing import read_export
from core.plant.outputs import all_notes
from core.plant.ranking import measures
from tests.core.plant.exports import plant_orders, pump_orders, without_columns


def read(*arguments, **options):
    register = read_export(pump_orders(*arguments, **options))
    return register, component_rows(register)[0], " ".join(all_notes(register, review(register)))


def test_a_cost_of_zero_is_left_out_of_the_mean_and_not_of_the_count():
    register, seal, notes = read([100, 0, 200, 0, 300, "", 400, 500])
    assert (seal.failures, seal.failure_cost, register.totals.cost) == (8, 300, 1500)
    assert "No cost is booked on 37.5 %" in notes


def test_a_credit_counts():
    register, seal, notes = read([100, 200, 300, 400, -250, 450])
    assert (register.totals.cost, seal.failure_cost) == (1200, 200)
    assert "take off 250 (row 6)" in notes


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Labour cost,Material cost", ["40,60", "50,150", "300,", "100,300"]),
        ("Labour cost,Material cost,Total cost", ["40,60,100", "50,150,200", "300,0,300", "100,300,400"]),
        ("Labour cost,Material cost,Total cost", ["40,60,", "50,150,200", "300,0,0", "100,200,400"]),
        ("Planned cost,Actual cost", ["150,100", "150,200", "170,300", "190,400"]),
        ("Planned cost", ["100", "200", "300", "400"]),
    ],
)
def test_parts_and_totals_count_once_and_actual_beats_planned(headers, cells):
    register, seal, _ = read(cells, headers)
    assert (register.totals.cost, seal.failure_cost) == (1000, 250)


@pytest.mark.parametrize(("parent", "total"), [(500, 1100), (120, 1220)])
def test_child_orders_count_once_and_belong_to_their_failure(parent, total):
    children = [f"500{n},2020-01-1{n},Pump 1,Seal,Inspection,0,{cost},4001" for n, cost in ((1, 350), (2, 150))]
    register, seal, notes = read([f"{parent},", "100,", "200,", "300,"], "Total cost,Parent order", children)
    assert (register.totals.cost, seal.failures, seal.failure_cost) == (total, 4, total / 4)
    assert ("counted once" in notes) == (parent == 500)


def test_an_order_that_dwarfs_the_rest_is_counted_and_named():
    _, seal, notes = read([100, 120, 90, 50_000, 110, 80])
    assert seal.failure_cost == pytest.approx(50_500 / 6)
    assert "Order 4004 (row 5) cost 50,000 and dominates the mean cost of a failure, which would be 100" in notes


def test_an_exact_repeat_is_reported():
    lines = pump_orders([100 + 7 * n for n in range(30)]).splitlines()
    register = read_export("\n".join([*lines, lines[3]]))
    assert "repeated exactly on row 32" in " ".join(register.checks)
    assert register.totals.failures == 30


@pytest.mark.parametrize(("lacking", "measure"), [((), "downtime"), (("Downtime (h)",), "count")])
def test_without_costs_it_ranks_by_what_there_is_and_asks_for_two(lacking, measure):
    register = read_export(without_columns(made_up.export(plant_orders()), "Total cost", *lacking))
    found = review(register)
    assert (register.totals.cost, measures(register)[0], found.actions) == (None, measure, ())
    assert found.needs[-2:] == ("typical_failure_cost", "typical_planned_cost")
    assert {row["failure_cost"] for row in hand_over(register, "intervals").data["components"]} == {None}

    given = change(register, downtime_cost=400, typical_failure_cost=5000, typical_planned_cost=500)
    assert review(given).actions
    assert {(row.failure_cost, row.marks["failure_cost"]) for row in component_rows(given)} == {(5000, "estimated")}
