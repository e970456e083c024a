"""What is wrong with an input, and where."""

from collections.abc import Iterable
from dataclasses import dataclass

Path = tuple[str | int, ...]

MOST_SHOWN = 20


@dataclass(frozen=True)
class Problem:
    """One fault. `message` says why, and what would work."""

    message: str
    where: Path = ()
    """The path into the scenario's JSON, such as ("components", 2, "shape")."""
    place: str = ""
    """The same in on-screen words. `parse` fills it in from `where`."""

    @property
    def sentence(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message

    def __str__(self) -> str:
        path = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in self.where).lstrip(".")
        if path and self.place:
            return f"{self.place} ({path}): {self.message}"
        return f"{path}: {self.message}" if path else self.sentence


class InputError(ValueError):
    """Input that cannot be used. It lists every fault found, so that all can be mended at once."""

    def __init__(self, problems: str | Iterable[Problem]) -> None:
        self.problems = (Problem(problems),) if isinstance(problems, str) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(shorten([str(problem) for problem in self.problems]))


def shorten(lines: list[str]) -> list[str]:
    extra = len(lines) - MOST_SHOWN
    return [*lines[:MOST_SHOWN], f"... and {extra:,} more."] if extra > 0 else lines


def refuse(problems: Iterable[Problem]) -> None:
    """Raise if there are any problems."""
    if found := tuple(problems):
        raise InputError(found)
