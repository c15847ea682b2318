"""Wind shear from speeds measured at several heights."""

import math
from dataclasses import dataclass

import numpy as np

from pywindsheet.arrays import Floats
from pywindsheet.errors import InputError


@dataclass(frozen=True, eq=False)
class Shear:
    exponent: float
    roughness_m: float | None
    """Of the log law; None where speed does not rise with height."""
    records: int
    mean_speed_ms: Floats
    fitted_speed_ms: Floats


def fit_shear(speed_ms: Floats, heights_m: Floats, hours: Floats, min_speed_ms: float) -> Shear:
    """Fit the mean profile of the records in which every height exceeds the least speed.

    `speed_ms` has a row for each record and a column for each height, with NaN for a gap.
    """
    if len(np.unique(heights_m)) < 2:
        raise InputError("Shear needs speeds at two heights or more.", "Add another height.")
    used = (speed_ms > min_speed_ms).all(axis=1)
    if not used.any():
        cause = f"No record has more than {min_speed_ms:g} m/s at every height."
        raise InputError(cause, "Lower shear_min_speed, or leave a sensor out.", code="#NUM!")
    mean = np.average(speed_ms[used], axis=0, weights=hours[used])
    logs = np.log(heights_m)
    exponent, intercept = np.polyfit(logs, np.log(mean), 1)
    slope, offset = np.polyfit(logs, mean, 1)
    roughness = math.exp(-offset / slope) if slope > 1e-9 else None
    fitted = np.exp(intercept + exponent * logs)
    return Shear(float(exponent), roughness, int(used.sum()), mean, fitted)
