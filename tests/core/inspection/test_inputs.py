import numpy as np
import pytest

from core.base.problems import InputError
from core.base.validation import change
from core.inspection import MODEL, solve
from core.inspection.tables import MATRIX, PLAN
from core.modelling.draft import Draft
from core.modelling.exports import input_frames
from core.tables.options import DETECT
from core.tables.writing import csv_bytes
from tests.support import case

TURBINE = case("inspection-turbine-demand")
PUMP = next(example for example in MODEL.examples.values() if example.transitions)


def states(row, scenario=TURBINE, **cells):
    return [state.model_dump() | (cells if at == row else {}) for at, state in enumerate(scenario.states)]


def rules(*rows, **plan):
    return {"plan": {"rules": [{"period": 1, "state": 0} | row for row in rows], **plan}}


def refusal(scenario, **fields):
    with pytest.raises(InputError) as error:
        change(scenario, **fields)
    return "\n".join(problem.sentence for problem in error.value.problems)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"periods": 157}, "Periods to plan: must be at most 156"),
        ({"periods": 0}, "Periods to plan: must be at least 1"),
        ({"discount": 90}, "Discount factor: must be at most 1"),
        ({"period_length": 0}, "Period length: must be more than 0"),
        ({"inspection_cost": -1}, "Inspection cost: must be at least 0"),
        ({"states": [states(0)[0] | {"name": str(at)} for at in range(31)]}, "the limit is 30"),
        ({"states": states(0)[:1]}, "States: needs at least 2"),
        ({"states": states(2, name="New")}, "row 3 “New”, State: repeats row 1"),
        ({"states": states(1, mean_time_to_next=0)}, "“Small crack”, Mean time to next state: must be more than 0"),
        ({"states": states(1, output="high")}, "“Small crack”, Output: must be a number"),
        ({"start_state": 5}, "must be from 0 (“New”) to 4 (“Failed”), not 5"),
        ({"demand": [{"level": 1, "probability": 0.9}]}, "Demand: the chances add up to 0.9"),
        ({"demand": [{"level": 1, "probability": 1 / 51}] * 51}, "the limit is 50"),
        ({"transitions": [[1, 0], [0, 1]]}, "Wear matrix: needs 5 rows of 5"),
        ({"plan": {}}, "needs the periods to inspect in"),
        ({"plan": {"inspect_at": [1, 7]}}, "there is no period 7: the last one is 6"),
        ({"plan": {"inspect_at": [0, 2]}}, "periods count from 1"),
        (rules({"next_inspection": 1}), "Next inspection: must come after period 1"),
        (rules({"maintain_at": 3, "next_inspection": 3}), "must come before the next inspection"),
        (rules({"maintain_at": 0}), "must be period 1 or later"),
        (rules({"maintain_at": 7}), "row 1, Maintain in period: there is no period 7"),
        (rules({"state": 5}), "row 1, State: must be from 0"),
        (rules({"demand": 50}), "at most 3, as the rows of demand count from 0"),
        (rules({}, {}), "row 2: repeats row 1"),
        (rules({}, inspect_at=[1, 3]), "row 1: does not follow the calendar"),
        (rules({"demand": 0}), "if “New” is found in period 1 with a demand of 100"),
        (rules({"next_inspection": 3}, {"period": 3}), "if “Small crack” is found in period 3"),
        (rules(), "if “New” is found in period 1"),
    ],
)
def test_bad_input_is_named(fields, words):
    assert words in refusal(TURBINE, **fields)


def test_a_matrix_row_that_does_not_add_up_is_named():
    matrix = np.array(PUMP.transitions)
    assert "transpose" in refusal(PUMP, transitions=matrix.T.tolist())
    matrix[1, 1] += 0.1
    assert refusal(PUMP, transitions=matrix.tolist()) == (
        "Wear matrix, row 2: the chances of moving from “Worn impeller” add up to 1.1, and must add up to 1."
    )
    matrix[1] = [-0.1, 1, 0.1, 0]
    assert "“Worn impeller” is negative" in refusal(PUMP, transitions=matrix.tolist())


