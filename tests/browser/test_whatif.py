import io
import zipfile

from playwright.sync_api import expect

from core.base.validation import change
from core.schedule import MODEL
from core.sharing.link import make_link
from tests.browser.driver import Visitor
from tests.support import AWKWARD_NAMES, case


def test_a_comparison_survives_its_link(server, manager):
    manager.open(make_link(case("spares-single-machine"), server))
    manager.what_if("Compare")
    manager.click("Keep as baseline")
    manager.enter("spares-horizon", 0.5)
    tables = manager.page.locator(".st-key-what-if").get_by_test_id("stTable")
    expect(tables).to_have_count(3)
    sent = tables.all_inner_texts()
    manager.follow_own_link()
    expect(tables).to_have_text(sent, use_inner_text=True)
    assert manager.csv("Changed inputs").iloc[0, 1:].tolist() == [1, 0.5]


def test_awkward_names_stay_text_on_the_page_and_in_a_report_that_opens_offline(server, manager, browser, tmp_path):
    example = case("schedule-compressor")
    components = [{**example.to_data()["components"][row % 8], "name": name} for row, name in enumerate(AWKWARD_NAMES)]
    scenario = change(
        example, name="</title><b>x</b>/..", currency="$", components=components, plan=None, periods=8, effort="quick"
    )
    manager.open(make_link(scenario, server))
    main = manager.page.get_by_test_id("stMain")
    assert main.locator(".ytick text").all_text_contents()[1 : len(AWKWARD_NAMES) + 1] == AWKWARD_NAMES
    assert not main.locator("img, .katex, [data-testid=stTable] a, [data-testid=stTable] b").count()
    manager.what_if("Risk")
    manager.open_tab("Trust")

    archive = zipfile.ZipFile(io.BytesIO(manager.download("All CSVs in one zip", menu="Download")))
    assert {"work-list.csv", "inputs-components.csv", "what-more-budget-buys.csv", "risk.csv"} <= set(
        archive.namelist()
    )
    assert "\n=1+1" not in archive.read("inputs-components.csv").decode()

    (file := tmp_path / "report.html").write_bytes(manager.download("Report", menu="Download"))
    reader = Visitor(browser, offline=True)
    reader.page.goto(file.as_uri())
    expect(reader.page.locator("h1")).to_have_text(MODEL.question)
    expect(reader.page.locator(".js-plotly-plot")).to_have_count(reader.page.locator("figure").count())
    assert {"Where the money goes", "What more budget buys"} < set(reader.page.locator("h3").all_text_contents())
    expect(reader.page.locator(".answer")).to_have_text(manager.answer())
    assert set(AWKWARD_NAMES) <= set(reader.page.locator("td").all_text_contents())
    assert set(AWKWARD_NAMES) <= set(reader.page.locator(".ytick text").all_text_contents())
    assert reader.page.title() == scenario.name
    assert reader.page.locator("a").evaluate_all("links => links.map(link => link.href)") == [
        make_link(scenario, server)
    ]
    assert reader.requests == [file.as_uri()]
    reader.context.close()
