"""What a log leaves unknown about each component, with a prior learnt from the plant's other components.

This is empirical Bayes. Each component's likelihood is worked out once, on a grid of shapes and scales for each of
`new` and `old`. Expectation-maximisation then learns, from a broad prior that a few components cannot overturn:

- which shapes are common in this plant, as a mixture of narrow bells on ln(shape);
- how long lives are, and how far today's interval foretells them;
- how many components are patched, and whether a failure restarts the clock of planned work. One that does is all but
  proof that the part was replaced.

A mean over this doubt has no winner's curse: a component that only looks worn by luck is drawn back to its plant.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
from scipy.special import digamma, logsumexp, ndtr, softmax

from ...base.results import Floats
from ...intervals import Belief
from .planned_ages import Habit, find_habit
from .spans import Spans
from .steady_state import SteadyLikelihood

AfterFailure = Literal["new", "old"]

USUAL_SHAPE, SHAPE_SPREAD = 1.7, 0.6
"""Before any component is seen, ln(shape) is normal about this shape, with this deviation."""
AGELESS = 0.12
"""Besides, this share of components fails by chance alone, at a shape of 1."""
_BELLS = np.append(0.0, math.log(USUAL_SHAPE) + 0.17 * np.arange(-9, 10))
_BELL_SPREADS = np.append(0.03, np.full(len(_BELLS) - 1, 0.12))
_SHAPE_WEIGHT = 12.0
"""The starting prior on shapes counts as so many components."""
_LIFE_SPREAD, _LIFE_WEIGHT, _LIFE_TAILS = 1.0, 3.0, 5.0
"""The same for ln(scale), which follows Student's t with so many degrees of freedom."""
_KINDS = np.array([[2.0, 1.0], [0.1, 1.5]])
"""Components that the starting prior counts: new or old, by whether a failure restarts the clock of planned work."""
_OLD_IF_UNPLANNED = 0.05
_MOST_CLOCK_EVIDENCE = 6.0
"""Real plants skip and bunch their planned work, so its times never settle the matter alone."""
_STEPS = np.linspace(-4, 4, 21)
_TAIL, _TAIL_MARGIN = 3.0, 1.15
"""Where the upper tail is matched, in deviations, and a margin because the learnt prior is itself in doubt."""
_ROUNDS = 12
_STEEPEST = 30.0


@dataclass(frozen=True)
class Doubt:
    new: Belief
    old: Belief
    chance_old: float
    habit: Habit
    """Today's planned work, by the likelier clock."""

    @property
    def after_failure(self) -> AfterFailure:
        return "old" if self.chance_old > 0.5 else "new"


