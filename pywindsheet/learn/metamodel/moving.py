"""Moving least squares: a polynomial fitted anew at each point, to the runs near it."""

from dataclasses import dataclass

import numpy as np

from pywindsheet.arrays import Floats

RIDGE = 1e-6
"""On each coefficient but the constant, against weights that sum to 1."""
_MOST_INPUTS = 10
_SCORED_RUNS = 100
_BLOCK = 256


@dataclass(frozen=True, eq=False)
class MovingLeastSquares:
    """Weights are exp(-(distance / radius)²) (Lancaster and Salkauskas 1981)."""

    points: Floats
    values: Floats
    radius: float
    squares: bool
    """Whether the local polynomial has squares beside its linear terms."""

    @property
    def inputs(self) -> int:
        return self.points.shape[1]

    def basis(self, z: Floats) -> Floats:
        return np.column_stack([np.ones(len(z)), z, *([z**2] if self.squares else [])])

    def predict(self, z: Floats) -> Floats:
        blocks = np.array_split(z, len(z) // _BLOCK + 1)
        return np.concatenate([self._at(part, _distances(part, self.points)) for part in blocks])

    def _at(self, z: Floats, squared_distance: Floats) -> Floats:
        beyond_nearest = squared_distance - squared_distance.min(axis=1, keepdims=True)
        weights = np.exp(-beyond_nearest / self.radius**2)
        weights /= weights.sum(axis=1, keepdims=True)
        basis = self.basis(self.points)
        size = basis.shape[1]
        products = (basis[:, :, None] * basis[:, None, :]).reshape(len(basis), -1)
        normal = (weights @ products).reshape(-1, size, size)
        normal += RIDGE * np.diag(np.arange(size) > 0)
        right = (weights * self.values) @ basis
        return (self.basis(z) * np.linalg.solve(normal, right[:, :, None])[:, :, 0]).sum(axis=1)


def _distances(z: Floats, points: Floats) -> Floats:
    return (z**2).sum(axis=1)[:, None] + (points**2).sum(axis=1) - 2 * z @ points.T


def fit_moving(z: Floats, y: Floats) -> MovingLeastSquares:
    """The model, on the first few inputs of z, that best predicts runs left out one at a time."""
    scored = np.random.default_rng(0).permutation(len(y))[:_SCORED_RUNS]
    most = min(z.shape[1], _MOST_INPUTS)
    trials = []
    for inputs in sorted({(most + 1) // 2, most}):
        points = z[:, :inputs]
        distance = _distances(points[scored], points)
        distance[distance < 1e-12] = 1e12  # The run itself, and any repeat of it.
        for squares in (False, True):
            for radius in np.sqrt(inputs) * np.array([0.1, 0.2, 0.4, 0.8]):
                model = MovingLeastSquares(points, y, float(radius), squares)
                error = np.sum((model._at(points[scored], distance) - y[scored]) ** 2)
                trials.append((error, model))
    return min(trials, key=lambda trial: trial[0])[1]
