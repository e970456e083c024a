"""Fitted values reach the right rows in the right unit, and nothing else changes."""

import copy
import json
import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from core.base.fields import MONEY, entries
from core.base.problems import InputError
from core.fit import samples
from core.fit.fitting import fit_log
from core.fit.kinds import KINDS
from core.fit.sending import MARK, match_rows, send, time_factor
from core.modelling.draft import Draft
from core.plant import made_up
from core.registry import model_named
from core.sharing.files import read_scenario
from tests.core.fit.logs import report_of
from tests.support import AWKWARD_NAMES, case


@cache
def sample(kind):
    return fit_log(kind, samples.sample_log(kind))


def renamed(report, *names):
    return replace(report, fits=tuple(replace(fit, name=name) for fit, name in zip(report.fits, names, strict=False)))


def sent_to(data, report, *how):
    """The data that the page would get, which may lack values but has no other fault, and the notes."""
    model, before = model_named(data["model"]), copy.deepcopy(data)
    sent = send(report, model, data, time_factor(report.time_unit, data["time_unit"]), *how)
    assert data == before
    asked_for(sent.data)
    return sent.data, " ".join(sent.notes)


def asked_for(data):
    try:
        assert Draft.of_data(model_named(data["model"]), data).scenario()[1] == ()
    except InputError as error:
        problems = error.problems
    else:
        return set()
    assert [str(problem) for problem in problems if not problem.message.startswith("needs a value")] == []
    return {problem.where[-1] for problem in problems}


def own(name):
    """A case that is no example: it has another name, and other prices."""
    data = case(name).to_data() | {"name": "Ours"}
    table = model_named(data["model"]).tables[0].name
    prices = ("failure_cost", "price", "cost", "replace_cost", "maintenance_cost")
    return data | {
        table: [row | {key: row[key] + 1 for key in prices if row.get(key) is not None} for row in data[table]]
    }


def with_cells(data, table, changes):
    """`changes` are cells by row number."""
    rows = [
        row | {key: pytest.approx(value) for key, value in changes.get(at, {}).items()}
        for at, row in enumerate(data[table])
    ]
    return data | {table: rows}


def test_schedule_takes_shapes_and_scales_by_name_in_months():
    data, report = (
        own("schedule-compressor") | {"plan": None},
        renamed(sample("repairs"), "wear  RING", "Suction_cover", "Oil pump"),
    )
    new, notes = sent_to(data, report, "leave")
    cells = [{key: fit.values[key] for key in ("shape", "scale", "after_failure")} for fit in report.fits]
    cells = [each | {"scale": each["scale"] * 24 / 730} for each in cells]
    assert new == with_cells(data, "components", {4: cells[0], 2: cells[1]})
    assert "Not sent, as no single row has that name: “Oil pump”" in notes
    assert "30.4 days to 1 month" in notes


def test_spares_takes_a_rate():
    data = own("spares-single-machine") | {"time_unit": "year"}
    report = report_of("repairs", "part,hours,failure|Drive unit,500,1|Drive unit,900,1|Drive unit,2190,0")
    assert sent_to(data, report)[0] == with_cells(data, "parts", {0: {"failure_rate": 8}})


def test_a_part_that_never_failed_is_sent_with_its_highest_rate():
    data = own("spares-single-machine") | {"time_unit": "year"}
    new, notes = sent_to(data, report_of("life", "part,hours,failure|Drive unit,8760,0"))
    assert new["parts"][0]["failure_rate"] == pytest.approx(math.log(10))
    assert "highest failure rate" in notes


def test_redundancy_takes_both_mean_times():
    data = own("redundancy-production-line")
    table = model_named("redundancy").tables[0].name
    log = {
        "part": data[table][1]["name"],
        "days": [10, 30, 50],
        "failure": [1, 1, 0],
        "repair time (min)": [60, 120, 0],
    }
    assert sent_to(data, report_of("repairs", log))[0] == with_cells(data, table, {1: {"mtbf": 600, "mttr": 1.5}})


def test_a_name_with_several_grades_needs_its_row_chosen():
    data = own("spares-single-machine") | {"time_unit": "hour", "plan": None}
    data["parts"] = [data["parts"][0] | {"option": option} for option in ("Plain", "Best")]
    report = report_of("repairs", "part,hours|Drive unit,1|Drive unit,4")
    with pytest.raises(InputError, match="Choose the rows"):
        sent_to(data, report)
    new, _ = sent_to(data, report, "leave", {"Drive unit": "Drive unit (Best)"})
    assert new == with_cells(data, "parts", {1: {"failure_rate": 0.5}})


