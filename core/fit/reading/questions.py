"""What the reader asks instead of guessing. Every choice that it offers is a whole answer."""

from collections.abc import Iterable, Sequence
from itertools import islice

import numpy as np

from ...base.problems import InputError
from ...base.words import count, listing
from ..kinds import REPEATS, Choice, Kind, Settings, UnsaidError, column_choices
from ..vocabulary import REMOTE, headed, name_key, nomination, says
from ..wording import FEW_FAILURES
from .columns import Column
from .events import EMPTY, FAILURE, Word
from .evidence import Chosen
from .guess import Guess, Rival
from .log import Log
from .table import Table

_MOST_CHOICES = 5
_MOST_DROPPED = 1 / 20


def _headers(columns: Iterable[Column]) -> list[str]:
    return [each.header for each in columns][:_MOST_CHOICES]


def _quoted(texts: Iterable[str], most: int = 12) -> str:
    return listing((f"“{text[:40]}”" for text in texts), most)


def _examples(table: Table, column: Column, texts: Iterable[str]) -> list[int]:
    """A line for each text."""
    numbers, names = table.names(column)
    firsts = dict(zip(map(name_key, names), np.unique(numbers, return_index=True)[1], strict=True))
    return [table.grid.lines[firsts[name_key(text)]] for text in texts]


def ask_for_columns(kind: Kind, table: Table, guess: Guess) -> None:
    columns = guess.columns
    if not table.grid.lines:
        raise InputError("The log has headers but no rows.")
    for role, about in kind.roles.items():
        if about.required and role not in columns:
            free = (each for each in table.columns if each not in columns.values())
            fitting = [each for each in free if (each.holds in ("dates", "numbers") if role == "time" else each.words)]
            raise UnsaidError(
                f"Say which column holds “{about.label}”. The headers are {_quoted(table.grid.headers)}.",
                column_choices(role, _headers(fitting)),
            )
    time = columns["time"]
    if "time" not in guess.told and time.holds == "dates" and nomination("date", time.header) == REMOTE:
        raise UnsaidError(
            f"Does column “{time.header}” say when each row's work or failure took place?",
            column_choices("time", _headers([time, *guess.candidates("time")])),
            about=[time.header],
        )
    for role, column in columns.items():
        if others := [other for other in columns if columns[other] is column and other != role]:
            labels = _quoted(kind.roles[each].label for each in (role, *others))
            raise InputError(f"Column “{column.header}” is chosen for {labels}. Choose it for only one.")


def ask_for_meanings(kind: Kind, table: Table, guess: Guess, words: Sequence[Word]) -> None:
    if not (unknown := [word.text for word in words if word.meaning is None]):
        return
    column, marked = guess.columns["status"], "replaced" if kind.name == "states" else "failure"
    what = kind.meanings[marked].lower()

    def only(*texts: str) -> dict[str, dict[str, str]]:
        return {"meanings": {text: marked if text in texts else "running" for text in unknown}}

    choices = [Choice(f"“{text[:40]}” means {what}", only(text)) for text in unknown[:_MOST_CHOICES]]
    if len(unknown) > 2:
        choices.append(Choice(f"Each of them means {what}", only(*unknown)))
    if any(word.meaning == marked for word in words):
        choices.append(Choice(f"{'None of them means' if len(unknown) > 1 else 'It does not mean'} {what}", only()))
    if "status" not in guess.told:
        choices += column_choices("status", _headers(guess.candidates("status"))[:2], "Use column “{}” instead")
    if not kind.roles["status"].required and len(words) > 1 and all(word.meaning != "running" for word in words):
        choices.append(Choice("This column does not tell", {"columns": {"status": None}}))
    question = UnsaidError(
        f"Say what is meant by {_quoted(unknown)} in column “{column.header}”.",
        choices,
        _examples(table, column, unknown),
        [column.header],
    )
    question.words = tuple(unknown)
    raise question


def _ask_if_all_fail(table: Table, guess: Guess, unused: list[Column]) -> None:
    status = guess.columns.get("status")
    alike = Choice("Every row is a failure", {"columns": {"status": status.header if status else None}})
    if types := guess.order_types():
        raise UnsaidError(
            f"Every row would count as a failure. Do {_quoted(types[0].rows, 5)} in column “{types[0].header}” tell "
            "failures from other rows?",
            [*column_choices("status", _headers(types), "Column “{}” tells them apart"), alike],
            _examples(table, types[0], types[0].rows),
            _headers(types),
        )
    for column in unused:
        if (
            not status
            and column.holds == "text"
            and headed("prose", column.header)
            and column.share("preventive") > 0.2
        ):
            raise UnsaidError(
                f"Every row would count as a failure, but column “{column.header}” often speaks of planned work. "
                "If those rows are no failures, export the order type too.",
                [alike],
                _examples(table, column, islice((text for text in column.rows if says("preventive", text)), 5)),
                [column.header],
            )


