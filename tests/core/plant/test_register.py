"""The register against the orders that it was made from, typed cells, and next month's export."""

import json
from collections import Counter

import numpy as np
import pytest

from benchmarks.plant import Family, judge, spoiled
from core.base.problems import InputError
from core.base.validation import change
from core.fit.kinds import Settings
from core.plant import made_up
from core.plant.actions import about, review
from core.plant.cells import asset_rows, component_rows, with_typed
from core.plant.importing import OtherPlantError, import_export, read_export, sample
from core.plant.ranking import Loss, jack_knife
from core.plant.register import read_register
from core.sharing.link import inflate, pack
from core.tables.options import DETECT
from tests.core.plant.exports import plant, plant_orders, pump_orders


def rows_of(register):
    return {row.name: row for row in component_rows(register)}


def test_totals_are_those_of_the_file():
    register, orders = plant(), plant_orders()
    failed = [order for order in orders if order.kind == made_up.BREAKDOWN]
    cost, days = sum(round(order.cost, 2) for order in orders), sum(round(order.hours, 1) for order in orders) / 24
    for parts in ([register.totals], register.components, register.assets, register.months):
        sums = [sum(getattr(part, name) for part in parts) for name in ("orders", "failures", "cost", "downtime")]
        assert sums == pytest.approx([len(orders), len(failed), cost, days], rel=1e-9)
    assert {row.name: row.failures for row in asset_rows(register) if row.failures} == Counter(x.asset for x in failed)


def test_cells_are_the_orders_means_and_todays_intervals():
    rows = rows_of(plant())
    for truth in made_up.make_truth(3, 8):
        row = rows[truth.name]
        failed = [x for x in plant_orders() if (x.component, x.kind) == (truth.name, made_up.BREAKDOWN)]
        assert (row.count, row.failures) == (truth.count, len(failed))
        if failed:
            assert row.failure_cost == pytest.approx(np.mean([order.cost for order in failed]), abs=0.01)
        assert row.interval == (pytest.approx(truth.interval, rel=0.1) if row.planned else None)
        assert row.marks["planned_cost"] == ("measured" if row.planned else "estimated")


def test_a_row_that_cannot_be_dated_is_named_and_is_in_no_total():
    register = read_export(pump_orders([100 + n for n in range(30)], more=["5001,,Pump 1,Seal,Breakdown,9,7777"]))
    assert (register.totals.orders, register.totals.cost) == (30, 3435)
    assert "row 32" in register.checks[0]


def test_too_little_history_and_an_unknown_interval_are_listed_and_left_alone():
    more = [
        "5001,2021-02-03,Pump 1,Shaft,Breakdown,9,700",
        *(f"51{n},2021-0{n}-05,Pump 1,Belt,Breakdown,3,9{n}" for n in range(1, 6)),
        "5201,2021-03-05,Pump 2,Belt,Planned replacement,1,50",
    ]
    found = review(change(read_export(pump_orders(range(100, 112), more=more)), downtime_cost=400))
    assert found.kept["Shaft"].startswith("Too little history")
    assert "does not show at what age" in found.kept["Belt"]
    assert list(found.plan) == ["Seal"]


def test_there_is_no_advice_until_downtime_has_a_price():
    found = review(change(plant(), downtime_cost=None))
    assert (found.needs, found.actions) == (("downtime_cost",), ())


def test_a_typed_cell_is_marked_used_and_can_be_given_back():
    register = plant()
    best = review(register).actions[0]
    typed = with_typed(register, "components", {best.row.name: {"count": 3 * best.row.count}})
    assert rows_of(typed)[best.row.name].marks["count"] == "typed"
    assert review(typed).actions[0].advice.saving == pytest.approx(3 * best.advice.saving)
    assert with_typed(typed, "components", {best.row.name: {"count": None}}) == register
    with pytest.raises(InputError, match="at least 0"):
        with_typed(register, "components", {best.row.name: {"failure_cost": -1}})


def test_a_typed_shape_of_one_ends_the_advice_to_replace():
    name = next(action.row.name for action in review(plant()).actions if action.advice.interval)
    assert review(with_typed(plant(), "components", {name: {"shape": 1}})).plan[name] is None


def test_the_link_holds_the_whole_register_and_no_order():
    register = with_typed(plant(), "components", {"Filler seal": {"interval": "never", "planned_cost": 0}})
    assert read_register(inflate(pack(register))) == register
    assert "400001" not in register.to_json()
    with pytest.raises(InputError, match="newer version"):
        read_register(json.dumps(register.to_data() | {"version": 2}))


