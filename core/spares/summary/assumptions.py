"""What each supply assumes, and when not to trust it."""

from ..scenario import Scenario

_BOUGHT_ONCE = (
    "One unit of each part runs at a time. It fails at a steady rate, whatever its age, and only while it runs.",
    "Standbys take over first, then spares are fitted. Neither fails or ages while it waits.",
    "Nothing is repaired or reordered within the horizon. Once the last unit fails, the machine stands to the end.",
    "Each part stops its own machine, so the losses of different parts add up.",
    "Units left over at the end have no value, and holding is paid on every spare for the whole horizon.",
)
_REORDERED = (
    "Units fail at a steady rate, one at a time, and each failure asks for one spare. Failures keep coming while a "
    "machine stands.",
    "When the shelf, with what is on order and less the jobs that wait, falls to the min, you order up to the max. The "
    "order comes after exactly the lead time.",
    "A repaired part is sent off at once and comes back after the lead time, however many others are away.",
    "A standby serves any of its part's machines. With none free, a machine stands until a spare is fitted.",
    "Costs are those of a storeroom that has settled into its plan. What you buy now counts against the budget only.",
)
_NOT_BOUGHT_ONCE = (
    "If you can restock within the horizon, this stocks too much. Set “Supply” to reordered.",
    "If a part wears out, its failure rate is not steady. Check that on “Fit your data”.",
    "If several parts stop the same machine, downtime that overlaps is counted twice.",
    "If one spare serves several machines, their failures draw on one stock. Only reordering models that.",
    "The cost is an average. Running out is rare and dear, so look at the risk too.",
)
_NOT_REORDERED = (
    "If a job takes several units at once, or usage comes in bursts, the real fill rate is lower than shown.",
    "If lead times vary much, enter a long one. If you can rush an order or borrow a part, this stocks too much.",
    "If a part does not stop a machine, give it only the cost of waiting for it, or a least fill rate.",
    "If several parts stop the same machine, downtime that overlaps is counted twice.",
    "A few months of usage say little about a part that is seldom used. See how its stock changes with the rate.",
)


def assumptions(scenario: Scenario) -> tuple[str, ...]:
    return _REORDERED if scenario.reorders else _BOUGHT_ONCE


def cautions(scenario: Scenario) -> tuple[str, ...]:
    return _NOT_REORDERED if scenario.reorders else _NOT_BOUGHT_ONCE
