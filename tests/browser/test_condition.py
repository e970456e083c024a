import pytest
from playwright.sync_api import expect

from core.condition import solve
from core.link import unpack


def test_a_limit_is_adopted_shared_and_downloaded(server, visit):
    sender = visit(f"{server}/condition")
    assert sender.figures()["Expected cost"] == "380"
    sender.click("Adopt as today's plan")
    sender.enter("condition-min_reliability", 92)
    assert sender.figures()["Expected cost"] == "496.1"

    link = sender.copy_link()
    sent = unpack(link.split("?s=")[1])
    assert (sent.min_reliability, sent.plan.limits) == (0.92, {"Panel": 0.00195})

    colleague = visit(link)
    expect(colleague.field("condition-min_reliability")).to_have_value("92")
    assert (colleague.answer(), colleague.figures()) == (sender.answer(), sender.figures())
    ages = colleague.csv("Replacement ages")
    assert ages.query("Unit == 'Circuit 1'")["Youngest age replaced (hours)"].tolist() == [200, 200, 200]
    curve = colleague.csv("Cost and reliability at other limits")
    assert curve["Expected cost"][curve["Meets the floor"]].min() == pytest.approx(solve(sent).figures["cost"])
