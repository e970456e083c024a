"""The headline figures, what stands behind the advice, and the files to download."""

from collections.abc import Sequence

import pandas as pd

from core.base.words import count, money, number
from core.plant.actions import ASSUMPTIONS, CAUTIONS, Review, about
from core.plant.outputs import all_notes, frames
from core.plant.ranking import component_losses
from core.plant.register import Register
from core.tables.xlsx import Block, Heading, Sheet
from pages.ui.answer import Card
from pages.ui.sharing.actions import ActionRow
from pages.ui.sharing.report import Section, document

QUESTION = "Where does the money go, and what should we change first?"


def cards(register: Register, found: Review) -> list[Card]:
    totals, years, currency = register.totals, register.years, register.currency
    shown = [Card("Failures a year", number(totals.failures / years, 2), f"{totals.failures:,} in the export.")]
    if totals.downtime is not None:
        help = f"Of all orders, summed over the assets: {count(24 * totals.downtime, 'hour')} in the export."
        shown.append(Card("Downtime a year", f"{number(24 * totals.downtime / years, 2)} h", help))
    if totals.cost is not None:
        help = f"Booked on all orders, without lost production: {money(totals.cost, currency)} in the export."
        shown.append(Card("Maintenance a year", about(totals.cost / years, currency), help))
    if lost := sum(loss.lost_output for loss in component_losses(register)):
        shown.append(
            Card("Output lost to failures", about(lost, currency), "A year's downtime of failures, at your price.")
        )
    return shown


def background(register: Register, found: Review) -> dict[str, tuple[str, ...]]:
    topics = {
        "What was read": tuple(all_notes(register, found)),
        "What the advice assumes": ASSUMPTIONS,
        "When not to trust it": CAUTIONS,
    }
    return {title: lines for title, lines in topics.items() if lines}


def offer_tables(row: ActionRow, register: Register, found: Review) -> None:
    if row.open:
        tables = frames(register, found)
        row.offer_all(tables)
        row.offer_workbook(lambda: _sheets(register, found, tables))


def _sheets(register: Register, found: Review, tables: dict[str, pd.DataFrame]) -> list[Sheet]:
    totals, price = register.totals, register.downtime_cost
    figures = [
        ("First day", register.first_day),
        ("Last day", register.last_day),
        ("Orders", totals.orders),
        ("Failures", totals.failures),
        (f"Cost {register.currency}".strip(), totals.cost),
        ("Downtime (days)", totals.downtime),
        ("Price of an hour of downtime", price),
        ("Saving in a year", found.saving),
    ]
    parts: list[Block | Heading | str] = [Heading(QUESTION), register.name, found.answer]
    parts.append(Block(pd.DataFrame(figures, columns=["Figure", "Value"], dtype=object)))
    for title, lines in background(register, found).items():
        parts += [Heading(title), *lines]
    return [Sheet("Answer", parts), *(Sheet(stem.capitalize(), [Block(frame)]) for stem, frame in tables.items())]


def report(register: Register, found: Review, sections: Sequence[Section], link: str) -> str:
    figures = pd.DataFrame([(card.label, card.value) for card in cards(register, found)], columns=["Figure", "Value"])
    price = register.downtime_cost
    notes = [
        *found.warnings,
        *([] if price is None else [f"Downtime costs {money(price, register.currency)} an hour."]),
    ]
    changes = {"What changed": register.changes} if register.changes else {}
    chapters: dict[str, Sequence[Section | str]] = {"In detail": sections, **changes, **background(register, found)}
    return document(QUESTION, register.name or "Your plant", found.answer, figures, chapters, notes, link)
