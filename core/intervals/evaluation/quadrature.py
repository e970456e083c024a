"""The fixed points at which a fit's doubt is tried: 7 shapes by 3 levels of the hazard."""

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from numpy.polynomial.legendre import leggauss
from scipy.special import gammaincinv, ndtr, ndtri

from ...base.results import Floats
from ..scenario.doubt import CUT_OFF, possible_lives

_SHAPES, _LEVELS = 7, 3
_LATTICE, _STRIDE = 377, 233
"""Neighbouring Fibonacci numbers spread points most evenly over a square."""


def _cut_normal_rule() -> tuple[Floats, Floats]:
    """Gauss's rule for the cut-off normal: the eigenvalues of multiplying by z, among its orthonormal polynomials."""
    points, weights = leggauss(60)
    points = CUT_OFF * points
    weights = weights * np.exp(-(points**2) / 2)
    basis = np.linalg.qr(np.sqrt(weights)[:, None] * np.vander(points, _SHAPES, increasing=True))[0]
    nodes, vectors = np.linalg.eigh(basis.T @ (points[:, None] * basis))
    return nodes, vectors[0] ** 2


def _lagrange(nodes: Floats, at: Floats) -> Floats:
    return np.asarray(np.linalg.solve(np.vander(nodes).T, np.vander(at, len(nodes)).T))


_SHAPE_NODES, _SHAPE_WEIGHTS = _cut_normal_rule()
_LEVEL_NODES, _LEVEL_WEIGHTS = hermegauss(_LEVELS)
WEIGHTS = np.outer(_SHAPE_WEIGHTS, _LEVEL_WEIGHTS / _LEVEL_WEIGHTS.sum()).ravel()


def _interpolation() -> Floats:
    first, second = ((np.arange(_LATTICE) * stride % _LATTICE + 0.5) / _LATTICE for stride in (1, _STRIDE))
    shapes = _lagrange(_SHAPE_NODES, ndtri(ndtr(-CUT_OFF) + first * (1 - 2 * ndtr(-CUT_OFF))))
    return (shapes[:, None] * _lagrange(_LEVEL_NODES, ndtri(second))).reshape(-1, _LATTICE)


_INTERPOLATION = _interpolation()


def lives_at_nodes(beliefs: Floats) -> tuple[Floats, Floats]:
    """Shapes and scales by row and node, from one Belief for each row."""
    failures = beliefs[:, -1:]
    factors = np.tile(gammaincinv(failures, ndtr(_LEVEL_NODES)) / failures, _SHAPES)
    return possible_lives(beliefs.T[:, :, None], np.repeat(_SHAPE_NODES, _LEVELS), factors)


def chance_not_negative(values: Floats) -> Floats:
    """Of a smooth function, given by row and node. Counting the nodes themselves would give steps of a fifth."""
    return np.asarray(np.count_nonzero(values @ _INTERPOLATION >= 0, axis=1) / _LATTICE)