def test_rounded_chances_are_rescaled_with_a_note():
    demand = [{"level": row.level, "probability": 0.9999 * row.probability} for row in PUMP.demand]
    result = solve(change(PUMP, transitions=(0.9999 * np.array(PUMP.transitions)).tolist(), demand=demand))
    assert result.figures["cost"] == pytest.approx(solve(PUMP).figures["cost"], rel=1e-12)
    assert ["0.9999" in note and "rescaled" in note for note in result.notes] == [True] * 5


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"states": states(4, maintenance_time=48)}, "more than “Period length” (30 days) for “Failed”"),
        ({"period_length": 7200}, "almost surely fails within one period"),
        ({"states": states(1, mean_time_to_next=None)}, "empty for “Small crack”, so wear stops there"),
        ({"states": states(4, mean_time_to_next=3)}, "“Failed” is the last state"),
        ({"states": states(1, output=200)}, "Output is higher in “Small crack”"),
        ({"transitions": np.eye(5).tolist()}, "the mean times are not used"),
    ],
)
def test_doubtful_input_gets_a_note(fields, words):
    (note,) = solve(change(TURBINE, **fields)).notes
    assert words in note


def test_a_stop_longer_than_a_period_loses_only_that_period():
    figures = solve(change(TURBINE, periods=1, inspection_time=720)).figures
    assert (figures["downtime"], figures["lost_units"]) == (30, (50 + 100 + 150 + 166) / 4)


@pytest.mark.parametrize("title", MODEL.examples)
def test_the_examples_need_no_note(title):
    assert solve(MODEL.examples[title]).notes == ()


@pytest.mark.parametrize(
    "names", [PUMP.names, ["=1+1", "<b>x</b>", "007", "پمپ"], ["NA", "From", "$5-$6", "![a](b)"], ["3", "2", "1", "0"]]
)
def test_exported_tables_import_again(names):
    scenario = change(PUMP, states=[row | {"name": name} for row, name in zip(states(0, PUMP), names, strict=True)])
    frames, draft = input_frames(MODEL, scenario), Draft.of(MODEL, change(TURBINE, **dict(scenario, plan=None)))
    draft.values |= {"states": [], "demand": None, "transitions": None}
    for table in MODEL.tables:
        draft.tables[table.name] = draft.read(table, csv_bytes(frames[f"inputs-{table.name}"]), DETECT).rows
    assert draft.scenario() == (scenario, ())


def test_renaming_a_state_keeps_the_matrix():
    draft = Draft.of(MODEL, PUMP)
    draft.tables["states"][1]["name"] = "Pitted"
    scenario, _ = draft.scenario()
    assert (scenario.names[1], scenario.transitions) == ("Pitted", PUMP.transitions)
    assert MATRIX.columns(draft.data())[2].label == "Pitted"


def test_a_new_state_asks_for_its_row_and_a_cleared_matrix_is_gone():
    draft = Draft.of(MODEL, PUMP)
    draft.tables["states"].append(draft.tables["states"][-1] | {"name": "Scrap"})
    with pytest.raises(InputError, match="has no row from “Scrap”"):
        draft.scenario()
    draft.tables["transitions"] = []
    assert draft.scenario()[0].transitions is None


@pytest.mark.parametrize("policy", ["fixed", "adaptive"])
def test_an_adopted_plan_survives_until_its_calendar_is_edited(policy):
    plan = solve(change(TURBINE, policy=policy)).plan
    draft = Draft.of(MODEL, change(TURBINE, plan=plan.model_dump()))
    draft.values |= {"inspection_cost": 1, "start_state": 3}
    assert draft.scenario()[0].plan == plan
    assert len(PLAN.columns(draft.data())) == 2
    draft.tables["plan"][0]["inspect_at"] = "1, 4-5"
    assert draft.scenario()[0].to_data()["plan"] == {"inspect_at": [1, 4, 5]}
    assert len(PLAN.columns(draft.data())) == 1
    draft.tables["plan"] = []
    assert draft.scenario()[0].plan is None


def test_a_calendar_can_be_a_column_of_a_spreadsheet():
    draft = Draft.of(MODEL, TURBINE)
    draft.tables["plan"] = draft.read(PLAN, "Month\n1\n4\n2\n", DETECT).rows
    assert draft.scenario()[0].plan.inspect_at == (1, 2, 4)


@pytest.mark.parametrize(("text", "words"), [("1, 9", "there is no period 9"), ("May", "“May” is not a period")])
def test_a_calendar_that_does_not_fit_is_left_out_with_its_reason(text, words):
    draft = Draft.of(MODEL, TURBINE)
    draft.tables["plan"] = [{"inspect_at": text}]
    scenario, (problem,) = draft.scenario()
    assert scenario == TURBINE
    assert words in problem.sentence
