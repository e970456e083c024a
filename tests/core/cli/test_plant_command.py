import json
import shlex

import pandas as pd
import pytest

from core.cli.arguments import main
from core.plant import made_up
from core.sharing.files import read_scenario
from tests.core.plant.exports import plant, plant_orders

KEYS = (
    "name count failures planned cost downtime failure_cost failure_time planned_cost planned_time interval shape scale"
)


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "orders.csv").write_bytes(made_up.export(plant_orders()))
    (tmp_path / "saved.json").write_text(plant().to_json())

    def run(arguments, status=0):
        assert main(shlex.split(arguments)) == status
        return capsys.readouterr()

    return run


def test_json_csvs_and_the_saved_register(run, tmp_path):
    out = run("plant orders.csv --downtime-cost 400 --json --save kept.json --out tables").out
    found = json.loads(out)
    assert out.count("\n") == 1
    assert list(found["totals"]) == ["orders", "failures", "cost", "downtime"]
    assert found["totals"]["orders"] == len(plant_orders())
    assert all(set(KEYS.split()) < set(row) for row in found["components"])
    assert {"name", "failures", "cost", "downtime"} <= set(found["assets"][0])
    assert run("plant kept.json --json").out == out
    actions = pd.read_csv(tmp_path / "tables" / "orders-actions.csv", encoding="utf-8-sig")
    assert len(actions) == len(found["components"])
    assert actions["Saving in a year"].sum() == pytest.approx(sum(action["saving"] for action in found["actions"]))
    again = run("plant orders.csv --register kept.json").out
    assert found["answer"] in again
    assert "The advice is the same." in again


def test_solving_the_intervals_file_gives_the_advice(run, tmp_path):
    (tmp_path / "intervals.json").write_text(run("plant orders.csv --downtime-cost 400 --to intervals").out)
    solved, found = json.loads(run("solve intervals.json --json").out), json.loads(run("plant saved.json --json").out)
    assert found["actions"]
    assert all(solved["plan"]["intervals"][action["name"]] == action["interval"] for action in found["actions"])
    assert solved["figures"]["saving"] == pytest.approx(sum(action["saving"] for action in found["actions"]))


def test_schedule_gets_one_asset_at_its_ages_with_real_stops(run):
    scenario = read_scenario(run("plant saved.json --to schedule --asset 'line 2'").out)
    assert (scenario.objective, scenario.price_wear_left, scenario.stop_downtime_cost) == ("cost", True, 9600)
    assert scenario.plan is not None
    end = plant_orders()[-1].day
    for row in scenario.components:
        renewing = [made_up.PLANNED, *[made_up.BREAKDOWN] * (row.after_failure == "new")]
        days = [x.day for x in plant_orders() if (x.asset, x.component) == ("Line 2", row.name) and x.kind in renewing]
        assert row.age == pytest.approx(end - max(days, default=0), abs=1.1)
        assert row.breakdown_time > row.replace_time > 0


def test_spares_counts_planned_use_and_joins_a_parts_list(run, tmp_path):
    printed = run("plant saved.json --to spares")
    data = json.loads(printed.out)
    assert (data["supply"], {part["price"] for part in data["parts"]}) == ("reordered", {None})
    assert "price and lead time" in printed.err
    used = sum(order.kind != made_up.INSPECTION for order in plant_orders())
    assert sum(part["machines"] * part["failure_rate"] for part in data["parts"]) * 1826 == pytest.approx(
        used, rel=0.01
    )

    names = [part["name"] for part in data["parts"]]
    rows = ["Part,Price,Lead time (days)", "Gasket,5,3", *(f"{name.upper()},250,21" for name in names)]
    (tmp_path / "parts.csv").write_text("\n".join(rows[:-1]))
    notes = run("plant saved.json --to spares --parts parts.csv").err
    assert "Gasket" in notes
    assert f"Missing: the price of “{names[-1]}”" in notes
    (tmp_path / "parts.csv").write_text("\n".join(rows))
    (tmp_path / "spares.json").write_text(run("plant saved.json --to spares --parts parts.csv").out)
    assert json.loads(run("solve spares.json --json").out)["status"] == "optimal"


def test_redundancy_gets_mtbf_and_mttr_and_no_price(run):
    printed = run("plant saved.json --to redundancy")
    data, logged = json.loads(printed.out), {row.name: row for row in plant().components}
    assert "price of each unit" in printed.err
    for make in data["subsystems"]:
        row = logged[make["name"]]
        assert (make["mtbf"], make["mttr"]) == pytest.approx((row.count * 1826 / row.failures, row.failure_time), 0.01)
        assert make.pop("cost") is None
    assert read_scenario(json.dumps(data)).model == "redundancy"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("saved.json --to schedule --asset Nowhere", "no asset “Nowhere”"),
        ("saved.json --downtime-cost -4", "Price of downtime"),
        ("saved.json --downtime-cost nan", "finite"),
        ("orders.csv --register orders.csv", "not a register"),
        ("orders.csv --cost Nothing", "Nothing"),
        ("saved.json --save orders.csv/x", "Cannot write"),
    ],
)
def test_bad_input_is_named(run, arguments, words):
    printed = run(f"plant {arguments}", 2)
    assert (printed.out, words in printed.err) == ("", True)
