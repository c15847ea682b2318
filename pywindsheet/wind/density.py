"""The density of air, from its temperature, pressure and humidity."""

import numpy as np

from pywindsheet.arrays import Floats

DRY_AIR = 287.05
WATER_VAPOUR = 461.5
"""Gas constants in J/(kg K), as in IEC 61400-12-1."""
ZERO_CELSIUS_K = 273.15


def air_density(
    temperature_c: Floats | float, pressure_hpa: Floats | float, humidity: Floats | float = 0.0
) -> Floats:
    """kg/m³ of a mix of ideal gases. `humidity` is relative, from 0 to 1."""
    celsius = np.asarray(temperature_c, dtype=float)
    # Tetens' formula for the pressure of saturated vapour.
    vapour_pa = humidity * 610.78 * np.exp(17.27 * celsius / (celsius + 237.3))
    dry_pa = 100 * pressure_hpa - vapour_pa
    return (dry_pa / DRY_AIR + vapour_pa / WATER_VAPOUR) / (celsius + ZERO_CELSIUS_K)


def standard_pressure_hpa(elevation_m: Floats | float) -> Floats:
    """The pressure of the ISO standard atmosphere at a height above sea level."""
    return 1013.25 * (1 - 2.25577e-5 * np.asarray(elevation_m, dtype=float)) ** 5.25588
