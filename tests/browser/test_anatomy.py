"""What every model's page has in common, as a browser lays it out."""

import pytest
from playwright.sync_api import expect

from core.registry import MODEL_NAMES, model_named

SCREEN = {"width": 1300, "height": 900}
PHONE = {"width": 375, "height": 800}
LONGEST_PAGE = 2000

# The words of tables that lie on two lines, or are cut off by their cell or the screen.
BROKEN_WORDS = """() => [...document.querySelectorAll('[data-testid=stTable] :is(td, th) p')].flatMap(cell =>
  [...cell.childNodes].filter(node => node.nodeType == Node.TEXT_NODE).flatMap(node =>
    [...node.data.matchAll(/[^ \\-–/]+/g)].filter(word => {
      const range = new Range()
      range.setStart(node, word.index)
      range.setEnd(node, word.index + word[0].length)
      const lines = new Set([...range.getClientRects()].map(box => Math.round(box.bottom)))
      const edge = Math.min(cell.closest('td, th').getBoundingClientRect().right, innerWidth - 16)
      return lines.size > 1 || range.getBoundingClientRect().right > edge + 1
    }).map(word => word[0])))"""


@pytest.fixture
def reader(manager):
    before = manager.page.viewport_size
    manager.page.set_viewport_size(SCREEN)
    yield manager
    manager.page.set_viewport_size(before)


def fits_a_phone(page):
    page.set_viewport_size(PHONE)
    main = page.get_by_test_id("stMain")
    page.wait_for_function("main => main.clientWidth > 350 && main.scrollWidth <= 375", arg=main.element_handle())
    assert page.evaluate(BROKEN_WORDS) == []


@pytest.mark.parametrize("name", MODEL_NAMES)
def test_a_page_opens_on_the_plant_with_its_main_chart_in_the_first_screen(server, reader, name):
    example = model_named(name).first_example
    assert (example.time_unit, example.currency, "(made up)" in example.name) == ("day", "$", True)
    page = reader.open(f"{server}/{name}").page
    expect(page.get_by_role("tab")).to_have_text(["Plan", "Costs", "What if", "Trust"])
    chart = page.locator(".js-plotly-plot").first.bounding_box()
    assert chart["y"] + chart["height"] <= SCREEN["height"]
    assert page.get_by_test_id("stMainBlockContainer").bounding_box()["height"] < LONGEST_PAGE
    assert not page.get_by_test_id("stAlert").all_inner_texts()

    fits_a_phone(page)


def test_the_fit_pages_tables_are_whole_on_a_phone(server, reader):
    fits_a_phone(reader.open(f"{server}/fit").page)


def test_the_keyboard_reaches_the_tabs_and_a_change_of_input_leaves_the_open_one_open(server, reader):
    page = reader.open(f"{server}/redundancy").page
    page.get_by_role("button", name="Adopt as today's plan").focus()
    page.keyboard.press("Tab")
    with reader.rerun():
        page.keyboard.press("ArrowRight")
    costs = page.get_by_role("tab", name="Costs")
    expect(costs).to_be_focused()
    before = reader.figures()

    page.locator("summary", has_text="Your data").focus()
    with reader.rerun():
        page.keyboard.press("Enter")
    reader.edit_cell("redundancy-subsystems", 2, 3, "2 days and 6 h")
    assert reader.figures() != before
    reader.enter("redundancy-horizon", "soon")
    expect(page.get_by_text("“soon” is not a time")).to_be_visible()
    reader.enter("redundancy-horizon", "6 weeks")
    expect(costs).to_have_attribute("aria-selected", "true")
    expect(page.get_by_role("heading", name="Cost by subsystem")).to_be_visible()
    sent = reader.follow_own_link()
    assert (sent.horizon, sent.subsystems[2].mttr) == (42, 2.25)


def test_the_keyboard_copies_the_link_and_moves_on(server, reader):
    page = reader.open(f"{server}/redundancy").page
    page.get_by_role("button", name="Copy link").press("Enter")
    expect(page.get_by_role("button", name="Copied")).to_be_focused()
    page.keyboard.press("Tab")
    expect(page.get_by_test_id("stPopoverButton").filter(has_text="Download").first).to_be_focused()
