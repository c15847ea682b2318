"""The three ways to describe a site's wind. A direction is where it comes from, in [0, 360)."""

from dataclasses import dataclass

from pywindsheet.arrays import Floats, Times


@dataclass(frozen=True, eq=False)
class WeibullSectors:
    """One entry for each sector, by its centre. Frequencies sum to 1."""

    direction_deg: Floats
    frequency: Floats
    scale_ms: Floats
    shape: Floats
    height_m: float | None = None
    """The height that the data says it is for, in this and the other climates."""


@dataclass(frozen=True, eq=False)
class FrequencyTable:
    """One entry for each pair of direction and speed. Frequencies sum to 1."""

    direction_deg: Floats
    speed_ms: Floats
    frequency: Floats
    bin_width_ms: Floats | None = None
    """Where given, each speed is the centre of a bin this wide. Otherwise it is a point."""
    height_m: float | None = None


@dataclass(frozen=True, eq=False)
class TimeSeries:
    """The valid records alone: no value is NaN."""

    speed_ms: Floats
    direction_deg: Floats
    hours: Floats
    """The time that each record stands for."""
    time: Times | None = None
    air_density: Floats | None = None
    height_m: float | None = None


Climate = WeibullSectors | FrequencyTable | TimeSeries
