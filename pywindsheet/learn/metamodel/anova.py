"""Analysis of variance by sequential sums of squares: linear, quadratic, then mixed terms."""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from pywindsheet.arrays import Floats, Ints
from pywindsheet.learn.metamodel import polynomial
from pywindsheet.learn.metamodel.polynomial import Polynomial, forward_steps, term_values

_FEW_INTERACTIONS = 15
_SIGNIFICANCE = 0.05


@dataclass(frozen=True, eq=False)
class Anova:
    """One entry for each term of `fit`, which has one degree of freedom."""

    fit: Polynomial
    squares: Floats
    residual_squares: float
    residual_freedom: int

    @property
    def total_squares(self) -> float:
        return float(self.squares.sum() + self.residual_squares)

    @property
    def f(self) -> Floats:
        """NaN where the terms leave nothing but rounding to compare with."""
        if self.residual_squares <= 1e-20 * self.total_squares:
            return np.full(len(self.squares), np.nan)
        return self.squares / (self.residual_squares / self.residual_freedom)

    @property
    def p(self) -> Floats:
        return fdtrc(1, self.residual_freedom, self.f)


def anova(z: Floats, y: Floats) -> Anova:
    """Every linear and quadratic term that the runs can tell apart, and interactions.

    Where runs are too few for all, the strongest are kept. So are the interactions of more than
    six inputs: the strongest one, and the next while they are significant.
    """
    runs, inputs = z.shape
    most = runs - 1 - max(2, runs // 10)
    main = polynomial.terms_of(np.arange(inputs), squares=True)
    terms = _extended(z, y, main[:0], main[:inputs], most)
    terms = _extended(z, y, terms, main[inputs:][terms[:, 0]], most)
    paired = np.intersect1d(
        terms[:, 0], polynomial.strongest_inputs(z, y, polynomial.MOST_MIXED_INPUTS)
    )
    mixed = polynomial.terms_of(paired[:0], mixed=paired)
    if len(mixed) > min(_FEW_INTERACTIONS, most - len(terms)):
        most = min(most, len(terms) + _significant(z, y, terms, mixed, most))
    terms = _extended(z, y, terms, mixed, most)

    values = term_values(z, terms)
    q, _ = np.linalg.qr(values - values.mean(axis=0))
    along = q.T @ (y - y.mean())
    residual = float(np.sum((y - y.mean() - q @ along) ** 2))
    return Anova(polynomial.least_squares(z, y, terms), along**2, residual, runs - 1 - len(terms))


def _extended(z: Floats, y: Floats, terms: Ints, more: Ints, most: int) -> Ints:
    """`terms`, then those of `more` that add something, in their own order."""
    both = np.vstack([terms, more])
    order, _ = forward_steps(term_values(z, both), y, min(most, len(both)), given=len(terms))
    return both[sorted(order)]


def _significant(z: Floats, y: Floats, terms: Ints, mixed: Ints, most: int) -> int:
    """How many interactions pass in turn, at a level that allows for choosing among them all."""
    both = np.vstack([terms, mixed])
    steps = min(most, len(both), len(terms) + _FEW_INTERACTIONS)
    left = forward_steps(term_values(z, both), y, steps, given=len(terms))[1]
    left = left[len(terms) :] + 1e-20 * left[0]
    freedom = len(y) - 1 - len(terms) - np.arange(1, len(left))
    p = fdtrc(1, freedom, np.maximum(left[:-1] / left[1:] - 1, 0) * freedom)
    return max(1, int(np.cumprod(p < _SIGNIFICANCE / len(mixed)).sum()))
