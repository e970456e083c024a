import numpy as np
import pytest

from core.base.problems import InputError
from core.base.validation import change
from core.condition import MODEL, Plan, evaluate, solve
from core.modelling.draft import Draft
from core.tables.options import ReadOptions
from core.tables.writing import csv_bytes, input_frame
from tests.core.condition.cases import limits, panel, with_units
from tests.support import case

UNIT = panel().to_data()["units"][0]
MATRIX = [[0.6, 0.3, 0.1], [0, 0.4, 0.6], [0, 0, 1]]
TABLES = {table.name: table for table in MODEL.tables}
PUMPS = MODEL.examples["Pump station (made up)"]


def many(count, group=lambda at: "Panel"):
    return [UNIT | {"name": f"C{at}", "group": group(at)} for at in range(count)]


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"intervals": 157}, r"intervals.*at most 156"),
        ({"interval": 0}, r"interval.*more than 0"),
        ({"min_reliability": 90}, r"min_reliability.*at most 1"),
        ({"load_exponent": -1}, r"load_exponent.*at least 0"),
        ({"units": many(9)}, r"“Panel”.*has 9 units: the limit is 8"),
        ({"units": many(401)}, r"units.*the limit is 400"),
        ({"groups": [{"name": f"G{at}", "load": 1} for at in range(51)]}, r"groups.*the limit is 50"),
        ({"units": [UNIT, UNIT]}, r"units\[1\].name.*repeats row 1"),
        ({"units": [UNIT, UNIT | {"name": "B", "group": "Pannel"}]}, r"row 2 “B”, Group.*no group “Pannel”.*Panel"),
        ({"units": [UNIT | {"state": 3}]}, r"Reading now.*from 0 .* to 2"),
        ({"units": [UNIT | {"shape": 50, "scale": 1e-3}]}, r"“Circuit 1”.*are in one unit"),
        ({"groups": [{"name": "Panel", "load": 4, "required": 3}]}, r"Units needed.*at most 2"),
        ({"groups": [{"name": "Panel", "load": 4}, {"name": "Idle", "load": 1}]}, r"“Idle”.*has no units"),
        (
            {"transitions": [MATRIX, [[0.2, 0.6, 0.3], *MATRIX[1:]]]},
            r"transitions\[1\]\[0\].*“Reading 0” add up to 1.1",
        ),
        ({"transitions": [np.transpose(MATRIX).tolist()]}, r"transpose it"),
        ({"transitions": [MATRIX, [[1]]]}, r"transitions\[1\].*needs 3 rows of 3"),
        ({"transitions": [[]]}, r"transitions.*from 1 to 30 readings"),
        ({"transitions": [np.eye(31).tolist()]}, r"transitions.*from 1 to 30 readings"),
        ({"readings": ["Good", "Bad"]}, r"needs 2 rows of 2"),
        ({"readings": ["Good", "Bad", "Bad"]}, r"readings\[2\].*repeats “Bad”"),
        ({"plan": {}}, r"either “limits” or “rules”"),
        ({"plan": {"limits": {}}}, r"plan.limits.*add Panel"),
        ({"plan": {"limits": {"Panel": 1, "Pump": 1}}}, r"no group “Pump”"),
        ({"plan": {"limits": {"Panel": -1}}}, r"plan.limits.Panel.*at least 0"),
    ],
)
def test_bad_input_is_named(fields, message):
    with pytest.raises(InputError, match=message):
        panel(**fields)


def test_the_stated_limits_are_allowed():
    groups = [{"name": f"G{at}", "load": 8} for at in range(50)]
    assert len(panel(units=many(400, lambda at: f"G{at // 8}"), groups=groups, intervals=156).units) == 400


def test_rounded_rows_are_rescaled_with_a_note():
    rounded, exact = (panel(transitions=[[[third] * 3, *MATRIX[1:]]]) for third in (0.3333, 1 / 3))
    result = solve(rounded)
    assert result.figures["cost"] == pytest.approx(solve(exact).figures["cost"], rel=1e-12)
    assert "0.9999, and was rescaled" in result.notes[0]


def test_matrices_that_no_partner_calls_for_are_mentioned():
    assert "not used" in solve(panel(transitions=[MATRIX] * 4)).notes[0]


def test_zero_is_a_value_like_any_other():
    free = with_units(panel(shutdown_cost=0), replace_cost=0)
    assert solve(free).figures["replacements"] == pytest.approx(2 * 23)
    assert evaluate(free, limits(free, 0)).figures["replacements"] == pytest.approx(2 * 23)


