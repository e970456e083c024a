import pytest

from core.plant import made_up
from core.plant.importing import sample
from core.plant.register import read_register
from core.sharing.link import inflate
from tests.core.plant.exports import plant, plant_orders, pump_orders, without_columns
from tests.pages.support import charts, enter, open_downloads, open_page, open_tab, run, text


def upload(app, content, name="orders.csv"):
    content = content if isinstance(content, bytes) else content.encode()
    return run(app.file_uploader[0].set_value((name, content, "text/csv")))


def linked(app):
    token = app.query_params["s"]
    return read_register(inflate(token if isinstance(token, str) else token[0]))


def click(app, label):
    return run(next(button for button in app.button if button.label == label).click())


def type_cells(app, cells):
    app = open_tab(app, "plant", "Register")
    key = f"plant-components-{app.session_state['plant-desk'].serial}"
    app.session_state[key] = {"edited_rows": {0: cells}, "added_rows": [], "deleted_rows": []}
    app.session_state["plant-tab"] = "Register"
    return run(app)


def test_it_opens_on_the_sample_with_no_warning_and_every_tab_draws():
    app = open_page("plant")
    assert "made-up sample" in text(app)
    assert "should save about $" in text(app)
    assert (len(app.warning), len(app.error), dict(app.query_params)) == (0, 0, {})
    assert [len(charts(open_tab(app, "plant", tab))) for tab in ("Costs", "Failures")] == [2, 3]
    assert "What the advice assumes" in text(open_downloads(app))


def test_nothing_of_the_sample_passes_into_an_upload_and_a_newer_export_asks_nothing():
    app = upload(open_page("plant"), made_up.export(plant_orders()[:-40]))
    assert (linked(app).downtime_cost, linked(app).currency, linked(app).name) == (None, "", "orders")
    assert "Give the price of downtime" in text(app)
    app = enter(app, "plant-downtime_cost", "lots")
    assert "“lots” is not an amount" in text(app)
    app = upload(enter(app, "plant-downtime_cost", "1,200"), made_up.export(plant_orders()))
    assert (linked(app).downtime_cost, linked(app).totals) == (1200, plant().totals)
    assert "40 more orders" in text(app)
    app = upload(app, pump_orders(range(100, 112)))
    assert (linked(app).downtime_cost, linked(app).changes) == (None, ())


def test_a_cell_is_typed_as_people_say_it_and_a_bad_one_is_kept_and_named():
    app = type_cells(open_page("plant", plant()), {"interval": "6 weeks", "after_failure": "patched", "count": "many"})
    [typed] = [row.typed.model_dump() for row in linked(app).components if row.typed.model_dump()]
    assert typed == {"interval": 42, "after_failure": "old"}
    assert "Units: “many”" in text(app)


def test_an_export_without_costs_asks_for_two_and_draws_every_tab():
    app = upload(open_page("plant"), without_columns(made_up.export(plant_orders()), "Total cost", "Downtime (h)"))
    assert [box.label for box in app.main.text_input] == [
        "**What does a typical failure cost?**",
        "**What does a typical planned replacement cost?**",
    ]
    assert "failures a year" in text(open_downloads(app))


def test_a_file_that_is_no_export_leaves_the_register_as_it_was():
    app = upload(open_page("plant", plant()), "Name,Colour\nPump,red")
    assert app.error or app.warning
    click(app, "Go on without this file")
    assert app.session_state["plant-desk"].register == plant()


@pytest.mark.parametrize(
    ("button", "model", "table", "words"),
    [
        ("Work it out", "intervals", "components", "a year"),
        ("Stock their spares", "spares", "parts", "Fill in what is missing"),
        ("Schedule its stops", "schedule", "components", "cost of a stop"),
        ("Weigh up standbys", "redundancy", "subsystems", "Fill in what is missing"),
    ],
)
def test_each_button_opens_its_page_with_this_plants_rows_alone(button, model, table, words):
    app = click(open_page("plant", plant()), button)
    draft = app.session_state[f"workspace-{model}"].draft
    assert {row["name"] for row in draft.tables[table]} <= {row.name for row in plant().components}
    assert (draft.values["currency"], sample()[0].currency) == ("", "$")
    assert words in "\n".join([text(app), *(box.proto.title for box in (*app.info, *app.warning, *app.error))])
