"""One export in, one register out."""

from dataclasses import dataclass, replace
from functools import cache

import pandas as pd

from ..base.problems import InputError
from ..base.results import Progress, Step, quietly
from ..base.validation import change
from ..fit.history import History, read_history
from ..fit.kinds import AS_GUESSED, Settings
from ..fit.study import Study
from ..tables.options import DETECT, ReadOptions
from . import made_up
from .measuring import measure
from .register import Register
from .updating import same_plant, updated

_READING = 0.6
"""The share of the work."""


class OtherPlantError(InputError):
    def __init__(self, problems: str = "This export and the saved register have no component in common.") -> None:
        super().__init__(problems)


@dataclass(frozen=True)
class Imported:
    study: Study
    """What was understood of the export, and the question or fault that stopped it, if one did."""
    register: Register | None = None
    jobs: pd.DataFrame | None = None
    """The asset, component, date and meaning of each failure and planned job. They stay with whoever brought them."""


def import_export(
    content: bytes | str,
    options: ReadOptions,
    settings: Settings,
    name: str = "",
    before: Register | None = None,
    keep_types: bool = False,
    progress: Progress = quietly,
) -> Imported:
    """`before` is the register of an earlier export, whose typed cells are kept. `keep_types` is as in a register."""
    study, settings = Study(), replace(settings, run_on=True)

    def retyped(meanings: dict[int, str]) -> History | None:
        said = replace(settings, retyped=meanings, repeats=settings.repeats or "once")
        return None if keep_types else read_history(content, options, said.answered({"columns": history.columns}))

    try:
        history = read_history(content, options, settings, lambda step: progress(Step(_READING * step.done)), study)
        register = measure(
            history, settings, retyped, lambda step: progress(Step(_READING + (1 - _READING) * step.done))
        )
        register = register.model_copy(update={"name": name[:200].strip(), "keep_types": keep_types})
        if before and not same_plant(before, register):
            raise OtherPlantError
    except InputError as error:
        study.error = error
        return Imported(study)
    jobs = history.orders.loc[history.orders["meaning"] != "other", ["asset", "component", "date", "meaning"]]
    return Imported(study, updated(before, register) if before else register, jobs)


def read_export(content: bytes | str, options: ReadOptions = DETECT, settings: Settings = AS_GUESSED) -> Register:
    """The register of an export, or an InputError."""
    imported = import_export(content, options, settings)
    if imported.register is None:
        raise imported.study.error or InputError("The export cannot be read.")
    return imported.register


@cache
def sample() -> tuple[Register, pd.DataFrame]:
    """The made-up plant's register and jobs."""
    imported = import_export(made_up.sample_export(), DETECT, AS_GUESSED, "Bottling plant (made up)")
    assert imported.register is not None
    assert imported.jobs is not None
    price = made_up.DOWNTIME_COST_PER_HOUR
    return change(imported.register, made_up=True, currency="$", downtime_cost=price), imported.jobs
