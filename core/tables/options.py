"""What a user can tell the reader when a file does not say it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from ..base.problems import InputError

Decimal = Literal["point", "comma"]
DateOrder = Literal["day-first", "month-first", "year-first"]


@dataclass(frozen=True)
class ReadOptions:
    """None leaves it to the reader, which asks where the file does not settle it."""

    decimal: Decimal | None = None
    dates: DateOrder | None = None
    encoding: str | None = None
    sheet: str | None = None


DETECT = ReadOptions()


class Ambiguous(InputError):  # noqa: N818
    """A file that can be read in more than one way."""

    def __init__(self, message: str, option: str, choices: Mapping[str, str]) -> None:
        super().__init__(message)
        self.option = option
        """The field of ReadOptions that settles it."""
        self.choices = dict(choices)
        """Each value of that field, with words for the user."""

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.option, self.choices)
