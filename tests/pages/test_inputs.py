"""Forms, tables, uploads and links, which all pages share."""

import re

import pytest

from core.base.fields import entries
from core.base.validation import change
from core.modelling.draft import Draft
from core.registry import MODEL_NAMES, model_named
from core.sharing.link import link_query, pack
from core.tables.typed import is_typed
from pages.ui.inputs.typed import read_again
from pages.ui.markup import label, md
from tests.pages.support import box, edit_table, enter, figures, linked, open_page, open_table, plain, run, text
from tests.support import AWKWARD_NAMES, case

MACHINE = case("spares-single-machine")
SMALL = change(case("schedule-compressor"), periods=6, plan=None, effort="quick")
HEADER = "name;failure_rate;price;downtime_cost\n"


def press(app, words):
    [button] = [button for button in app.button if words in plain(button.label)]
    return run(button.click())


def paste(app, cells):
    app = open_table(app, "spares", "parts")
    app.text_area(key="spares-parts-paste").set_value(cells)
    return run(app.button(key="spares-parts-read").click())


def rows(app, model, table):
    return app.session_state[f"workspace-{model}"].draft.tables[table]


@pytest.mark.parametrize("name", MODEL_NAMES)
def test_a_page_opens_on_a_solved_example_and_leaves_the_address_alone(name):
    app = open_page(name)
    assert app.title[0].value == model_named(name).question
    assert 3 <= len(app.metric) <= 4
    assert not app.error
    assert "s" not in app.query_params
    assert all(chart.proto.alt for chart in app.get("plotly_chart"))


@pytest.mark.parametrize("name", MODEL_NAMES)
def test_every_table_can_be_emptied_or_given_a_half_filled_row(name):
    app = open_page(name)
    space = app.session_state[f"workspace-{name}"]
    for table in space.model.tables:
        before, first = list(space.draft.tables[table.name]), table.columns(space.draft.data())[0]
        cell = 1 if first.numeric else "New"
        app = edit_table(app, name, table.name, added=[{first.name: cell}])
        assert space.draft.tables[table.name][-1][first.name] == cell
        app = run(app.button(key=f"{name}-{table.name}-clear").click())
        assert app.error or app.info or app.metric
        space.set_rows(table.name, before)
        app = run(app)
    assert not app.error


def test_a_bad_value_is_named_and_nothing_is_lost():
    app = edit_table(open_page("schedule", SMALL), "schedule", "components", {2: {"shape": -1}, 3: {"scale": 12.5}})
    app = run(app.number_input(key="schedule-periods").set_value(2.7))
    assert "Periods to plan: must be a whole number, not 2.7." in text(app)
    assert "Components, row 3 “Suction cover”, Wear-out shape: must be more than 0, not -1." in text(app)
    assert not app.metric
    app = run(run(app.switch_page("../home.py")).switch_page("../schedule.py"))
    assert app.number_input(key="schedule-periods").value == 2.7
    assert [rows(app, "schedule", "components")[2]["shape"], rows(app, "schedule", "components")[3]["scale"]] == [
        -1,
        12.5,
    ]


def test_times_and_money_are_typed_as_people_say_them_and_untouched_numbers_keep_every_digit():
    components = [{**row, "scale": row["scale"] + 1 / 3} for row in SMALL.to_data()["components"]]
    odd = change(SMALL, components=components, stop_cost=1e4 / 3)
    app = edit_table(open_page("schedule", odd), "schedule", "components", {0: {"scale": "2 years"}})
    app = enter(enter(app, "schedule-budget", "1 250 000"), "schedule-period_length", "73 days")
    components[0]["scale"] = 24
    assert linked(app) == change(odd, components=components, budget=1_250_000, period_length=2.4)
    assert [box(app, f"schedule-{name}").value for name in ("budget", "period_length")] == ["1,250,000", "73 days"]


def test_text_that_is_no_time_is_kept_and_explained():
    app = edit_table(open_page("schedule", SMALL), "schedule", "components", {1: {"scale": "ages"}})
    app = enter(app, "schedule-period_length", "3 m")
    assert "“3 m” is not a time. Write it like 14 h or 6 weeks, or as a number of months." in text(app)
    assert "Components, row 2, " in text(app)
    assert (box(app, "schedule-period_length").value, rows(app, "schedule", "components")[1]["scale"]) == (
        "3 m",
        "ages",
    )


@pytest.mark.parametrize("name", MODEL_NAMES)
def test_no_box_or_cell_chokes_on_text(name):
    model = model_named(name)
    for scenario in model.examples.values():
        draft = Draft.of(model, scenario)
        holders = [(draft.values, entries(model.scenario).values())]
        holders += [
            (row, table.columns(draft.data())) for table in model.tables for row in draft.tables[table.name][:1]
        ]
        for holder, declared in holders:
            for entry in filter(is_typed, declared):
                before, holder[entry.name] = holder.get(entry.name), "lots"
                assert all(table.columns(draft.data()) for table in model.tables)
                assert ["“lots” is not" in problem.message for problem in read_again(draft)] == [True]
                holder[entry.name] = before


def test_the_open_tab_outlives_a_faulty_input_and_the_others_are_not_worked_out():
    app = open_page("redundancy", tab="Costs")
    assert not enter(app, "redundancy-cost_limit", "plenty").tabs
    words = text(enter(app, "redundancy-cost_limit", "140,000"))
    assert "Cost by subsystem" in words
    assert not any(title in words for title in ("The design", "failure rates change", "When not to trust it"))


