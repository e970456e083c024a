"""Best-first branch and bound over the thresholds of the protection and the choices, with a beam in each node."""

import heapq
import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...base.results import OPTIMAL_GAP, Flags, Floats, Ints
from .beam_search import list_designs, twin_marks
from .choice_branching import halves
from .column_generation import Relaxed, relax
from .formulation import UNIT_SUMS, Knapsack
from .incumbent import TOLERANCE, Design, Incumbent
from .rounding import rounded
from .threshold_branching import Box, underrated

WORK = {"quick": 1_500, "standard": 10_000, "thorough": 60_000}
SECONDS_PER_WORK = 0.05
"""The safety net: about fifty times what a unit of work takes."""
EXACT_WORK = 300
"""Up to here the search goes on to the exact optimum. After it, a design that counts as optimal is enough."""
FIRST_COLUMNS = 10
FIRST_WIDTH = 128
WIDEST = 32_768
SPLIT_SHARE = 0.2
"""A box is split if underrated reserves explain this share of its gap."""
SPLIT_GAIN = 0.12
"""Next, a subsystem is split if that closes this share of the gap (less for a wide beam). Else the beam widens."""
FIRST_DIVE = 50
DIVE_GROWTH = 1.3
DIVE_SHARE = 0.2
"""A dive is made whenever the work has grown by DIVE_GROWTH, with a beam that takes this share of the work so far."""


@dataclass(frozen=True)
class Node:
    """The designs made of these choices whose thresholds lie in the box."""

    bound: float
    box: Box
    ids: Ints
    shares: Floats
    excess: Floats
    """For each choice, from the last relaxation. The next one starts from the best of them, at these shares."""
    width: int = FIRST_WIDTH

    def keeping(self, kept: Flags) -> "Node":
        return replace(self, ids=self.ids[kept], shares=self.shares[kept], excess=self.excess[kept])

    def __lt__(self, other: "Node") -> bool:
        return self.bound < other.bound


