from playwright.sync_api import expect

from core.base.words import money


def test_a_calendar_is_compared_shared_and_downloaded(server, manager):
    manager.open(f"{server}/inspection")
    assert manager.answer().startswith("Inspect in months 1, 3 and 5. If you find “Small crack” or worse, maintain at")
    assert manager.figures()["Expected cost"] == "101,987"
    manager.enter("inspection-inspection_cost", 12_000)
    assert manager.figures()["Expected cost"] == "82,258"
    manager.click("Adopt as today's plan")

    sent = manager.follow_own_link()
    assert (sent.inspection_cost, sent.plan.inspect_at) == (12_000, (1, 3, 5))
    expect(manager.field("inspection-inspection_cost")).to_have_value("12000")
    table = manager.csv("Decision table")
    assert table.query("`State found` == 'New'")["Maintain in period"].tolist() == [2, 4, 6]
    costs = manager.csv("Where the money goes").groupby("Plan")["Expected cost"].sum()
    assert money(costs["Today's plan"]) == money(costs["Best calendar"]) == "82,258"
    assert costs["Adaptive dates"] < costs["Best calendar"] < costs["Every month"]
    curve = manager.csv("If inspections cost more or less").set_index("Input: Inspection cost")
    assert money(curve["Expected cost"][12_000]) == "82,258"
