"""The budget and the crew's time. Both grow with the rate of jobs, so the longest intervals use least of both."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ...base.results import Floats
from ..evaluation.arrays import Plant


@dataclass(frozen=True)
class Limits:
    usage: Floats
    """By limit and row, for each job per unit of time."""
    room: Floats

    @classmethod
    def of(cls, plant: Plant) -> Self:
        pairs = ((plant.job_spend, plant.scenario.budget), (plant.job_time, plant.scenario.max_planned_time))
        usage = [used for used, limit in pairs if limit is not None]
        room = [limit for _, limit in pairs if limit is not None]
        return cls(np.reshape(usage, (len(room), len(plant.rows))), np.array(room, dtype=float))

    def met_by(self, plant: Plant, intervals: Floats) -> bool:
        """Within half the rounding that `evaluate` forgives."""
        if not len(self.room):
            return True
        return bool((self.usage @ plant.rates(plant.rows, intervals)[1] <= self.room * (1 + 4e-10)).all())
