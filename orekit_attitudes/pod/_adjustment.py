"""One linearised least-squares problem with priors, bounds and blunders, in NumPy alone.

Orekit's optimizer knows none of these, so it is handed rows that already carry them.
"""

from typing import NamedTuple

import numpy as np

from .._core.algebra import Bools, Floats, Ints

_SINGULAR = 1e-10  # of the largest singular value, with columns of unit length
_MEDIAN_TO_SIGMA = 1.4826  # of Gaussian noise
_ROUNDS = 50


class Linearised(NamedTuple):
    """Rows are divided by their sigmas. Those of the priors come last."""

    jacobian: Floats
    residuals: Floats
    measurement: Ints  # of each row of a measurement; a row that is not in use has -1
    kind: Ints  # of the same rows
    bounds: tuple[Floats, Floats]  # of the step


class Adjustment(NamedTuple):
    jacobian: Floats  # with zeros for the blunders
    residuals: Floats  # the same, and changed so that a free step ends within the bounds
    blunders: Ints  # the measurements that are left out
    held: Ints  # -1 or 1 for a parameter at its lower or upper bound, else 0
    covariance: Floats  # as if none were held
    step_size: float  # in formal errors
    rms: float  # of the measurements in use, before the step


class UndeterminedError(Exception):
    """Some parameters have no effect, or only together."""

    def __init__(self, columns: Bools, have_effect: bool) -> None:
        self.columns, self.have_effect = columns, have_effect


def adjusted(problem: Linearised, reject: float | None) -> Adjustment:
    jacobian, residuals, measurement, _, (lower, upper) = problem
    left, to_step = _factors(jacobian)
    blunders = np.empty(0, np.int64) if reject is None else _blunders(problem, left, reject)
    kept = np.ones(len(residuals), bool)
    kept[: len(measurement)] = (measurement >= 0) & ~np.isin(measurement, blunders)
    if len(blunders):
        jacobian, residuals = jacobian * kept[:, None], residuals * kept
        left, to_step = _factors(jacobian)
    rms = float(np.sqrt(np.mean(residuals[: len(measurement)][kept[: len(measurement)]] ** 2)))
    explained, held = residuals @ left, np.zeros(len(lower), np.int64)
    free = to_step @ explained
    if ((free < lower) | (free > upper)).any():
        from scipy.optimize import lsq_linear

        reduced = left.T @ jacobian
        sizes = np.linalg.norm(reduced, axis=0)
        found = lsq_linear(reduced / sizes, explained, (lower * sizes, upper * sizes), "bvls")
        step, held = found.x / sizes, found.active_mask.astype(np.int64)
        residuals, explained = residuals + jacobian @ (step - free), reduced @ step
    size = float(np.linalg.norm(explained))
    return Adjustment(jacobian, residuals, blunders, held, to_step @ to_step.T, size, rms)


def _factors(jacobian: Floats) -> tuple[Floats, Floats]:
    """An orthonormal basis of the columns, and the matrix from its coordinates to a step."""
    if not (lengths := np.linalg.norm(jacobian, axis=0)).all():
        raise UndeterminedError(lengths == 0.0, have_effect=False)
    left, sizes, right = np.linalg.svd(jacobian / lengths, full_matrices=False)
    if (null := sizes <= _SINGULAR * sizes[0]).any():
        raise UndeterminedError(np.linalg.norm(right[null], axis=0) > 0.1, have_effect=True)
    return left, right.T / sizes / lengths[:, None]


def _blunders(problem: Linearised, basis: Floats, reject: float) -> Ints:
    """A plain solution would follow a large blunder, so they are judged from Huber's first."""
    residuals, measurement, count = problem.residuals, problem.measurement, len(problem.kind)
    kinds = [(problem.kind == k) & (measurement >= 0) for k in np.unique(problem.kind)]

    def misses(weights: Floats) -> Floats:
        """Of each row, in its sigma or in the scatter of its kind, whichever is larger."""
        weighted = basis.T * np.append(weights, np.ones(len(residuals) - count))
        solution = np.linalg.lstsq(weighted @ basis, weighted @ residuals)[0]
        sizes = np.abs(residuals - basis @ solution)[:count]
        for rows in filter(np.any, kinds):
            sizes[rows] /= max(_MEDIAN_TO_SIGMA * float(np.median(sizes[rows])), 1.0)
        return sizes

    weights = np.ones(count)
    for _ in range(_ROUNDS):
        sizes = misses(weights)
        weights, before = 1.0 / np.maximum(sizes, 1.0), weights
        if np.allclose(weights, before, rtol=0.01, atol=0.0):
            break
    blunders = np.unique(measurement[sizes > reject])
    for _ in range(_ROUNDS):
        sizes = misses(np.where(np.isin(measurement, blunders), 0.0, 1.0))
        blunders, earlier = np.unique(measurement[sizes > reject]), blunders
        if np.array_equal(blunders, earlier):
            break
    return blunders[blunders >= 0]
