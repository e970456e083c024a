import io

import pandas as pd
from playwright.sync_api import expect

from core.sharing.link import make_link
from core.spares import solve
from tests.support import case

LIST = """Part number\tDescription\tPrice\tLead time (weeks)\tOn hand\tMin\tMax\tJan 24\tFeb 24\tMar 24\tApr 24
00417\tSeal kit\t40\t6\t30\t10\t30\t1\t3\t0\t2
1.10\tRelay\t15\t2\t0\t0\t1\t1\t0\t0\t1
"""


def test_a_storeman_pastes_monthly_usage_and_downloads_min_and_max(server, manager):
    manager.open(f"{server}/spares")
    manager.open_tables()
    manager.page.get_by_role("button", name="Upload or paste").click()
    manager.page.locator(".st-key-spares-parts-paste textarea").fill(LIST)
    manager.click("Read the pasted cells")
    expect(manager.page.get_by_text("Usual downtime cost: needs a value")).to_be_visible()
    manager.page.keyboard.press("Escape")
    manager.enter("spares-usual_downtime_cost", "400 an hour")
    manager.enter("spares-usual_order_cost", 90)
    assert manager.answer().startswith("Change the min and max of 2 of 2 parts, to save $")
    levels = pd.read_csv(io.BytesIO(manager.download("Min and max", menu="Download")), dtype=str)
    scenario = manager.follow_own_link()
    assert levels["Part"].tolist() == ["00417", "1.10"]
    assert levels["Today's max"].tolist() == ["30", "1"]
    assert [(int(low), int(high)) for low, high in zip(levels["Min"], levels["Max"], strict=True)] == [
        (stock.spares - stock.order_quantity, stock.spares) for stock in solve(scenario).plan.stock
    ]
    assert [round(365 * part.failure_rate, 9) for part in scenario.parts] == [18, 6]


def test_a_manager_changes_a_price_shares_it_and_downloads_the_purchase_list(server, manager):
    manager.open(make_link(case("spares-single-machine"), server))
    manager.enter("spares-row-price", 20)
    manager.enter("spares-row-failure_rate", 8)
    assert manager.answer().startswith("Install 3 standbys and stock 3 spares.")
    assert manager.follow_own_link().parts[0].price == 20
    expect(manager.field("spares-row-failure_rate")).to_have_value("8")
    assert manager.csv("Purchase list").loc[0, ["To buy", "Purchases"]].tolist() == [6, 120]
    curve = manager.csv("Best stock against failure rate").set_index("Input: Failure rate (per period)")
    assert curve.loc[8, ["Standbys", "Spares"]].tolist() == [3, 3]
    assert round(curve.loc[8, "Total cost"], 2) == 421.23
