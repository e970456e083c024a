import pytest
from playwright.sync_api import expect

from core.condition import solve


def test_a_limit_is_adopted_shared_and_downloaded(server, manager):
    manager.open(f"{server}/condition")
    manager.choose_example("the source's")
    assert manager.figures()["Expected cost"] == "380"
    manager.click("Adopt as today's plan")
    manager.enter("condition-min_reliability", 92)
    assert manager.figures()["Expected cost"] == "496.1"

    sent = manager.follow_own_link()
    assert (sent.min_reliability, sent.plan.limits) == (0.92, {"Panel": 0.00195})
    expect(manager.field("condition-min_reliability")).to_have_value("92")
    ages = manager.csv("Replacement ages")
    assert ages.query("Unit == 'Circuit 1'")["Youngest age replaced (hours)"].tolist() == [200, 200, 100]
    curve = manager.csv("Replacing sooner or later")
    assert curve["Expected cost"][curve["Meets the floor"]].min() == pytest.approx(solve(sent).figures["cost"])
