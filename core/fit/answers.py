"""What was settled about one export, in a form that can be stored and applied to the next."""

from typing import Literal, Self

from pydantic import BaseModel, ConfigDict

from ..tables.options import DateOrder, Decimal, ReadOptions
from .kinds import Settings


class Answers(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    columns: dict[str, str | None] = {}
    """The header of each role, or None where the user said that there is no such column."""
    meanings: dict[str, str] = {}
    repeats: Literal["once", "each"] | None = None
    dates: DateOrder | None = None
    decimal: Decimal | None = None

    @classmethod
    def given(cls, options: ReadOptions, settings: Settings) -> Self:
        said = {"columns": dict(settings.columns), "meanings": dict(settings.meanings), "repeats": settings.repeats}
        return cls.model_validate(said | {"dates": options.dates, "decimal": options.decimal})

    def recall(self) -> tuple[ReadOptions, Settings]:
        """A column or a word that the next export lacks is passed over."""
        settings = Settings(self.columns, self.meanings, repeats=self.repeats, recalled=True)
        return ReadOptions(self.decimal, self.dates), settings

    def __hash__(self) -> int:
        return hash((frozenset(self.columns.items()), frozenset(self.meanings.items())))
