"""Fitted values reach the right rows in the right unit, and nothing else changes."""

import copy
import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from core.base.problems import InputError
from core.fit import samples
from core.fit.fitting import fit_log
from core.fit.kinds import KINDS
from core.fit.sending import STAND_IN, match_rows, send, time_factor
from core.modelling.draft import Draft
from core.registry import model_named
from tests.core.fit.logs import report_of
from tests.support import AWKWARD_NAMES, case


@cache
def sample(kind):
    return fit_log(kind, samples.sample_log(kind))


def renamed(report, *names):
    return replace(report, fits=tuple(replace(fit, name=name) for fit, name in zip(report.fits, names, strict=False)))


def sent_to(data, report, *how):
    """The data that the page would get, which must be a valid scenario, and the notes."""
    model, before = model_named(data["model"]), copy.deepcopy(data)
    sent = send(report, model, data, time_factor(report.time_unit, data["time_unit"]), *how)
    assert data == before
    Draft.of_data(model, sent.data).scenario()
    return sent.data, " ".join(sent.notes)


def with_cells(data, table, changes):
    """`changes` are cells by row number."""
    rows = [
        row | {key: pytest.approx(value) for key, value in changes.get(at, {}).items()}
        for at, row in enumerate(data[table])
    ]
    return data | {table: rows}


def test_schedule_takes_shapes_and_scales_by_name_in_months():
    data, report = (
        case("schedule-compressor").to_data(),
        renamed(sample("repairs"), "wear  RING", "Suction_cover", "Oil pump"),
    )
    new, notes = sent_to(data, report, "leave")
    cells = [{"shape": fit.values["shape"], "scale": fit.values["scale"] * 24 / 730} for fit in report.fits]
    assert new == with_cells(data, "components", {4: cells[0], 2: cells[1]})
    assert "Not sent, as no single row has that name: “Oil pump”" in notes
    assert "30.4 days to 1 month" in notes


def test_spares_takes_a_rate():
    data = case("spares-single-machine").to_data() | {"time_unit": "year"}
    report = report_of("repairs", "part,hours,failure|Drive unit,500,1|Drive unit,900,1|Drive unit,2190,0")
    assert sent_to(data, report)[0] == with_cells(data, "parts", {0: {"failure_rate": 8}})


def test_a_part_that_never_failed_is_sent_with_its_highest_rate():
    data = case("spares-single-machine").to_data() | {"time_unit": "year"}
    new, notes = sent_to(data, report_of("life", "part,hours,failure|Drive unit,8760,0"))
    assert new["parts"][0]["failure_rate"] == pytest.approx(math.log(10))
    assert "highest failure rate" in notes


def test_redundancy_takes_both_mean_times():
    data = case("redundancy-production-line").to_data()
    table = model_named("redundancy").tables[0].name
    log = {
        "part": data[table][1]["name"],
        "days": [10, 30, 50],
        "failure": [1, 1, 0],
        "repair time (min)": [60, 120, 0],
    }
    assert sent_to(data, report_of("repairs", log))[0] == with_cells(data, table, {1: {"mtbf": 600, "mttr": 1.5}})


def test_a_name_with_several_grades_needs_its_row_chosen():
    data = case("spares-single-machine").to_data() | {"time_unit": "hour", "plan": None}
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
    data, report = case("condition-pump-station").to_data(), renamed(sample("life"), "Pumps")
    shape, scale = (report.fits[0].values[key] for key in ("shape", "scale"))
    new, notes = sent_to(data, report)
    assert new == with_cells(data, "units", {at: {"shape": shape, "scale": scale} for at in range(3)})

    data["groups"][0]["load"] = 6
    new, notes = sent_to(data, report)
    assert 2**1.5 * (1000 / new["units"][0]["scale"]) ** shape == pytest.approx((1000 / scale) ** shape)
    assert "Not to count twice" in notes


def test_condition_takes_the_moves_of_a_reading_for_its_own_interval():
    data, report = case("condition-pump-station").to_data() | {"interval": 200}, renamed(sample("hazard"), "Fan 2")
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
        sent_to(case("condition-panel").to_data(), report_of("hazard", log))


def test_inspection_takes_the_mean_times():
    data, values = case("inspection-turbine").to_data() | {"time_unit": "week"}, sample("states").fits[0].values
    cells = {at: {"mean_time_to_next": mean / 7} for at, mean in enumerate(values["mean_time_to_next"])}
    shock = {"mean_time_to_shock": pytest.approx(values["mean_time_to_shock"] / 7)}
    assert sent_to(data, sample("states"))[0] == with_cells(data, "states", cells) | shock


def test_other_states_replace_those_there_were():
    data = case("inspection-turbine").to_data()
    new, notes = sent_to(
        data, report_of("states", samples.findings(np.random.default_rng(0), {"Good": 150, "Worn": 60}))
    )
    assert [row["name"] for row in new["states"]] == ["Good", "Worn", "Failed"]
    assert new["states"][-1] == data["states"][-1]
    assert STAND_IN in new["name"]
    assert "enter your own" in notes


@pytest.mark.parametrize("unmatched", ["add", "replace"])
@pytest.mark.parametrize(
    ("kind", "name"), [(kind, name) for kind in KINDS for name in KINDS[kind].feeds if kind != "states"]
)
def test_new_names_make_a_valid_scenario_of_every_example_and_say_that_costs_are_borrowed(kind, name, unmatched):
    model, report = model_named(name), renamed(sample(kind), *AWKWARD_NAMES)
    table, names = model.tables[0].name, [fit.name for fit in report.fits]
    for example in model.examples.values():
        data = example.to_data()
        data["time_unit"] = data["time_unit"].replace("period", "year")
        new, notes = sent_to(data, report, unmatched)
        kept = data[table] if unmatched == "add" else []
        assert new[table][: len(kept)] == kept
        assert [row["name"] for row in new[table][len(kept) :]] == names
        assert STAND_IN in new["name"]
        assert "stand-ins" in notes


def test_a_log_without_any_fit_is_not_sent():
    with pytest.raises(InputError, match="No fit has the values"):
        sent_to(case("schedule-compressor").to_data(), report_of("repairs", "hours,failure|5,0"))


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
