"""Parts lists as stock systems export them."""

import json
from pathlib import Path

import pytest

from core.base.problems import InputError
from core.base.validation import change
from core.cli import main
from core.modelling.draft import Draft
from core.sharing.files import load_scenario
from core.spares import MODEL, join_parts_list, solve
from core.tables.options import DETECT
from core.tables.writing import csv_bytes
from tests.support import AWKWARD_NAMES, ROOT, case

PARTS, TODAY = MODEL.tables
MACHINE = change(case("spares-single-machine"), usual_downtime_cost=9600, warehouse_capacity=None)
STOREROOM = change(MODEL.first_example, usual_downtime_cost=9600, usual_lead_time=10)
DEMAND = """Item,Description,Lead Time (months),Price,JAN23,FEB23,MAR23,APR23,MAY23,JUN23
1,Seal kit,2,40,0,3,0,0,1,2
2,Relay,1,15,1,0,0,2,0,0
"""


def taken(text, scenario=STOREROOM, table=PARTS):
    draft = Draft.of(MODEL, scenario)
    reading = draft.read(table, text, DETECT)
    scenario, stale = draft.taking(table, reading).scenario()
    assert not stale
    return scenario, " ".join(reading.notes)


def a_year(scenario):
    return [round(365 * part.machines * part.failure_rate, 9) for part in scenario.parts]


def today(scenario):
    return {stock.name: (stock.spares - stock.order_quantity, stock.spares) for stock in scenario.plan.stock}


def test_monthly_usage_makes_a_storeroom_that_reorders_in_days():
    scenario, notes = taken(DEMAND, MACHINE)
    assert (scenario.supply, scenario.time_unit, scenario.horizon) == ("reordered", "day", 365)
    assert [(part.name, part.description) for part in scenario.parts] == [("1", "Seal kit"), ("2", "Relay")]
    assert [part.lead_time for part in scenario.parts] == pytest.approx([730 / 12, 365 / 12])
    assert a_year(scenario) == [12, 6]
    assert "mean of 6 months" in notes
    assert not any(part.lumpy for part in scenario.parts)


def test_nothing_of_the_example_is_left_in_a_users_list():
    scenario, _ = taken(DEMAND)
    assert (scenario.plan, scenario.name) == (None, "")


@pytest.mark.parametrize(
    "months",
    [
        "Jan,Feb,Mar",
        "Jan-23,Feb-23,Mar-23",
        "23-Jan,23-Feb,23-Mar",
        "November 2022,December 2022,January 2023",
        "2023-01,2023-02,2023-03",
        "01/2023,02/2023,03/2023",
        "202301,202302,202303",
        "1/1/2023,2/1/2023,3/1/2023",
        "31.01.2023,28.02.2023,31.03.2023",
        "2023-01-01 00:00:00,2023-02-01 00:00:00,2023-03-01 00:00:00",
        "Usage Jan 23,Usage Feb 23,Usage Mar 23",
        "M1,M2,M3",
        "Okt,Nov,Dez",
    ],
)
def test_months_in_any_spelling(months):
    assert a_year(taken(f"Stock report\n\nPart,Price,{months},Total usage\nA,5,1,,2,3\n")[0]) == [12]


@pytest.mark.parametrize(
    ("header", "used"),
    [
        ("Annual usage", 6),
        ("Used a year", 6),
        ("Units a year", 6),
        ("annual_demand", 6),
        ("Usage/yr", 6),
        ("Usage", 6),
        ("Issues 2024", 6),
        ("Avg monthly usage", 72),
        ("Usage (per month)", 72),
        ("Issues last 24 months", 3),
        ("Usage 36M", 2),
    ],
)
def test_one_column_of_usage_is_that_of_all_machines_together(header, used):
    text = f"Part,Price,Machines,Used on,Last used,Annual usage value,{header}\nA,5,4,Filler,2024-01-05,30,6\n"
    assert a_year(taken(text)[0]) == [used]


def test_a_column_for_each_year_is_averaged():
    assert a_year(taken("Part,Price,Usage 2023,Usage 2024\nA,5,2,4\n")[0]) == [3]


def test_bursts_are_warned_of_and_an_unused_part_keeps_a_rate():
    scenario, notes = taken("Part,Price,Jan,Feb,Mar,Apr,May,Jun\nA,5,0,0,24,0,0,0\nB,5,4,5,3,4,6,2\nC,5,0,0,0,0,0,0\n")
    assert a_year(scenario) == [48, 48, 1]
    assert "The usage of “A” is lumpy" in " ".join(solve(scenario).notes)
    assert "No use of “C”" in notes


@pytest.mark.parametrize(
    "header", ["Part number,Description", "Material,Material description", "Item,Part name", "SKU,Item", "Part #,Name"]
)
def test_the_number_is_the_name(header):
    [part] = taken(f"{header},Price,Usage\n007,Seal,5,1\n")[0].parts
    assert (part.name, part.description) == ("007", "Seal")


