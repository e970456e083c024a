"""The cells of a model's row that a fit gives."""

from collections.abc import Mapping
from typing import Any

from ...base.records import Data
from ...intervals import FITTED_COLUMNS, Belief, doubt_cells
from ...modelling.model import Model
from ..estimators.doubt import Doubt, learn_doubts
from ..results import Fit, Report


def usable_fits(report: Report, model: Model[Any, Any]) -> list[Fit]:
    if model.name in ("spares", "redundancy"):
        return [fit for fit in report.fits if _rate(fit)]
    return [fit for fit in report.fits if fit.status == "fitted"]


def _rate(fit: Fit) -> float | None:
    """Where nothing failed, the cautious limit stands in for it."""
    return fit.bounds["failure_rate"][1] if fit.status == "bound" else fit.values.get("failure_rate")


def after_failure(fit: Fit) -> str:
    """A log of lives is one of parts that are replaced."""
    return str(fit.values.get("after_failure", "new"))


def planned_jobs(fit: Fit) -> int:
    return int(fit.spans["new"].planned.sum()) if fit.spans else 0


def doubts_of(report: Report) -> dict[str, Doubt | None]:
    """By name. All the log's components teach the prior, whether or not they are sent."""
    fits = [(fit, fit.spans) for fit in report.fits if fit.spans]
    spans = [{"old": spans["new"], **spans} for _, spans in fits]
    stated = [_settled(fit) for fit, _ in fits]
    return dict(zip((fit.name for fit, _ in fits), learn_doubts(spans, stated), strict=True))


def _settled(fit: Fit) -> str | None:
    """What a failure does, where the doubt has nothing to add.

    With known ages and no planned work to learn from, the fit has used all the evidence. The doubt would only add its
    lean towards `new`, and a patched machine that is taken as new is never overhauled.
    """
    old = (fit.spans or {}).get("old")
    return after_failure(fit) if old is None or (old.known.all() and not old.planned.any()) else fit.stated


def fitted_cells(fit: Fit, data: Data, factor: float, doubts: Mapping[str, Doubt | None]) -> Data:
    """What replaces a row's own cells. `factor` turns the log's times into the scenario's."""
    values, model, rate = fit.values, data["model"], _rate(fit) or 0.0
    if model == "spares":
        used = 1 + planned_jobs(fit) / fit.failures if data.get("supply") == "reordered" and fit.failures else 1
        return {"failure_rate": used * rate / factor}
    if model == "redundancy":
        return {"mtbf": factor / rate, **({"mttr": values["mttr"] * factor} if values.get("mttr") else {})}
    if model == "intervals":
        cells = _life_in_doubt(fit, doubts.get(fit.name))
    elif model == "schedule":
        cells = {"shape": values["shape"], "scale": values["scale"], "after_failure": after_failure(fit)}
    else:
        cells = {key: values[key] for key in ("shape", "scale", "sensitivity") if key in values}
    return cells | {"scale": cells["scale"] * factor}


def _life_in_doubt(fit: Fit, doubt: Doubt | None) -> Data:
    if doubt and "shape" in fit.bounds:
        cells = doubt_cells(doubt.after_failure, doubt.new, doubt.old, doubt.chance_old)
    else:
        # The user fixed the shape, so only the life is in doubt.
        belief = Belief(fit.values["shape"], fit.values["scale"], 0.0, fit.values["scale"], fit.failures)
        cells = doubt_cells("new", new=belief) if after_failure(fit) == "new" else doubt_cells("old", old=belief)
    return dict.fromkeys(FITTED_COLUMNS) | cells


def first_cells(fit: Fit, data: Data, factor: float) -> Data:
    """What else the log knows. It goes only into a new row, since the user may know better."""
    repair_time = fit.values["mttr"] * factor if fit.values.get("mttr") else None
    by_model: dict[str, Data] = {
        "intervals": {"count": fit.units, "failure_time": repair_time},
        "schedule": {"age": fit.values.get("age", 0) * factor, "breakdown_time": repair_time},
        "spares": {"machines": fit.units if data.get("supply") == "reordered" else None},
        "condition": {"group": fit.name[:200]},
    }
    cells = {"name": fit.name[:200], **by_model.get(data["model"], {})}
    return {key: value for key, value in cells.items() if value is not None}
