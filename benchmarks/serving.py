"""A real server on 127.0.0.1 under a team's load. The users speak Streamlit's protocol, without browsers."""

import os
import random
import statistics
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import psutil

from benchmarks.measuring import Measured, Row
from core.base.records import BaseScenario
from core.base.validation import change
from core.registry import MODEL_NAMES, model_named
from core.sharing.files import read_scenario
from pages.ui.markup import md
from pages.ui.tabs import COSTS, PLAN, TRUST, WHAT_IF
from tests.browser.driver import serve
from tests.browser.protocol import Screen, User
from tests.support import case

USERS = 20
SECONDS = float(os.environ.get("WEARPLAN_LOAD_SECONDS", 120))
QUICK_CHANGES = int(os.environ.get("WEARPLAN_QUICK_CHANGES", 500))
THINKING_SECONDS = (2, 6)
TARGET_SECONDS = 3
TABS = {PLAN: 0.5, COSTS: 0.15, WHAT_IF: 0.25, TRUST: 0.1}
"""How often each is picked. A user picks a tab again after about three changes."""
CHANGED_INPUT = {
    "schedule": "stop_cost",
    "spares": "horizon",
    "redundancy": "cost_limit",
    "inspection": "inspection_cost",
    "condition": "shutdown_cost",
    "intervals": "downtime_cost",
}


@dataclass(frozen=True)
class Seen:
    """After one change."""

    entered: BaseScenario
    linked: BaseScenario
    screen: Screen
    tab: str = PLAN


def own_case(number: int) -> tuple[BaseScenario, str, float]:
    """A user's scenario, the input that they turn, and its value at the start."""
    name = MODEL_NAMES[number % len(MODEL_NAMES)]
    own = change(model_named(name).first_example, name=f"User {number}")
    return own, CHANGED_INPUT[name], getattr(own, CHANGED_INPUT[name])


def work_as_user(url: str, number: int, until: float) -> list[Seen]:
    dice, (own, changed, usual) = random.Random(number), own_case(number)
    time.sleep(dice.uniform(0, THINKING_SECONDS[1]))
    user, seen, tab = User(url, own), [], PLAN
    with user.socket:
        user.run()
        while time.monotonic() < until:
            if (not seen or dice.random() < 1 / 3) and (picked := dice.choices([*TABS], [*TABS.values()])[0]) != tab:
                time.sleep(dice.uniform(*THINKING_SECONDS))
                user.run(tab=(tab := picked))
            time.sleep(dice.uniform(*THINKING_SECONDS))
            # To the cent, so that no answer comes from the cache.
            value = round(usual * dice.uniform(1.0, 1.3), 2)
            screen = replace(user.run(**{changed: value}))
            seen.append(Seen(change(own, **{changed: value}), user.linked, screen, tab))
    return seen


def change_in_haste(url: str, number: int, times: int) -> list[Seen]:
    """Each time, a second change follows before the page has answered the first: to the same input, or to another."""
    dice, (own, changed, usual) = random.Random(number), own_case(number)
    user, seen, serial = User(url, own), [], 0
    with user.socket:
        user.run()
        while len(seen) < times:
            serial += 1
            value, name = {changed: round(usual * (1.1 + serial % 3 / 10), 2)}, {"name": f"User {number}, {serial}"}
            passing = {changed: round(usual * dice.uniform(1.5, 2), 2)}
            first, second = dice.choice([(passing, value), (value, name), (name, value)])
            user.ask(**first)
            before = user.screen
            in_time = user.watch(10 ** dice.uniform(-3, -0.3)) is before or not user.screen.figures
            user.ask(**second)
            own = change(own, **first | second)
            user.watch(60, lambda own=own: user.screen.finished and user.linked == own)
            # Whatever a stale run still sends arrives in this time.
            screen = replace(user.watch(0.5))
            if in_time or user.linked != own:
                seen.append(Seen(own, user.linked, screen))
    return seen


@cache
def own_figures(text: str) -> set[tuple[str, str]]:
    scenario = read_scenario(text)
    model = model_named(scenario.model)
    figures = model.solve(scenario).figures
    return {
        (each.label, md(each.show(figures[name], scenario))) for name, each in model.figures.items() if name in figures
    }


def faults(seen: list[Seen]) -> tuple[str, bool]:
    """Every link is compared with what its user entered, and every screen with a separate solve."""
    errors = sum(bool(each.screen.errors) or not each.screen.finished for each in seen)
    links = sum(each.entered != each.linked for each in seen)
    answers = sum(
        len(each.screen.figures) < 3
        or not own_figures(change(each.entered, name="").to_json()) >= each.screen.figures.items()
        for each in seen
    )
    return f"{errors} errors, {links} wrong links, {answers} wrong answers", not errors + links + answers


def waits(title: str, seen: list[Seen], memory: float = 0, words: str = "", right: bool = True) -> Row:
    seconds = np.array([each.screen.seconds for each in seen])
    share = float(np.mean(seconds <= TARGET_SECONDS))
    value = f"{share:.0%} of {len(seen)} changes within {TARGET_SECONDS} s, median {np.median(seconds):.2g} s{words}"
    run = Measured(None, float(np.quantile(seconds, 0.95)), memory)
    return Row(title, run, value, target=f"95 % within {TARGET_SECONDS} s, no error", met=right and share >= 0.95)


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
    words, right = faults(seen)
    title = f"{USERS} users for {SECONDS:.0f} s, the whole open tab (95th percentile)"
    yield waits(title, seen, max(memory), f"; {words}", right)
    answers = [replace(each, screen=replace(each.screen, seconds=each.screen.answer_seconds)) for each in seen]
    yield waits("Of those, the answer and its figures", answers)
    yield waits("Of those, on Plan, Costs or Trust", [each for each in seen if each.tab != WHAT_IF])
    yield waits("Of those, on What if", [each for each in seen if each.tab == WHAT_IF])
    quarter = len(memory) // 4
    early, late = statistics.median(memory[quarter : 2 * quarter]), statistics.median(memory[-quarter:])
    value = f"{early:,.0f} MB in the second quarter, {late:,.0f} MB in the last"
    run = Measured(None, SECONDS, max(memory))
    yield Row("Memory under that load", run, value, target="within 10 %", met=late <= 1.1 * early)


def haste(url: str) -> Row:
    start = time.perf_counter()
    with ThreadPoolExecutor(USERS) as pool:
        users = [pool.submit(change_in_haste, url, number, -(-QUICK_CHANGES // USERS)) for number in range(USERS)]
        seen = [change for user in users for change in user.result()]
    run = Measured(None, time.perf_counter() - start, 0)
    words, right = faults(seen)
    return Row(f"{len(seen)} second changes before the first one's answer", run, words, target="none", met=right)


def rows() -> Iterator[Row]:
    with serve(env={**os.environ, "WEARPLAN_LINKS": "off"}) as (url, process):
        server = psutil.Process(process.pid)
        wait_until_idle(server)
        yield warm_examples(url)
        yield beside_a_long_solve(url)
        yield from team(url, server)
        yield haste(url)
