import numpy as np
import pytest

from core.base.validation import change
from core.spares import MODEL, Plan, evaluate, solve
from core.spares.variants import lead_time_dial, neighbours, next_purchases, on_its_own, rate_dial, values_around
from core.whatif.sweep import turned

STOREROOM = MODEL.examples["Remote site, bought once (made up)"]
BEST = solve(STOREROOM)


def with_stock(priced):
    part = STOREROOM.parts[priced.row]
    new = {"name": part.name, "option": part.option, "standbys": int(priced.standbys), "spares": int(priced.spares)}
    return evaluate(STOREROOM, Plan(stock=[new if old.name == part.name else old for old in BEST.plan.stock]))


@pytest.mark.parametrize("index", [0, 5, 7])
def test_the_heatmap_forbids_just_what_breaks_a_limit_and_its_best_cell_is_the_plans(index):
    near = neighbours(STOREROOM, BEST.plan, index)
    forbidden = np.any(list(near.breaks.values()), axis=0)
    for cell in np.ndindex(forbidden.shape):
        assert bool(with_stock(near.priced[cell]).broken) == forbidden[cell]
    best = near.priced[np.unravel_index(np.where(forbidden, np.inf, near.priced.cost).argmin(), forbidden.shape)]
    assert (best.standbys, best.spares) == near.chosen


def test_the_next_purchases_save_what_they_say_and_lack_only_budget():
    now, better = next_purchases(STOREROOM, BEST.plan)
    returns = (now.cost - better.cost) / (better.purchase - now.purchase)
    assert len(returns) > 1
    assert (np.diff(returns) <= 0).all()
    for index, saving in enumerate(now.cost - better.cost):
        result = with_stock(better[index])
        assert BEST.figures["cost"] - result.figures["cost"] == pytest.approx(saving)
        assert [limit.field for limit in result.broken] == ["budget"]
    rich = change(STOREROOM, budget=None)
    assert len(next_purchases(rich, solve(rich).plan)[1].row) == 0


def test_the_rate_dial_passes_through_today_and_turns_every_grade():
    seal = STOREROOM.parts[5]
    assert seal.failure_rate in values_around(STOREROOM, rate_dial(STOREROOM, 5))
    doubled = turned(MODEL, STOREROOM, ((rate_dial(STOREROOM, 5), 2 * seal.failure_rate),), "quick")
    ratios = [new.failure_rate / old.failure_rate for new, old in zip(doubled.parts, STOREROOM.parts, strict=True)]
    assert ratios == pytest.approx([2 if part.name == seal.name else 1 for part in STOREROOM.parts])


def test_a_part_is_swept_on_its_own_only_where_that_gives_the_same_stock():
    whole = MODEL.first_example
    alone = on_its_own(whole, whole.parts[3].name)
    late = [
        solve(turned(MODEL, scenario, ((lead_time_dial(scenario, row), 90),), "quick")).plan.stock[row]
        for scenario, row in ((whole, 3), (alone, 0))
    ]
    assert late[0] == late[1] != solve(whole).plan.stock[3]
    assert on_its_own(STOREROOM, STOREROOM.parts[0].name) is STOREROOM
