import io

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from core.fit import samples
from core.sharing.link import unpack

LAWS = {"Förderpumpe": (2.5, 9.0), "Rührwerk": (2.0, 12.0)}


def test_a_manager_uploads_work_orders_sends_the_fits_to_schedule_and_gets_a_plan(server, manager, tmp_path):
    log = samples.work_orders(np.random.default_rng(0), LAWS, 12)
    log[["Reported", "Installed"]] = log[["Reported", "Installed"]].apply(pd.to_datetime)
    file = tmp_path / "orders.csv"
    log.to_csv(file, sep=";", decimal=",", date_format="%d.%m.%Y %H:%M", encoding="cp1252", index=False)

    manager.open(f"{server}/fit")
    manager.page.get_by_role("button", name="Use your own log").click()
    with manager.rerun():
        manager.page.locator("input[type=file]").set_input_files(file)
    expect(manager.page.get_by_text("The log shows wear-out in 2 of 2 components")).to_be_visible()
    assert manager.answer().startswith("It wears out")
    assert manager.page.url == f"{server}/fit"
    fits = pd.read_csv(io.BytesIO(manager.download("Fits as CSV")), encoding="utf-8-sig", index_col="Name")
    assert fits["Failures"].to_dict() == log[log["Order type"] == "Breakdown"]["Component"].value_counts().to_dict()

    manager.click("Send to Schedule")
    expect(manager.page.get_by_text("Added from your log")).to_be_visible()
    expect(manager.page.locator(".st-key-answer")).to_contain_text("Stop")
    components = unpack(manager.copy_link().split("?s=")[1]).components
    assert {component.name for component in components} == set(LAWS)
    for component in components:
        fit = fits.loc[component.name]
        assert component.shape == pytest.approx(fit["Wear-out shape"])
        assert component.scale == pytest.approx(fit["Typical life (days)"] * 24 / 730)
        assert (component.shape, component.scale) == pytest.approx(LAWS[component.name], rel=0.25)