def test_a_plan_below_the_floor_is_priced_and_says_so():
    result = evaluate(panel(), limits(panel(), None))
    (broken,) = result.broken
    assert (result.status, broken.field, broken.used) == (
        "infeasible",
        "min_reliability",
        result.figures["lowest_reliability"],
    )
    assert "in interval 24" in broken.message
    assert not evaluate(panel(min_reliability=broken.nearest), result.plan).broken


@pytest.fixture(scope="module")
def adopted():
    scenario = panel(policy="best", intervals=8, readings=["Good", "Warm", "Hot"])
    return change(scenario, plan=solve(scenario).to_data()["plan"])


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda rules: rules[:-1], "none says what to do in interval 8 at ages"),
        (lambda rules: [*rules, rules[0]], "same situation as row 1"),
        (lambda rules: [rules[0] | {"ages": [0]}], "needs 2 ages"),
        (lambda rules: [rules[0] | {"states": [0, 3]}], "from 0 to 2"),
        (lambda rules: [rules[0] | {"interval": 9}], "at most 8"),
        (lambda rules: [rules[0] | {"replace": ["Pump"]}], "among Circuit 1 and Circuit 2"),
        (lambda rules: [], "none says what to do in interval 1"),
    ],
)
def test_rules_that_do_not_fit_are_named(adopted, spoil, message):
    with pytest.raises(InputError, match=message):
        evaluate(adopted, Plan(rules=spoil(adopted.to_data()["plan"]["rules"])))


def test_adopted_rules_survive_edits_until_they_no_longer_fit_or_are_cleared(adopted):
    draft = Draft.of(MODEL, adopted)
    draft.tables["units"][0]["repair_cost"] = 3
    assert draft.scenario()[0].plan == adopted.plan
    draft.tables["units"][0]["age"] = 50
    scenario, stale = draft.scenario()
    assert scenario.plan is None
    assert "work them out again" in stale[0].message
    draft.tables["plan"] = []
    assert draft.scenario()[1] == ()


def test_every_table_survives_export_and_import(adopted):
    names = ["=1+1", "<b>x</b>", "007"]
    units = [
        unit | {"name": name, "group": "NA"} for unit, name in zip(many(3), ["![a](b)", "$5-$6", "پمپ"], strict=True)
    ]
    awkward = panel(readings=names, units=units, groups=[{"name": "NA", "load": 4}], plan={"limits": {"NA": None}})
    for scenario in (*MODEL.examples.values(), case("condition-panel"), adopted, awkward):
        draft = Draft.of(MODEL, scenario)
        assert draft.scenario() == (scenario, ())
        for table in MODEL.tables:
            if rows := draft.tables[table.name]:
                frame = input_frame(table.columns(draft.data()), rows, scenario.time_unit, scenario.currency)
                draft.tables[table.name] = draft.read(table, csv_bytes(frame), ReadOptions()).rows
        assert draft.scenario() == (scenario, ())


def test_renaming_a_reading_loses_nothing():
    draft = Draft.of(MODEL, PUMPS)
    draft.tables["readings"][1]["name"] = "Worn"
    assert draft.scenario()[0] == change(PUMPS, readings=["Good", "Worn", "Poor"])


def test_matrices_are_matched_by_name_in_any_order():
    draft = Draft.of(MODEL, PUMPS)
    draft.tables["transitions"].reverse()
    assert draft.scenario()[0] == PUMPS
    del draft.tables["transitions"][3:6]
    with pytest.raises(InputError, match=r"Worst partner.*none left out: “Good” and “Fair”"):
        draft.scenario()


def test_one_pasted_matrix_needs_no_partner_column():
    draft = Draft.of(MODEL, PUMPS)
    text = "From;Good;Fair;Poor\nGood;60%;30%;10%\nFair;;0,4;0,6\nPoor;;;1"
    draft.tables["transitions"] = draft.read(TABLES["transitions"], text, ReadOptions()).rows
    assert draft.scenario()[0] == change(PUMPS, transitions=[MATRIX])


def test_a_new_reading_asks_for_its_rows():
    draft = Draft.of(MODEL, PUMPS)
    draft.tables["readings"].append({"name": "Failing"})
    with pytest.raises(InputError, match="beside a partner at “Fair”: has no row from “Failing”"):
        draft.scenario()


def test_a_repeated_group_in_todays_limits_leaves_them_out_with_the_reason():
    draft = Draft.of(MODEL, PUMPS)
    draft.tables["plan"].append({"group": "Fans", "limit": 1})
    scenario, stale = draft.scenario()
    assert (scenario.plan, stale[0].place) == (None, "Today's limits, row 3, Group")
