import datetime
import io

import openpyxl
import vobject
from playwright.sync_api import expect

from core.base.words import money
from core.sharing.link import make_link
from tests.support import case


def test_a_calendar_is_compared_shared_and_downloaded(server, manager):
    manager.open(make_link(case("inspection-turbine"), server))
    assert manager.answer().startswith("Inspect in months 1, 3 and 5. If you find “Small crack” or worse, maintain at")
    assert manager.figures()["Expected cost"] == "101,987"
    manager.enter("inspection-inspection_cost", 12_000)
    assert manager.figures()["Expected cost"] == "82,258"
    manager.click("Adopt as today's plan")

    sent = manager.follow_own_link()
    assert (sent.inspection_cost, sent.plan.inspect_at) == (12_000, (1, 3, 5))
    expect(manager.field("inspection-inspection_cost")).to_have_value("12,000")
    table = manager.csv("Decision table")
    assert table.query("`State found` == 'New'")["Maintain in period"].tolist() == [2, 4, 6]
    costs = manager.csv("Where the money goes").groupby("Plan")["Expected cost"].sum()
    assert money(costs["Today's plan"]) == money(costs["Best calendar"]) == "82,258"
    assert costs["Adaptive dates"] < costs["Best calendar"] < costs["Every month"]
    curve = manager.csv("If inspections cost more or less").set_index("Input: Inspection cost")
    assert money(curve["Expected cost"][12_000]) == "82,258"


def test_the_workbook_and_the_calendar_come_from_any_tab_and_the_workbook_imports_again(server, manager):
    manager.open(f"{server}/inspection")
    manager.open_tab("Trust")
    cost = manager.figures()["Expected cost"]
    events = vobject.readOne(manager.download("Calendar file", menu="Download").decode()).vevent_list
    content = manager.download("Excel workbook", menu="Download")
    book = openpyxl.load_workbook(io.BytesIO(content))
    assert manager.answer() in [cell.value for cell in book["Answer"]["A"]]
    assert money(book["Costs"]["B"][-1].value, "$") == cost
    dates = sorted({cell.value.date() for cell in book["Plan"]["B"][1:]})
    assert [event.dtstart.value for event in events] == dates
    assert dates[:2] == [datetime.date(2027, 1, 4), datetime.date(2027, 2, 22)]

    book["Input - States"]["C3"] = 9_000
    book.save(edited := io.BytesIO())
    manager.open_tables()
    manager.page.get_by_role("button", name="Upload or paste").click()
    with manager.rerun():
        file = {"name": "plan.xlsx", "mimeType": "application/octet-stream", "buffer": edited.getvalue()}
        manager.page.locator("[class*='st-key-inspection-states-upload'] input").set_input_files(file)
    expect(manager.page.get_by_text("Read 4 rows from plan.xlsx")).to_be_visible()
    manager.page.keyboard.press("Escape")
    assert [state.maintenance_cost for state in manager.follow_own_link().states] == [3_300, 9_000, 6_500, 13_100]
