"""What a wake model is made of, and the choices that complete it for one calculation."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from pywindsheet.arrays import Floats

SUPERPOSITIONS = ("squared", "linear", "max", "area_weighted")
ROTORS = ("area", "hub")
MAX_CT = 0.999
"""Momentum theory has no solution at a Ct of 1 or more."""

Source = tuple[float, float, float, float, float]
"""Three numbers of the model's choosing, then the radius at the rotor and the slope of a cone that
holds the whole wake. The solver skips what lies outside the cone."""


@dataclass(frozen=True)
class WakeModel:
    """A wake model. Its two functions are plain scalar code, compiled into the solver.

    `source(ct, diameter, k, ti)` is run once for each turbine and wind.
    `deficit(x, r, rotor_radius, a, b, c, diameter, k)` gives the share of speed lost `x` downwind
    and `r` from the axis, as a mean over a rotor, or at a point where `rotor_radius` is 0. `a`, `b`
    and `c` are the first three numbers from `source`.
    """

    name: str
    source: Callable[[float, float, float, float], Source]
    deficit: Callable[[float, float, float, float, float, float, float, float], float]
    superposition: str
    rotors: tuple[str, ...]
    """The choices of `rotor` that it supports, its default first."""
    default_k: Callable[[Floats, float | None], Floats | float] | None = None
    """From hub heights and roughness. None for a model that grows its wake by `ti` instead."""
    top_hat: bool = False
    """Whether the wake fills its cone evenly. The solver then finds the share of a rotor in it."""
    scaled_by: Literal["source_free", "source_waked", "target_free"] = "source_free"
    mirrored: bool = False
    """Whether an image below ground casts a wake too."""


@dataclass(frozen=True, eq=False)
class Physics:
    """The wake and atmosphere of one calculation. None takes the model's default."""

    model: WakeModel
    k: float | None = None
    ti: float | None = None
    roughness_m: float | None = None
    superposition: str | None = None
    rotor: str | None = None
    wind_height_m: float | None = None
    """None when the wind is given at each hub."""
    shear: float | None = None
    air_density: float | None = None