def test_names_that_differ_only_in_signs_keep_their_own_rows():
    data = {"components": [{"name": "P-11"}, {"name": "P1-1"}]}
    report = renamed(sample("repairs"), "P1-1", "P-11")
    assert match_rows(report, model_named("schedule"), data, {}) == {"P1-1": [1], "P-11": [0]}


def test_condition_does_not_count_the_load_twice():
    data, report = own("condition-pump-station"), renamed(sample("life"), "Pumps")
    shape, scale = (report.fits[0].values[key] for key in ("shape", "scale"))
    new, notes = sent_to(data, report)
    assert new == with_cells(data, "units", {at: {"shape": shape, "scale": scale} for at in range(3)})

    data["groups"][0]["load"] = 6
    new, notes = sent_to(data, report)
    assert 2**1.5 * (1000 / new["units"][0]["scale"]) ** shape == pytest.approx((1000 / scale) ** shape)
    assert "Not to count twice" in notes


def test_condition_takes_the_moves_of_a_reading_for_its_own_interval():
    data, report = own("condition-pump-station") | {"interval": 200}, renamed(sample("hazard"), "Fan 2")
    values = report.fits[0].values
    new, notes = sent_to(data, report)
    assert np.array(new["transitions"]) == pytest.approx(np.linalg.matrix_power([values["transitions"]], 2))
    cells = {4: {key: values[key] for key in ("shape", "scale", "sensitivity")}}
    assert new == with_cells(data, "units", cells) | {
        "readings": list(samples.READINGS),
        "transitions": new["transitions"],
    }
    assert "set for inspections 200 hours apart" in notes


def test_measured_readings_need_bands_before_they_are_sent():
    log = samples.readings(np.random.default_rng(2), {"A": (2.0, 900.0)})
    log["Reading"] = log["Reading"].map(dict(zip(samples.READINGS, (0.5, 1.7, 3.1), strict=True)))
    with pytest.raises(InputError, match="Set bands"):
        sent_to(own("condition-panel"), report_of("hazard", log))


def test_inspection_takes_the_mean_times():
    data, values = own("inspection-turbine") | {"time_unit": "week"}, sample("states").fits[0].values
    cells = {at: {"mean_time_to_next": mean / 7} for at, mean in enumerate(values["mean_time_to_next"])}
    shock = {"mean_time_to_shock": pytest.approx(values["mean_time_to_shock"] / 7)}
    assert sent_to(data, sample("states"))[0] == with_cells(data, "states", cells) | shock


def test_other_states_replace_those_there_were():
    data = own("inspection-turbine")
    new, notes = sent_to(
        data, report_of("states", samples.findings(np.random.default_rng(0), {"Good": 150, "Worn": 60}))
    )
    assert [row["name"] for row in new["states"]] == ["Good", "Worn", "Failed"]
    assert new["states"][-1] == data["states"][-1]
    assert "stand-in" in new["name"]
    assert "enter your own" in notes


FEEDS = [(kind, name) for kind in KINDS for name in KINDS[kind].feeds]


def examples_of(name):
    for example in model_named(name).examples.values():
        yield example.to_data() | {"time_unit": example.time_unit.replace("period", "year")}


def amounts(data):
    """Every sum of money that is not 0."""
    model = model_named(data["model"])
    cells = [(entry, data.get(entry.name)) for entry in entries(model.scenario).values()]
    for table in model.tables:
        cells += [(column, row.get(column.name)) for row in table.rows(data) for column in table.columns(data)]
    return {value for entry, value in cells if MONEY in entry.unit and value}


@pytest.mark.parametrize(("kind", "name"), FEEDS)
def test_no_figure_of_an_example_is_left_even_where_a_name_is_the_same(kind, name):
    table = model_named(name).tables[0].name
    for data in examples_of(name):
        report = renamed(sample(kind), data[table][0]["name"], *AWKWARD_NAMES)
        new, notes = sent_to(data, report, "replace")
        assert (new["name"], new["currency"], amounts(new)) == ("Your log", "", set())
        assert kind == "states" or [row["name"] for row in new[table]] == [fit.name for fit in report.fits]
        assert asked_for(new)
        assert "example's figures were removed" in notes


@pytest.mark.parametrize(("kind", "name"), [feed for feed in FEEDS if feed[0] != "states"])
def test_an_example_that_is_kept_is_marked_and_lends_new_rows_nothing(kind, name):
    table, report = model_named(name).tables[0].name, renamed(sample(kind), *AWKWARD_NAMES)
    for data in examples_of(name):
        new, _ = sent_to(data, report, "add")
        assert new[table][: len(data[table])] == data[table]
        assert amounts(new | {table: new[table][len(data[table]) :]}) == amounts(data | {table: []})
        assert new["name"].endswith(MARK)


