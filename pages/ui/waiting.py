"""Waiting for the workers, with a progress bar.

Streamlit stops a run at its next drawing call once an input has changed. So a wait redraws its bar a few times a
second, and lets go of its tasks when it is stopped there.
"""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from typing import Any, TypeVar

import streamlit as st

from core.base.problems import InputError
from core.base.results import Result
from core.jobs.tasks import Outcome, Task, WorkerError
from core.jobs.workers import WORKERS
from pages.ui.inputs.reading import show_problems

T = TypeVar("T")


def with_progress(steps: Generator[tuple[float, T]], text: str) -> Iterator[T]:
    """The states of a piece of work, with a bar until it is done. A failed worker stops the page with one message."""
    bar = st.empty()
    try:
        with closing(steps):
            for done, state in steps:
                if done < 1:
                    bar.progress(done, text)
                yield state
    except WorkerError as error:
        with bar.container():
            st.error(f"{error} Your inputs are kept.")
            st.button("Try again", icon=":material/refresh:")
        st.stop()
    bar.empty()


def outcomes(
    tasks: Sequence[Task], text: str, show_best: Callable[[Result[Any]], None] | None = None, urgent: bool = True
) -> list[Outcome]:
    """Run tasks in the workers. `show_best` is called with each better answer that the first one finds."""

    def steps() -> Generator[tuple[float, tuple[list[Outcome], Result[Any] | None]]]:
        with closing(WORKERS.run(tasks, urgent)) as reports:
            for report in reports:
                ended = [outcome for outcome in report.outcomes if outcome]
                for outcome in ended:
                    if isinstance(outcome.error, WorkerError):
                        raise outcome.error
                yield (1.0 if report.finished else min(report.done, 0.99)), (ended, report.best)

    shown = None
    ended: list[Outcome] = []
    for state in with_progress(steps(), text):
        ended, best = state
        if show_best and best is not None and best is not shown:
            show_best(shown := best)
    return ended


def value_of(outcome: Outcome) -> Any:
    """Input that the calculation refused stops the page, with the reason."""
    if isinstance(outcome.error, InputError):
        show_problems(outcome.error.problems, "These inputs cannot be worked out")
        st.stop()
    return outcome.value


def compute(function: Callable[..., T], *args: Any, text: str = "Working it out", private: bool = False) -> T:
    """`function(*args)` from a worker or the cache. See `Task` for what may be passed."""
    value: T = value_of(outcomes([Task(function, args, private)], text)[0])
    return value
