import pytest

from core.fit.kinds import KINDS
from tests.pages.support import charts, figures, open_page, plain, run, text
from tests.support import AWKWARD_NAMES


def pasted(kind, log):
    app = open_page("fit")
    app.radio(key="fit-kind").set_value(kind)
    app.text_area(key="fit-paste").set_value(log.replace("|", "\n"))
    return run(app.button(key="fit-read").click())


def labelled(widgets, words):
    return next(widget for widget in widgets if words in plain(widget.label))


@pytest.mark.parametrize(
    ("kind", "verdict"),
    [
        ("repairs", "It wears out"),
        ("life", "one in ten fails"),
        ("hazard", "warns of failure"),
        ("states", "Left alone"),
    ],
)
def test_each_kind_opens_on_a_fitted_sample_that_is_marked_as_made_up(kind, verdict):
    app = run(open_page("fit").radio(key="fit-kind").set_value(kind))
    assert "made-up sample" in text(app)
    assert verdict in text(app)
    assert not app.warning
    assert [trace["name"] for trace in charts(app)[0]["data"]] == ["The log", "The fit"]
    assert [button.key for button in app.button if "Send" in button.label] == [
        f"fit-{name}-send" for name in KINDS[kind].feeds
    ]


def test_a_pasted_log_is_fitted_kept_out_of_the_address_and_forgotten():
    app = pasted("life", "hours,status,count|1,F,1|2,F,1|3,F,1|4,F,1|5,F,1|6,S,100")
    assert "5 failures, 100 survivors" in text(app)
    assert (figures(app)["Wear-out shape"], figures(app)["Typical life"]) == ("1.22", "72 h")
    assert not app.query_params
    assert "made-up sample" in text(run(app.button(key="fit-forget").click()))


def test_an_unknown_word_and_a_doubtful_date_are_asked_about():
    app = pasted("repairs", "date,order type|01/02/2024,Z2|03/04/2024,Z1|05/07/2024,Z1|06/11/2024,Z2")
    app = run(app.button(key="fit-day-first").click())
    assert "Say what is meant by" in text(app)
    app = run(labelled(app.selectbox, "Z1").set_value("failure"))
    app = run(labelled(app.selectbox, "Z2").set_value("running"))
    assert figures(app)["Time between failures"] == "4.6 months"


def test_a_column_can_be_changed():
    app = pasted("life", "hours,cycles|10,100|30,300")
    assert "every row counts as a failure" in plain(app.warning[0].value)
    assert figures(app)["Typical life"].endswith(" h")
    assert figures(run(labelled(app.selectbox, "Age or date").set_value("cycles")))["Typical life"].endswith("cycles")


def test_a_fixed_shape_is_offered_where_there_is_no_fit():
    app = pasted("life", "hours,status|3,S|4,F")
    assert "No finite fit exists" in text(app)
    assert app.button(key="fit-condition-send").disabled
    assert figures(run(labelled(app.number_input, "where there is no fit").set_value(2)))["Typical life"] == "5 h"


def test_one_click_runs_every_unit_on_to_the_end_of_the_log():
    log = "asset,date,type|Fan,2024-01-01,PM|Pump,2024-01-11,CM|Pump,2024-01-21,CM|Fan,2024-03-01,PM"
    app = pasted("repairs", log)
    assert figures(app)["Time between failures"] == "10 days"
    assert figures(run(labelled(app.button, "ran on until 2024-03-01").click()))["Time between failures"] == "30 days"


def test_a_faulty_cell_is_named():
    assert "Row 3, column “hours”" in text(pasted("life", "hours|5|soon|7"))


def test_names_stay_text():
    app = pasted("life", "part,hours|" + "|".join(f"{name},{age}" for name in AWKWARD_NAMES for age in (3, 5)))
    assert [plain(name) for name in app.table[0].value["Component"]] == AWKWARD_NAMES
    app = run(labelled(app.selectbox, "Look closer").set_value("<b>x</b>"))
    assert "<b>x</b>: 2 failures" in text(app)
    assert "<b>" not in app.subheader[1].value


def test_a_close_call_is_asked_with_rows_and_one_click_answers_it():
    rows = (f"P-{month % 2},2024-{month:02}-15,{'CM' if 2 < month < 11 else 'PM'}" for month in range(1, 13))
    app = pasted("repairs", "|".join(["Q,Date,Type", *rows]))
    assert "Does column “Q” hold “Unit”?" in text(app)
    assert app.dataframe[0].value["Q"].tolist()[:2] == ["P-1", "P-0"]
    assert "8 failures, 2 survivors" in text(run(labelled(app.button, "Unit: “Q”").click()))


def test_what_a_repair_does_can_be_set_for_one_component():
    app = open_page("fit")
    before = app.table[0].value.rename(columns=plain)["Wear-out shape"].tolist()
    assert "Taken as patched" in text(app)
    app = run(labelled(app.selectbox, "After a failure of").set_value("new"))
    assert "Taken as new after each failure, as you set" in text(app)
    assert charts(app)[0]["layout"]["yaxis"]["title"]["text"] == "Share failed"
    after = app.table[0].value.rename(columns=plain)["Wear-out shape"].tolist()
    assert (after[0] != before[0], after[1:]) == (True, before[1:])
