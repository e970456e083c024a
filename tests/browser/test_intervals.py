from playwright.sync_api import expect


def test_a_manager_changes_a_cost_sees_the_list_change_shares_it_and_downloads_it(server, manager, visit):
    manager.open(f"{server}/intervals")
    first = manager.page.get_by_test_id("stTable").first.locator("tbody tr").first
    expect(first).to_contain_text("Filler bearing")
    manager.open_tables()
    manager.edit_cell("intervals-components", 0, 7, "40,000")
    expect(first).to_contain_text("Capper bearing")

    link = manager.copy_link()
    colleague = visit(link)
    assert (colleague.answer(), colleague.figures()) == (manager.answer(), manager.figures())
    advice = colleague.csv("Intervals")
    assert (len(advice), advice.loc[0, "Component"], advice.loc[0, "Today"]) == (22, "Capper bearing", "run to failure")
    expect(first).to_contain_text(advice.loc[0, "Advice"].removeprefix("every "))
