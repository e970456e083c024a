from core.jobs.workers import WORKERS
from core.modelling.dials import field_dial
from core.schedule import MODEL
from core.whatif.sweep import along, solving, sweep
from tests.support import case


def test_a_curve_passes_through_the_users_own_answer():
    scenario = case("schedule-compressor-tight")
    *_, (_, [point]) = sweep(MODEL, scenario, along(field_dial(scenario, "budget"), [scenario.budget]))
    *_, report = WORKERS.run([solving(MODEL, scenario)])
    assert point.result.to_data() == report.outcomes[0].get().to_data()
