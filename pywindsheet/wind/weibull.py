"""Weibull distributions, and the ways of fitting one to measured speeds."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pywindsheet.arrays import Floats
from pywindsheet.errors import InputError

SHAPE_RANGE = (0.3, 50.0)
"""Measured winds have k between about 1 and 4. A fit outside this range describes no wind."""
_LEAST_SPREAD = 0.03
_MOMENT_EXPONENT = -1.090


@dataclass(frozen=True)
class Weibull:
    scale_ms: float
    shape: float

    def moment(self, order: int) -> float:
        """The mean of speed to this power."""
        return self.scale_ms**order * math.gamma(1 + order / self.shape)

    def share_between(self, edges_ms: Floats) -> Floats:
        """The share of time between each edge and the next."""
        return -np.diff(np.exp(-((edges_ms / self.scale_ms) ** self.shape)))

    @classmethod
    def with_mean_cube(cls, mean_cube: float, shape: float) -> "Weibull":
        """The distribution of this shape that carries the given power in the wind."""
        return cls((mean_cube / math.gamma(1 + 3 / shape)) ** (1 / 3), shape)


def _no_fit() -> InputError:
    cause = "The speeds are too few, or too nearly constant, to fit a Weibull distribution."
    return InputError(cause, "Give a longer record, and check the sensor.", code="#NUM!")


def _solve_shape(residual: Callable[[float], float]) -> float:
    from scipy.optimize import brentq

    if not residual(SHAPE_RANGE[0]) * residual(SHAPE_RANGE[1]) < 0:
        raise _no_fit()
    return float(brentq(residual, *SHAPE_RANGE, xtol=1e-10))


def _maximum_likelihood(speed: Floats, weight: Floats) -> Weibull:
    """Calms are left out: a speed of exactly 0 has no likelihood."""
    weight = weight[speed > 0] / weight[speed > 0].sum()
    top = speed.max()
    logs = np.log(speed[speed > 0] / top)
    mean_log = weight @ logs

    def residual(shape: float) -> float:
        powers = weight * np.exp(shape * logs)
        return float(powers @ logs / powers.sum() - 1 / shape - mean_log)

    shape = _solve_shape(residual)
    return Weibull(float(top * (weight @ np.exp(shape * logs)) ** (1 / shape)), shape)


def _moments(speed: Floats, weight: Floats) -> Weibull:
    """k from Zergane et al. (2019), equation 2, with the A that keeps the mean."""
    mean = float(weight @ speed)
    shape = (math.sqrt(weight @ (speed - mean) ** 2) / mean) ** _MOMENT_EXPONENT
    if not SHAPE_RANGE[0] < shape < SHAPE_RANGE[1]:
        raise _no_fit()
    return Weibull(mean / math.gamma(1 + 1 / shape), shape)


def _kaberten(speed: Floats, weight: Floats) -> Weibull:
    """That paper's equations 2 and 3 as printed. Its A keeps the mean only where k is 2."""
    return Weibull(2 * float(weight @ speed) / math.sqrt(math.pi), _moments(speed, weight).shape)


def _energy_matching(speed: Floats, weight: Floats) -> Weibull:
    """WAsP's fit: it keeps the mean cube, and the share of time above the mean speed."""
    mean, mean_cube = float(weight @ speed), float(weight @ speed**3)
    # Read between the distinct speeds, so that a record rounded to whole m/s gives no step.
    levels, index = np.unique(speed, return_inverse=True)
    share = np.bincount(index, weight)
    above = 1 - float(np.interp(mean, levels, np.cumsum(share) - share / 2))

    def residual(shape: float) -> float:
        scale = Weibull.with_mean_cube(mean_cube, shape).scale_ms
        return math.exp(-((mean / scale) ** shape)) - above

    return Weibull.with_mean_cube(mean_cube, _solve_shape(residual))


METHODS = {
    "mle": _maximum_likelihood,
    "energy": _energy_matching,
    "moments": _moments,
    "kaberten": _kaberten,
}


def fit_weibull(speed_ms: Floats, hours: Floats, method: str) -> Weibull:
    """Fit speeds, each weighted by the time that it stands for."""
    moving = speed_ms[speed_ms > 0]
    if len(moving) < 3 or moving.std() < _LEAST_SPREAD * moving.mean():
        raise _no_fit()
    return METHODS[method](speed_ms, hours / hours.sum())
