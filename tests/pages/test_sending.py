"""From “Fit your data” to a model's page."""

import pytest

from core.base.validation import change
from tests.pages.support import edit_table, enter, linked, open_page, run, text
from tests.support import case


def test_the_sample_reaches_intervals_which_asks_for_the_costs_and_then_advises():
    app = run(open_page("fit").button(key="fit-intervals-send").click())
    app.switch_page("../intervals.py")
    assert "Fill in" in text(app)
    assert "“Planned job cost” in the table “Components”" in text(app)
    rows = range(len(app.session_state["workspace-intervals"].draft.tables["components"]))
    app = edit_table(
        app, "intervals", "components", {at: {"planned_cost": "100", "failure_cost": "900"} for at in rows}
    )
    scenario = linked(enter(app, "intervals-downtime_cost", 0))
    assert (scenario.name, scenario.currency) == ("Your log", "")
    assert all(row.failures_seen and row.shape_doubt for row in scenario.components)


def test_a_page_with_a_unit_of_unknown_length_asks_for_it_and_keeps_the_users_own_prices():
    data = case("spares-single-machine").to_data()
    ours = change(case("spares-single-machine"), name="Ours", parts=[data["parts"][0] | {"price": 11}])
    app = open_page("spares", ours)
    app.query_params.clear()
    app = run(app.switch_page("../fit.py"))
    app.text_area(key="fit-paste").set_value(
        "part,hours,failure\nDrive unit,500,1\nDrive unit,900,1\nDrive unit,2000,0"
    )
    app = run(app.button(key="fit-read").click())
    assert app.button(key="fit-spares-send").disabled
    length = next(box for box in app.number_input if "How many hours of your log is one period?" in box.label)
    app = run(run(length.set_value(3000)).button(key="fit-spares-send").click())
    assert "From your log, with all other inputs kept: “Drive unit”" in text(app)
    assert (linked(app).parts[0].failure_rate, linked(app).parts[0].price) == pytest.approx((3, 11))
