"""Patterns of stops that are one move away from a plan's own."""

import numpy as np

from ...base.results import Flags, Ints
from .beam_search import stops_in
from .formulation import Problem


def nearby_stops(problem: Problem, actions: Ints, most: int, dice: np.random.Generator) -> Flags:
    """By period, at most so many patterns. Stops move among the periods that allow one, and pinned stops stay."""
    free = np.flatnonzero(problem.may_stop)
    moves = _moves(np.flatnonzero(actions[free].any(axis=1)), len(free))
    patterns = stops_in(problem, [free.take(places, mode="clip") for places in moves])
    return patterns[:, np.sort(dice.permutation(patterns.shape[1])[:most])]


def _moves(places: Ints, room: int) -> list[Ints]:
    """Stay, drop or add a stop, shift one alone or with all before or after it, or spread one more or fewer alike."""
    count, order = len(places), np.arange(len(places))
    moves = [places, *(np.delete(places, at) for at in order), *(np.append(places, new) for new in range(room))]
    for at in order:
        for run in (order == at, order <= at, order >= at):
            moves += [places - run, places + run]
    for spread in (count - 1, count + 1) if count else ():
        shares = np.arange(1, spread + 1) / (spread + 1)
        moves.append(np.interp(shares, np.linspace(0, 1, count + 2), [-1, *places, room]).round().astype(np.int64))
    return moves
