import json
import math

import pandas as pd
import pytest

from core.base.validation import change
from core.cli.arguments import main
from core.redundancy import MODEL, evaluate, solve
from core.sharing.files import load_scenario
from tests.core.redundancy.brute_force import checked_value
from tests.support import CASES, EXPECTED, case, outside

LINE = case("redundancy-production-line")


def test_the_published_design_has_the_published_availability():
    nominal = case("redundancy-production-line-nominal")
    result = evaluate(nominal, nominal.plan)
    assert result.status == "feasible"
    assert result.figures["availability"] == pytest.approx(0.99970724, abs=5e-9)
    assert result.figures["use"]["maintenance_limit"]["nominal"] == pytest.approx(499.7, abs=0.05)
    assert MODEL.examples["Production line (the source's)"].plan == nominal.plan


@pytest.mark.parametrize(
    ("protection", "units", "shares", "availability", "risk"),
    [
        (0, [4, 3, 3, 4, 4], [8.72, 45.50, 41.74, 0, 0], 0.99987305, 1),
        (3, [3, 3, 2, 3, 3], [4.78, 0, 56.49, 0, 0], 0.99804277, 0.013),
        (5, [3, 3, 2, 3, 2], [0, 0, 35.50, 0, 23.87], 0.99605216, 0),
    ],
)
def test_the_production_line(protection, units, shares, availability, risk):
    scenario = change(LINE, protection=protection)
    result = solve(scenario)
    assert result.status == "optimal"
    assert [row.units for row in result.plan.design] == units
    # The optimum is flat in the shares.
    assert [row.share for row in result.plan.design] == pytest.approx(shares, abs=0.05)
    assert math.exp(-checked_value(scenario, result.plan)) == pytest.approx(availability, abs=1e-8)
    assert result.figures["availability"] == pytest.approx(availability, abs=1e-8)
    assert round(result.figures["overrun_risk"], 3) == risk
    assert any("probably break a limit" in note for note in result.notes) == (risk == 1)


def test_more_protection_can_raise_the_risk():
    risks = [solve(change(LINE, protection=level)).figures["overrun_risk"] for level in (2, 2.5)]
    assert risks == pytest.approx([0.31, 0.35], abs=0.005)


@pytest.mark.parametrize("weight", [159, 160, 170, 183, 191])
@pytest.mark.parametrize("column", ["optimum", "optimum_mixing"])
def test_fyffe_hines_and_lee(weight, column):
    best = pd.read_csv(outside("fyffe_optima.csv"), index_col="weight_limit").loc[weight, column]
    scenario = load_scenario(outside("redundancy-fyffe.json"))
    result = solve(change(scenario, weight_limit=weight, mixing=column == "optimum_mixing"))
    assert result.status == "optimal"
    assert result.figures["availability"] == pytest.approx(best, abs=1e-8)


@pytest.mark.parametrize("name", ["redundancy-plant-50", "redundancy-plant-200"])
def test_large_plants_reach_the_best_known_in_silence(name, capfd):
    result = solve(case(name))
    assert result.status == "optimal"
    assert math.log(result.figures["availability"]) / math.log(EXPECTED[name]["availability"]) <= 1 + 1e-4
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(("command", "availability"), [("solve", 0.99987305), ("evaluate", 0.99970724)])
def test_the_command_line_prints_one_object(command, availability, capfd):
    assert main([command, str(CASES / "redundancy-production-line-nominal.json"), "--json"]) == 0
    data = json.loads(capfd.readouterr().out)
    assert data["figures"]["availability"] == pytest.approx(availability, abs=1e-8)
    assert set(data["plan"]["design"][0]) == {"name", "option", "units", "share"}
    assert set(data["figures"]["use"]["weight_limit"]) == {"nominal", "protected"}
    assert list(data["costs"]) == ["purchase", "repairs", "resources"]
