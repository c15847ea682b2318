"""Samples of free coordinates that keep the site and spacing rules."""

from collections.abc import Iterator

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from pywindsheet.arrays import Ints
from pywindsheet.layout.placement import random_layout, repair
from pywindsheet.layout.rules import Rules, movable
from pywindsheet.learn.metamodel.designs import design
from pywindsheet.learn.metamodel.layouts import placed
from pywindsheet.physics.farm import Farm


def legal_layouts(farm: Farm, rules: Rules, name: str, runs: int, seed: int) -> Iterator[Farm]:
    """`random` draws among the legal spots. Other samples span the site, and are then repaired."""
    free = np.flatnonzero(movable(farm))
    rng = np.random.default_rng(seed)
    corner, far = rules.site.bounds.reshape(2, 2)
    for shares in design(name, 2 * len(free), runs, seed):
        if name == "random":
            drawn = random_layout(farm, rules, rng)
        else:
            points = corner + shares.reshape(-1, 2) * (far - corner)
            drawn = repair(placed(farm, free, *points.T), rules)
        yield _tidied(_relabelled(drawn, farm, free), free, rules)


def _relabelled(drawn: Farm, farm: Farm, free: Ints) -> Farm:
    """Give each turbine the drawn spot that is most like its own, among rotors of one size.

    T01 then means the same corner of the farm in every run, which a metamodel can learn.
    """
    for diameter in np.unique(farm.diameter_m[free]):
        alike = free[farm.diameter_m[free] == diameter]
        own, spots = (np.column_stack([each.x_m, each.y_m])[alike] for each in (farm, drawn))
        cost = cdist(own - own.mean(axis=0), spots - spots.mean(axis=0), "sqeuclidean")
        drawn = placed(drawn, alike, *spots[linear_sum_assignment(cost)[1]].T)
    return drawn


def _tidied(drawn: Farm, free: Ints, rules: Rules) -> Farm:
    """With as few decimals as keep the rules."""
    for decimals in (1, 4):
        tidy = placed(drawn, free, drawn.x_m[free].round(decimals), drawn.y_m[free].round(decimals))
        if not rules.breaches(tidy):
            return tidy
    return drawn
