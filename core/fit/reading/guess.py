"""Which column plays which role: the assignment with the highest score in all, and those that come close to it.

Once the time is chosen, the other roles' scores are fixed, and the best way to share out the columns is a linear
assignment. So each column that could be the time is tried.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.optimize import linear_sum_assignment

from ...base.problems import InputError
from ...base.words import listing
from ..kinds import Kind, Settings
from ..vocabulary import headed, nomination, phrase
from .columns import Column
from .evidence import Chosen, Evidence
from .table import Table

CLOSE = 0.65
"""A reading that scores within this of the best is a rival."""
_CONTESTED = ("status", "time", "unit", "component", "line", "start", "entry", "found", "count", "reading")
"""The roles that can move a count of failures, an MTBF or a shape."""
_MOST_TIMES = 6
_RULED_OUT, _NEEDED = -1e6, 100.0


@dataclass(frozen=True)
class Rival:
    role: str
    """The one in which it differs first."""
    columns: Chosen


class Guess:
    def __init__(self, kind: Kind, table: Table, settings: Settings) -> None:
        if strays := settings.columns.keys() - kind.roles.keys():
            raise InputError(f"A {kind.name} fit takes no “{min(strays)}” column. It takes {listing(kind.roles)}.")
        self._kind, self._table = kind, table
        self.told = {
            role: table.named(header) if header else None
            for role, header in settings.columns.items()
            if not (settings.recalled and header and not table.find(header))
        }
        self.evidence = Evidence(kind, table, settings)
        self._free = [each for each in table.columns if each not in self.told.values()]
        self._open = [role for role in kind.roles if role not in self.told and role != "time"]
        self._scores = cache(self._score_all)
        self._height, self._best = self._search()
        self.columns = self._finished(self._best)

    def rivals(self) -> Iterator[Rival]:
        """For each role, the next best readings without the best one's choice for it, while they are close."""
        seen = [self.columns]
        for role in _CONTESTED:
            banned = [self._best.get(role)]
            while role in self._kind.roles and role not in self.told and len(banned) <= 3:
                height, chosen = self._search(role, tuple(banned))
                if height < self._height - CLOSE:
                    break
                banned.append(chosen.get(role))
                if (columns := self._finished(chosen)) not in seen and not _alike(role, banned[0], banned[-1]):
                    seen.append(columns)
                    yield Rival(role, columns)

    def candidates(self, role: str) -> list[Column]:
        """Other columns that could play a role, the likeliest first."""
        scores = {each: self.evidence.score(role, each, self.columns) for each in self._free}
        others = [each for each in scores if scores[each] is not None and each is not self.columns.get(role)]
        return sorted(others, key=lambda each: -(scores[each] or 0))

    def order_types(self) -> list[Column]:
        """Columns that could tell failures from other work. One may have another role, by its values alone."""
        taken = [column for role, column in self.columns.items() if role not in ("unit", "component")]
        found = [each for each in self._free if each not in taken and self.evidence.may_be_order_type(each)]
        return sorted(found, key=lambda each: -each.share("failure") - each.share("preventive"))

    def _score_all(self, time: Column | None) -> np.ndarray:
        """A row for each open role. After the free columns come as many that stand for "none"."""
        chosen = {"time": time} if time else {}
        scores = np.zeros((len(self._open), len(self._free) + len(self._open)))
        for row, role in enumerate(self._open):
            for place, column in enumerate(self._free):
                score = None if column is time else self.evidence.score(role, column, chosen)
                # Of two equals, the one further left is taken.
                bonus = _NEEDED * self._kind.roles[role].required - 1e-5 * place
                scores[row, place] = _RULED_OUT if score is None else score + bonus
        return scores

    def _times(self) -> dict[Column | None, float]:
        if "time" in self.told:
            return {self.told["time"]: 0.0}
        scores = {each: self.evidence.score("time", each, {}) for each in self._free}
        found = [(each, score - 1e-5 * each.index) for each, score in scores.items() if score is not None]
        return dict(sorted(found, key=lambda pair: -pair[1])[:_MOST_TIMES]) or {None: 0.0}

    def _search(self, role: str = "", banned: tuple[Column | None, ...] = ()) -> tuple[float, dict[str, Column]]:
        best: tuple[float, dict[str, Column]] = (_RULED_OUT, {})
        for time, own in self._times().items():
            if role == "time" and time in banned:
                continue
            scores = self._scores(time).copy()
            if role in self._open:
                barred = [each in banned for each in (*self._free, *[None] * len(self._open))]
                scores[self._open.index(role), barred] = _RULED_OUT
            rows, places = linear_sum_assignment(scores, maximize=True)
            chosen = {
                self._open[row]: self._free[at] for row, at in zip(rows, places, strict=True) if at < len(self._free)
            }
            if (height := own + float(scores[rows, places].sum())) > best[0]:
                best = height, chosen | ({"time": time} if time else {})
        return best

    def _finished(self, guessed: Chosen) -> dict[str, Column]:
        """With what follows from the choices, in the order of the roles."""
        chosen = {**guessed, **{role: column for role, column in self.told.items() if column}}
        time, end = chosen.get("time"), chosen.get("repair_time")
        if time and time.holds == "dates" and self._kind.name in ("life", "repairs"):
            self._tell_machines_apart(chosen)
            if end and end.holds == "dates" and "repair_start" not in self.told:
                began = self.evidence.repair_start(end, time)
                chosen |= {"repair_start": began} if began and began not in chosen.values() else {}
        order = chosen.get("order")
        if order and "cost" not in self._kind.roles and "order" not in self.told and order.distinct == len(order.cells):
            del chosen["order"]
        return {role: chosen[role] for role in self._kind.roles if role in chosen}

    def _tell_machines_apart(self, chosen: dict[str, Column]) -> None:
        """With no column of components, machines that differ in kind get a fit each, under their names in words."""
        if "component" in chosen or "component" in self.told or not (unit := chosen.get("unit")):
            return
        if not headed("asset", unit.header) and not headed("location", unit.header):
            return
        for each in self._free:
            # SAP heads an object's name "Description", and puts it right after the number.
            named = nomination("unit", each.header) and headed("asset", each.header)
            named = named or (headed("description", each.header) and each.index == unit.index + 1)
            free = each not in chosen.values() and each.holds == "text"
            if named and free and unit.determines(each) and _differ_in_kind(each):
                chosen["component"] = each
                return
        if "unit" not in self.told and _differ_in_kind(unit):
            chosen["component"] = chosen.pop("unit")
            chosen |= {"unit": chosen.pop("line")} if "line" in chosen and "line" not in self.told else {}


def _alike(role: str, one: Column | None, other: Column | None) -> bool:
    """Whether two columns of names group the rows in the same way."""
    return bool(role in ("unit", "component") and one and other and np.array_equal(one.codes, other.codes))


def _differ_in_kind(column: Column) -> bool:
    """Pump 1 and Pump 2 are units of one component, while Pump and Fan are two components.

    The long numbers of an asset register give no reason to think that two machines are alike.
    """
    names = {phrase(name) for name in column.rows} - {"empty"}
    return len({name if re.fullmatch(r"\d{4,}", name) else re.sub(r"\d+|\b\w\b| ", "", name) for name in names}) > 1
