"""Finding turbines that stand too close, in memory that follows their count."""

import numpy as np

from pywindsheet.arrays import Floats, Ints


def nearest_above(x: Floats, y: Floats, reach: float) -> tuple[Ints, Floats]:
    """For each point, the nearest earlier one within `reach`, and how far (else infinity)."""
    # Sweep along a skew axis, on which no row or column of a farm falls together.
    along = 0.8775825618903728 * x + 0.479425538604203 * y
    order = np.argsort(along)
    along, points = along[order], (x + 1j * y)[order]
    partner = np.zeros(len(x), dtype=np.int64)
    distance = np.full(len(x), np.inf)
    for shift in range(1, len(x)):
        if not (along[shift:] - along[:-shift] <= reach).any():
            break
        apart = np.abs(points[shift:] - points[:-shift])
        if len(pairs := np.flatnonzero(apart <= reach)):
            one, other, apart = order[pairs], order[pairs + shift], apart[pairs]
            later = np.maximum(one, other)
            np.minimum.at(distance, later, apart)
            best = apart == distance[later]
            partner[later[best]] = np.minimum(one, other)[best]
    return partner, distance
