import json

import numpy as np

from core.base.validation import change
from core.inspection import solve
from core.inspection.summary.instructions import instructions
from pages.views.inspection.heatmap import MOST_ROWS, decision_table
from tests.core.inspection.cases import random_case
from tests.pages.support import charts, edit_table, example, figures, linked, open_page, open_tab, text, what_if

TURBINE, WITH_DEMAND, TWO_YEARS, PUMP = (
    example("inspection", words) for words in ("source's", "with demand", "two years", "pump")
)


def heatmap(scenario):
    chart = decision_table(scenario, instructions(scenario, solve(scenario).plan))
    return dict(zip(chart.figure.layout.yaxis.ticktext, chart.figure.data[0].text, strict=True)), chart.summary


def test_the_page_opens_on_the_made_up_plant_with_dates_and_no_warning():
    app = open_page("inspection")
    assert "Inspect every 7 weeks, from 4 Jan 2027 to 25 Oct 2027. If you find “Weeping” or worse" in text(app)
    assert figures(app)["Expected cost"] == "$17,434"
    assert "this saves $11,540 against today's plan" in text(app)
    assert not [*app.warning, *app.info, *app.error]
    assert charts(app)[0]["layout"]["yaxis"]["ticktext"] == ["4 Jan 2027", "22 Feb 2027 to<br>25 Oct 2027"]
    assert len(app.table[0].value) == 7


def test_the_turbine_has_its_alternatives_and_curves():
    app = open_page("inspection", TURBINE, tab="Costs")
    assert figures(app)["Expected cost"] == "101,987"
    assert all(words in text(app) for words in ("Every month: 154,934", "Adaptive dates: 99,340", "months 1, 3 and 5"))
    for name in ("Damage growth", "First damage", "Inspection cost"):
        (curve,) = charts(app := what_if(app, "inspection", name))
        assert curve["data"][-1]["name"] == "The calendar changes"


def test_inspections_with_the_same_rules_share_a_row():
    rows, _ = heatmap(TWO_YEARS)
    assert list(rows) == ["Month 1", "Months 3–21", "Month 22", "Month 23"]
    assert list(rows["Month 1"]) == ["<b>Wait</b><br>1 month<br>next in 2", "", "", "", ""]
    assert rows["Months 3–21"][1] == "<b>Maintain</b><br>now<br>next in 1"


def test_demand_gets_rows_only_where_it_matters():
    rows, _ = heatmap(WITH_DEMAND)
    assert list(rows) == ["Month 1", "Month 3", *(f"Month 5<br>demand {level}" for level in ("50", "100", "150–200"))]
    assert [cells[-1] for cells in rows.values()][2:] == ["<b>Leave</b>", *["<b>Maintain</b><br>now"] * 2]


def test_a_long_table_says_that_it_is_cut():
    rows, summary = heatmap(random_case(3, 40, 20, 30, policy="adaptive"))
    assert len(rows) == MOST_ROWS
    assert f"the first {MOST_ROWS} of" in summary


def test_a_bad_matrix_row_is_named_and_kept():
    app = edit_table(open_page("inspection", PUMP), "inspection", "transitions", {1: {"to_2": 0.98}})
    assert "“Worn impeller” add up to 1.1" in text(app)
    assert app.session_state["workspace-inspection"].draft.tables["transitions"][1]["to_2"] == 0.98


def test_a_renamed_state_stays_text_and_keeps_its_chances():
    name = "<b>x</b> $5-$6"
    app = edit_table(open_page("inspection", PUMP), "inspection", "states", {2: {"name": name}})
    assert linked(app).transitions == PUMP.transitions
    assert f"“{name}” or worse" in text(app)
    assert "<b>x" not in json.dumps(charts(app))


def test_an_adopted_policy_is_kept_until_the_calendar_is_edited():
    adaptive = change(TURBINE, policy="adaptive")
    adopted = change(adaptive, plan=solve(adaptive).plan.model_dump())
    app = open_page("inspection", adopted, tab="Costs")
    assert linked(app) == adopted
    assert "Today's plan: 99,340" in text(app)
    app = edit_table(app, "inspection", "plan", {0: {"inspect_at": "1-6"}})
    assert linked(app).to_data()["plan"] == {"inspect_at": [1, 2, 3, 4, 5, 6]}
    assert "Today's plan: 154,934" in text(app)


def test_one_period_of_a_machine_that_never_wears():
    app = open_page("inspection", random_case(1, 1, 2, 0, transitions=np.eye(2).tolist(), start_state=0))
    assert "Inspect in period 1 only. No maintenance pays for itself." in text(app)
    assert "Damage growth" not in open_tab(app, "inspection", "What if").pills(key="inspection-what-if").options
