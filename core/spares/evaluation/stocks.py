"""Many stocks at once, as arrays of one shape."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np

from ...base.results import Flags, Floats, Ints


class Policy(NamedTuple):
    """One part's stock, by its row in the table."""

    row: int
    standbys: int
    spares: int
    order_quantity: int = 1


@dataclass(frozen=True)
class Stocks:
    """What choosing among them needs."""

    row: Ints
    standbys: Ints
    spares: Ints
    order_quantity: Ints
    cost: Floats
    purchase: Floats
    space: Floats

    def __getitem__(self, index: Any) -> Self:
        return type(self)(*(getattr(self, field.name)[index] for field in fields(self)))

    def only(self, keep: Flags | Ints) -> "Stocks":
        """Some of them, without what a subclass adds and with short integers, since millions may be kept."""
        columns = [getattr(self, field.name)[keep] for field in fields(Stocks)]
        return Stocks(*(column.astype(np.int32) if column.dtype.kind == "i" else column for column in columns))


@dataclass(frozen=True)
class Priced(Stocks):
    """With every figure, and every kind of cost."""

    bought: Ints
    held: Floats
    """The spares that holding is paid on."""
    holding: Floats
    maintenance: Floats
    downtime: Floats
    """The cost of `time_lost`."""
    usage: Floats
    ordering: Floats
    time_lost: Floats
    stockout: Floats
    """The chance of running out within the horizon. Where parts are reordered, 1 less the fill rate."""
    safe: Flags
    """Whether that is within the part's own limit."""


S = TypeVar("S", bound=Stocks)


def joined(pieces: Sequence[S]) -> S:
    if len(pieces) == 1:
        return pieces[0]
    names = [field.name for field in fields(pieces[0])]
    return type(pieces[0])(*(np.concatenate([getattr(piece, name) for piece in pieces]) for name in names))
