import re

import pytest
from streamlit.proto.Metric_pb2 import Metric

from core.base.validation import change
from core.redundancy import MODEL
from core.redundancy.evaluation.overruns import LIMITS
from tests.core.redundancy.plants import plant
from tests.pages.support import charts, enter, figures, linked, open_page, open_tab, plain, report, run, text, what_if
from tests.support import AWKWARD_NAMES

BOTTLING, LINE, STATION = MODEL.examples.values()


def line(fields=None, **cells):
    rows = [row | cells for row in LINE.to_data()["subsystems"][:2]]
    return change(LINE, subsystems=rows, plan=None, **fields or {})


def test_the_page_opens_on_what_to_add_to_the_bottling_line():
    app = open_page("redundancy")
    assert "Install 12 units in all: 1 more for Capper head and 1 more for Conveyor drive." in text(app)
    assert "An example: Line 1 (made up). Compared with today's plan." in text(app)
    # The overrun risk rises, but stays under 1 %.
    assert [metric.color for metric in app.metric] == [Metric.GREEN, Metric.GREEN, Metric.GRAY, Metric.GRAY]
    [diagram] = charts(app)
    assert [len(blocks["x"]) for blocks in diagram["data"][1:]] == [8, 2, 2]


def test_without_a_budget_the_page_asks_for_one_and_shows_no_exponents():
    rows = [BOTTLING.to_data()["subsystems"][0] | {"name": f"Pump {at}", "max_units": 6} for at in range(9)]
    today = {"design": [{"name": row["name"], "units": 1} for row in rows]}
    free = change(BOTTLING, name="Line 9", subsystems=rows, plan=today, cost_limit=None, maintenance_limit=None)
    app = open_page("redundancy", free)
    assert "Set a purchase budget: without one, every subsystem gets its most units." in text(app)
    assert "Install 54 units in all, 45 more than today." in text(app)
    assert "For “Line 9”." in text(app)
    assert figures(app)["Hours down a year"] == "almost 0"
    assert {plain(cell).replace("\xa0", " ") for cell in app.table[0].value["Down a year"]} == {"under 1 s"}


def test_the_line_is_shown_with_no_some_and_full_protection():
    app = open_page("redundancy", LINE, tab="Costs")
    assert "split 3, 3, 2, 3 and 3 over the subsystems. Expect 17.1 hours down a year (99.8 % availability)" in text(
        app
    )
    assert "Today's plan: 1,450 (* breaks a limit)" in text(app)
    assert {metric.color for metric in app.metric} == {Metric.GRAY}

    words, table = text(app := what_if(app, "redundancy", "Overruns")), app.table[0].value.map(plain)
    side_by_side = table.set_index(table.columns[0])
    assert side_by_side.loc["Availability"].tolist() == ["99.987 %", "99.8 %", "99.61 %"]
    assert side_by_side.loc["Overrun risk"].tolist() == ["100 %", "1.3 %", "0 %"]
    assert "Without protection: 1.11 hours down a year. In the worst case: 34.6 hours down a year." in words
    assert "Withstand 3 overruns or more to keep the chance of breaking a limit below 5 %. It rises at times" in words
    app = what_if(app, "redundancy", "Looser limits")
    assert "The weight limit holds the design back most" in text(app)
    app = what_if(app, "redundancy", "Failure rates")
    assert "It changes for Subsystem 3 and Subsystem 5" in text(app)

    app = run(app.selectbox(key="redundancy-scaled").select("Subsystem 4"))
    app = enter(app, "redundancy-protection", 5)
    assert charts(app)[-1]["layout"]["xaxis"]["title"]["text"].startswith("Failure rate of Subsystem 4")
    assert (figures(app)["Overrun risk"], linked(app).protection) == ("0 %", 5)


def test_makes_are_named_and_another_example_forgets_the_chosen_subsystem():
    app = open_page("redundancy", STATION)
    assert plain(app.table[0].value["Install"][0]) == "2 × Band"
    app = run(open_tab(app, "redundancy", "What if").selectbox(key="redundancy-scaled").select("Filters"))
    app = run(app.selectbox(key="redundancy-example").select("Production line (the source's)"))
    assert figures(app)["Availability"] == "99.8 %"


def test_protection_that_no_design_can_give_is_explained():
    app = what_if(open_page("redundancy", line({"cost_limit": 130, "protection": 0.5})), "redundancy", "Overruns")
    assert "No design within the limits withstands 1.5 overruns." in text(app)


def test_too_small_a_budget_offers_the_nearest_that_works():
    app = open_page("redundancy", line({"cost_limit": 100}))
    assert "Raise it to 147." in text(app)
    app = run(app.button(key="redundancy-nearest-0").click())
    assert "Install 2 units" in text(app)


@pytest.mark.parametrize(
    ("scenario", "drawn"),
    [
        (line(dict.fromkeys(LIMITS)), 3),
        (line(mttr=0), 7),
        (line(dict.fromkeys(LIMITS, 0), cost=0, weight=0, volume=0, repair_cost=0, resource_cost=0), 5),
        (line({"objective": "cost", "min_availability": 0.9999, "cost_limit": None}), 7),
        (line(dict.fromkeys(LIMITS), required=20, max_units=30), 3),
        (line(mtbf=0.001), 7),
        (plant(0, 16, deviation=0, cost_limit=None), 5),
    ],
    ids=["no limits", "never down", "all free", "cheapest", "many units", "always down", "more than a chart holds"],
)
def test_odd_plants_get_their_charts(scenario, drawn):
    page = report(open_page("redundancy", scenario))
    assert page.count("<figure>") == drawn
    assert not re.search(r"\b(nan|None|undefined|inf)\b", " ".join(re.findall("<(?:figcaption|td)>(.*?)</", page)))


def test_names_stay_text():
    rows = [LINE.to_data()["subsystems"][0] | {"name": name, "option": name} for name in AWKWARD_NAMES]
    app = open_page("redundancy", change(LINE, subsystems=rows, plan=None, **dict.fromkeys(LIMITS)))
    assert app.table[0].value["Subsystem"].map(plain).tolist() == AWKWARD_NAMES
    drawn = [
        *charts(app),
        *charts(open_tab(app, "redundancy", "Costs")),
        *charts(open_tab(app, "redundancy", "What if")),
    ]
    assert not any(markup in str(drawn) for markup in ("<b>x", "</script>", "%{y}"))
