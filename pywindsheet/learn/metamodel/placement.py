"""Where a run's inputs put the turbines."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pywindsheet.arrays import Floats, Ints
from pywindsheet.learn.metamodel import pattern
from pywindsheet.learn.metamodel.names import key_of, without_unit


@dataclass(frozen=True, eq=False)
class Placement:
    """The inputs that place turbines: the nine of the pattern, or x and y for each turbine."""

    turbines: tuple[str, ...]
    columns: Ints
    """For the pattern, one for each of its variables. Otherwise a row (x, y) for each turbine."""

    @property
    def is_pattern(self) -> bool:
        return self.columns.ndim == 1

    def positions(self, values: Floats) -> tuple[Floats, Floats]:
        """x and y in m, runs by turbines."""
        if self.is_pattern:
            return pattern.positions(values[:, self.columns])
        return values[:, self.columns[:, 0]], values[:, self.columns[:, 1]]

    def least_spacing_m(self, values: Floats) -> Floats:
        """For each run, the distance between its nearest two turbines."""
        x_m, y_m = self.positions(values)
        least = np.full(len(values), np.inf)
        for i in range(1, x_m.shape[1]):
            gaps = np.hypot(x_m[:, :i] - x_m[:, i, None], y_m[:, :i] - y_m[:, i, None])
            least = np.minimum(least, gaps.min(axis=1))
        return least


def find_placement(inputs: Sequence[str]) -> Placement | None:
    """By the inputs' names: all of the pattern's, or pairs such as x_T01 and y_T01."""
    column = {key_of(name): index for index, name in enumerate(inputs)}
    if all(variable in column for variable in pattern.VARIABLES):
        names = tuple(f"T{number + 1:02d}" for number in range(pattern.TURBINES))
        return Placement(names, np.array([column[variable] for variable in pattern.VARIABLES]))
    pairs = {}
    for index, name in enumerate(inputs):
        match = re.fullmatch(r"(?is)x[_ ]+(.+)", without_unit(name))
        if match and (partner := column.get(key_of(f"y_{match[1]}"))) is not None:
            pairs[match[1]] = (index, partner)
    return Placement(tuple(pairs), np.array(list(pairs.values()))) if pairs else None
