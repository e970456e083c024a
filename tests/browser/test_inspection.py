from playwright.sync_api import expect

from core.link import unpack
from core.words import money


def test_a_calendar_is_compared_shared_and_downloaded(server, visit):
    sender = visit(f"{server}/inspection")
    assert sender.answer().startswith("Inspect in months 1, 3 and 5. If you find “Small crack” or worse, maintain at")
    assert sender.figures()["Expected cost"] == "101,987"
    sender.enter("inspection-inspection_cost", 12_000)
    assert sender.figures()["Expected cost"] == "82,258"
    sender.click("Adopt as today's plan")

    link = sender.copy_link()
    sent = unpack(link.split("?s=")[1])
    assert (sent.inspection_cost, sent.plan.inspect_at) == (12_000, (1, 3, 5))

    colleague = visit(link)
    expect(colleague.field("inspection-inspection_cost")).to_have_value("12000")
    assert (colleague.answer(), colleague.figures()) == (sender.answer(), sender.figures())
    table = colleague.csv("Decision table")
    assert table.query("`State found` == 'New'")["Maintain in period"].tolist() == [2, 4, 6]
    costs = colleague.csv("Where the money goes").groupby("Plan")["Expected cost"].sum()
    assert money(costs["Today's plan"]) == money(costs["Best calendar"]) == "82,258"
    assert costs["Adaptive dates"] < costs["Best calendar"] < costs["Every month"]
    curve = colleague.csv("If inspections cost more or less").set_index("Input: Inspection cost")
    assert money(curve["Expected cost"][12_000]) == "82,258"
