"""With a start date, the words, the CSVs and the calendar file give dates."""

from datetime import date, timedelta

import pytest
import vobject

from core.base.validation import change
from core.inspection import MODEL, appointments, calendar_words, instructions, solve, visits
from core.modelling.calendar_file import calendar_bytes
from tests.support import case

VALVES = MODEL.first_example
TURBINE = change(case("inspection-turbine"), start_date="2028-01-31")


def events(scenario):
    content = calendar_bytes(scenario, appointments(scenario, instructions(scenario, solve(scenario).plan)))
    return vobject.readOne(content.decode(), validate=True).vevent_list


def test_a_start_date_changes_no_figure():
    assert solve(TURBINE).to_data() == solve(change(TURBINE, start_date=None)).to_data()


@pytest.mark.parametrize(
    ("scenario", "calendar", "words"),
    [
        (change(TURBINE, time_unit="month", period_length=1), [1, 2, 4], "on 31 Jan 2028, 29 Feb 2028 and 30 Apr 2028"),
        (VALVES, [1], "on 4 Jan 2027 only"),
        (VALVES, [1, 3, 5, 7, 10], "5 times, 2 to 3 weeks apart, first on 4 Jan 2027 and 18 Jan 2027"),
        (change(VALVES, period_length=14), [1, 4, 7, 10, 13], "every 6 weeks, from 4 Jan 2027 to 21 Jun 2027"),
        (change(VALVES, period_length=1 / 3), [1, 3], "on 4 Jan 2027 (period 1) and 4 Jan 2027 (period 3)"),
    ],
)
def test_a_calendar_is_told_in_dates(scenario, calendar, words):
    assert calendar_words(scenario, calendar) == words


def test_a_unit_of_unknown_length_says_why_there_are_no_dates():
    scenario = change(TURBINE, time_unit="km")
    assert "“km” is not known" in scenario.timeline.lacking
    assert scenario.timeline.lacking in solve(scenario).notes


def test_the_decision_table_has_dates_beside_its_periods():
    result = solve(TURBINE)
    first = MODEL.outputs(TURBINE, result)["decision-table"].iloc[0]
    assert list(first[["Date", "Maintain on", "Next inspection on"]]) == [
        *(date(2028, 1, 31), date(2028, 3, 1), date(2028, 3, 31))
    ]
    assert MODEL.decisions(TURBINE, result.plan)["31 Jan 2028, New"] == "Maintain on 1 Mar 2028"


def test_the_calendar_file_has_each_inspection_with_its_rules():
    found = events(VALVES)
    assert [event.dtstart.value for event in found] == [date(2027, 1, 4) + timedelta(weeks=7 * n) for n in range(7)]
    assert {event.dtend.value - event.dtstart.value for event in found} == {timedelta(1)}
    assert found[1].summary.value == "Line 1 filler valves (made up): Inspection"
    assert found[1].description.value == "If “Tight”: do not maintain.\nIf “Weeping” or worse: maintain at once."
    assert len({event.uid.value for event in found}) == 7
    assert [event.uid.value for event in events(VALVES)] == [event.uid.value for event in found]


def test_adaptive_dates_are_booked_only_where_they_are_sure():
    scenario = change(TURBINE, policy="adaptive")
    result = solve(scenario)
    each = visits(scenario, instructions(scenario, result.plan))
    assert sum(visit.chance for visit in each) == pytest.approx(result.figures["inspections"])
    assert sum(visit.maintenance_chance for visit in each) == pytest.approx(result.figures["maintenances"])
    found = events(scenario)
    assert [event.dtstart.value for event in found] == [date(2028, 1, 31), date(2028, 3, 31)]
    assert found[0].description.value == "If “New”: maintain on 1 Mar 2028, and inspect next on 31 Mar 2028."


def test_a_name_cannot_add_to_the_calendar():
    name = "پمپ; a, b\\c\nEND:VEVENT\nBEGIN:VEVENT " + "é" * 80
    found = events(change(VALVES, name=f"{name}\x07."))
    assert [event.summary.value for event in found] == [f"{name} .: Inspection"] * 7