def test_next_months_export_asks_nothing_keeps_typed_cells_and_says_what_changed():
    codes = {made_up.BREAKDOWN: "ZM07", made_up.PLANNED: "ZM03", made_up.INSPECTION: "ZM05"}
    orders = [order._replace(kind=codes[order.kind]) for order in plant_orders()]
    earlier = [order for order in orders if order.day < 1700]
    assert import_export(made_up.export(earlier), DETECT, Settings()).study.error
    said = Settings(meanings={"ZM07": "failure", "ZM03": "replaced", "ZM05": "running"})
    first = change(read_export(made_up.export(earlier), DETECT, said), downtime_cost=250)
    saved = read_register(with_typed(first, "components", {"Filler seal": {"planned_cost": 77}}).to_json())

    later = import_export(made_up.export(orders), *saved.answers.recall(), before=saved).register
    assert (later.totals, later.downtime_cost) == (plant().totals, 250)
    assert rows_of(later)["Filler seal"].planned_cost == 77
    assert f"{len(orders) - len(earlier)} more orders" in later.changes[0]
    other = import_export(pump_orders(range(100, 109)), DETECT, Settings(), before=saved)
    assert isinstance(other.study.error, OtherPlantError)


def test_an_export_of_the_last_months_alone_is_warned_of():
    recent = made_up.export(order for order in plant_orders() if order.day > 1600)
    assert "export the whole history" in import_export(recent, DETECT, Settings(), before=plant()).register.changes[0]


def test_the_advice_pays_at_true_costs():
    outcome = judge(Family(range(200, 204)))
    assert outcome.captured > 0.8
    assert (outcome.worse_off, outcome.hedged) == (0, 0)
    assert outcome.harmed <= 0.05


@pytest.mark.parametrize("dirt", [{"wrong_types": 0.1}, {"unbooked": 0.25}])
def test_a_dirty_export_is_not_given_the_models_own_chances(dirt):
    export = made_up.export(spoiled(plant_orders(), Family(**dirt), 0))
    found = review(change(read_export(export), downtime_cost=400))
    assert found.warnings
    assert found.actions
    assert not any("%" in action.sureness for action in found.actions)


def test_wrong_types_count_as_typed_in_totals_and_as_what_they_look_like_in_the_advice():
    orders = list(spoiled(plant_orders(), Family(wrong_types=0.1), 0))
    mended, kept = (
        import_export(made_up.export(orders), DETECT, Settings(), keep_types=keep).register for keep in (False, True)
    )
    assert mended.totals == kept.totals
    assert mended.totals.failures == sum(order.kind == made_up.BREAKDOWN for order in orders)
    true, ours, theirs = (np.array([row.jobs for row in component_rows(each)]) for each in (plant(), mended, kept))
    assert np.abs(ours - true).sum() < 0.3 * np.abs(theirs - true).sum()


def test_costs_that_vary_widely_are_not_taken_for_wrong_types():
    rng = np.random.default_rng(0)
    orders = [order._replace(cost=order.cost * rng.lognormal(0, 1.2)) for order in plant_orders()]
    assert read_export(made_up.export(orders)).mistyped == 0


def test_an_unused_column_that_may_name_the_component_is_warned_of():
    export = made_up.export(plant_orders()).replace(b"Component", b"FAILURECODE", 1)
    assert "If “FAILURECODE” names the part" in review(read_export(export)).warnings[0]
    named = read_export(export, DETECT, Settings(columns={"component": "FAILURECODE"}))
    assert (len(named.components), review(named).warnings) == (8, ())


def test_the_sample_has_no_warning():
    assert review(sample()[0]).warnings == ()


def test_the_jack_knife_cuts_at_the_averages():
    losses = [Loss(name, 0, 0, *sums) for name, *sums in [("a", 10, 10), ("b", 20, 2), ("c", 50, 8), ("d", 0, 4)]]
    knife = jack_knife(losses)
    assert (knife.chronic_above, knife.acute_above) == (24 / 4, 80 / 24)
    assert [knife.kind(loss) for loss in knife.losses] == ["chronic", "acute", "both"]


@pytest.mark.parametrize(
    ("amount", "currency", "words"),
    [(1_094_000, "$", "$1.1 million"), (187_400, "$", "$190,000"), (999_999, "EUR", "1 million EUR"), (0, "", "0")],
)
def test_estimates_have_two_figures(amount, currency, words):
    assert about(amount, currency) == words