def test_a_lists_min_and_max_are_todays_plan_and_no_limit():
    rows = ["A,2,6,", "B,3,3,", "C,0,0,", "D,2,,", "E,1,4,20", "F,order on demand,0,", "G,,,", "H,2,0,"]
    text = "Part,Reorder point,Max stock,Repair cost,Price,Usage\n" + "".join(f"{row},50,9\n" for row in rows)
    scenario, notes = taken(text)
    assert today(scenario) == {
        "A": (2, 6),
        "B": (2, 3),
        "C": (-1, 0),
        "D": (2, 3),
        "E": (3, 4),
        "F": (-1, 0),
        "H": (2, 3),
    }
    assert {part.max_spares for part in scenario.parts} == {None}
    assert "no stock of the other 1" in notes
    assert today(taken("Part,Price,Usage,ROP,EOQ\nA,5,9,2,10\n")[0]) == {"A": (2, 12)}


def test_lead_times_in_words_and_a_missing_unit():
    scenario, notes = taken("Part,Price,Usage,Lead time\nA,5,9,6 weeks\nB,5,9,10\n")
    assert [part.lead_time for part in scenario.parts] == [42, 10]
    assert "“Lead time” as a number of days" in notes


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Part,Price,Usage,Min,Max\nA,5,1,4,2\n", "Row 2: has a min of 4 and a max of 2"),
        ("Part,Price,Jan,Feb\nA,5,-3,1\n", "Row 2, column “Jan”.*below 0"),
        ("Part,Price,Jan,Feb\nA,5,two,1\n", "Row 2, column “Jan”: must be a number"),
        ("Part,Price,Annual usage,Monthly usage\nA,5,12,1\n", "both give the usage"),
        ("Part,Price,2023-01-16,2023-01-23\nA,5,1,1\n", "month by month"),
        ("Part,Price\nA,5\n", "no failure rate or usage"),
    ],
)
def test_a_list_that_cannot_be_read_says_why(text, words):
    with pytest.raises(InputError, match=words):
        taken(text)


def test_the_csv_of_min_and_max_keeps_part_numbers_and_goes_back_in_as_todays_plan():
    rows = "".join(f'"{name}",{10 ** (2 * at % 11)},{at + 0.5}\n' for at, name in enumerate(AWKWARD_NAMES))
    scenario, _ = taken(f"Part number,Price,Usage\n{rows}")
    result = solve(scenario)
    frame = MODEL.outputs(scenario, result)["min-and-max"]
    assert frame["Part"].tolist() == AWKWARD_NAMES
    assert "order on demand" in frame["Min"].tolist()
    assert taken(csv_bytes(frame), scenario, TODAY)[0].plan == result.plan


def test_the_cells_of_the_other_supply_are_hidden_and_kept():
    draft = Draft.of(MODEL, STOREROOM)
    draft.values["supply"] = "none"
    draft.tables["parts"][0]["price"] = 1.0
    assert "lead_time" not in [column.name for column in PARTS.columns(draft.data())]
    back = change(draft.scenario()[0], supply="reordered")
    assert (back.parts[1:], back.plan) == (STOREROOM.parts[1:], STOREROOM.plan)


def test_a_table_of_parts_bought_once_reads_as_it_did_on_any_page():
    frozen = ROOT / "tests" / "frozen" / "v1"
    stored = load_scenario(frozen / "spares.json")
    scenario, _ = taken((frozen / "spares.parts.csv").read_bytes())
    assert (scenario.supply, scenario.parts) == ("none", stored.parts)
    scenario, notes = taken("Part,Rate,Price,Downtime cost,Max stock,Lead time,Usage\nA,2,5,9,3,soon,7\n", MACHINE)
    assert (scenario.supply, scenario.parts[0].failure_rate, scenario.parts[0].max_spares) == ("none", 2, 3)
    assert "set “Supply” to reordered" in notes


def test_a_list_without_rates_is_joined_by_number_or_description():
    parts = [{"name": name, "failure_rate": 0.01} for name in ("Filler seal", "77", "Capper belt", "Valve")]
    text = "Item,Description,Price,Lead time (weeks),On hand,Min,Max\n12,FILLER  SEAL,40,2,3,1,4\n77,Relay,15,,0,,\n"
    text += "80,Valve,1,1,1,1,1\n81,Valve,2,2,2,2,2\n"
    data, notes = join_parts_list({"supply": "reordered", "time_unit": "day", "parts": parts}, text)
    cells = [[part.get(name) for name in ("price", "lead_time", "on_hand", "description")] for part in data["parts"]]
    assert cells == [[40, 14, 3, "12"], [15, None, 0, "Relay"], [None, None, 0, None], [None, None, 0, None]]
    assert [(row["name"], row["spares"], row["order_quantity"]) for row in data["plan"]["stock"]] == [
        ("Filler seal", 4, 3)
    ]
    assert "Not in the list: “Capper belt”." in notes
    assert "In the list more than once, so left as they were: “Valve”." in notes
    scenario, _ = taken("Description,Price\nCapper seal,1\n")
    assert [part.price for part in scenario.parts][2:5] == [950, 1, 45]
    assert scenario.plan == STOREROOM.plan


def test_the_command_line_asks_once_for_the_price_of_downtime(tmp_path, capsys):
    (table := tmp_path / "list.csv").write_text(DEMAND)
    example = Path(MODEL.example_files["One machine (the source's)"])
    assert main(["solve", str(example), "--table", str(table)]) == 2
    assert capsys.readouterr().err.count("usual_downtime_cost") == 1
    (file := tmp_path / "plant.json").write_text(MACHINE.to_json())
    assert main(["solve", str(file), "--table", str(table), "--json"]) == 0
    assert list(json.loads(capsys.readouterr().out)["figures"]["fill_rate"]) == ["1", "2"]
