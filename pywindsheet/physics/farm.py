"""Turbines in their places."""

from dataclasses import dataclass, replace

import numpy as np

from pywindsheet.arrays import Bools, Floats, Ints
from pywindsheet.physics.turbine import TurbineType


@dataclass(frozen=True, eq=False)
class Farm:
    """One entry for each turbine, in the layout's order. x is east and y is north."""

    names: tuple[str, ...]
    x_m: Floats
    y_m: Floats
    hub_height_m: Floats
    type_index: Ints
    """Into `types`."""
    types: tuple[TurbineType, ...]
    fixed: Bools
    """Never moved."""
    neighbour: Bools
    """Casts wakes, and is neither moved nor counted."""

    @classmethod
    def of_one_type(cls, x_m: Floats, y_m: Floats, turbine: TurbineType) -> "Farm":
        count = len(x_m)
        return cls(
            tuple(f"T{number + 1:02d}" for number in range(count)),
            np.asarray(x_m, dtype=float),
            np.asarray(y_m, dtype=float),
            np.full(count, float(turbine.hub_height_m)),
            np.zeros(count, dtype=np.int64),
            (turbine,),
            np.zeros(count, dtype=bool),
            np.zeros(count, dtype=bool),
        )

    def moved(self, x_m: Floats, y_m: Floats) -> "Farm":
        return replace(self, x_m=x_m, y_m=y_m)

    @property
    def diameter_m(self) -> Floats:
        return np.array([kind.diameter_m for kind in self.types], dtype=float)[self.type_index]

    @property
    def rated_power_kw(self) -> Floats:
        return np.array([kind.rated_power_kw for kind in self.types], dtype=float)[self.type_index]
