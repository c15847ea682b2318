"""A search for the inputs that a metamodel scores highest, within bounds and rules."""

from collections.abc import Callable

import numpy as np

from pywindsheet.arrays import Bools, Floats
from pywindsheet.learn.metamodel.designs import rounded

_BROOD = 16


def climb(
    score: Callable[[Floats], Floats],
    legal: Callable[[Floats], Bools],
    starts: Floats,
    low: Floats,
    high: Floats,
    varied: Bools,
    evaluations: int,
    seed: int,
) -> Floats | None:
    """The best inputs found from the best legal row of `starts`, or None if no row is legal.

    Each round changes a few `varied` inputs of the best so far, in steps that slowly shrink.
    """
    rng = np.random.default_rng(seed)
    starts = starts[legal(starts)]
    if not len(starts):
        return None
    scores = np.nan_to_num(score(starts), nan=-np.inf)
    best, top = starts[scores.argmax()], scores.max()
    rounds = max(evaluations // _BROOD, 1)
    for done in range(rounds if varied.any() else 0):
        reach = 0.01 ** (rng.random((3 * _BROOD, 1)) * (0.3 + done / rounds))
        changed = rng.random((3 * _BROOD, len(best))) + ~varied
        changed = (changed < 1 / varied.sum()) | (changed == changed.min(axis=1, keepdims=True))
        steps = changed * rng.normal(size=changed.shape) * reach * (high - low) / 2
        trials = np.where(changed, rounded(best + steps, low, high), best)
        trials = trials[(trials != best).any(axis=1)]
        trials = trials[legal(trials)][:_BROOD]
        scores = np.nan_to_num(score(trials), nan=-np.inf)
        gains = np.flatnonzero(scores > top)
        if not len(gains):
            continue
        # Changes that help apart mostly help together, which saves many rounds.
        merged = best.copy()
        for trial in trials[gains[np.argsort(scores[gains])]]:
            merged = np.where(trial != best, trial, merged)
        best, top = trials[scores.argmax()], scores.max()
        if len(gains) > 1 and legal(merged[None])[0] and (joint := score(merged[None])[0]) > top:
            best, top = merged, joint
    return best
