import io
import re

import openpyxl
import vobject
from playwright.sync_api import expect

from core.base.dates import date_words
from core.base.words import money
from core.schedule import MODEL
from core.sharing.link import make_link, unpack
from tests.browser.driver import INTRANET_HOST, serve
from tests.support import case


def click_cell(visitor, board, row, period, periods=24):
    """`board` is "pinned" for the recommendation and "plan" for today's. The unseen points lie row by row."""
    points = visitor.page.locator(f"[class*='st-key-schedule-board-{board}'] .scatterlayer .trace").last.locator(
        ".point"
    )
    cell = points.nth(row * periods + period - 1)
    cell.scroll_into_view_if_needed()
    cell.hover(force=True)
    visitor.page.locator(".hovertext").wait_for()
    with visitor.rerun():
        cell.click(force=True)


def in_address(visitor):
    return unpack(visitor.page.url.split("?s=")[1])


def test_a_manager_plans_shares_and_downloads_on_a_fresh_server(visit, server, manager):
    with serve() as (url, _):
        sender = visit(make_link(case("schedule-compressor"), url.replace("127.0.0.1", INTRANET_HOST)))
        expect(sender.page.get_by_role("heading", level=1)).to_have_text(MODEL.question)
        expect(sender.page.get_by_test_id("stTopNavLink").last).to_have_text("Fit your data")
        before = sender.figures()
        sender.enter("schedule-budget", 700_000)
        sender.open_tables()
        sender.edit_cell("schedule-components", 2, 2, 11.5)
        click_cell(sender, "pinned", 0, 2)

        link = sender.copy_link()
        sent = unpack(link.split("?s=")[1])
        assert link == sender.page.url
        assert (sent.budget, sent.components[2].scale) == (700_000, 11.5)
        assert sent.pinned == {"High-pressure casing A": {"replace": (2,)}}
        assert sender.figures() != before
        shown, senders_work = (sender.answer(), sender.figures()), sender.csv("Work list")
        sender.page.close()

    # The colleague has another browser, and another server: the first is gone.
    colleague = manager.open(f"{server}/schedule?{link.split('?')[1]}")
    expect(colleague.field("schedule-budget")).to_have_value("700,000")
    assert (colleague.answer(), colleague.figures()) == shown
    assert colleague.csv("Inputs: components").iloc[2, 2] == 11.5

    work, on_screen = colleague.csv("Work list"), colleague.page.get_by_test_id("stTable").first.locator("tbody tr")
    assert work.equals(senders_work)
    assert [2, "High-pressure casing A", "replace"] in work.iloc[:, :3].to_numpy().tolist()
    for (period, jobs), row in zip(work.groupby("Period"), on_screen.all_inner_texts(), strict=True):
        assert re.match(rf"\s*Month {period}\b", row)
        assert any(name in row for name in jobs["Component"])
        assert money(jobs["Cost"].sum() + sent.stop_cost) in row
    assert money(colleague.csv("Costs")["Cost"].sum()) == colleague.figures()["Expected cost"]


def test_todays_plan_is_edited_by_clicks_and_back_undoes(server, manager):
    manager.open(f"{server}/schedule")
    example = MODEL.first_example
    assert "?" not in manager.page.url
    with manager.rerun():
        manager.page.get_by_text("Today's plan beside it").click()
    click_cell(manager, "plan", 0, 5, example.periods)
    assert in_address(manager).plan.actions["Filler bearing"] == {"replace": (1, 5, 14)}
    click_cell(manager, "plan", 0, 5, example.periods)
    assert in_address(manager) == example
    manager.enter("schedule-periods", -3)
    expect(manager.page.get_by_text("Periods to plan: must be at least 1, not")).to_be_visible()
    with manager.rerun():
        manager.page.go_back()
    expect(manager.field("schedule-periods")).to_have_value("26")
    assert 5 in in_address(manager).plan.actions["Filler bearing"]["replace"]
    with manager.rerun():
        manager.page.go_back()
    assert "?" not in manager.page.url
    assert manager.csv("Inputs: plan")["Periods"][0] == "1, 14"


def test_the_stops_on_the_page_are_those_of_the_calendar_file_and_the_workbook(server, manager):
    manager.open(f"{server}/schedule")
    events = vobject.readOne(manager.download("Calendar file", menu="Download").decode()).vevent_list
    book = openpyxl.load_workbook(io.BytesIO(manager.download("Excel workbook", menu="Download")))
    days = [event.dtstart.value for event in events]
    assert days == [cell.value.date() for cell in book["Stops"]["B"][1:]]
    assert manager.answer().startswith(f"Stop next on {date_words(days[0])} to")
    on_screen = manager.page.get_by_test_id("stTable").first.locator("tbody tr").all_inner_texts()
    assert [" ".join(row.split()[:3]) for row in on_screen] == list(map(date_words, days))
    jobs = [f"{action} {component}" for *_, action, component, _, _ in book["Plan"].iter_rows(2, values_only=True)]
    assert jobs == [job for event in events for job in re.findall(r": (.*) \(", event.description.value)]
