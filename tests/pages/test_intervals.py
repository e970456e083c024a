import pytest

from core.base.validation import change
from core.intervals import MODEL
from tests.core.intervals.plants import one, plant
from tests.pages.support import charts, edit_table, enter, example, linked, open_page, plain, report, run, text
from tests.support import AWKWARD_NAMES


def table(app, index=0):
    return app.table[index].value.map(plain).rename(columns=plain).set_index("Component")


def today_box(app):
    return next(box for box in app.text_input if box.label == "Today's interval")


def test_the_list_puts_the_largest_saving_first_and_gives_reasons():
    app = open_page("intervals")
    assert "Change 16 of the 22 intervals" in text(app)
    assert not app.warning
    assert not app.info
    changes, stays = table(app), table(app, 1)
    first = ["every year", "every 4 months", "$64,500", "over 99 %", "3.6 to 4.8 months"]
    assert (changes.index[0], changes.iloc[0].tolist()) == ("Filler bearing", first)
    assert changes.loc["Palletiser seal", "Advice"] == "run to failure (no wear-out)"
    assert stays.loc["Conveyor seal", "Why"].startswith("It does not wear out")
    assert [len(trace["x"]) for trace in charts(app)[0]["data"] if "name" in trace] == [22, 22]
    cut = open_page("intervals", example("intervals", "budget cut"))
    assert table(cut, 1).loc["Filler seal", "Why"].startswith("Not enough history")


def test_one_row_is_a_calculator_that_takes_todays_interval_in_words():
    app = open_page("intervals", example("intervals", "One bearing"))
    assert "Band of doubt" in [trace["name"] for trace in charts(app)[0]["data"]]
    app = run(app.text_input(key="intervals-row-name").set_value("Pump seal"))
    assert linked(app).plan.intervals == {"Pump seal": 365}
    app = run(today_box(app).set_value("6 weeks"))
    assert linked(app).plan.intervals == {"Pump seal": 42}
    app = run(today_box(app).set_value("often"))
    assert "Today's interval:" in text(app)
    assert today_box(app).value == "often"
    app = enter(run(today_box(app).set_value("never")), "intervals-row-shape", 0.9)
    assert "Run it to failure. It does not wear out" in text(app)
    assert linked(app).plan.intervals == {"Pump seal": None}


def test_deleting_a_row_keeps_the_others_guarded_by_todays_plan():
    app = edit_table(open_page("intervals"), "intervals", "components", deleted=[0])
    assert "Change 15 of the 21 intervals" in text(app)


def awkward():
    data = plant(len(AWKWARD_NAMES), 2).to_data()
    rows = [row | {"name": name} for row, name in zip(data["components"], AWKWARD_NAMES, strict=True)]
    return change(plant(1, 0), components=rows, plan={"intervals": dict.fromkeys(AWKWARD_NAMES[:5], 300)})


@pytest.mark.parametrize(
    "scenario",
    [awkward(), plant(45, 1, doubt=0, today=False), one(1, 10, 0, 0), one(planned_cost=0), one(row={"count": 0})],
    ids=["awkward names", "many rows", "nothing costs", "free work", "no units"],
)
def test_every_tab_is_drawn_for_the_report(scenario):
    html = report(open_page("intervals", scenario))
    assert MODEL.question in html
    assert "Where the money goes" in html
    assert "<b>x</b>" not in html
