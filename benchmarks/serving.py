"""A real server on 127.0.0.1 under a team's load. The users speak Streamlit's protocol, without browsers."""

import os
import random
import statistics
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from urllib.parse import parse_qs

import psutil

from benchmarks.measuring import Measured, Row
from core.base.records import BaseScenario
from core.base.validation import change
from core.registry import MODEL_NAMES, model_named
from core.sharing.link import unpack
from pages.ui.markup import md
from tests.browser.driver import serve
from tests.browser.protocol import Screen, User
from tests.support import case

USERS = 20
SECONDS = float(os.environ.get("WEARPLAN_LOAD_SECONDS", 120))
THINKING_SECONDS = (2, 6)
CHANGED_INPUT = {
    "schedule": "stop_cost",
    "spares": "horizon",
    "redundancy": "cost_limit",
    "inspection": "inspection_cost",
    "condition": "shutdown_cost",
}


def work_as_user(url: str, number: int, until: float) -> list[tuple[BaseScenario, BaseScenario, Screen]]:
    """For each change: what this user entered, what their address bar then held, and their screen."""
    dice, name = random.Random(number), MODEL_NAMES[number % len(MODEL_NAMES)]
    own, changed = change(model_named(name).first_example, name=f"User {number}"), CHANGED_INPUT[name]
    user, seen = User(url, own), []
    with user.socket:
        user.run()
        while time.monotonic() < until and len(seen) < 200:
            time.sleep(dice.uniform(*THINKING_SECONDS))
            value = round(getattr(own, changed) * dice.uniform(1.0, 1.3), 3)
            screen = user.run(**{changed: value})
            seen.append((change(own, **{changed: value}), unpack(parse_qs(user.query)["s"][0]), screen))
    return seen


def is_own_answer(scenario: BaseScenario, screen: Screen) -> bool:
    model = model_named(scenario.model)
    figures = model.solve(scenario).figures
    headline = list(model.figures.items())[:4]
    return screen.figures == {figure.label: md(figure.show(figures[name], scenario)) for name, figure in headline}


def megabytes(server: psutil.Process) -> float:
    """The server and its workers, with shared pages counted once."""
    total = 0
    for process in [server, *server.children(recursive=True)]:
        with suppress(psutil.Error):
            total += process.memory_full_info().pss
    return total / 2**20


def wait_until_idle(server: psutil.Process) -> None:
    for _ in range(120):
        workers = server.children(recursive=True)
        with suppress(psutil.Error):
            before = sum(worker.cpu_times().user for worker in workers)
            time.sleep(1)
            if workers and sum(worker.cpu_times().user for worker in workers) - before < 0.05:
                return


def warm_examples(url: str) -> Row:
    screens = []
    for name in MODEL_NAMES:
        for example in model_named(name).examples.values():
            user = User(url, example)
            with user.socket:
                screens.append(user.run())
    waited = sum(screen.waited for screen in screens)
    run = Measured(None, statistics.median(screen.answer_seconds for screen in screens), 0)
    value = f"{waited} of {len(screens)} waited for a solve"
    return Row("Examples on a warm server, median answer", run, value, target="none waits", met=not waited)


def beside_a_long_solve(url: str) -> Row:
    user, heavy = (
        User(url, model_named("schedule").first_example),
        User(url, change(case("schedule-line-200x60"), effort="thorough")),
    )
    with user.socket, heavy.socket:
        idle = statistics.median(user.run().seconds for _ in range(11))
        heavy.ask()
        time.sleep(3)
        busy = statistics.median(user.run().seconds for _ in range(11))
    value = f"{busy / idle:.2f} × the idle {idle:.2f} s"
    return Row("A rerun beside one long solve", Measured(None, busy, 0), value, target="2 ×", met=busy <= 2 * idle)


def team(url: str, server: psutil.Process) -> Iterator[Row]:
    until, memory = time.monotonic() + SECONDS, []
    with ThreadPoolExecutor(USERS) as pool:
        users = [pool.submit(work_as_user, url, number, until) for number in range(USERS)]
        while time.monotonic() < until:
            memory.append(megabytes(server))
            time.sleep(2)
        seen = [change for user in users for change in user.result()]
    errors = sum(bool(screen.errors) for _, _, screen in seen)
    links = sum(entered != held for entered, held, _ in seen)
    answers = sum(not is_own_answer(entered, screen) for entered, _, screen in seen)
    run = Measured(None, statistics.median(screen.answer_seconds for _, _, screen in seen), max(memory))
    curves = statistics.median(screen.seconds for _, _, screen in seen)
    value = f"{len(seen)} changes, {errors} errors, {links} wrong links, {answers} wrong answers; "
    value += f"all curves after {curves:.0f} s"
    met = not errors + links + answers
    yield Row(f"{USERS} users for {SECONDS:.0f} s, median answer", run, value, target="none", met=met)
    quarter = len(memory) // 4
    early, late = statistics.median(memory[quarter : 2 * quarter]), statistics.median(memory[-quarter:])
    value = f"{early:,.0f} MB in the second quarter, {late:,.0f} MB in the last"
    run = Measured(None, SECONDS, max(memory))
    yield Row("Memory under that load", run, value, target="within 10 %", met=late <= 1.1 * early)


def rows() -> Iterator[Row]:
    with serve() as (url, process):
        server = psutil.Process(process.pid)
        wait_until_idle(server)
        yield warm_examples(url)
        yield beside_a_long_solve(url)
        yield from team(url, server)
