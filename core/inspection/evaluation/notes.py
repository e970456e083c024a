"""What a user should know about inputs that are valid, but were rescaled, went unused or look mistaken."""

from collections.abc import Iterator

from ...base.results import Floats, exceeds
from ...base.words import listing, spoken_time
from ...maths.transition_matrix import rescaling_notes
from ..scenario.inputs import Scenario

ALMOST_SURELY = 0.99


def input_notes(scenario: Scenario, moves: Floats) -> Iterator[str]:
    yield from _wear_notes(scenario)
    yield from _unit_notes(scenario, moves)
    yield from scenario.timeline.notes()
    if scenario.demand and abs((total := sum(row.probability for row in scenario.demand)) - 1) > 1e-9:
        yield f"Demand: the chances add up to {total:.10g}, and were rescaled to 1."
    new = scenario.states[0]
    if stronger := [f"“{state.name}”" for state in scenario.states if state.output > new.output]:
        yield (
            f"Output is higher in {listing(stronger)} than in “{new.name}”, and the extra earns nothing. "
            "Check that the states run from new to failed."
        )


def _wear_notes(scenario: Scenario) -> Iterator[str]:
    *working, failed = scenario.states
    if scenario.transitions is not None:
        yield from rescaling_notes(scenario.transitions, scenario.names, "Wear matrix")
        if scenario.mean_time_to_shock or any(state.mean_time_to_next for state in scenario.states):
            yield "Wear follows the wear matrix, so the mean times are not used. Clear the matrix to use them."
        return
    if lasting := [f"“{state.name}”" for state in working if state.mean_time_to_next is None]:
        yield f"“Mean time to next state” is empty for {listing(lasting)}, so wear stops there."
    if failed.mean_time_to_next is not None:
        yield f"“{failed.name}” is the last state and counts as failed, so its “Mean time to next state” is not used."


def _unit_notes(scenario: Scenario, moves: Floats) -> Iterator[str]:
    length = spoken_time(scenario.period_length, scenario.time_unit)
    stops = {f"“{state.name}”": scenario.inspection_time + state.maintenance_time for state in scenario.states}
    if too_long := [name for name, stop in stops.items() if exceeds(stop, scenario.period_length)]:
        yield (
            f"“Inspection time” plus “Maintenance time” is more than “Period length” ({length}) for "
            f"{listing(too_long, 5)}. No more than that one period's output is counted as lost. "
            "Check that all times are in the same unit."
        )
    if scenario.transitions is None and moves[0, -1] > ALMOST_SURELY:
        yield (
            f"A new machine almost surely fails within one period ({length}). Check that “Mean time to next state”, "
            "“Mean time to a sudden failure” and “Period length” are in the same unit."
        )
