import pytest

from core.base.validation import change
from core.registry import MODEL_NAMES, model_named
from tests.pages.support import box, charts, enter, linked, open_page, plain, run, text, what_if
from tests.support import case

SMALL = {
    "schedule": change(case("schedule-compressor"), periods=5, plan=None, effort="quick"),
    "condition": change(case("condition-panel"), intervals=6),
    "spares": case("spares-single-machine"),
    "redundancy": case("redundancy-production-line"),
    "inspection": case("inspection-turbine"),
}


def with_tool(name, tool):
    app = open_page(name, SMALL.get(name))
    # Straight to the tool, so that the page's first curve is not worked out on the way.
    app.session_state[f"{name}-what-if"] = "Compare"
    return what_if(app, name, tool)


def press(app, label):
    return run(next(button for button in app.button if button.label == label).click())


def offers(app, label):
    return any(button.label == label for button in app.button)


@pytest.mark.parametrize("name", MODEL_NAMES)
def test_every_page_has_every_tool(name):
    model, app = model_named(name), with_tool(name, "Risk")
    assert text(app).count("what could happen") == len(model.risks)
    assert "overspends about half of the time" in text(app) or "overruns break a limit" in text(app)

    app = run(app.pills(key=f"{name}-what-if").set_value("What matters most"))
    assert [bars["name"] for bars in charts(app)[-1]["data"]] == ["Input 20 % lower", "Input 20 % higher"]

    app = run(app.pills(key=f"{name}-what-if").set_value("Sweep"))
    app = press(run(app.number_input(key=f"{name}-sweep-first-points-21").set_value(3)), "Run the sweep")
    assert charts(app)[-1]["data"][0]["name"] == "Best plan"

    app = press(run(app.pills(key=f"{name}-what-if").set_value("Compare")), "Keep as baseline")
    other = next(title for title, example in model.examples.items() if example != SMALL.get(name, model.first_example))
    app = run(app.selectbox(key=f"{name}-example").set_value(other))
    assert "How the figures move" in text(app)
    assert linked(app, "b") == SMALL.get(name, model.first_example)


def test_a_change_of_input_stops_a_tool_until_it_is_asked_again():
    app = with_tool("spares", "Risk")
    assert not offers(app, "Simulate")
    app = enter(app, "spares-horizon", 2)
    assert "what could happen" not in text(app)
    assert "what could happen" in text(press(app, "Simulate"))


def test_ranges_and_budgets_are_typed_as_people_say_them():
    app = with_tool("condition", "Sweep")
    app = run(app.selectbox(key="condition-sweep-first").set_value("Time between inspections"))
    start, end = (each.key for each in app.main.text_input if plain(each.label).endswith((": from", "To")))
    app = enter(app, start, "soon")
    assert "“soon” is not a time" in text(app)
    assert not offers(app, "Run the sweep")
    app = enter(enter(app, start, "2 days"), end, "1 week")
    app = press(run(app.number_input(key="condition-sweep-first-points-21").set_value(2)), "Run the sweep")
    assert charts(app)[-1]["data"][0]["x"] == [48, 168]

    app = enter(what_if(app, "condition", "Risk"), "condition-risk-budget", "12,500")
    assert "the cost passes 12,500 in 0 % of the runs" in text(app)
    assert "“lots” is not an amount" in text(enter(app, "condition-risk-budget", "lots"))
    assert box(app, "condition-risk-budget").value == "lots"


def test_two_inputs_give_a_heatmap_with_gaps():
    app = with_tool("spares", "Sweep")
    price = next(option for option in app.selectbox(key="spares-sweep-second").options if "rice" in option)
    app = run(app.selectbox(key="spares-sweep-second").set_value(price))
    app = run([each for each in app.number_input if "from" in plain(each.label)][-1].set_value(-0.1))
    heatmap, marks = charts(press(app, "Run the sweep"))[-1]["data"]
    assert (heatmap["type"], len(heatmap["z"])) == ("heatmap", 49)
    assert marks["text"].count("✕") == heatmap["z"].count(None) == 7
    assert "at least 0" in marks["hovertext"][0].replace("<br>", " ")