def _ask_if_upkeep_renews(table: Table, columns: Chosen, untold: Sequence[Word], words: Sequence[Word]) -> None:
    """A plant's intervals rest on it. A log with few failures changes none of them either way."""
    upkeep = [word.text for word in untold if word.meaning == "running" and says("upkeep", word.text)]
    upkeep = [text for text in upkeep if not says("light", text)]
    if upkeep and sum(word.rows for word in words if word.meaning == "failure") >= FEW_FAILURES:
        renewing = [upkeep, *([text] for text in upkeep[:_MOST_CHOICES] if len(upkeep) > 1)]
        raise UnsaidError(
            f"No order is a planned replacement. Do those with {_quoted(upkeep)} replace or overhaul the part, so "
            "that it is as new?",
            [
                *(
                    Choice(
                        f"Yes, {_quoted(texts)} makes it new",
                        {"meanings": {text: "replaced" if text in texts else "running" for text in upkeep}},
                    )
                    for texts in renewing
                ),
                Choice("No, it stays as worn as it was", {"meanings": dict.fromkeys(upkeep, "running")}),
            ],
            _examples(table, columns["status"], upkeep),
            [columns["status"].header],
        )


def ask_before_reading(kind: Kind, table: Table, guess: Guess, words: Sequence[Word], settings: Settings) -> None:
    columns, meanings = guess.columns, {word.meaning for word in words}
    if kind.name == "states":
        return
    unused = [each for each in table.columns if each not in columns.values()]
    if meanings <= {"failure"} and len(words) < 2 and "found" not in columns and "status" not in guess.told:
        _ask_if_all_fail(table, guess, unused)
    told = set(map(name_key, settings.meanings))
    replaced = [word.text for word in words if word.meaning == "replaced" and name_key(word.text) not in told]
    if replaced and not meanings & {"failure", "found"}:
        raise UnsaidError(
            f"Nothing would count as a failure. Were the parts of the rows with {_quoted(replaced)} replaced because "
            "they had failed?",
            [
                Choice("They had failed", {"meanings": dict.fromkeys(replaced, "failure")}),
                Choice("They were replaced by plan", {"meanings": dict.fromkeys(replaced, "replaced")}),
            ],
            _examples(table, columns["status"], replaced),
            [columns["status"].header],
        )
    if "cost" in kind.roles and "replaced" not in meanings:
        _ask_if_upkeep_renews(table, columns, [word for word in words if name_key(word.text) not in told], words)
    between = [word.text for word in words if says("interval", word.text) and name_key(word.text) not in told]
    if between and "found" not in columns and "found" not in guess.told:
        raise UnsaidError(
            f"Rows with {_quoted(between)} failed between two ages. Which column holds the second?",
            [
                *column_choices("found", _headers(each for each in unused if each.holds == columns["time"].holds)),
                Choice("They failed at the age given", {"columns": {"found": None}}),
            ],
            _examples(table, columns["status"], between),
        )


def ask_about_dropped_rows(table: Table, guess: Guess, log: Log, settings: Settings) -> None:
    most = max(_MOST_DROPPED * len(table.grid.lines), 1)
    undated, time = log.left_out.get("without a date", []), guess.columns["time"]
    if len(undated) > most and "time" not in guess.told:
        fuller = [each for each in guess.candidates("time") if each.holds == "dates" and each.missing < time.missing]
        raise UnsaidError(
            f"Column “{time.header}” has no date in {count(len(undated), 'row')} of {len(table.grid.lines):,}.",
            [
                *column_choices("time", _headers(fuller), "Take the dates from “{}”"),
                Choice("Leave those rows out", {"columns": {"time": time.header}}),
            ],
            undated,
            _headers([time, *fuller]),
        )
    if len(log.repeats) > most and not settings.repeats:
        rows = log.rows[log.rows["line"].isin(log.repeats) | (log.rows["event"] == FAILURE)]
        one = rows[rows["line"] == log.repeats[0]].head(1)
        alike = sorted(rows.merge(one[["unit", "time"]])["line"]) or log.repeats
        places = np.searchsorted(table.grid.lines, alike)
        apart = [
            each
            for each in table.columns
            if each not in guess.columns.values() and each.repeats and EMPTY not in each.rows
            if (each.holds == "text" or each.is_whole) and len({each.cells[at] for at in places}) > 1
        ]
        roles = [role for role in ("unit", "component") if role not in guess.columns and role not in guess.told]
        raise UnsaidError(
            f"{count(len(log.repeats), 'row')} of {len(table.grid.lines):,} have the same unit, date and time as an "
            "earlier failure. What are they?",
            [
                *(
                    choice
                    for role in roles
                    for choice in column_choices(role, _headers(apart)[:2], f"Column “{{}}” names the {role}")
                ),
                *(Choice(label, {"repeats": key}) for key, label in REPEATS.items()),
            ],
            alike,
            _headers([time, *apart]),
        )


def close_call(kind: Kind, best: Chosen, rivals: Sequence[Rival], fault: InputError | None = None) -> UnsaidError:
    """Each choice names every role in which the readings differ, so that it settles them all."""
    readings = [best, *(rival.columns for rival in rivals)]
    roles = [role for role in kind.roles if len({each.get(role) for each in readings}) > 1]

    def choice(columns: Chosen) -> Choice:
        answer = {role: columns[role].header if role in columns else None for role in roles}
        parts = (f"{kind.roles[role].label}: {_quoted([name]) if name else 'none'}" for role, name in answer.items())
        return Choice("; ".join(parts), {"columns": answer})

    label = kind.roles[rivals[0].role].label
    about = dict.fromkeys(each[role].header for each in readings for role in roles if role in each)
    message = f"Does column {_quoted(about)} hold “{label}”?" if len(about) == 1 else f"Which column holds “{label}”?"
    if fault:
        return UnsaidError(
            f"{fault.problems[0].sentence} Mend that, or say if the log is read another way.",
            map(choice, readings[1:]),
            about=about,
        )
    return UnsaidError(f"{message} The fits depend on it.", map(choice, readings), about=about)
