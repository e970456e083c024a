from playwright.sync_api import expect


def test_a_manager_asks_for_the_worst_case_shares_it_and_downloads_the_design(server, manager):
    manager.open(f"{server}/redundancy")
    manager.choose_example("the source's")
    manager.enter("redundancy-protection", 5)
    assert manager.answer().startswith("Install 13 units, split 3, 3, 2, 3 and 2")
    assert manager.follow_own_link().protection == 5
    expect(manager.field("redundancy-protection")).to_have_value("5")
    assert manager.csv("Design")["Units"].tolist() == [3, 3, 2, 3, 2]
    curve = manager.csv("What protection costs").set_index("Input: Overruns to withstand")
    assert round(curve.loc[0, "Availability (0 to 1)"], 8) == 0.99987305
