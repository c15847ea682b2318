"""Ordinary kriging with a Gaussian kernel, a length for each input, and a nugget for noise."""

import numpy as np
from scipy.linalg import lapack
from scipy.optimize import minimize

from pywindsheet.arrays import Floats, Ints
from pywindsheet.learn.regressors import Kernel

_TUNING_RUNS = 300
"""The lengths are found on at most this many runs, since the work grows with their cube."""
_LOG_RATE = (-12.0, 4.0)
_LOG_NUGGET = (np.log(1e-7), np.log(1e3))
"""The floor keeps the weights small enough for a spreadsheet to repeat the sum."""
_IDLE_SHARE = 2e-4
"""An input is dropped when its slope accounts for less of the output's variance than this."""


def fit_kriging(z: Floats, y: Floats) -> tuple[Ints, Kernel]:
    """The inputs that matter, strongest first, and the model on them.

    Lengths and nugget maximise the likelihood (Sacks, Welch, Mitchell and Wynn 1989).
    """
    spread = y.std() or 1.0
    few = np.random.default_rng(0).permutation(len(y))[:_TUNING_RUNS]
    z_few, y_few = z[few], (y[few] - y.mean()) / spread
    start = np.append(np.full(z.shape[1], np.log(0.3 / z.shape[1])), np.log(0.01))
    logs = _tuned(z_few, y_few, start)
    share = _slope_shares(_solved(z_few, y_few, logs), z_few)
    kept = np.argsort(-share, kind="stable")[: max(1, int((share > _IDLE_SHARE).sum()))]
    return kept, _solved(z[:, kept], y, np.append(logs[kept], logs[-1]))


def _tuned(z: Floats, y: Floats, start: Floats) -> Floats:
    bounds = [_LOG_RATE] * z.shape[1] + [_LOG_NUGGET]
    options = {"maxiter": 40, "ftol": 1e-5}
    return minimize(_cost, start, (z, y), "L-BFGS-B", jac=True, bounds=bounds, options=options).x


def _correlation(vectors: Floats) -> Floats:
    length = (vectors**2).sum(axis=1)
    # The floor keeps subnormal numbers, which are slow, out of the factorisation.
    return np.exp(np.clip(2 * vectors @ vectors.T - length - length[:, None], -60, 0))


def _factor(correlation: Floats, nugget: float, y: Floats) -> tuple[Floats, Floats, float]:
    """The Cholesky factor, the weights and the mean."""
    lower, _ = lapack.dpotrf(correlation + nugget * np.eye(len(y)), lower=True)
    of_y, of_one = lapack.dpotrs(lower, np.column_stack([y, np.ones(len(y))]), lower=True)[0].T
    mean = of_y.sum() / of_one.sum()
    return lower, of_y - mean * of_one, float(mean)


def _cost(logs: Floats, z: Floats, y: Floats) -> tuple[float, Floats]:
    """The negative log likelihood and its gradient, with a mild preference for long lengths."""
    rates, nugget = np.exp(logs[:-1]), np.exp(logs[-1])
    vectors = z * np.sqrt(rates)
    correlation = _correlation(vectors)
    lower, weights, mean = _factor(correlation, nugget, y)
    variance = (y - mean) @ weights / len(y) + 1e-300
    half = lapack.dpotri(lower, lower=True)[0]
    misfit = half + half.T - np.outer(weights, weights / variance)
    misfit.flat[:: len(y) + 1] -= half.diagonal()
    by_nugget = nugget * misfit.trace() / 2
    misfit *= correlation
    by_rate = (vectors * (misfit @ vectors)).sum(axis=0) - misfit.sum(axis=0) @ vectors**2
    cost = len(y) / 2 * np.log(variance) + np.log(lower.diagonal()).sum() + rates.sum()
    return float(cost), np.append(by_rate + rates, by_nugget)


def _solved(z: Floats, y: Floats, logs: Floats) -> Kernel:
    scale = np.exp(-logs[:-1] / 2)
    _, weights, mean = _factor(_correlation(z / scale), np.exp(logs[-1]), y)
    return Kernel(np.zeros(len(scale)), scale, z / scale, weights, mean)


def _slope_shares(kernel: Kernel, z: Floats) -> Floats:
    """For each input, its variance times the model's mean squared slope along it."""
    pulls = _correlation(kernel.vectors) * kernel.weights
    slopes = 2 * (pulls @ kernel.vectors - pulls.sum(axis=1)[:, None] * kernel.vectors)
    return ((slopes / kernel.scale) ** 2).mean(axis=0) * z.var(axis=0)
