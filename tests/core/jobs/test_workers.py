import os
import signal
import sys
import time
from contextlib import ExitStack, closing
from types import SimpleNamespace

import psutil
import pytest

from core.base.problems import InputError
from core.jobs.tasks import Task, WorkerError
from core.jobs.workers import Workers
from tests.core.jobs import chores
from tests.support import case


@pytest.fixture
def workers():
    return Workers(3, cache_bytes=10_000)


def finish(workers, *tasks, urgent=False):
    *_, report = workers.run(tasks, urgent)
    return report.outcomes


def start_lingering(workers, file, urgent=False):
    reports = workers.run([Task(chores.linger, (str(file),))], urgent)
    report = next(report for report in reports if report.best)
    assert (report.done, report.best.gap) == (0.5, 0.25)
    return reports, psutil.Process(int(file.read_text()))


def test_outcomes_come_in_order_and_are_cached_one_by_one(workers):
    first = [outcome.get() for outcome in finish(workers, *(Task(chores.stamp, (word,)) for word in "abcde"))]
    assert [value[0] for value in first] == list("abcde")
    again = finish(workers, Task(chores.stamp, ("d",)), Task(chores.stamp, ("z",)))
    assert again[0].get() == first[3]


def test_a_private_task_is_never_cached(workers):
    runs = [finish(workers, Task(chores.stamp, ("log",), private=True))[0].get() for _ in range(2)]
    assert runs[0] != runs[1]


def test_the_cache_drops_the_oldest_but_not_what_is_kept(workers):
    old, kept = Task(chores.stamp, ("old", 4000)), Task(chores.stamp, ("kept", 4000))
    workers.keep(kept)
    before = [outcome.get() for outcome in finish(workers, old, kept)]
    finish(workers, *(Task(chores.stamp, (word, 4000)) for word in "abc"))
    after = [outcome.get() for outcome in finish(workers, old, kept)]
    assert after[0] != before[0]
    assert after[1] == before[1]


def test_scenarios_that_differ_in_the_last_digit_have_different_keys():
    scenario = case("schedule-compressor")
    other = scenario.model_copy(update={"breakdown_time": 0.020000000000000004})
    assert Task(chores.stamp, (scenario,)).key != Task(chores.stamp, (other,)).key
    assert Task(chores.stamp, (scenario,)).key == Task(chores.stamp, (case("schedule-compressor"),)).key


def test_an_abandoned_task_is_stopped(workers, tmp_path):
    reports, process = start_lingering(workers, tmp_path / "pid")
    reports.close()
    process.wait(60)
    assert finish(workers, Task(chores.stamp, ("next",)))[0].get()[0] == "next"


def test_two_users_share_a_run_and_it_outlives_the_first(workers, tmp_path):
    first, process = start_lingering(workers, tmp_path / "pid")
    second, same = start_lingering(workers, tmp_path / "pid")
    first.close()
    for _ in range(8):
        next(second)
    assert same == process
    assert process.is_running()
    (tmp_path / "pid").unlink()
    assert [*second][-1].outcomes[0].get() == "released"


def test_long_background_work_leaves_room_for_an_answer(workers, tmp_path):
    with ExitStack() as stack:
        stack.enter_context(closing(start_lingering(workers, tmp_path / "first")[0]))
        queued = stack.enter_context(closing(workers.run([Task(chores.linger, (str(tmp_path / "second"),))])))
        next(queued)
        assert finish(workers, Task(chores.stamp, ("answer",)), urgent=True)[0].get()[0] == "answer"
        assert not (tmp_path / "second").exists()


def test_a_dead_worker_gives_one_message_and_the_same_task_then_works(workers, tmp_path):
    reports, process = start_lingering(workers, tmp_path / "pid")
    os.kill(process.pid, signal.SIGKILL)
    with pytest.raises(WorkerError, match="stopped before it ended"):
        [*reports][-1].outcomes[0].get()
    again, _ = start_lingering(workers, tmp_path / "pid")
    (tmp_path / "pid").unlink()
    assert [*again][-1].outcomes[0].get() == "released"


def test_errors_cross_over_without_the_details_of_a_fault(workers):
    refused, crashed = finish(workers, Task(chores.refuse, ()), Task(chores.crash, ()))
    assert isinstance(refused.error, InputError)
    assert str(refused.error) == "Not like that."
    assert isinstance(crashed.error, WorkerError)
    assert "secret" not in str(crashed.error)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux caps a process's memory")
def test_a_task_past_the_cap_on_memory_gets_one_message_and_harms_no_other():
    workers = Workers(1, megabytes=100)
    greedy, modest = finish(workers, Task(chores.hoard, (200,)), Task(chores.hoard, (50,)))
    assert "more memory than this server allows" in str(greedy.error)
    assert modest.get() == 50


def test_a_new_list_passes_one_that_has_worked_long(workers, tmp_path, monkeypatch):
    # A slow clock, so that the order does not depend on how busy the machine is.
    monkeypatch.setattr("core.jobs.workers.time", SimpleNamespace(monotonic=lambda: time.monotonic() / 10_000))
    monkeypatch.setattr("core.jobs.workers.TICK_SECONDS", 0.15 / 10_000)
    finish(workers, toil := Task(chores.toil, (0.05,)))
    blocking, _ = start_lingering(workers, tmp_path / "pid")
    slow = workers.run([toil, Task(chores.stamp, ("slow",))])
    quick = workers.run([Task(chores.stamp, ("quick",))])
    next(slow), next(quick)
    (tmp_path / "pid").unlink()
    assert [*quick][-1].outcomes[0].get()[1] < [*slow][-1].outcomes[1].get()[1]
    blocking.close()
