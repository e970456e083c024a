"""One measurement, and one row of the table."""

import multiprocessing
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Measured:
    value: Any
    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Row:
    case: str
    run: Measured
    value: str = ""
    behind: float | None = None
    """Relative gap to the best known value. Below 0 we beat it."""
    gap: float | None = None
    peer: str = ""
    """The peer's name and figures, from this same run."""
    target: str = ""
    met: bool | None = None


def measure(work: Callable[..., Any], *args: Any, repeats: int = 1) -> Measured:
    """Run `work(*args)` in a fresh process: the least time of `repeats`, and the process's peak memory.

    The imports of the module that defines `work` are not timed.
    """
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_run, work, args, repeats).result()


def _run(work: Callable[..., Any], args: tuple[Any, ...], repeats: int) -> Measured:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        value = work(*args)
        times.append(time.perf_counter() - start)
    return Measured(value, min(times), _peak_megabytes())


def _peak_megabytes() -> float:
    # getrusage would report the parent's peak where that is higher.
    status = Path("/proc/self/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) / 1024
