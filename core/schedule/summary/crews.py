"""Whole jobs on the crews of one stop: the makespan problem on identical machines.

Longest job first gives a sequence within 4/3 of the shortest. For a few jobs, branch and bound then improves on it.
"""

from dataclasses import dataclass
from functools import lru_cache

MOST_SEARCHED_JOBS = 24
MOST_NODES = 20_000
ROUNDING = 1e-9


@dataclass(frozen=True)
class Roster:
    """The crew of each job, from 0, and when it starts. Each crew does its longest job first, and never waits."""

    crews: tuple[int, ...]
    starts: tuple[float, ...]
    length: float
    shortest: bool
    """Whether it is proven that no sequence ends sooner."""


@lru_cache(maxsize=1024)
def roster(times: tuple[float, ...], crews: int) -> Roster:
    order = sorted(range(len(times)), key=lambda job: -times[job])
    chosen, shortest = _assign([times[job] for job in order], min(crews, len(times)))
    busy, placed = [0.0] * min(crews, len(times)), {}
    for job, crew in zip(order, chosen, strict=True):
        placed[job] = crew, busy[crew]
        busy[crew] += times[job]
    taken_by, starts = zip(*(placed[job] for job in range(len(times))), strict=True)
    return Roster(taken_by, starts, max(busy), shortest)


def _assign(times: list[float], crews: int) -> tuple[list[int], bool]:
    """`times` fall."""
    busy, best = [0.0] * crews, []
    for time in times:
        best.append(busy.index(min(busy)))
        busy[best[-1]] += time
    length, bound = max(busy), max(times[0], sum(times) / crews) * (1 + ROUNDING)
    if len(times) > MOST_SEARCHED_JOBS:
        return best, length <= bound
    nodes = 0

    def branch(chosen: list[int], loads: list[float]) -> None:
        nonlocal best, length, nodes
        nodes += 1
        if len(chosen) == len(times):
            best, length = chosen, max(loads)
            return
        time = times[len(chosen)]
        # Crews with equal loads are interchangeable.
        for load in sorted(set(loads)):
            if max(load + time, *loads) < length * (1 - ROUNDING) and length > bound and nodes < MOST_NODES:
                crew = loads.index(load)
                branch([*chosen, crew], [*loads[:crew], load + time, *loads[crew + 1 :]])

    branch([], [0.0] * crews)
    return best, length <= bound or nodes < MOST_NODES
