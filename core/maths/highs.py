"""HiGHS as the models use it: silent, on one thread, and stopped by counted work, so that every run is the same."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ..base.problems import InputError
from ..base.results import Floats

Status = highspy.HighsModelStatus

Watch = Callable[[Floats | None, float], None]
"""Called often during a search, with a new best solution or None, and the proven bound. It may raise."""

_FAILED = "The solver HiGHS failed on these inputs ({status})."
_ADVICE = "Look for numbers that are far larger or smaller than the rest."
_notes: ContextVar[list[str] | None] = ContextVar("notes", default=None)


@dataclass(frozen=True)
class Found:
    """How a run ended."""

    values: Floats | None
    """The best solution, if any was found."""
    objective: float
    """Infinite without a solution."""
    bound: float
    """No solution is below this. It is infinite if there is provably none."""
    duals: Floats
    """Of a linear program: how the objective changes with each row's limit."""


def program(
    costs: ArrayLike,
    matrix: Any,
    *,
    row_lower: ArrayLike = -math.inf,
    row_upper: ArrayLike = math.inf,
    lower: ArrayLike = 0.0,
    upper: ArrayLike = math.inf,
    integer: ArrayLike = False,
    **options: float | bool | str,
) -> highspy.Highs:
    """Minimise costs·x with row_lower ≤ matrix·x ≤ row_upper and lower ≤ x ≤ upper. Single values hold for all.

    `matrix` is dense or sparse. `options` are those of HiGHS, such as mip_rel_gap, mip_max_nodes and time_limit.
    """
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        if highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
            raise ValueError(f"HiGHS refuses the option {name} = {value!r}.")
    columns = sparse.csc_array(matrix, dtype=float)
    height, width = columns.shape
    status = highs.passModel(
        width,
        height,
        columns.nnz,
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize),
        0.0,
        np.full(width, costs, dtype=float),
        np.full(width, lower, dtype=float),
        np.full(width, upper, dtype=float),
        np.full(height, row_lower, dtype=float),
        np.full(height, row_upper, dtype=float),
        columns.indptr.astype(np.int32),
        columns.indices.astype(np.int32),
        columns.data,
        np.full(width, integer, dtype=np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise ValueError("HiGHS refuses the program. Scale its numbers to below 1e15.")
    return highs


@contextmanager
def failure_as_note() -> Iterator[list[str]]:
    """For a search that can go on without HiGHS: a failed run finds nothing, and leaves a note here for the result."""
    notes: list[str] = []
    token = _notes.set(notes)
    try:
        yield notes
    finally:
        _notes.reset(token)


def run(highs: highspy.Highs, watch: Watch | None = None, *, solvable: bool = False) -> Found:
    """Solve, or raise an InputError if HiGHS fails. An exception in `watch` stops the search and is raised here.

    `solvable` says that a solution is known to exist, so that finding none is a failure too.
    """
    for _ in range(2):
        if _run_alone(highs, watch) != highspy.HighsStatus.kError:
            found = _found(highs)
            if found.values is not None or (not solvable and highs.getModelStatus() in _ENDINGS):
                return found
        failed = _FAILED.format(status=highs.modelStatusToString(highs.getModelStatus()).lower())
        # A cold start usually gets past numerical trouble.
        highs.clearSolver()
    if (notes := _notes.get()) is None:
        raise InputError(f"{failed} {_ADVICE}")
    notes[:] = [f"{failed} A better plan may have been missed, though the stated gap holds. {_ADVICE}"]
    return Found(None, math.inf, -math.inf, np.zeros(highs.getNumRow()))


def _run_alone(highs: highspy.Highs, watch: Watch | None) -> highspy.HighsStatus:
    """HiGHS keeps the threads of its first run, and refuses any run that wants another number: ours, or a script's."""
    highspy.Highs.resetGlobalScheduler(True)
    try:
        return _run_watched(highs, watch) if watch else highs.run()
    finally:
        highspy.Highs.resetGlobalScheduler(True)


def _found(highs: highspy.Highs) -> Found:
    status, info, solution = highs.getModelStatus(), highs.getInfo(), highs.getSolution()
    solved = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    objective = info.objective_function_value if solved else math.inf
    if status == Status.kInfeasible:
        bound = math.inf
    elif info.mip_node_count >= 0 and status in _SEARCHED:
        bound = info.mip_dual_bound
    else:
        bound = objective if status == Status.kOptimal else -math.inf
    return Found(
        values=np.array(solution.col_value) if solved else None,
        objective=objective,
        bound=bound,
        duals=np.array(solution.row_dual),
    )


_SEARCHED = (Status.kOptimal, Status.kSolutionLimit, Status.kTimeLimit, Status.kInterrupt, Status.kObjectiveTarget)
_ENDINGS = (*_SEARCHED, Status.kInfeasible, Status.kObjectiveBound, Status.kIterationLimit)


def _run_watched(highs: highspy.Highs, watch: Watch) -> highspy.HighsStatus:
    # An exception must not unwind through HiGHS's own frames, so it waits here until the search has stopped.
    raised: list[BaseException] = []

    def tell(solution: Floats | None, bound: float) -> None:
        try:
            if not raised:
                watch(solution, bound)
        except BaseException as error:
            raised.append(error)

    def improved(event: Any) -> None:
        tell(np.array(event.data_out.mip_solution), event.data_out.mip_dual_bound)

    def paused(event: Any) -> None:
        tell(None, event.data_out.mip_dual_bound)
        event.interrupt(bool(raised))

    highs.cbMipImprovingSolution.subscribe(improved)
    highs.cbMipInterrupt.subscribe(paused)
    try:
        status = highs.run()
    finally:
        highs.cbMipImprovingSolution.unsubscribe(improved)
        highs.cbMipInterrupt.unsubscribe(paused)
    if raised:
        raise raised[0]
    return status
