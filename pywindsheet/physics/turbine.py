"""A type of turbine: its size, and its power and thrust at any speed and air density."""

import math
from dataclasses import dataclass

import numpy as np

from pywindsheet.arrays import Floats

STANDARD_AIR_DENSITY = 1.225
"""kg/m³, the ISO standard atmosphere at sea level."""
BETZ_LIMIT = 16 / 27


def rotor_power_kw(speed_ms: Floats, diameter_m: Floats, cp: Floats, air_density: Floats) -> Floats:
    """Cp rho A u³ / 2, with no cap."""
    return cp * air_density * (math.pi / 4 * diameter_m**2) * speed_ms**3 / 2000


@dataclass(frozen=True, eq=False)
class TurbineType:
    """Power and Ct are linear between the table's rising speeds, and 0 outside them."""

    name: str
    diameter_m: float
    hub_height_m: float
    speed_ms: Floats
    power_kw: Floats
    ct: Floats
    air_density: float = STANDARD_AIR_DENSITY
    """The density that the table is for."""
    nameplate_kw: float | None = None
    """The maker's rating, where it was given. A curve may peak above it."""
    data_sheet_cut_in_ms: float | None = None
    """Set for a data-sheet turbine, whose power rises with the cube of speed between points."""

    @classmethod
    def from_data_sheet(
        cls,
        name: str,
        diameter_m: float,
        hub_height_m: float,
        *,
        rated_power_kw: float,
        cut_in_ms: float,
        rated_speed_ms: float,
        cut_out_ms: float,
        ct: float,
        cp: float | None = None,
    ) -> "TurbineType":
        """min(rated, Cp rho A u³ / 2). Without Cp, rated power is reached at the rated speed."""
        if cp is not None:
            at_one = rotor_power_kw(*np.array([1.0, diameter_m, cp, STANDARD_AIR_DENSITY]))
            rated_speed_ms = float(rated_power_kw / at_one) ** (1 / 3)
        speed = np.unique([0.0, rated_speed_ms, cut_out_ms])
        speed = speed[speed <= cut_out_ms]
        power = rated_power_kw * np.minimum(speed / rated_speed_ms, 1) ** 3
        thrust = np.full(len(speed), float(ct))
        return cls(
            name,
            diameter_m,
            hub_height_m,
            speed,
            power,
            thrust,
            nameplate_kw=rated_power_kw,
            data_sheet_cut_in_ms=cut_in_ms,
        )

    @property
    def rated_power_kw(self) -> float:
        """The basis of the capacity factor: the nameplate, else the curve's peak."""
        return self.nameplate_kw or float(self.power_kw.max())

    @property
    def cut_in_ms(self) -> float:
        """The speed below which there is no power."""
        if self.data_sheet_cut_in_ms is not None:
            return self.data_sheet_cut_in_ms
        return float(self.speed_ms[max(int(np.argmax(self.power_kw > 0)) - 1, 0)])

    @property
    def cut_out_ms(self) -> float:
        """The table's highest speed with power."""
        return float(self.speed_ms[::-1][np.argmax(self.power_kw[::-1] > 0)])

    def power_at(self, speed_ms: Floats, air_density: Floats | float | None = None) -> Floats:
        """kW. Density moves the curve along the speed axis (IEC 61400-12-1), but not cut-out."""
        return self._at(self.power_kw, speed_ms, air_density, self.data_sheet_cut_in_ms is not None)

    def ct_at(self, speed_ms: Floats, air_density: Floats | float | None = None) -> Floats:
        return self._at(self.ct, speed_ms, air_density, cubic=False)

    def _at(
        self, values: Floats, speed: Floats, air_density: Floats | float | None, cubic: bool
    ) -> Floats:
        moved = speed
        if air_density is not None:
            scaled = np.minimum(speed * np.cbrt(air_density / self.air_density), self.cut_out_ms)
            moved = np.where(speed > self.cut_out_ms, speed, scaled)
        exponent = 3 if cubic else 1
        found = np.interp(moved**exponent, self.speed_ms**exponent, values, left=0, right=0)
        return np.where(speed < (self.data_sheet_cut_in_ms or 0), 0.0, found)
