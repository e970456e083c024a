"""The doubt of a fit, against units that are simulated event by event."""

import math
from dataclasses import replace

import numpy as np
import pytest

from core.fit.estimators.doubt import learn_doubts
from core.fit.estimators.spans import Spans
from core.plant.made_up import Truth, events, make_truth

BEARING = Truth("Bearing", 10, 3.0, 400.0, "new", 450, 100, 1, 300, 10)


def spans_of(truth, seed=0, days=1826.0, unit=1.0):
    """`unit` is the length of a day."""
    rng = np.random.default_rng(seed)
    records = [list(events(truth, rng, days)) for _ in range(truth.count)]
    both = {}
    for kind in ("new", "old"):
        rows = []
        for place, record in enumerate(records):
            start, age, known = 0.0, 0.0, False
            for day, failed in [*record, (days, None)]:
                end = age + (day - start) * unit
                rows.append((age, end, float(bool(failed)), failed is False, known, failed is None, place))
                renewed = not failed or kind == "new"
                start, age, known = day, 0.0 if renewed else end, known or renewed
        both[kind] = Spans(*map(np.array, zip(*rows, strict=True)))
    return both


@pytest.mark.parametrize("kind", ["new", "old"])
def test_a_long_record_gives_the_truth(kind):
    [doubt] = learn_doubts([spans_of(replace(BEARING, count=400, after_failure=kind))])
    belief = getattr(doubt, kind)
    assert doubt.after_failure == kind
    assert (belief.shape, belief.scale) == pytest.approx((3, 400), rel=0.06)
    assert doubt.habit.median == pytest.approx(450, rel=0.04)
    assert 0 < belief.shape_doubt < 0.04


def test_spans_of_unknown_age_give_the_shape_though_few_lives_are_seen_whole():
    spans = spans_of(replace(BEARING, count=3000, interval=None), days=350)
    assert spans["new"].failures[spans["new"].known].sum() < 0.15 * spans["new"].failures.sum()
    [doubt] = learn_doubts([spans])
    assert (doubt.new.shape, doubt.new.scale) == pytest.approx((3, 400), rel=0.06)


def test_the_doubt_holds_the_truth_as_often_as_it_says():
    apart = []
    for seed in range(4):
        truths = make_truth(seed)
        doubts = learn_doubts([spans_of(truth, [seed, place]) for place, truth in enumerate(truths)])
        for truth, doubt in zip(truths, doubts, strict=True):
            belief = getattr(doubt, truth.after_failure)
            apart.append(math.log(truth.shape / belief.shape) / belief.shape_doubt)
    assert 0.82 < np.mean(np.abs(apart) < 1.645) < 0.97


def test_a_short_record_leans_on_the_rest_of_its_plant():
    short = [spans_of(replace(BEARING, count=1, shape=2.0, interval=None), seed) for seed in range(20, 25)]

    def among(shape):
        others = [spans_of(replace(BEARING, shape=shape, interval=None), seed) for seed in range(1, 20)]
        return np.mean([doubt.new.shape for doubt in learn_doubts([*short, *others])[:5]])

    assert among(1.0) < 0.7 * among(4.0)


def test_a_failure_that_restarts_the_clock_shows_a_replaced_part_even_without_wear():
    ageless = replace(BEARING, shape=1.0, interval=200)
    replaced, patched = (learn_doubts([spans_of(replace(ageless, after_failure=kind))])[0] for kind in ("new", "old"))
    assert replaced.chance_old < 0.2 < 0.5 < patched.chance_old
    assert (replaced.habit.median, patched.habit.median) == pytest.approx((200, 200), rel=0.05)


def test_the_users_word_settles_what_a_failure_does():
    assert learn_doubts([spans_of(BEARING)], ["old"])[0].chance_old == pytest.approx(1)


def test_the_unit_of_time_does_not_matter():
    days, hours = (learn_doubts([spans_of(BEARING, unit=unit)])[0].new for unit in (1, 24))
    assert hours == pytest.approx(days._replace(scale=24 * days.scale, age=24 * days.age))


@pytest.mark.parametrize("changes", [{"scale": 1e6}, {"shape": 200.0, "interval": None}, {"shape": 0.3, "scale": 5.0}])
def test_no_failures_clockwork_and_bursts_give_finite_figures(changes):
    [doubt] = learn_doubts([spans_of(replace(BEARING, **changes))])
    assert np.isfinite([*doubt.new, *doubt.old, doubt.chance_old]).all()
