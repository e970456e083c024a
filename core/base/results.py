"""What `evaluate`, `solve` and `simulate` return, and how a solver reports progress."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Generic, Literal, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from .records import VERSION, Data, Record

P = TypeVar("P", bound=Record)
Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

OPTIMAL_GAP = 1e-4
RUNS = 10_000
CLOCK_NOTE = "The search reached its time limit, so a faster or less busy machine may find another plan."


def exceeds(used: float, limit: float | None) -> bool:
    """Whether a limit is passed by more than rounding. None is no limit."""
    return limit is not None and used > limit + 1e-9 * abs(limit)


@dataclass(frozen=True)
class Broken:
    """A limit that a plan breaks, or that no plan can meet."""

    field: str
    limit: float | None
    used: float | None
    nearest: float | None
    """The nearest value of `field` that works, where there is one."""
    message: str
    """The same as a sentence."""


@dataclass(frozen=True)
class Result(Generic[P]):
    """A plan with its figures. A scenario that no plan satisfies has `plan` None and says why in `broken`."""

    model: str
    plan: P | None
    figures: Mapping[str, Any] = field(default_factory=dict)
    costs: Mapping[str, float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    broken: tuple[Broken, ...] = ()
    gap: float | None = None
    """No plan is better by more than this fraction. It is proven, or None."""

    @property
    def status(self) -> Literal["optimal", "feasible", "infeasible"]:
        if self.broken or self.plan is None:
            return "infeasible"
        return "optimal" if self.gap is not None and self.gap <= OPTIMAL_GAP else "feasible"

    def proven(self, gap: float | None, notes: Iterable[str] = ()) -> Self:
        """This evaluation as a solver's answer."""
        return replace(self, gap=None if gap is None else max(float(gap), 0.0), notes=(*self.notes, *notes))

    def to_data(self) -> Data:
        data = {
            "version": VERSION,
            "model": self.model,
            "status": self.status,
            "gap": self.gap,
            "plan": None if self.plan is None else self.plan.model_dump(mode="json"),
            "figures": self.figures,
            "costs": self.costs,
            "notes": [*(limit.message for limit in self.broken), *self.notes],
        }
        if self.broken:
            keys = ("field", "limit", "used", "nearest")
            data["broken"] = [{key: getattr(limit, key) for key in keys} for limit in self.broken]
        return {key: plain(value) for key, value in data.items()}


def plain(value: Any) -> Any:
    """Strict JSON values: no numpy types, and null for what is not finite."""
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    return None if isinstance(value, float) and not math.isfinite(value) else value


@dataclass(frozen=True)
class Step:
    """How far a solver has come, from 0 to 1, and its best answer so far if it has a new one."""

    done: float
    best: Result[Any] | None = None


Progress = Callable[[Step], None]
"""Called as a solver works. An exception raised in it stops the solver and reaches the caller."""


def quietly(step: Step) -> None:
    """The default `progress`."""


@dataclass(frozen=True)
class Simulation:
    """One value per run for each figure, under the names that `evaluate` uses."""

    samples: Mapping[str, Floats]

    @property
    def runs(self) -> int:
        return len(next(iter(self.samples.values())))

    def summary(self, figure: str) -> dict[str, float]:
        values = self.samples[figure]
        spread = float(values.std(ddof=1)) if len(values) > 1 else math.nan
        p5, p50, p95 = np.percentile(values, [5, 50, 95]).tolist()
        error = spread / math.sqrt(len(values))
        return {"mean": float(values.mean()), "standard_error": error, "p5": p5, "p50": p50, "p95": p95}

    def to_data(self) -> Data:
        return {"runs": self.runs, "figures": {name: plain(self.summary(name)) for name in self.samples}}
