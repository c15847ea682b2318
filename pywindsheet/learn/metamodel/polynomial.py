"""Polynomials of at most the second degree, whose terms are chosen step by step."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from pywindsheet.arrays import Floats, Ints

ABSENT = -1
"""In a term, the factor 1: (2, ABSENT) is input 2, (2, 2) its square and (2, 5) a mixed term."""
MOST_MIXED_INPUTS = 30
_MOST_TERMS = 80
_POWERS = (-2.0, -1.0, -0.5, 0.0, 0.5, 2.0)


@dataclass(frozen=True, eq=False)
class Polynomial:
    """With a `power`, the sum is the Box-Cox transform of the output over `scale`."""

    terms: Ints
    coefficients: Floats
    constant: float
    power: float | None = None
    scale: float = 1.0

    @property
    def used(self) -> Ints:
        return np.unique(self.terms[self.terms != ABSENT])

    def predict(self, z: Floats) -> Floats:
        """NaN where a Box-Cox transform has no inverse."""
        total = self.constant + term_values(z, self.terms) @ self.coefficients
        if self.power is None:
            return total
        if self.power == 0:
            return self.scale * np.exp(total)
        base = 1 + self.power * total
        return self.scale * np.where(base > 0, base, np.nan) ** (1 / self.power)


def term_values(z: Floats, terms: Ints) -> Floats:
    padded = np.column_stack([z, np.ones(len(z))])
    return padded[:, terms[:, 0]] * padded[:, terms[:, 1]]


def terms_of(inputs: Ints, squares: bool = False, mixed: Ints | None = None) -> Ints:
    """The linear terms of `inputs`, then their squares, then the products of those in `mixed`."""
    terms = [(i, ABSENT) for i in inputs] + [(i, i) for i in inputs if squares]
    terms += [] if mixed is None else combinations(sorted(mixed), 2)
    return np.array(terms, dtype=np.int64).reshape(-1, 2)


def strongest_inputs(z: Floats, y: Floats, count: int) -> Ints:
    """The inputs that explain most of y, each alone through a parabola; strongest first."""
    line = _unit(z - z.mean(axis=0))
    curve = z**2 - (z**2).mean(axis=0)
    curve = _unit(curve - line * (line * curve).sum(axis=0))
    return np.argsort(-((y @ line) ** 2 + (y @ curve) ** 2), kind="stable")[:count]


def _unit(columns: Floats) -> Floats:
    length = np.linalg.norm(columns, axis=0)
    return columns / np.where(length > 1e-9, length, np.inf)


def forward_steps(values: Floats, y: Floats, most: int, given: int = 0) -> tuple[list[int], Floats]:
    """Columns in the order that they best explain y, and the sum of squares left after 0, 1, ...

    The first `given` columns are taken first. A column that those before it span is passed over.
    """
    values, left = values - values.mean(axis=0), y - y.mean()
    size = (values**2).sum(axis=0)
    floor = 1e-9 * size + 1e-18
    basis = np.zeros((most, len(y)))
    order, squares = [], [left @ left]
    for step in range(most):
        gain = np.where(size > floor, (left @ values) ** 2 / np.maximum(size, floor), -1)
        best = step if step < given else int(gain.argmax())
        if gain[best] < 0:
            continue
        direction = values[:, best]
        for _ in range(2):  # Once leaves rounding that grows with each step.
            direction = direction - (basis[:step] @ direction) @ basis[:step]
        basis[step] = direction = direction / np.linalg.norm(direction)
        left = left - direction * (direction @ left)
        size -= (direction @ values) ** 2
        order.append(best)
        squares.append(left @ left)
    return order, np.array(squares)


def least_squares(z: Floats, y: Floats, terms: Ints) -> Polynomial:
    values = term_values(z, terms)
    mean = values.mean(axis=0)
    coefficients = np.linalg.lstsq(values - mean, y - y.mean(), rcond=None)[0]
    return Polynomial(terms, coefficients, float(y.mean() - mean @ coefficients))


def fit_polynomial(z: Floats, y: Floats, candidates: Ints) -> Polynomial:
    values = term_values(z, candidates)
    return least_squares(z, y, candidates[sorted(_pruned(values, y, candidates))])


def worth_adding(values: Floats, y: Floats, given: int = 0) -> list[int]:
    """After the `given` columns, the best ones while they explain more than chance would."""
    runs, candidates = values.shape
    most = min(candidates, 2 * runs // 3, runs - 4, _MOST_TERMS)
    order, squares = forward_steps(values, y, max(most, given), given)
    squares = squares + 1e-22 * squares[0] + 1e-300
    forced = sum(column < given for column in order)
    # The best of many useless terms explains more than one would alone, so the price of a term
    # grows with the choice (Tibshirani and Knight 1999). The last part is the AICc correction.
    size = np.arange(forced, len(squares))
    price = np.cumsum([0, *(2 + 2 * np.log((candidates - given) / (size[1:] - forced)))])
    price = price + 2 * size * (size + 1) / np.maximum(runs - size - 2, 1)
    return order[forced : size[(runs * np.log(squares[forced:]) + price).argmin()]]


def _pruned(values: Floats, y: Floats, candidates: Ints) -> list[int]:
    """The terms worth adding, less any that later ones made idle, and inputs that add little."""
    kept, y = worth_adding(values, y), y - y.mean()
    while kept:
        q, r = np.linalg.qr(values[:, kept] - values[:, kept].mean(axis=0))
        inverse, along = np.linalg.inv(r), q.T @ y
        slopes, spread = inverse @ along, inverse @ inverse.T
        noise = np.sum((y - q @ along) ** 2) / (len(y) - len(kept) - 1) + 1e-20 * (y @ y)
        # For each term, then for all the terms of each input: what they explain, over their price.
        groups = [[term] for term in range(len(kept))]
        worth = list(slopes**2 / spread.diagonal() / 2)
        for index in set(candidates[kept].flat) - {ABSENT}:
            group = np.flatnonzero((candidates[kept] == index).any(axis=1))
            explained = slopes[group] @ np.linalg.solve(spread[np.ix_(group, group)], slopes[group])
            groups.append(group.tolist())
            worth.append(explained / (2 * len(group) * np.log(len(candidates) + 1)))
        if min(worth) > noise:
            break
        kept = np.delete(kept, groups[int(np.argmin(worth))]).tolist()
    return kept


def fit_box_cox(z: Floats, y: Floats, candidates: Ints, plain: Polynomial) -> Polynomial:
    """A polynomial of a power of y (Box and Cox 1964), which must be positive.

    The power is the likeliest one for the inputs that the `plain` polynomial uses.
    """
    scale = float(np.exp(np.log(y).mean()))
    # Over the geometric mean, sums of squares compare across powers as likelihoods do.
    ratio = y / scale
    forms = [np.log(ratio) if power == 0 else (ratio**power - 1) / power for power in _POWERS]
    trials = []
    for terms in (terms_of(plain.used), plain.terms):
        left = [np.sum((form - least_squares(z, form, terms).predict(z)) ** 2) for form in forms]
        trials.append(int(np.argmin(left)))
    fits = {trial: fit_polynomial(z, forms[trial], candidates) for trial in set(trials)}

    def cost(trial: int) -> float:
        left = np.sum((forms[trial] - fits[trial].predict(z)) ** 2) + 1e-300
        return len(y) * np.log(left) + np.log(len(y)) * len(fits[trial].terms)

    best = min(sorted(fits), key=cost)
    fit = fits[best]
    return Polynomial(fit.terms, fit.coefficients, fit.constant, _POWERS[best], scale)
