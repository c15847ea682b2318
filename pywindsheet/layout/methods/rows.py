"""Regular rows with spacing, angle, skew and position free, after Shin et al. (2021)."""

import numpy as np

from pywindsheet.layout.arena import Arena, Candidate
from pywindsheet.layout.budget import Allowance
from pywindsheet.layout.fast.kernels import GENES

_PULL, _TIGHTEN = 5, 6


def rows(arena: Arena, allowance: Allowance) -> list[Candidate]:
    """The best lattices that lie wholly on legal ground."""
    return best_lattices(arena, allowance, families=8, pull=0.0)


def best_lattices(
    arena: Arena, allowance: Allowance, families: int, pull: float
) -> list[Candidate]:
    """Draw lattices at random, and refine the best. A child can replace only its own parent, so
    the families stay unlike. Points up to `pull` spacings outside the site move onto its edge."""
    rng = allowance.rng
    highest = np.ones(GENES)
    highest[_PULL] = pull
    highest[_TIGHTEN] = arena.landscape.problem.objective.cost_per_m() > 0
    genes, merits = np.zeros((families, GENES)), np.zeros(families)
    layouts = np.zeros((families, *arena.start.shape))
    while allowance.done < 1:
        count = min(arena.batch, 50)
        trial = rng.random((count, GENES)) * highest
        trial[:, _TIGHTEN] **= 3
        parent = rng.integers(families, size=count)
        refining = (rng.random(count) < 1.5 * allowance.done - 0.4) & (merits[parent] > 0)
        nudge = rng.normal(size=trial.shape) * 10 ** rng.uniform(-3, -0.7, (count, 1))
        nudged = genes[parent] + nudge * (rng.random(trial.shape) < 0.5)
        trial[refining] = np.clip(nudged, 0, highest)[refining]
        laid = arena.lattices(trial, rng)
        scores = arena.score(laid, 30 if pull else 0, allowance)
        for index in np.flatnonzero(scores > merits.min()):
            family = parent[index] if refining[index] else merits.argmin()
            if scores[index] > merits[family]:
                genes[family], layouts[family] = trial[index], laid[index]
                merits[family] = scores[index]
    return [Candidate(arena, layouts[i], merits[i]) for i in np.flatnonzero(merits)]
