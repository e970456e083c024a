"""A bounded pool of worker processes, with a bounded cache of their outcomes.

Everyone who asks for the same task shares one run. A run that nobody waits for is stopped by ending its process, which
the standard library's pools cannot do, and which works even inside a compiled solver.
"""

import multiprocessing
import os
import pickle
import threading
import time
from collections import OrderedDict
from collections.abc import Generator, Sequence
from dataclasses import dataclass, field
from functools import cache
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any

from ..base.results import Result, Step
from ..registry import MODEL_NAMES
from .machine import usable_cores
from .tasks import Outcome, Task, WorkerError, work

CORES = min(usable_cores(), 8)
WORKER_MEGABYTES = int(os.environ.get("WEARPLAN_WORKER_MB") or 2_000)
CACHE_BYTES = 64_000_000
CACHE_ENTRIES = 4_000
GRACE_SECONDS = 0.5
"""A page that is merely redrawn lets go of its task and asks again within this time."""
TICK_SECONDS = 0.15
YIELD_SECONDS = 2.0
"""A task lets later ones pass for as long as its list has worked so far, up to this."""

DIED = "The calculation was stopped before it ended, most likely because the server ran out of memory."


@dataclass(frozen=True)
class Report:
    """How a list of tasks is getting on."""

    outcomes: tuple[Outcome | None, ...]
    done: float
    best: Result[Any] | None
    """The first task's best answer so far."""

    @property
    def finished(self) -> bool:
        return all(outcome is not None for outcome in self.outcomes)


@dataclass(eq=False)
class _Job:
    task: Task
    urgent: bool
    turn: float
    started: bool = False
    watchers: int = 0
    left_at: float = 0.0
    step: Step = field(default_factory=lambda: Step(0.0))
    payload: bytes | None = None