def learn_doubts(
    components: Sequence[Mapping[str, Spans]],
    stated: Sequence[str | None] | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> list[Doubt | None]:
    """From each component's spans under `new` and `old`. `stated` is which of them holds, where the user has said so.

    None is for a component that was watched for no time. Where nothing failed, the doubt is little but the prior.
    """
    cases: dict[int, _Case] = {}
    for place, spans in enumerate(components):
        progress(place / len(components))
        if np.any(spans["new"].exits > spans["new"].entries):
            cases[place] = _Case.of(spans, stated[place] if stated else None)
    found = dict(zip(cases, _pool(list(cases.values())), strict=True)) if cases else {}
    return [found.get(place) for place in range(len(components))]


@dataclass(frozen=True)
class _Moments:
    """The means and deviations of ln(shape) and of ln H(age), at the age where the two are uncorrelated."""

    log_shape: float
    shape_doubt: float
    log_age: float
    wear: float
    wear_doubt: float

    def belief(self) -> Belief:
        """Its H(age) follows a gamma law, whose logarithm has the same mean and about the same variance."""
        failures, shape = max(self.wear_doubt**-2 + 0.5, 1.0), math.exp(self.log_shape)
        log_mean = self.wear + math.log(failures) - float(digamma(failures))
        log_scale = self.log_age - min(max(log_mean / shape, -30), 30)
        return Belief(shape, math.exp(log_scale), self.shape_doubt, math.exp(self.log_age), failures)


@dataclass(frozen=True)
class _Grid:
    """Nodes about a belief, and at each the log-likelihood plus the log of the area that it stands for."""

    log_shapes: Floats
    log_scales: Floats
    log_mass: Floats

    @classmethod
    def about(cls, centre: _Moments, likelihood: SteadyLikelihood) -> Self:
        log_shapes = centre.log_shape + centre.shape_doubt * _STEPS
        shapes = np.exp(log_shapes)
        log_scales = centre.log_age - (centre.wear + centre.wear_doubt * _STEPS) / shapes[:, None]
        area = math.log(centre.shape_doubt * centre.wear_doubt) - log_shapes[:, None]
        return cls(log_shapes[:, None] + 0 * log_scales, log_scales, likelihood(shapes, log_scales) + area)

    @classmethod
    def fitted(cls, likelihood: SteadyLikelihood) -> Self:
        """Moves and shrinks until its nodes resolve the likelihood, under a broad prior."""
        log_life = math.log(likelihood.exposure / max(likelihood.failures, 0.5))
        log_age = math.log(likelihood.typical_age)
        centre = _Moments(math.log(USUAL_SHAPE), 0.5, log_age, log_age - log_life, 1.2)
        for turn in range(12):
            grid = cls.about(centre, likelihood)
            prior = ((grid.log_shapes - math.log(USUAL_SHAPE)) / SHAPE_SPREAD) ** 2
            prior += ((grid.log_scales - log_life) / 1.5) ** 2
            weights = softmax(grid.log_mass - prior / 2)
            seen = grid.moments(weights, centre.log_age)
            resolved = seen.shape_doubt > 0.45 * centre.shape_doubt and seen.wear_doubt > 0.45 * centre.wear_doubt
            inside = weights[1:-1, 1:-1].sum() > 0.99
            if turn and resolved and inside:
                break
            least = 0.25 if inside else 1.0
            centre = replace(
                seen,
                log_shape=min(seen.log_shape, math.log(_STEEPEST)),
                shape_doubt=max(seen.shape_doubt, least * centre.shape_doubt),
                wear_doubt=max(seen.wear_doubt, least * centre.wear_doubt),
            )
        return grid

    def moments(self, weights: Floats, log_age: float | None = None) -> _Moments:
        """`log_age` serves where the weights all lie at one shape, and so show no correlation."""

        def mean(values: Floats) -> float:
            return float(np.sum(weights * values))

        shapes, log_shape, log_scale = np.exp(self.log_shapes), mean(self.log_shapes), mean(self.log_scales)
        apart = self.log_shapes - log_shape
        shape_doubt = math.sqrt(mean(apart**2))
        if shape_doubt > 0.2 * (self.log_shapes[1, 0] - self.log_shapes[0, 0]):
            offset = mean(apart * shapes * (self.log_scales - log_scale)) / mean(apart * shapes)
            log_age = log_scale + min(max(offset, -10), 10)
        wear = shapes * ((log_scale if log_age is None else log_age) - self.log_scales)
        wear_doubt = max(math.sqrt(mean((wear - mean(wear)) ** 2)), 1e-3)
        return _Moments(log_shape, shape_doubt, log_scale if log_age is None else log_age, mean(wear), wear_doubt)


@dataclass(frozen=True)
class _Case:
    grids: tuple[_Grid, _Grid]
    habits: tuple[Habit, Habit]
    """By the clock that a failure restarts, and by the one that it does not."""
    stated: str | None

    @classmethod
    def of(cls, spans: Mapping[str, Spans], stated: str | None) -> Self:
        longest = float(spans["old"].exits.max())
        restarted, running = (find_habit(spans[kind], longest) for kind in ("new", "old"))
        best = restarted if restarted.evidence > running.evidence else running
        new = SteadyLikelihood(spans["new"], True, _interval(best))
        old = SteadyLikelihood(spans["old"], False, _interval(running))
        return cls((_Grid.fitted(new), _Grid.fitted(old)), (restarted, running), stated)

    @property
    def log_interval(self) -> float:
        """NaN where there is no planned work."""
        interval = _interval(max(self.habits, key=lambda habit: habit.evidence))
        return math.log(interval) if interval else math.nan

    @property
    def log_kinds(self) -> Floats:
        """What the user's word and the planned jobs' times say of each of the four kinds."""
        lead = np.clip(self.habits[0].evidence - self.habits[1].evidence, -_MOST_CLOCK_EVIDENCE, _MOST_CLOCK_EVIDENCE)
        barred = np.array([[self.stated == "old"], [self.stated == "new"]])
        return np.where(barred, -np.inf, np.array([lead, 0.0]))


def _interval(habit: Habit) -> float | None:
    return habit.likeliest if habit.jobs else None


def _pool(cases: list[_Case]) -> list[Doubt]:
    """Arrays run over components, then new and old, then the nodes."""
    log_shapes, log_scales, log_mass = (
        np.array([[getattr(grid, name) for grid in case.grids] for case in cases])
        for name in ("log_shapes", "log_scales", "log_mass")
    )
    # No bell may be so narrow that it falls between two nodes.
    spreads = np.maximum(_BELL_SPREADS, np.diff(log_shapes[:, :, :2, :1], axis=2) / 2)
    bells = np.exp(-0.5 * ((log_shapes[..., :1] - _BELLS) / spreads) ** 2) / spreads + 1e-9
    usual = softmax(-0.5 * ((_BELLS[1:] - math.log(USUAL_SHAPE)) / SHAPE_SPREAD) ** 2)
    usual = np.append(AGELESS, (1 - AGELESS) * usual)
    log_intervals = np.array([case.log_interval for case in cases])
    planned, log_kinds = ~np.isnan(log_intervals), np.array([case.log_kinds for case in cases])
    unplanned = np.array([[1 - _OLD_IF_UNPLANNED] * 2, [_OLD_IF_UNPLANNED] * 2])
    shares, kinds = usual, _KINDS
    lives, spread = log_scales.mean(axis=(1, 2, 3)), 2 * _LIFE_SPREAD
    for _ in range(_ROUNDS):
        density = bells @ shares
        apart = (log_scales - lives[:, None, None, None]) / spread
        posterior = log_mass + np.log(density)[..., None] - (_LIFE_TAILS + 1) / 2 * np.log1p(apart**2 / _LIFE_TAILS)
        evidence = logsumexp(posterior, axis=(2, 3))
        nodes = np.exp(posterior - evidence[..., None, None])
        before = np.log(np.where(planned[:, None, None], kinds, unplanned))
        chances = softmax(before + log_kinds + evidence[..., None], axis=(1, 2))
        weights = nodes * chances.sum(axis=2)[..., None, None]

        kinds = _KINDS + chances[planned].sum(axis=0)
        seen = shares * np.einsum("chs,chsb->b", weights.sum(axis=3) / density, bells)
        shares = (_SHAPE_WEIGHT * usual + seen) / (_SHAPE_WEIGHT + len(cases))
        lives, spread = _lives(weights * (_LIFE_TAILS + 1) / (_LIFE_TAILS + apart**2), log_scales, log_intervals)
    return [_doubt(*each) for each in zip(cases, nodes, chances, strict=True)]


def _lives(weights: Floats, log_scales: Floats, log_intervals: Floats) -> tuple[Floats, float]:
    """The ln(scale) to expect of each component, by a ridge regression on today's interval, and the spread about it."""
    weight = weights.sum(axis=(1, 2, 3))
    means = (weights * log_scales).sum(axis=(1, 2, 3)) / weight
    planned = ~np.isnan(log_intervals)
    longer = np.nan_to_num(log_intervals - (log_intervals[planned].mean() if planned.any() else 0.0))
    terms = np.column_stack([np.ones(len(means)), planned, longer])
    ridge, expected = np.diag([0.0, 1.0, 1.0]), np.array([0.0, 0.0, 0.7])
    lives = terms @ np.linalg.solve(terms.T * weight @ terms + ridge, terms.T * weight @ means + ridge @ expected)
    squares = np.sum(weights * (log_scales - lives[:, None, None, None]) ** 2)
    return lives, math.sqrt((squares + _LIFE_WEIGHT * _LIFE_SPREAD**2) / (max(len(means) - 3, 0) + _LIFE_WEIGHT))


def _upper_doubt(grid: _Grid, weights: Floats, shape: float) -> float:
    """The deviation of a normal law that reaches as far up as these weights do.

    A long interval ruins a patched machine whose shape was underrated, so that side of its doubt must not be cut short.
    """
    shares = weights.sum(axis=1)
    above = np.maximum(shares[::-1].cumsum()[::-1] - shares / 2, 1e-300)
    top = np.interp(-math.log(ndtr(-_TAIL)), -np.log(above), grid.log_shapes[:, 0])
    return _TAIL_MARGIN * float(top - math.log(shape)) / _TAIL


def _doubt(case: _Case, nodes: Floats, chances: Floats) -> Doubt:
    new, old = (grid.moments(weights).belief() for grid, weights in zip(case.grids, nodes, strict=True))
    old = old._replace(shape_doubt=max(old.shape_doubt, _upper_doubt(case.grids[1], nodes[1], old.shape)))
    chance_old = float(chances[1].sum())
    if not case.habits[0].jobs:
        # Twenty years without an overhaul are so dear that the least chance of `old` would swamp every other figure.
        chance_old = float(chance_old > 0.5)
    return Doubt(new, old, chance_old, case.habits[int(chances.sum(axis=0).argmax())])