def test_missing_cells_are_asked_for_by_column_and_their_table_opens():
    app, data = open_page("redundancy"), case("redundancy-production-line").to_data()
    data["subsystems"][1]["mttr"] = data["subsystems"][3]["mttr"] = None
    app.session_state["workspace-redundancy"].load_data(data)
    app = run(app)
    assert not app.error
    assert "“Repair time” in the table “Subsystems”, for Subsystem 2 and Subsystem 4." in text(app)
    assert "Fill in “Repair time” in Subsystems." in text(app)
    assert edit_table(app, "redundancy", "subsystems", {1: {"mttr": "35 h"}, 3: {"mttr": "30"}}).metric


def test_zero_is_a_value_and_empty_is_no_limit():
    app = open_page("schedule", SMALL)
    app.text_input(key="schedule-stop_cost").set_value("0")
    app.number_input(key="schedule-min_uptime").set_value(90.1)
    app.text_input(key="schedule-blocked_periods").set_value("2-3")
    app = enter(app, "schedule-budget", None)
    assert linked(app) == change(SMALL, stop_cost=0, budget=None, min_uptime=0.901, blocked_periods=[2, 3])


def test_an_infeasible_limit_is_mended_with_one_click():
    app = open_page("schedule", change(SMALL, budget=5))
    assert app.error
    assert not app.metric
    app = press(app, "Set “Budget” to")
    assert not app.error
    assert "Uptime" in figures(app)


def test_a_plan_that_no_longer_fits_is_set_aside_but_kept():
    app = run(open_page("schedule", case("schedule-compressor")).number_input(key="schedule-periods").set_value(6))
    assert "there is no period" in text(app)
    assert "Compared with no maintenance." in text(app)
    app = run(app.number_input(key="schedule-periods").set_value(24))
    assert linked(app).plan == case("schedule-compressor").plan


def test_adopting_puts_the_plan_in_the_link():
    app = press(open_page("spares", MACHINE), "Adopt")
    assert linked(app).plan == model_named("spares").solve(MACHINE).plan
    assert {metric.delta for metric in app.metric} == {"no change"}


def test_pasted_cells_replace_the_table_and_the_page_says_what_it_read():
    app = paste(open_page("spares", MACHINE), f"{HEADER}Seal;1,5;10;900\nBelt;2;1.234,5;900\n")
    assert [(part.failure_rate, part.price) for part in linked(app).parts] == [(1.5, 10), (2, 1234.5)]
    assert "Read 2 rows from the pasted text." in text(app)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ("Seal;often;10;900\n", "often"),
        ("Seal;1;10;900\nSeal;1;10;900\n", "repeats row 1"),
        ("Seal;-1;10;900\n", "at least 0"),
    ],
)
def test_a_refused_file_leaves_the_table_as_it_was(cells, message):
    app = open_table(open_page("spares", MACHINE), "spares", "parts")
    app = run(
        next(each for each in app.file_uploader if "spares-parts" in each.key).upload(
            "parts.csv", (HEADER + cells).encode()
        )
    )
    assert message in plain(app.error[0].value)
    assert linked(app) == MACHINE
    assert not press(app, "Keep the present table").error


def test_a_doubtful_number_is_asked_about():
    app = paste(open_page("spares", MACHINE), HEADER.replace(";", "\t") + "Seal\t4\t1,234\t9000\n")
    assert "1,234" in plain(app.warning[0].value)
    assert linked(app) == MACHINE
    assert linked(run(app.button(key="spares-parts-comma").click())).parts[0].price == 1.234


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ({"s": pack(SMALL)[:-20]}, "cut short"),
        ({"s": pack(SMALL) + "!"}, "altered"),
        ({"s": pack(SMALL), "b": pack(SMALL)[:30]}, "cut short"),
        ({"s": pack(SMALL), "b": pack(MACHINE)}, "baseline belongs to another page"),
        (link_query(MACHINE), "for the Spares page"),
    ],
)
def test_a_bad_link_says_which_and_shows_no_defaults(query, message):
    app = open_page("schedule", query=query)
    for _ in range(2):
        assert message in text(app)
        assert not app.metric
        assert not app.number_input
        app = run(app)
    assert press(app, "Go on without the link").metric


@pytest.mark.parametrize("lagging", [link_query(MACHINE), {}])
def test_an_address_that_lags_behind_a_quick_second_edit_loses_neither(lagging):
    app = enter(open_page("spares", MACHINE), "spares-horizon", 2)
    app.query_params = dict(lagging)
    app = enter(app, "spares-budget", 30)
    assert linked(app) == change(MACHINE, horizon=2, budget=30)


def test_home_opens_a_saved_scenario_on_its_page_or_says_why_not():
    app = run(open_page("home").file_uploader[0].upload("notes.json", b"{"))
    assert "JSON breaks at line 1" in text(app)
    saved = change(MACHINE, horizon=2)
    app = run(app.file_uploader[0].set_value(("saved.json", saved.to_json().encode(), "application/json")))
    assert app.title[0].value == model_named("spares").question
    assert linked(app) == saved


@pytest.mark.parametrize("name", AWKWARD_NAMES)
def test_escaping_keeps_the_words_and_leaves_no_markup(name):
    assert plain(md(name)) == name
    assert not re.search(r"(?<!\\)[<!\[$]|www\\\.|:\w", md(name))
    assert not any(mark in label(name) for mark in ("<", "%{"))


def test_what_was_missing_on_arrival_is_folded_away_once_inputs_are_given():
    app = open_page("spares", MACHINE)
    app.session_state["workspace-spares"].load_data(MACHINE.to_data(), ("Missing: a budget.", "Left out: Pump."))
    assert "Missing: a budget." in plain(run(app).info[0].value)
    app = enter(app, "spares-budget", 90)
    assert "Missing" not in app.info[0].value
    assert "Left out: Pump." in plain(app.info[0].value)
    assert "Missing: a budget." in text(app)
