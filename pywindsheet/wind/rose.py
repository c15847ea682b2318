"""A wind series summarised by direction sector."""

from dataclasses import dataclass

import numpy as np

from pywindsheet.arrays import Floats, Ints
from pywindsheet.errors import InputError
from pywindsheet.wind.climate import TimeSeries, WeibullSectors
from pywindsheet.wind.weibull import Weibull, fit_weibull

FEWEST_RECORDS = 30
"""A sector with fewer borrows the shape of the whole record."""


@dataclass(frozen=True, eq=False)
class Rose:
    sectors: WeibullSectors
    mean_speed_ms: Floats
    """As measured; 0 for an empty sector."""
    energy_share: Floats


def sector_centres(count: int) -> Floats:
    return np.arange(count) * 360 / count


def sector_index(direction_deg: Floats, count: int) -> Ints:
    """The first sector is centred on north. A direction on an edge goes clockwise."""
    return np.floor(direction_deg * count / 360 + 0.5).astype(np.int64) % count


def _shares_in(direction_deg: Floats, sector: int, count: int, step_deg: float) -> Floats:
    """How much of each record lies in a sector, where a direction stands for an arc."""
    if not step_deg:
        return (sector_index(direction_deg, count) == sector).astype(float)
    off = np.abs((direction_deg - sector * 360 / count + 180) % 360 - 180)
    overlap = (180 / count + step_deg / 2) - off
    return np.clip(overlap, 0, min(step_deg, 360 / count)) / step_deg


def _coarse_step_deg(direction_deg: Floats) -> float:
    """The step of directions logged as compass points or in tens of degrees, else 0.

    Counted whole, 16 points would give some of 12 sectors two points and the others one.
    """
    seen = np.unique(direction_deg % 360)
    for step in (45.0, 22.5, 10.0):
        if len(seen) > 180 / step and not (seen % step).any():
            return step
    return 0.0


def _fit_sector(speed: Floats, hours: Floats, method: str, overall: Weibull) -> Weibull:
    if not speed.any():
        return overall
    try:
        fit = fit_weibull(speed, hours, method) if len(speed) >= FEWEST_RECORDS else None
    except InputError:
        fit = None
    if fit is None:
        return Weibull.with_mean_cube(float(np.average(speed**3, weights=hours)), overall.shape)
    if method == "mle":
        # The fit leaves calms out, but a wind table has to count them as time.
        moving = hours[speed > 0].sum() / hours.sum()
        return Weibull.with_mean_cube(fit.moment(3) * moving, fit.shape)
    return fit


def _with_directions(speed: Floats, direction: Floats, hours: Floats) -> tuple[Floats, ...]:
    """The records that have a direction, weighted to keep the time in each 1 m/s of speed."""
    aimed = ~np.isnan(direction)
    if not aimed.any():
        raise InputError("No record has both a speed and a direction.", "Check the vane.")
    bins = np.unique(np.floor(speed[aimed]))
    index = np.minimum(np.searchsorted(bins, np.floor(speed)), len(bins) - 1)
    factor = np.bincount(index, hours) / np.bincount(index[aimed], hours[aimed])
    return speed[aimed], direction[aimed], (hours * factor[index])[aimed]


def wind_rose(series: TimeSeries, count: int, method: str) -> Rose:
    """A Weibull fit for each sector. Calms have no direction, so all sectors share them.

    A direction may be NaN. That record's time goes to those of like speed that have one.
    """
    overall = fit_weibull(series.speed_ms, series.hours, method)
    moving = series.speed_ms > 0
    speed, direction, moving_hours = _with_directions(
        series.speed_ms[moving], series.direction_deg[moving], series.hours[moving]
    )
    calm_ratio = series.hours[~moving].sum() / moving_hours.sum()
    step = _coarse_step_deg(direction) if count > 1 else 0.0
    rows = []
    for sector in range(count):
        hours = moving_hours * _shares_in(direction, sector, count, step)
        inside, hours = speed[hours > 0], hours[hours > 0]
        if calm_ratio and len(inside):
            inside, hours = np.append(inside, 0.0), np.append(hours, calm_ratio * hours.sum())
        fit = _fit_sector(inside, hours, method, overall)
        rows.append((hours.sum(), fit.scale_ms, fit.shape, hours @ inside, hours @ inside**3))
    time, scale, shape, run, energy = np.array(rows).T
    sectors = WeibullSectors(sector_centres(count), time / time.sum(), scale, shape)
    return Rose(sectors, run / np.where(time > 0, time, 1), energy / energy.sum())
