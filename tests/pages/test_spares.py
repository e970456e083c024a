import pytest

from core.base.validation import change
from core.spares import MODEL
from tests.pages.support import (
    charts,
    enter,
    figures,
    linked,
    open_downloads,
    open_page,
    open_tab,
    open_table,
    plain,
    run,
    text,
    what_if,
)
from tests.support import case

STOREROOM, MACHINE, REMOTE_SITE = MODEL.examples.values()


def machine(fields=None, **cells):
    return change(MACHINE, parts=[MACHINE.to_data()["parts"][0] | cells], **fields or {})


def reordered(**cells):
    return change(STOREROOM, parts=[STOREROOM.to_data()["parts"][0] | cells], plan=None)


def test_it_opens_on_a_storeroom_that_reorders_with_no_warning():
    app = open_page("spares")
    assert "Change the min and max of 10 of 12 parts, to save $" in text(app)
    assert not [*app.info, *app.warning, *app.error]
    stock, overstock = (table.value for table in app.table)
    assert list(stock) == ["Part", "Min", "Max", "Order quantity", "Today", "Buy now", "Fill rate"]
    assert "33,000" in overstock["Money tied up"][0]
    assert "Downtime formula" not in [radio.label for radio in app.radio]


def test_the_curves_of_a_storeroom_that_reorders():
    app = open_page("spares", tab="What if")
    assert "The best stock is min 6, max 14," in text(app)
    assert "per machine a year" in text(app)
    app = what_if(app, "spares", "Lead time")
    app = run(app.selectbox(key="spares-late-part").select("50-0011"))
    assert "Palletiser gearbox (50-0011). The best stock is min 0, max 1, from about" in text(app)
    app = what_if(app, "spares", "Budget")
    assert "Fill rate against money" in text(app)
    assert "with purchases of $20,380. A larger budget would not be spent" in text(app)


def test_a_pasted_list_asks_once_for_the_price_of_downtime():
    app = open_table(open_page("spares"), "spares", "parts")
    app.text_area(key="spares-parts-paste").set_value("Item,Price,Lead time (days),Annual usage\n007,40,30,12\n8,9,5,3")
    app = run(app.button(key="spares-parts-read").click())
    assert text(app).count("Usual downtime cost: needs a value") == 1
    app = enter(app, "spares-usual_downtime_cost", "400 an hour")
    assert "Stock 2 of 2 parts" in text(app)
    assert "Compared with" not in text(app)
    assert (linked(app).usual_downtime_cost, linked(app).parts[0].name) == (9600, "007")


def test_one_part_is_a_calculator():
    app = open_page("spares", MACHINE, tab="What if")
    assert "Install 3 standbys and stock 2 spares" in text(app)
    assert "3 standbys and 2 spares, from about 3.2 to 4.8 per period" in text(app)
    assert not any("lead" in widget.key for widget in (*app.number_input, *app.text_input))
    app = enter(app, "spares-row-failure_rate", 2)
    assert "Install 3 standbys and stock 1 spare." in text(app)
    assert linked(app).parts[0].failure_rate == 2


def test_the_published_formula_shows_its_real_cost_beside_the_best():
    app = open_page("spares", case("spares-single-machine-published"))
    assert "It really costs 235" in text(app)
    assert "Its real cost: 235. Best plan by the exact formula: 167.3." in text(open_tab(app, "spares", "Costs"))


def test_a_tight_budget_says_what_to_buy_next():
    app = what_if(open_page("spares", REMOTE_SITE), "spares", "Budget")
    assert "A larger budget would not be spent" in text(app)
    assert plain(app.table[0].value["Buy"][0]) == "1 more spare"


@pytest.mark.parametrize(
    "scenario",
    [
        machine(failure_rate=0),
        machine(price=0, downtime_cost=0, holding_cost=0, maintenance_cost=0, max_standbys=0, max_spares=0),
        change(
            MACHINE,
            parts=[machine(option=grade, max_stockout=0.1, swap_time=0.01).parts[0] for grade in ("<b>A</b>", "$5-$6")],
        ),
        reordered(failure_rate=0, lead_time=0),
        reordered(failure_rate=2, price=1, swap_time=0, max_standbys=1, min_fill_rate=0.99),
    ],
    ids=["never fails", "no choice", "capped grades", "never used", "fast mover"],
)
def test_odd_parts_get_every_tab(scenario):
    app = open_downloads(open_page("spares", scenario))
    assert len(charts(app)) == 1
    assert not any(word in text(app) for word in ("nan", "None", "undefined"))


def test_too_small_a_budget_offers_the_nearest_that_works():
    app = open_page("spares", change(REMOTE_SITE, budget=100))
    assert "the purchase budget must be $7,600, not $100" in text(app)
    app = run(app.button(key="spares-nearest-0").click())
    assert figures(app)["Purchases"] == "$7,600"
