import io

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from core.fit import samples

LAWS = {"Förderpumpe": (2.5, 9.0), "Rührwerk": (2.0, 12.0)}


def test_a_manager_uploads_work_orders_answers_one_question_and_sends_the_fits_on(server, manager, tmp_path):
    log = samples.work_orders(np.random.default_rng(0), LAWS, 12)
    log[["Reported", "Installed"]] = log[["Reported", "Installed"]].apply(pd.to_datetime)
    log["Order type"] = log["Order type"].map({"Breakdown": "ZM01", "Preventive": "ZM02"})
    file = tmp_path / "orders.csv"
    log.to_csv(file, sep=";", decimal=",", date_format="%d.%m.%Y %H:%M", encoding="cp1252", index=False)

    manager.open(f"{server}/fit")
    manager.page.get_by_role("button", name="Use your own log").click()
    with manager.rerun():
        manager.page.locator("input[type=file]").set_input_files(file)
    expect(manager.page.get_by_text("One question about your log")).to_be_visible()
    manager.click("“ZM01” means a failure")
    expect(manager.page.get_by_text("The log shows wear-out in 2 of 2 components")).to_be_visible()
    assert manager.answer().startswith("It wears out")
    assert manager.page.url == f"{server}/fit"
    fits = pd.read_csv(io.BytesIO(manager.download("Fits as CSV")), encoding="utf-8-sig", index_col="Name")
    assert fits["Failures"].to_dict() == log[log["Order type"] == "ZM01"]["Component"].value_counts().to_dict()
    for name, law in LAWS.items():
        fitted = fits.loc[name, "Wear-out shape"], fits.loc[name, "Typical life (days)"] * 24 / 730
        assert fitted == pytest.approx(law, rel=0.25)

    manager.click("Send to Intervals")
    expect(manager.page.get_by_text("Added from your log")).to_be_visible()
    expect(manager.page.get_by_text("Fill in what is missing")).to_be_visible()
