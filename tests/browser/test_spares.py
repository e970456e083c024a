from playwright.sync_api import expect


def test_a_manager_changes_a_price_shares_it_and_downloads_the_purchase_list(server, manager):
    manager.open(f"{server}/spares")
    manager.enter("spares-row-price", 20)
    manager.enter("spares-row-failure_rate", 8)
    assert manager.answer().startswith("Install 3 standbys and stock 3 spares.")
    assert manager.follow_own_link().parts[0].price == 20
    expect(manager.field("spares-row-failure_rate")).to_have_value("8")
    assert manager.csv("Purchase list").loc[0, ["To buy", "Purchases"]].tolist() == [6, 120]
    curve = manager.csv("Best stock against failure rate").set_index("Input: Failure rate (per period)")
    assert curve.loc[8, ["Standbys", "Spares"]].tolist() == [3, 3]
    assert round(curve.loc[8, "Total cost"], 2) == 421.23
