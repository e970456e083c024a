from playwright.sync_api import expect

from core.link import unpack


def test_a_manager_asks_for_the_worst_case_shares_it_and_downloads_the_design(server, visit):
    sender = visit(f"{server}/redundancy")
    sender.enter("redundancy-protection", 5)
    assert sender.answer().startswith("Install 13 units, split 3, 3, 2, 3 and 2")
    link = sender.copy_link()
    assert unpack(link.split("?s=")[1]).protection == 5

    colleague = visit(link)
    expect(colleague.field("redundancy-protection")).to_have_value("5")
    assert (colleague.answer(), colleague.figures()) == (sender.answer(), sender.figures())
    assert colleague.csv("Design")["Units"].tolist() == [3, 3, 2, 3, 2]
    curve = colleague.csv("What protection costs").set_index("Input: Overruns to withstand")
    assert round(curve.loc[0, "Availability (0 to 1)"], 8) == 0.99987305
