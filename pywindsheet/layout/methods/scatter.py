"""Pseudo-random layouts, of which the best is kept, as Zergane et al. did for Kaberten."""

from pywindsheet.layout.arena import Arena, Candidate, best_first
from pywindsheet.layout.budget import Allowance


def scatter(arena: Arena, allowance: Allowance) -> list[Candidate]:
    kept: list[Candidate] = []
    while allowance.done < 1:
        layouts, merits = arena.scattered(arena.batch, allowance)
        best = merits.argmax()
        if merits[best] > 0:
            kept = best_first([*kept, Candidate(arena, layouts[best], merits[best])])[:3]
    return kept
