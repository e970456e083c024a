import io

import openpyxl
import pandas as pd
from playwright.sync_api import expect

from core.base.validation import change
from core.plant import made_up
from core.plant.actions import review
from core.plant.importing import read_export


def test_from_home_to_a_link_in_five_actions_and_a_colleague_sees_the_same_advice(server, manager, visit, tmp_path):
    (file := tmp_path / "north-site.csv").write_bytes(made_up.sample_export(seed=5))
    found = review(change(read_export(file.read_bytes()), downtime_cost=400))
    first = found.actions[0].advice

    manager.open(server)
    manager.click("Start with your plant")  # 1
    expect(manager.page.get_by_text("Below is a made-up sample")).to_be_visible()
    manager.page.locator("input[type=file]").first.set_input_files(file)  # 2
    manager.page.get_by_text("What does an hour of downtime cost you?").wait_for()
    manager.enter("plant-downtime_cost", 400)  # 3
    expect(manager.page.locator(".st-key-answer")).to_contain_text(found.answer)
    expect(manager.page.get_by_text(f"1. {first.name}: {first.words}")).to_be_visible()
    plant_address = manager.page.url
    manager.click("Open in Intervals")  # 4
    expect(manager.page.locator(".st-key-answer")).to_contain_text(f"{len(found.actions)} ")
    link = manager.copy_link()  # 5

    assert "/intervals?" in link
    colleague = visit(link)
    assert (colleague.answer(), colleague.figures()) == (manager.answer(), manager.figures())
    assert colleague.open(plant_address).answer().strip() == found.answer
    with colleague.rerun():
        colleague.page.get_by_test_id("stPopoverButton").filter(has_text="Download").first.click()
    actions = pd.read_csv(io.BytesIO(colleague.download("Actions")), encoding="utf-8-sig")
    assert actions["Component"].tolist()[: len(found.actions)] == [action.row.name for action in found.actions]
    book = openpyxl.load_workbook(io.BytesIO(colleague.download("Excel workbook")))
    assert book.sheetnames == ["Answer", "Actions", "Components", "Assets"]
    report = colleague.download("Report").decode()
    assert all(words in report for words in (found.answer, first.name, "Cost by month", "Which fail often"))
