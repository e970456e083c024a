"""Fitted values into a model's inputs."""

from .cells import usable_fits
from .examples import MARK, example_behind
from .rows import Unmatched, match_rows, row_titles
from .send import Sent, send, time_factor

__all__ = [
    "MARK",
    "Sent",
    "Unmatched",
    "example_behind",
    "match_rows",
    "row_titles",
    "send",
    "time_factor",
    "usable_fits",
]
