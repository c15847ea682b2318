"""Our own wake results as inputs, so that a metamodel learns only how another program differs.

It holds its own farm and wind, and so gives the same answers in any workbook.
"""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from pywindsheet import limits
from pywindsheet.arrays import Floats, Ints
from pywindsheet.learn.data import Document, floats, integers, require
from pywindsheet.learn.metamodel.layouts import placed, waked_mwh
from pywindsheet.physics.farm import Farm
from pywindsheet.physics.models import MODELS
from pywindsheet.physics.solver import WindCases
from pywindsheet.physics.turbine import TurbineType
from pywindsheet.physics.wake import SUPERPOSITIONS, Physics

_DIRECTION_STEP_DEG = 2.0
_SPEED_STEP_MS = 2.0
_VARIANTS = [(k, combined) for combined in ("squared", "linear") for k in (0.035, 0.14)]
"""Narrow and wide Jensen wakes, combined both ways: a mix of them passes for most wake models."""
_RUNS_FOR_VARIANTS = 50


@dataclass(frozen=True, eq=False)
class WakeInput:
    farm: Farm
    turbines: Ints
    """Which of the farm's turbines the inputs place."""
    columns: Ints
    """A row (x, y) of input numbers for each of them."""
    variants: tuple[Physics, ...]
    """The workbook's own first."""
    cases: WindCases
    _last: dict[bytes, Floats] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def of(
        cls, farm: Farm, turbines: Ints, columns: Ints, own: Physics, cases: WindCases, runs: int
    ) -> "WakeInput":
        if own.air_density is None and cases.air_density is not None:
            own = replace(
                own, air_density=float(np.average(cases.air_density, weights=cases.hours))
            )
        others = [
            replace(own, model=MODELS["jensen"], k=k, superposition=combined, rotor=None)
            for k, combined in _VARIANTS
            if runs >= _RUNS_FOR_VARIANTS
        ]
        return cls(farm, turbines, columns, (own, *others), _coarse(cases))

    @property
    def shape(self) -> tuple[int, int]:
        """Of one run's results: the turbines that count and then the farm, by variants."""
        return int((~self.farm.neighbour).sum()) + 1, len(self.variants)

    def results(self, values: Floats) -> Floats:
        """Waked MWh, with a row for each run."""
        # A sheet asks for each output in turn, with the same inputs.
        key = values.tobytes()
        if (found := self._last.get(key)) is None:
            found = self._solved(values)
            self._last.clear()
            self._last[key] = found
        return found

    def _solved(self, values: Floats) -> Floats:
        farms = [placed(self.farm, self.turbines, *row[self.columns].T) for row in values]
        each = np.stack([waked_mwh(farms, variant, self.cases) for variant in self.variants], 2)
        each = each[:, ~self.farm.neighbour]
        return np.hstack([each, each.sum(axis=1, keepdims=True)]).reshape(len(values), -1)

    def to_data(self) -> Document:
        farm, cases = self.farm, self.cases
        return {
            "turbines": self.turbines,
            "columns": self.columns,
            "names": list(farm.names),
            "towers_m": np.array([farm.x_m, farm.y_m, farm.hub_height_m], dtype=float),
            "type_index": farm.type_index,
            "neighbour": farm.neighbour.astype(np.int64),
            "types": [_picked(kind, _TYPE_NUMBERS + _TYPE_CURVES) for kind in farm.types],
            "variants": [
                {"model": variant.model.name} | _picked(variant, _PHYSICS_NUMBERS + _PHYSICS_WORDS)
                for variant in self.variants
            ],
            "winds": np.array([cases.direction_deg, cases.speed_ms, cases.hours]),
        }

    @classmethod
    def from_data(cls, data: Document, inputs: int) -> "WakeInput":
        farm = _farm(data)
        turbines = integers(data["turbines"], -1)
        columns = integers(data["columns"], len(turbines), 2)
        require(np.isin(turbines, range(len(farm.names))).all(), "it moves an unknown turbine")
        require(np.isin(columns, range(inputs)).all(), "it asks for an unknown input")
        winds = floats(data["winds"], 3, -1)
        require(winds.size and (winds >= 0).all(), "its wind is missing or negative")
        variants = tuple(map(_physics, data["variants"]))
        require(variants, "it has no wake model")
        return cls(farm, turbines, columns, variants, WindCases(*winds))


# These names are the stored format, so they are listed and not taken from the classes.
_TYPE_NUMBERS = (
    "diameter_m",
    "hub_height_m",
    "air_density",
    "nameplate_kw",
    "data_sheet_cut_in_ms",
)
_TYPE_CURVES = ("speed_ms", "power_kw", "ct")
_PHYSICS_NUMBERS = ("k", "ti", "roughness_m", "wind_height_m", "shear", "air_density")
_PHYSICS_WORDS = ("superposition", "rotor")


def _picked(source: Any, names: tuple[str, ...]) -> Document:
    return {name: getattr(source, name) for name in names}


def _numbers(data: Document, names: tuple[str, ...]) -> dict[str, Any]:
    numbers = {name: None if data[name] is None else float(floats(data[name])) for name in names}
    sizes = [number for name, number in numbers.items() if number is not None and name != "shear"]
    require(min(sizes, default=0) >= 0, "a size is negative")
    return numbers


def _farm(data: Document) -> Farm:
    names = tuple(map(str, data["names"]))
    require(0 < len(names) <= limits.TURBINES.most, "its farm is empty or too large")
    types = []
    for kind in data["types"]:
        speed, power, ct = floats([kind[name] for name in _TYPE_CURVES], 3, -1)
        require(len(speed) > 1 and (np.diff(speed) > 0).all(), "a curve's speeds do not rise")
        numbers = _numbers(kind, _TYPE_NUMBERS)
        require(numbers["diameter_m"] and numbers["air_density"], "a turbine has no size")
        types.append(TurbineType("", speed_ms=speed, power_kw=power, ct=ct, **numbers))
    index = integers(data["type_index"], len(names))
    require(np.isin(index, range(len(types))).all(), "a turbine is of no known type")
    neighbour = integers(data["neighbour"], len(names)) != 0
    x_m, y_m, hub_height_m = floats(data["towers_m"], 3, len(names))
    require((hub_height_m > 0).all(), "a hub is not above the ground")
    return Farm(names, x_m, y_m, hub_height_m, index, tuple(types), neighbour, neighbour)


def _physics(data: Document) -> Physics:
    model = MODELS[data["model"]]
    require(data["superposition"] in (None, *SUPERPOSITIONS), "its superposition is unknown")
    require(data["rotor"] in (None, *model.rotors), "its rotor is unknown")
    words = {name: data[name] for name in _PHYSICS_WORDS}
    return Physics(model, **_numbers(data, _PHYSICS_NUMBERS), **words)


def _coarse(cases: WindCases) -> WindCases:
    """A few thousand winds for any climate. The fit makes up for the small bias that this gives."""
    occurs = cases.hours > 0
    direction, speed, hours = (
        a[occurs] for a in (cases.direction_deg, cases.speed_ms, cases.hours)
    )
    _, sector = np.unique(direction // _DIRECTION_STEP_DEG, return_inverse=True)
    centres = np.bincount(sector, hours * direction) / np.bincount(sector, hours)
    _, first, cell = np.unique(
        sector + 1j * (speed // _SPEED_STEP_MS), return_index=True, return_inverse=True
    )
    total = np.bincount(cell, hours).astype(float)
    return WindCases(centres[sector[first]], np.bincount(cell, hours * speed) / total, total)
