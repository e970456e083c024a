import pytest

from core.base.validation import change
from core.spares import MODEL
from tests.pages.support import charts, figures, linked, open_page, run, text
from tests.support import case

MACHINE, STOREROOM = MODEL.examples.values()


def machine(fields=None, **cells):
    return change(MACHINE, parts=[MACHINE.to_data()["parts"][0] | cells], **fields or {})


def test_one_part_is_a_calculator():
    app = open_page("spares")
    assert "Install 3 standbys and stock 2 spares" in text(app)
    assert "3 standbys and 2 spares is best from about 3.2 to 4.8 per period" in text(app)
    app = run(app.sidebar.number_input(key="spares-row-failure_rate").set_value(2))
    assert "Install 3 standbys and stock 1 spare." in text(app)
    assert linked(app).parts[0].failure_rate == 2


def test_the_published_formula_shows_its_real_cost_beside_the_best():
    words = text(open_page("spares", case("spares-single-machine-published")))
    assert "Its real cost: 235. Best plan by the exact formula: 167.3." in words


def test_a_storeroom_has_a_budget_curve_and_a_part_picker():
    app = open_page("spares", STOREROOM)
    assert "A larger budget would not be spent" in text(app)
    assert app.table[1].value["Buy"][0] == "1 more spare"
    app = run(app.selectbox(key="spares-part").select("Mechanical seal"))
    assert "Mechanical seal (Cartridge). The framed cell is best: no standby and 3 spares" in text(app)
    app = run(app.selectbox(key="spares-example").select("One machine"))
    assert figures(app)["Total cost"] == "167.3"


@pytest.mark.parametrize(
    "scenario",
    [
        machine(failure_rate=0),
        machine(max_standbys=0, max_spares=0),
        machine(price=0, downtime_cost=0, holding_cost=0, maintenance_cost=0),
        machine(
            {"warehouse_capacity": None}, failure_rate=300, swap_time=0, max_spares=None, price=0.1, holding_cost=0
        ),
        machine(max_stockout=0.1, swap_time=0.01),
        change(MACHINE, parts=[machine(option=grade).parts[0] for grade in ("<b>A</b>", "$5-$6")]),
    ],
    ids=["never fails", "no choice", "all free", "hundreds of spares", "capped", "grades"],
)
def test_odd_parts_get_every_chart(scenario):
    app = open_page("spares", scenario)
    assert len(charts(app)) == 4
    assert not any(word in text(app) for word in ("nan", "None", "undefined"))


def test_a_storeroom_without_limits_says_that_more_money_buys_nothing():
    app = open_page("spares", change(STOREROOM, budget=None, warehouse_capacity=None))
    assert "No further unit" in app.table[1].value.iloc[0, 0]


def test_too_small_a_budget_offers_the_nearest_that_works():
    app = open_page("spares", change(STOREROOM, budget=100))
    assert "the purchase budget must be $7,600, not $100" in text(app)
    app = run(app.button(key="spares-nearest-0").click())
    assert figures(app)["Purchases"] == "$7,600"