class Search:
    """`report` is called with the search after every small piece of work."""

    def __init__(self, knapsack: Knapsack, effort: str, report: Callable[["Search"], None]) -> None:
        self.knapsack = knapsack
        self.timed_out = False
        self._budget = WORK[effort]
        self._report = report
        self._work = 0.0
        self._next_dive: float = FIRST_DIVE
        self._bound = 0.0
        self._given_up = math.inf
        self._incumbent = Incumbent(knapsack, self._spend)
        self._marks = twin_marks(knapsack)

    @property
    def best(self) -> Design | None:
        return self._incumbent.best

    @property
    def done(self) -> float:
        return min(self._work / self._budget, 1.0)

    @property
    def gap(self) -> float:
        """Proven, relative to the best design. Without one it is 0 if provably there is none, and else 1."""
        bound = min(self._bound, self._given_up, self._incumbent.bound)
        if self.best is None:
            return float(bound < self._ceiling)
        return min(max(1 - bound / self.best.value, 0.0), 1.0) if self.best.value else 0.0

    @property
    def _ceiling(self) -> float:
        return self._incumbent.ceiling

    def run(self, start: Design | None = None, enough: float = 0.0) -> "Search":
        """Search until the work is spent, the best design is proven, or its value is down to `enough`."""
        deadline = time.monotonic() + SECONDS_PER_WORK * self._budget
        if start:
            self._incumbent.try_design(start.ids)
        everything = Box(np.zeros(UNIT_SUMS), np.full(UNIT_SUMS, math.inf))
        nothing = np.zeros(len(self.knapsack.ids))
        nodes = [Node(0.0, everything, self.knapsack.ids, nothing, nothing)]
        while self._bound < self._ceiling and not self._may_stop(enough):
            if self._work and time.monotonic() > deadline:
                self.timed_out = True
                break
            for child in self._visit(heapq.heappop(nodes)):
                heapq.heappush(nodes, child)
            self._bound = min(nodes[0].bound, self._ceiling) if nodes else self._ceiling
        return self

    def _may_stop(self, enough: float) -> bool:
        if self.best and (self.best.value <= enough or (self.gap <= OPTIMAL_GAP and self._work >= EXACT_WORK)):
            return True
        return self._work >= self._budget

    def _spend(self, work: float) -> None:
        self._work += work
        self._report(self)

    def _visit(self, node: Node) -> list[Node]:
        """Relax a node and list its designs. What is left of it is split, or comes back with a wider beam."""
        if (solved := self._relax(node)) is None:
            return []
        node, part, relaxed = solved
        if self.best is None:
            self._incumbent.try_design(rounded(part, relaxed, self._spend))
        errors = underrated(part, relaxed)
        if errors.any() and self._work >= self._next_dive:
            self._dive(node, relaxed)
        if (left := self._list(node, part, relaxed)) is None:
            return []
        widest = node.width >= WIDEST
        if errors.sum() > (0 if widest else SPLIT_SHARE * (self._ceiling - relaxed.bound)):
            return [replace(left, box=box) for box in left.box.split(int(errors.argmax()), relaxed.thresholds)]
        if (children := self._split_choices(node, part, relaxed, left.bound)) is not None:
            return children
        if widest:
            self._given_up = min(self._given_up, left.bound)
            return []
        return [replace(left, width=4 * left.width)]

    def _split_choices(self, node: Node, part: Knapsack, relaxed: Relaxed, bound: float) -> list[Node] | None:
        """Strong branching: the halves of the subsystem that raise `bound` most, if they beat a wider beam."""
        needed = SPLIT_GAIN * (self._ceiling - bound) * FIRST_WIDTH / node.width
        best, most = None, needed if node.width < WIDEST else -math.inf
        for pair in halves(part, relaxed):
            solved = [self._relax(replace(node, bound=bound, width=FIRST_WIDTH).keeping(kept)) for kept in pair]
            gain = sum((half[0].bound if half else self._ceiling) - bound for half in solved) / 2
            if gain > most:
                best, most = [half[0] for half in solved if half], gain
        return best

    def _dive(self, node: Node, relaxed: Relaxed) -> None:
        """Look for a good design with the thresholds fixed, where no reserve is underrated."""
        width = self._width_for(DIVE_SHARE * self._work)
        if solved := self._relax(replace(node, box=node.box.at(relaxed.thresholds), width=width)):
            self._list(*solved)
        self._next_dive = DIVE_GROWTH * self._work if self.best else 0

    def _width_for(self, work: float) -> int:
        """The beam that takes about this much work."""
        return min(max(int(1_000 * work / self.knapsack.size), FIRST_WIDTH), WIDEST)

    def _relax(self, node: Node) -> tuple[Node, Knapsack, Relaxed] | None:
        """The node narrowed, its problem, and its relaxation; None if it holds nothing of interest."""
        part = self.knapsack[node.ids]
        box = node.box if np.array_equal(node.box.low, node.box.high) else node.box.narrowed(part)
        if box is None:
            return None
        part = box.confine(part)
        self._spend(1 + part.overruns.size / 5_000)
        if not part.is_whole(kept := part.could_fit(self._ceiling)):
            return None
        part, node = part[kept], node.keeping(kept)
        first = np.flatnonzero(part.ranks(node.excess) < FIRST_COLUMNS)
        choices, shares = np.tile(first, 3), np.minimum(np.outer([0, 0.9, 1.1], node.shares[first]).ravel(), 100)
        tolerance = min(max(self.gap / 30, TOLERANCE / 10), 3e-4)
        relaxed = relax(part, choices, shares, self._ceiling, tolerance, self._spend)
        if relaxed.bound >= self._ceiling:
            return None
        bound = max(node.bound, relaxed.bound)
        return Node(bound, box, part.ids, relaxed.best_shares, relaxed.excess, node.width), part, relaxed

    def _list(self, node: Node, part: Knapsack, relaxed: Relaxed) -> Node | None:
        """Drop choices by their reduced cost, list and try the designs of the rest, and return what stays open."""
        if not part.is_whole(kept := relaxed.bound + relaxed.excess < self._ceiling):
            return None
        part = part[kept]
        width = min(node.width, self._width_for(self._budget - self._work))
        listed = list_designs(part, relaxed.prices, self._marks[part.ids], self._ceiling, width, self._spend)
        untried = self._incumbent.try_listed(listed, relaxed.prices, 2 + width // 64)
        bound = max(node.bound, min(listed.unlisted, untried))
        return replace(node.keeping(kept), bound=bound) if bound < self._ceiling else None
