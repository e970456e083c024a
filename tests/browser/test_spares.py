from playwright.sync_api import expect

from core.link import unpack


def test_a_manager_changes_a_price_shares_it_and_downloads_the_purchase_list(server, visit):
    sender = visit(f"{server}/spares")
    sender.enter("spares-row-price", 20)
    sender.enter("spares-row-failure_rate", 8)
    assert sender.answer().startswith("Install 3 standbys and stock 3 spares.")
    link = sender.copy_link()
    assert unpack(link.split("?s=")[1]).parts[0].price == 20

    colleague = visit(link)
    expect(colleague.field("spares-row-failure_rate")).to_have_value("8")
    assert (colleague.answer(), colleague.figures()) == (sender.answer(), sender.figures())
    assert colleague.csv("Purchase list").loc[0, ["To buy", "Purchases"]].tolist() == [6, 120]
    curve = colleague.csv("Best stock against failure rate").set_index("Input: Failure rate (per period)")
    assert curve.loc[8, ["Standbys", "Spares"]].tolist() == [3, 3]
    assert round(curve.loc[8, "Total cost"], 2) == 421.23
