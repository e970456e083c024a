"""What every model promises, tried on each of its examples."""

import json
import math
from functools import cache

import pytest

from core.base.fields import entries
from core.base.validation import change
from core.modelling.draft import Draft
from core.registry import MODEL_NAMES, model_named
from tests.support import assert_simulation_agrees

EXAMPLES = [
    pytest.param(name, title, marks=pytest.mark.xdist_group(f"examples-{name}"))
    for name in MODEL_NAMES
    for title in model_named(name).examples
]


@cache
def solved(name, title):
    model = model_named(name)
    scenario = change(model.examples[title], effort="quick")
    return model, scenario, model.solve(scenario)


@pytest.mark.parametrize(("name", "title"), EXAMPLES)
def test_the_answer_is_priced_by_evaluate_and_can_be_adopted(name, title):
    model, scenario, result = solved(name, title)
    data = json.loads(json.dumps(result.to_data(), allow_nan=False))
    adopted = change(scenario, plan=data["plan"])
    priced = model.evaluate(adopted, adopted.plan)
    assert (priced.status, priced.gap) == ("feasible", None)
    assert list(map(priced.figures.get, model.figures)) == list(map(result.figures.get, model.figures))
    assert math.isclose(sum(result.costs.values()), result.figures["cost"], rel_tol=1e-9)
    assert list(result.costs) == [kind for kind in model.costs if kind in result.costs]
    assert Draft.of(model, adopted).scenario() == (adopted, ())


@pytest.mark.parametrize(("name", "title"), EXAMPLES)
def test_simulation_agrees_with_the_calculation(name, title):
    model, scenario, result = solved(name, title)
    simulation = model.simulate(scenario, result.plan)
    assert set(model.risks) <= set(simulation.samples)
    assert_simulation_agrees(simulation, result)


@pytest.mark.parametrize("name", MODEL_NAMES)
def test_the_name_never_changes_the_answer_nor_does_todays_plan_unless_the_model_says_so(name):
    model, scenario, result = solved(name, next(iter(model_named(name).examples)))
    plans = [scenario.to_data()["plan"]] if scenario.reads_plan else [None, result.plan.model_dump(mode="json")]
    for plan in plans:
        assert model.solve(change(scenario, plan=plan, name="Another")).to_data() == result.to_data()


@pytest.mark.parametrize("name", MODEL_NAMES)
def test_an_error_in_progress_stops_the_solver(name):
    def stop(step):
        raise InterruptedError

    model = model_named(name)
    with pytest.raises(InterruptedError):
        model.solve(model.first_example, progress=stop)


@pytest.mark.parametrize("name", MODEL_NAMES)
def test_every_input_has_a_plain_label_and_help(name):
    model = model_named(name)
    data = model.first_example.to_data()
    assert set(model.scenario.model_fields) - set(entries(model.scenario)) == {"version", "model"}
    for entry in [*entries(model.scenario).values(), *model.tables[0].columns(data)]:
        assert entry.help.endswith("."), entry.name
        assert not set(entry.label) & set("_αβγΓδΔηλ"), entry.name
