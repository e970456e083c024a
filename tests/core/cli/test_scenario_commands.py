import json

import pandas as pd
import pytest

from core.cli.arguments import main
from core.sharing.link import unpack
from tests.support import CASES, case

COMPRESSOR = str(CASES / "schedule-compressor.json")
MACHINE = str(CASES / "spares-single-machine.json")


@pytest.fixture
def wearplan(capfd):
    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capfd.readouterr()

    return run


@pytest.fixture
def altered(tmp_path):
    def write(name, **fields):
        (file := tmp_path / "altered.json").write_text(json.dumps({**case(name).to_data(), **fields}))
        return file

    return write


def test_evaluate_gives_the_published_figures(wearplan):
    status, out, _ = wearplan("evaluate", COMPRESSOR, "--json")
    result = json.loads(out)
    assert (status, result["status"], result["gap"]) == (0, "feasible", None)
    assert (round(result["figures"]["index"], 5), round(result["figures"]["cost"])) == (0.71334, 712_524)
    assert "712,524" in wearplan("evaluate", COMPRESSOR)[1]


def test_solve_prints_one_object_a_line_and_nothing_else(wearplan):
    status, out, err = wearplan("solve", MACHINE, CASES / "redundancy-production-line.json", "--json")
    results = [json.loads(line) for line in out.splitlines()]
    assert (status, err) == (0, "")
    assert [(result["model"], result["status"]) for result in results] == [
        ("spares", "optimal"),
        ("redundancy", "optimal"),
    ]
    assert list(results[0]) == ["version", "model", "status", "gap", "plan", "figures", "costs", "notes"]


def test_solve_speaks_plainly(wearplan):
    out = wearplan("solve", MACHINE)[1]
    assert "3 standbys" in out
    assert "optimal" in out


def test_an_infeasible_scenario_exits_with_1_and_gives_a_value_that_works(wearplan, altered):
    status, out, _ = wearplan("solve", altered("schedule-compressor", budget=1, effort="quick"), "--json")
    result = json.loads(out)
    assert (status, result["status"], result["plan"]) == (1, "infeasible", None)
    [broken] = result["broken"]
    assert (list(broken), broken["field"]) == (["field", "limit", "used", "nearest"], "budget")
    assert wearplan("solve", altered("schedule-compressor", budget=broken["nearest"], effort="quick"))[0] == 0


def test_a_plan_that_breaks_a_limit_exits_with_1_and_is_still_priced(wearplan, altered):
    status, out, _ = wearplan("evaluate", altered("schedule-compressor", budget=700_000), "--json")
    result = json.loads(out)
    assert status == 1
    assert result["broken"][0]["used"] == result["figures"]["cost"]


def test_out_writes_csvs_and_the_input_table_reads_back(wearplan, tmp_path):
    first = wearplan("solve", MACHINE, "--json", "--out", tmp_path / "new" / "folder")[1]
    table = tmp_path / "new" / "folder" / "spares-single-machine-inputs-parts.csv"
    assert table.read_bytes().startswith(b"\xef\xbb\xbf")
    figures = pd.read_csv(table.with_name("spares-single-machine-figures.csv"), dtype=str)
    assert json.loads(first)["figures"]["cost"] in map(float, figures["Value"])
    again = wearplan("solve", MACHINE, "--json", "--table", table)[1]
    assert json.loads(again)["figures"] == json.loads(first)["figures"]


def test_a_new_table_drops_a_plan_that_no_longer_fits_and_says_so(wearplan, tmp_path):
    (table := tmp_path / "parts.csv").write_text(
        "name;shape;scale;failure_cost;replace_cost;replace_time\nSeal;2,5;9;800;90;0,001\n"
    )
    status, out, _ = wearplan("solve", COMPRESSOR, "--json", "--table", table)
    result = json.loads(out)
    assert (status, list(result["plan"]["actions"])) == (0, ["Seal"])
    assert any("left out" in note for note in result["notes"])


def test_a_doubtful_number_names_the_option_that_settles_it(wearplan, tmp_path):
    (table := tmp_path / "parts.tsv").write_text("name\tfailure_rate\tprice\tdowntime_cost\nSeal\t4\t1,234\t9000\n")
    status, out, err = wearplan("solve", MACHINE, "--table", table)
    assert (status, out) == (2, "")
    assert "1,234" in err
    assert "--decimal comma" in err
    assert wearplan("solve", MACHINE, "--table", table, "--decimal", "comma")[0] == 0


def test_simulate_plays_the_files_plan_or_else_the_recommended_one(wearplan):
    for file, expected in [(COMPRESSOR, 712_524), (MACHINE, 167.302)]:
        simulated = json.loads(wearplan("simulate", file, "--runs", 4000, "--json")[1])
        cost = simulated["figures"]["cost"]
        assert (simulated["runs"], list(cost)) == (4000, ["mean", "standard_error", "p5", "p50", "p95"])
        assert abs(cost["mean"] - expected) < 4 * cost["standard_error"]
    assert "Bad case" in wearplan("simulate", MACHINE)[1]


def test_link_prints_the_address_alone(wearplan):
    status, out, _ = wearplan("link", COMPRESSOR, "--base", "https://plant.example/wearplan")
    address, token = out.strip().split("?s=")
    assert (status, address) == (0, "https://plant.example/wearplan/schedule")
    assert unpack(token) == case("schedule-compressor")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "missing.json"], "missing.json: The file cannot be read"),
        (["solve", MACHINE, "missing.json", "--json"], "missing.json"),
        (["solve", CASES], "cannot be read"),
        (["solve", MACHINE, "--table", COMPRESSOR], "schedule-compressor.json"),
        (["solve", MACHINE, "--out", MACHINE], "cannot be written"),
        (["solve", MACHINE, MACHINE, "--out", "unused"], "overwrite"),
        (["evaluate", MACHINE], "plan: there is none"),
        (["simulate", MACHINE, "--runs", "0"], "--runs must be"),
        (["simulate", MACHINE, "--runs", "many"], "--runs"),
        (["optimise", MACHINE], "invalid choice"),
    ],
)
def test_bad_input_exits_with_2_and_one_plain_message(wearplan, arguments, message):
    status, out, err = wearplan(*arguments)
    assert (status, out) == (2, "")
    assert message in err
    assert err.count("wearplan") <= 3
    assert "Traceback" not in err
