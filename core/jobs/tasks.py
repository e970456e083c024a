"""A calculation that can be sent to a worker process, and what comes of it."""

import gc
import hashlib
import inspect
import json
import logging
import os
import pickle
import signal
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from multiprocessing.connection import Connection
from typing import Any
from uuid import uuid4

from ..base.problems import InputError
from ..base.records import Record
from ..base.results import Result, Step
from .machine import cap_memory

FAULT = "The calculation failed through a fault in Wearplan, and the server's log has the details."
TOO_LARGE = "The calculation needs more memory than this server allows one. Try fewer rows, or a lower search effort."


class WorkerError(Exception):
    """A calculation failed for a reason other than its input."""


@dataclass(frozen=True)
class Task:
    """A call of a module-level function. It is given `progress` if it takes that."""

    function: Callable[..., Any]
    args: tuple[Any, ...]
    """Records, results and JSON values; anything that pickles, if the task is private."""
    private: bool = False
    """Never cached, and never shared with another user."""

    @cached_property
    def key(self) -> str:
        """From the arguments' whole JSON text, so that different inputs never share an answer."""
        if self.private:
            return uuid4().hex
        text = json.dumps([self.function.__module__, self.function.__qualname__, self.args], default=_as_json)
        return hashlib.sha256(text.encode()).hexdigest()


def _as_json(value: object) -> Any:
    if isinstance(value, Record):
        return value.model_dump_json()
    if isinstance(value, Result):
        return value.to_data()
    raise TypeError(f"A {type(value).__name__} cannot be part of a task's key.")


@dataclass(frozen=True)
class Outcome:
    value: Any = None
    error: InputError | WorkerError | None = None
    seconds: float = field(default=0.0, compare=False)
    """Processor time."""

    def get(self) -> Any:
        if self.error is not None:
            raise self.error
        return self.value


def work(connection: Connection, megabytes: int) -> None:
    """A worker's life: take a task, send its steps and then its pickled outcome, until the server goes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    cap_memory(megabytes)
    # A collection would touch, and so copy, every page of the libraries that the workers share.
    gc.freeze()
    if hasattr(os, "nice"):
        # Drawing pages comes before solving.
        os.nice(5)
    with suppress(EOFError, ConnectionError):
        while True:
            outcome = _run(connection.recv(), connection)
            connection.send((pickle.dumps(outcome), isinstance(outcome.error, WorkerError)))


def _run(task: Task, connection: Connection) -> Outcome:
    start = time.process_time()
    last = 0.0

    def progress(step: Step) -> None:
        nonlocal last
        if step.best is not None or time.monotonic() - last > 0.05:
            last = time.monotonic()
            connection.send(step)

    options = {"progress": progress} if "progress" in inspect.signature(task.function).parameters else {}
    try:
        return Outcome(task.function(*task.args, **options), seconds=time.process_time() - start)
    except InputError as error:
        return Outcome(error=error)
    except MemoryError:
        return Outcome(error=WorkerError(TOO_LARGE))
    except ConnectionError:
        raise
    except Exception:
        logging.getLogger(__name__).exception("%s failed", task.function.__qualname__)
        return Outcome(error=WorkerError(FAULT))