def test_what_the_user_typed_into_an_example_is_kept():
    data = next(examples_of("intervals")) | {"downtime_cost": 777}
    data["components"][2]["failure_cost"] = 55
    new, _ = sent_to(data, renamed(sample("repairs"), data["components"][2]["name"]), "replace")
    assert (amounts(new), asked_for(new)) == ({777, 55}, {"planned_cost"})


def test_what_was_typed_into_an_examples_states_stays_in_its_state():
    data = case("inspection-turbine").to_data()
    data["states"][2]["maintenance_cost"] = 55
    new, _ = sent_to(data, sample("states"), "replace")
    assert [row["maintenance_cost"] for row in new["states"]] == [None, None, 55, None, None]


@cache
def made_up_plant():
    truth = made_up.make_truth(1)
    return truth, fit_log("repairs", made_up.sample_export(1))


def test_intervals_takes_both_fits_and_todays_intervals_and_its_advice_saves_real_money():
    truth, report = made_up_plant()
    new, _ = sent_to(next(examples_of("intervals")), report, "replace")
    assert asked_for(new) == {"planned_cost", "failure_cost", "downtime_cost"}
    true = {row.name: vars(row) for row in truth}
    for row in new["components"]:
        known = true[row["name"]]
        assert row["count"] == known["count"]
        today = new["plan"]["intervals"].get(row["name"], known["interval"])
        assert (today or 0) == pytest.approx(known["interval"] or 0, rel=0.15)
        row |= {key: known[key] for key in ("planned_cost", "failure_cost")}
        row["planned_time"] = known["planned_hours"] / 24
    assert any(row["other_chance"] for row in new["components"])
    advice = model_named("intervals").solve(read_scenario(json.dumps(new | {"downtime_cost": 9600})))
    score = made_up.score(truth, advice.plan.intervals)
    assert score.today - score.advised > 0.8 * (score.today - score.best)


def test_machines_of_known_age_reach_intervals_as_the_fit_took_them():
    report = sample("repairs")
    new, _ = sent_to(next(examples_of("intervals")), report, "replace")
    assert [row["after_failure"] for row in new["components"]] == [fit.values["after_failure"] for fit in report.fits]


def test_a_renewed_part_never_reaches_schedule_as_a_patched_one():
    report = made_up_plant()[1]
    new, notes = sent_to(next(examples_of("schedule")), report, "replace")
    kinds = {fit.name: fit.values["after_failure"] for fit in report.fits if fit.status == "fitted"}
    assert {row["name"]: row["after_failure"] for row in new["components"]} == kinds
    assert set(kinds.values()) == {"new", "old"}
    assert "replacement is the only work" in notes


def test_a_storeroom_that_reorders_takes_the_machines_and_planned_use():
    log = "asset,part,days,type|A,Seal,100,Breakdown|A,Seal,300,Planned replacement|A,Seal,400,Inspection"
    report = report_of("repairs", f"{log}|B,Seal,250,Breakdown|B,Seal,400,Inspection")
    [part] = sent_to(next(examples_of("spares")), report, "replace")[0]["parts"]
    assert (part["machines"], part["failure_rate"]) == (2, pytest.approx(3 / 800))


def test_lives_reach_intervals_as_replaced_parts_near_their_plain_fit():
    report = sample("life")
    new, notes = sent_to(next(examples_of("intervals")), report, "replace")
    for row, fit in zip(new["components"], report.fits, strict=True):
        assert (row["after_failure"], row["other_chance"]) == ("new", None)
        assert (row["shape"], 24 * row["scale"]) == pytest.approx((fit.values["shape"], fit.values["scale"]), rel=0.15)
    assert new["plan"] is None
    assert "Enter today's interval" in notes


def test_a_log_without_any_fit_is_not_sent():
    with pytest.raises(InputError, match="No fit has the values"):
        sent_to(own("schedule-compressor"), report_of("repairs", "hours,failure|5,0"))


@pytest.mark.parametrize(
    ("ours", "theirs", "factor"),
    [
        ("day", "Hrs", 24),
        ("kilohour", "hour", 1000),
        ("cycle", "Cycles", 1),
        ("day", "period", None),
        ("km", "day", None),
    ],
)
def test_time_is_converted_only_where_both_units_are_known(ours, theirs, factor):
    assert time_factor(ours, theirs) == factor
