"""Your plant: what its advice really saves on made-up plants, with only their exports to go on; and its speed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from benchmarks.measuring import Row, measure
from core.base.validation import change
from core.plant import made_up
from core.plant.actions import review
from core.plant.importing import read_export

KINDS = (made_up.BREAKDOWN, made_up.PLANNED, made_up.INSPECTION)


@dataclass(frozen=True)
class Family:
    seeds: Sequence[int] = range(20)
    years: float = 5
    shapes: Sequence[float] = made_up.SHAPES
    renewed_share: float = 0.7
    wrong_types: float = 0.0
    unbooked: float = 0.0


@dataclass(frozen=True)
class Outcome:
    captured: float
    """The share of the possible saving, over all plants together."""
    harmed: float
    worse_off: int
    promised: float
    """As a share of the saving delivered."""
    hedged: int
    """Plants on which the page warned that its advice is less sure."""


def spoiled(orders, family, seed):
    rng = np.random.default_rng([seed, 2])
    for order in orders:
        if rng.random() < family.wrong_types:
            order = order._replace(kind=rng.choice([kind for kind in KINDS if kind != order.kind]))
        yield order._replace(cost=0.0) if rng.random() < family.unbooked else order


def advised(export):
    return review(change(read_export(export), downtime_cost=made_up.DOWNTIME_COST_PER_HOUR))


def judge(family: Family) -> Outcome:
    scores, reviews = [], []
    for seed in family.seeds:
        truth = made_up.make_truth(seed, shapes=family.shapes, renewed_share=family.renewed_share)
        found = advised(made_up.export(spoiled(made_up.make_orders(truth, seed, family.years), family, seed)))
        # A component that is to stay gets the interval that was measured, as it does in Intervals.
        scores.append(made_up.score(truth, found.plan))
        reviews.append(found)
    today, cost, best, harmed = np.array(scores).T
    saved = (today - cost).sum()
    return Outcome(
        captured=saved / (today - best).sum(),
        harmed=harmed.sum() / (len(truth) * len(scores)),
        worse_off=int((cost > today).sum()),
        promised=sum(found.saving for found in reviews) / saved,
        hedged=sum(bool(found.warnings) for found in reviews),
    )


def large_export(orders: int) -> bytes:
    """With 200 orders for each component."""
    made = made_up.make_orders(made_up.make_truth(0, orders // 200), 0, years=9)
    assert len(made) >= orders
    return made_up.export(made[:orders])


def count_actions(export: bytes) -> int:
    return len(advised(export).actions)


def rows() -> Iterator[Row]:
    families = {
        "20 plants, 5 years of orders": Family(),
        "20 other plants": Family(range(1000, 1020)),
        "10 years of orders": Family(range(20, 40), years=10),
        "3 years of orders": Family(range(40, 60), years=3),
        "2 years of orders": Family(range(60, 80), years=2),
        "shapes 1.2 to 3.5, half of them patched": Family(range(80, 100), 5, (1.2, 1.5, 1.8, 2.4, 3.5), 0.5),
        "shapes 0.6 to 6, mostly near 1": Family(range(100, 120), 5, (0.6, 0.9, 1.0, 1.1, 1.3, 2.0, 6.0)),
        "a tenth of the orders given the wrong type": Family(wrong_types=0.1),
        "a quarter of the costs not booked": Family(unbooked=0.25),
    }
    for name, family in families.items():
        run = measure(judge, family)
        got = run.value
        value = (
            f"{100 * got.captured:.1f} % of the possible saving; {100 * got.harmed:.1f} % of components over 10 % "
            f"dearer; {got.worse_off} plants worse off; promised {got.promised:.2f} × delivered"
            + (f"; {got.hedged} plants warned" if got.hedged else "")
        )
        if family.years < 5 or family.wrong_types or family.unbooked:
            yield Row(f"Your plant: {name}", run, value)
        else:
            met = got.captured >= 0.8 and got.harmed <= 0.05 and not got.worse_off and abs(got.promised - 1) <= 0.2
            yield Row(f"Your plant: {name}", run, value, target="80 %; 5 %; none; within a fifth", met=met)

    small, large = (measure(count_actions, large_export(orders)) for orders in (10_000, 100_000))
    yield Row("Your plant: 10,000 orders over 50 components to the ranked list", small, f"{small.value} actions")
    growth = large.seconds / small.seconds
    yield Row(
        "Your plant: 100,000 orders over 500 components to the ranked list",
        large,
        f"{large.value} actions, in {growth:.1f} × the time of 10,000",
        target="15 s and 1 GB, growing linearly",
        met=large.seconds < 15 and large.megabytes < 1000 and growth < 12,
    )
