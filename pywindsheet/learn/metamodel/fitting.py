"""From runs to a metamodel, with the evidence for each of its outputs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from pywindsheet.arrays import Floats, Ints
from pywindsheet.learn import estimators
from pywindsheet.learn.metamodel.anova import Anova, anova
from pywindsheet.learn.metamodel.choices import FAMILIES
from pywindsheet.learn.metamodel.model import Coding, Metamodel
from pywindsheet.learn.metamodel.runs import Runs
from pywindsheet.learn.metamodel.selection import Choice, choose
from pywindsheet.learn.metamodel.surface import Surface
from pywindsheet.learn.metamodel.wake_input import WakeInput

_SWAPS = 4000


@dataclass(frozen=True, eq=False)
class Evidence:
    """For one output."""

    rows: Ints
    """The runs that have it."""
    choice: Choice
    anova: Anova
    shares: Floats
    """The CoP that is due to each input and, last, to the wake results. NaN where dropped."""


def fit(
    runs: Runs,
    families: Sequence[str] = tuple(FAMILIES),
    wake: WakeInput | None = None,
    progress: Callable[[int], None] = lambda output: None,
) -> tuple[Metamodel, list[Evidence]]:
    inputs = len(runs.inputs)
    columns, wakes = runs.values, None
    if wake:
        columns = np.hstack([columns, wake.results(runs.values)])
        wakes = np.arange(inputs, columns.shape[1]).reshape(wake.shape)
    low, high = columns.min(axis=0), columns.max(axis=0)
    z = Coding(low, high)(columns)
    evidence = []
    for output, results in enumerate(runs.results.T):
        progress(output)
        rows = np.flatnonzero(np.isfinite(results))
        with estimators.quiet():
            choice = choose(z[rows], results[rows], families, wakes)
            shares = max(choice.cop, 0) * _total_effects(choice.surface, z[rows], inputs)
            evidence.append(Evidence(rows, choice, anova(z[rows, :inputs], results[rows]), shares))
    surfaces = tuple(each.choice.surface for each in evidence)
    if not any((surface.used >= inputs).any() for surface in surfaces):
        wake, low, high = None, low[:inputs], high[:inputs]
    cop = np.array([each.choice.cop for each in evidence])
    return Metamodel(runs.inputs, runs.outputs, Coding(low, high), surfaces, cop, wake), evidence


def _total_effects(surface: Surface, z: Floats, inputs: int) -> Floats:
    """Sobol's total index of each input, from swapping its value between runs (Jansen 1999)."""
    first, second = z[np.random.default_rng(0).integers(len(z), size=(2, _SWAPS))]
    before = surface.predict(first)
    whole = np.nanmean((surface.predict(second) - before) ** 2) or np.inf
    group = np.minimum(np.arange(z.shape[1]), inputs)
    effects = np.full(inputs + 1, np.nan)
    for index in np.unique(group[surface.used]):
        after = surface.predict(np.where(group == index, second, first))
        effects[index] = min(np.nanmean((after - before) ** 2) / whole, 1.0)
    return effects