class Workers:
    def __init__(self, size: int, cache_bytes: int = CACHE_BYTES, megabytes: int = WORKER_MEGABYTES) -> None:
        self._size = size
        self._megabytes = megabytes
        self._cache_bytes = cache_bytes
        self._changed = threading.Condition()
        self._jobs: dict[str, _Job] = {}
        # Outcomes stay pickled, so no two users ever hold the same object.
        self._cache: OrderedDict[str, bytes] = OrderedDict()
        self._cached_bytes = 0
        self._kept: dict[str, bytes] = {}
        self._idle: list[tuple[BaseProcess, Connection]] = []

    def run(self, tasks: Sequence[Task], urgent: bool = False) -> Generator[Report]:
        """Reports on the tasks, a few each second, until all have ended. Closing it abandons the rest.

        Urgent tasks go first, and some workers are kept for them. Only a few tasks are queued at a time, so that
        long lists take turns, and a list of quick tasks gets past one of slow tasks.
        """
        outcomes: list[Outcome | None] = [None] * len(tasks)
        waiting = list(range(len(tasks)))
        active: dict[int, _Job] = {}
        reported = time.monotonic()
        try:
            while True:
                with self._changed:
                    waiting = self._advance(tasks, urgent, waiting, active, outcomes)
                    if active and (pause := reported + TICK_SECONDS - time.monotonic()) > 0:
                        self._changed.wait(pause)
                        continue
                done = len(tasks) - len(waiting) - sum(1 - job.step.done for job in active.values())
                best = active[0].step.best if 0 in active else None
                yield Report(tuple(outcomes), min(max(done / max(len(tasks), 1), 0.0), 1.0), best)
                if not active:
                    return
                reported = time.monotonic()
        finally:
            with self._changed:
                for job in active.values():
                    self._release(job)

    def keep(self, task: Task) -> None:
        """Work out a task now, and never drop its outcome."""
        *_, report = self.run([task])
        if (outcome := report.outcomes[0]) and outcome.error is None:
            self._kept[task.key] = pickle.dumps(outcome)

    def _advance(
        self,
        tasks: Sequence[Task],
        urgent: bool,
        waiting: list[int],
        active: dict[int, _Job],
        outcomes: list[Outcome | None],
    ) -> list[int]:
        """Collect what has ended, submit what there is room for, and return what still waits."""
        for index, job in list(active.items()):
            if job.payload is not None:
                outcomes[index] = pickle.loads(active.pop(index).payload or b"")
        still = []
        for index in waiting:
            if payload := self._recall(tasks[index].key):
                outcomes[index] = pickle.loads(payload)
            elif len(active) < CORES:
                worked = sum(outcome.seconds for outcome in outcomes if outcome)
                active[index] = self._submit(tasks[index], urgent, time.monotonic() + min(worked, YIELD_SECONDS))
            else:
                still.append(index)
        return still

    def _recall(self, key: str) -> bytes | None:
        if key in self._cache:
            self._cache.move_to_end(key)
        return self._cache.get(key) or self._kept.get(key)

    def _remember(self, key: str, payload: bytes) -> None:
        self._cached_bytes += len(payload) - len(self._cache.get(key, b""))
        self._cache[key] = payload
        while self._cached_bytes > self._cache_bytes or len(self._cache) > CACHE_ENTRIES:
            self._cached_bytes -= len(self._cache.popitem(last=False)[1])

    def _submit(self, task: Task, urgent: bool, turn: float) -> _Job:
        job = self._jobs.setdefault(task.key, _Job(task, urgent, turn))
        job.watchers += 1
        job.urgent |= urgent
        self._start_jobs()
        return job

    def _release(self, job: _Job) -> None:
        job.watchers -= 1
        job.left_at = time.monotonic()
        if not job.watchers and not job.started:
            del self._jobs[job.task.key]

    def _start_jobs(self) -> None:
        running = sum(job.started for job in self._jobs.values())
        for job in sorted(self._jobs.values(), key=lambda job: (not job.urgent, job.turn)):
            if not job.started and running < (self._size if job.urgent else max(self._size - 2, 1)):
                job.started = True
                running += 1
                threading.Thread(target=self._attend, args=(job,), daemon=True).start()

    def _attend(self, job: _Job) -> None:
        """See one job through on one worker."""
        worker = None
        try:
            worker = self._take_worker()
            worker[1].send(job.task)
            ending = self._follow(job, worker[1])
        except Exception:
            # Whatever broke the exchange, those who wait must hear of it.
            ending = pickle.dumps(Outcome(error=WorkerError(DIED))), True
        with self._changed:
            if ending:
                job.payload, failed = ending
                del self._jobs[job.task.key]
                if worker and not failed:
                    self._idle.append(worker)
                    worker = None
                if not failed and not job.task.private:
                    self._remember(job.task.key, job.payload)
            self._start_jobs()
            self._changed.notify_all()
        if worker:
            _end(*worker)

    def _follow(self, job: _Job, connection: Connection) -> tuple[bytes, bool] | None:
        """The pickled outcome and whether the worker failed; None if the job was abandoned."""
        while True:
            if connection.poll(0.1):
                message: Step | tuple[bytes, bool] = connection.recv()
                if not isinstance(message, Step):
                    return message
                job.step = Step(message.done, message.best or job.step.best)
            with self._changed:
                if not job.watchers and time.monotonic() - job.left_at > GRACE_SECONDS:
                    del self._jobs[job.task.key]
                    return None

    def _take_worker(self) -> tuple[BaseProcess, Connection]:
        with self._changed:
            while self._idle:
                worker = self._idle.pop()
                if worker[0].is_alive():
                    return worker
                _end(*worker)
        context = _context()
        ours, theirs = context.Pipe()
        process = context.Process(target=work, args=(theirs, self._megabytes), daemon=True)
        process.start()
        theirs.close()
        return process, ours


def _end(process: BaseProcess, connection: Connection) -> None:
    process.kill()
    process.join()
    connection.close()


@cache
def _context() -> Any:
    """Workers fork from a process that has the models loaded, so a new one is ready at once."""
    for library in ("OPENBLAS", "OMP", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return multiprocessing.get_context("spawn")
    # Before Python 3.12.8 that process does not inherit our import path, and looks in the working folder instead.
    paths = [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH", "")]
    os.environ.update(PYTHONPATH=os.pathsep.join(filter(None, paths)), PYTHONSAFEPATH="1")
    context = multiprocessing.get_context("forkserver")
    core = __name__.removesuffix(".jobs.workers")
    context.set_forkserver_preload([f"{core}.{name}" for name in ("jobs.tasks", *MODEL_NAMES)])
    return context


WORKERS = Workers(max(int(os.environ.get("WEARPLAN_WORKERS") or CORES + 4), 1))
"""The pool of this server. It starts no process until it has a task."""
