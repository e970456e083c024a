"""A newer export on a saved register: what the user gave is kept, and what changed is told."""

from collections.abc import Iterator

from ..base.fields import entries
from ..base.validation import parse
from ..base.words import count, listing, money, quoted, spoken_time
from .actions import about, review
from .cells import with_typed
from .ranking import component_losses
from .register import Register


def same_plant(before: Register, after: Register) -> bool:
    return bool({row.name for row in before.components} & {row.name for row in after.components})


def carried_over(before: Register, after: Register) -> Register:
    """`after` with the settings and typed cells of `before`."""
    data, old = after.to_data(), before.to_data()
    data |= {name: old[name] for name in entries(Register) if old[name] not in (None, "")}
    for table in ("components", "assets"):
        typed = {row["name"]: row["typed"] for row in old[table]}
        for row in data[table]:
            row["typed"] = typed.get(row["name"], row["typed"])
    return parse(Register, data)


def updated(before: Register, after: Register) -> Register:
    said_now = {row.name: row.typed.model_dump() for row in after.components}
    kept = with_typed(carried_over(before, after), "components", said_now)
    return kept.model_copy(update={"changes": tuple(line[:2000] for line in _changes(before, kept))})


def _changes(before: Register, after: Register) -> Iterator[str]:
    if after.years < 0.75 * before.years:
        yield (
            f"This export covers {spoken_time(after.years, 'year')}, and the one before covered "
            f"{spoken_time(before.years, 'year')}. A register keeps no orders, so export the whole history each time."
        )
    yield (
        f"The export now ends on {after.last_day}, not {before.last_day}."
        if after.last_day != before.last_day
        else f"The export still ends on {after.last_day}."
    ) + f" It has {_more(after.totals.orders - before.totals.orders, 'order')} and {_sums(before, after)}."
    old, new = ({row.name: row for row in register.components} for register in (before, after))
    if added := [name for name in new if name not in old]:
        yield f"New components: {quoted(added)}."
    if gone := [name for name in old if name not in new]:
        typed = (
            " What you had typed for them is gone too." if any(old[name].typed.model_dump() for name in gone) else ""
        )
        yield f"No longer in the export: {quoted(gone)}.{typed}"
    more = {name: row.failures - old[name].failures for name, row in new.items() if name in old}
    if worst := sorted((name for name in more if more[name] > 0), key=lambda name: -more[name]):
        yield f"New failures: {listing((f'“{name}” {more[name]:,}' for name in worst), 6)}."
    was, now = (about(sum(loss.money for loss in component_losses(each)), after.currency) for each in (before, after))
    if was != now:
        yield f"Failures now cost {now} a year, against {was}."
    yield from _advice(before, after)
    typed_rows = [row.typed for row in after.components] + [row.typed for row in after.assets]
    if typed_cells := sum(len(cells.model_dump()) for cells in typed_rows):
        yield f"Kept as you typed: {count(typed_cells, 'cell')}."


def _sums(before: Register, after: Register) -> str:
    failures = _more(after.totals.failures - before.totals.failures, "failure")
    if after.totals.cost is None or before.totals.cost is None or after.totals.cost == before.totals.cost:
        return failures
    extra = after.totals.cost - before.totals.cost
    return f"{failures}, and costs {money(abs(extra), after.currency)} {'more' if extra > 0 else 'less'}"


def _advice(before: Register, after: Register) -> Iterator[str]:
    was, now = ({action.row.name: action.advice.words for action in review(each).actions} for each in (before, after))
    if added := [f"“{name}” {words}" for name, words in now.items() if name not in was]:
        yield f"New advice: {listing(added, 6)}."
    if moved := [
        f"“{name}” {words} (it was {was[name]})" for name, words in now.items() if was.get(name, words) != words
    ]:
        yield f"Changed advice: {listing(moved, 6)}."
    if dropped := [name for name in was if name not in now]:
        yield f"No longer advised to change: {quoted(dropped)}."
    if was == now:
        yield "The advice is the same."


def _more(change: int, noun: str) -> str:
    return count(abs(change), f"{'fewer' if change < 0 else 'more'} {noun}") if change else f"as many {noun}s"
