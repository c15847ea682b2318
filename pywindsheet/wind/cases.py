"""From a climate to the list of winds that the solver sums over."""

import math

import numpy as np

from pywindsheet.arrays import Bools, Floats
from pywindsheet.physics.energy import HOURS_PER_YEAR
from pywindsheet.physics.farm import Farm
from pywindsheet.physics.solver import WindCases
from pywindsheet.physics.wake import Physics
from pywindsheet.wind.climate import Climate, FrequencyTable, TimeSeries, WeibullSectors

_GAUSS_POINTS = 0.5 + np.array([-0.5, 0.5]) / math.sqrt(3)
_STEP_SEPARATION_MS = 0.05
"""Steps nearer than this share an edge, or a farm of many hub heights would have hundreds."""


def wind_cases(climate: Climate, farm: Farm, physics: Physics, spread: bool = True) -> WindCases:
    """Hours add up to a year. A series keeps its records, in order."""
    if isinstance(climate, TimeSeries):
        hours = climate.hours * (HOURS_PER_YEAR / climate.hours.sum())
        return WindCases(climate.direction_deg, climate.speed_ms, hours, climate.air_density)
    if isinstance(climate, WeibullSectors):
        edges = _speed_edges(farm, physics)
        direction, speed, share = _weibull(climate, edges, _flat(farm, physics, edges))
    elif climate.bin_width_ms is not None:
        direction, speed, share = _bins(climate, climate.bin_width_ms, _speed_edges(farm, physics))
    else:
        direction, speed, share = climate.direction_deg, climate.speed_ms, climate.frequency
    width = sector_width_deg(climate.direction_deg) if spread else None
    steps = max(round(width), 1) if width else 1
    turns = ((np.arange(steps) + 0.5) / steps - 0.5) * (width or 0.0)
    occurs = share > 0
    centres, sector = np.unique(direction[occurs], return_inverse=True)
    return WindCases(
        ((centres + turns[:, None]) % 360).take(sector, axis=1).ravel(),
        np.tile(speed[occurs], steps),
        np.tile(share[occurs] * (HOURS_PER_YEAR / share.sum() / steps), steps),
    )


def sector_width_deg(direction_deg: Floats) -> float | None:
    """None unless four or more directions are evenly spaced, give or take their rounding."""
    centres = np.unique(direction_deg)
    width = 360 / len(centres)
    gaps = np.diff(centres, append=centres[0] + 360)
    even = np.abs(gaps - width).max() <= min(1.0, width / 8)
    return width if len(centres) >= 4 and even else None


def _speed_edges(farm: Farm, physics: Physics) -> Floats:
    """Each whole m/s, and each given speed at which a free turbine's power steps."""
    steps = []
    for index, kind in enumerate(farm.types):
        at_hub = [kind.cut_out_ms, kind.speed_ms[-1]]
        if kind.data_sheet_cut_in_ms is not None:
            at_hub.append(kind.data_sheet_cut_in_ms)
        elif kind.power_kw[0] > 0:
            density = physics.air_density or kind.air_density
            at_hub.append(kind.speed_ms[0] * (kind.air_density / density) ** (1 / 3))
        speed_up = physics.speed_up(np.unique(farm.hub_height_m[farm.type_index == index]))
        steps.append(np.outer(at_hub, 1 / speed_up).ravel())
    falling = np.unique(np.concatenate(steps))[::-1]
    _, apart = np.unique(falling // _STEP_SEPARATION_MS, return_index=True)
    return np.union1d(np.arange(math.ceil(falling[0])), falling[apart])


def _flat(farm: Farm, physics: Physics, edges: Floats) -> Bools:
    """The intervals in which no turbine's power changes, even with a wake of a tenth."""
    speed_up = physics.speed_up(np.array([farm.hub_height_m.min(), farm.hub_height_m.max()]))
    low, high = 0.9 * edges[:-1] * speed_up.min(), edges[1:] * speed_up.max()
    samples = low + np.linspace(0, 1, 8)[:, None] * (high - low)
    flat = np.ones(len(low), dtype=bool)
    for kind in farm.types:
        power = kind.power_at(samples, physics.air_density)
        flat &= np.ptp(power, axis=0) <= 0.01 * power.max(axis=0)
    return flat


def _points(edges: Floats) -> Floats:
    """The two Gauss-Legendre points of each interval."""
    return edges[:-1, None] + np.diff(edges)[:, None] * _GAUSS_POINTS


def _weibull(sectors: WeibullSectors, edges: Floats, flat: Bools) -> tuple[Floats, Floats, Floats]:
    """Each interval's exact probability, shared between its points by their density.

    Where power is flat, one point in the middle takes it all.
    """
    points = _points(edges)
    scale, shape = sectors.scale_ms[:, None], sectors.shape[:, None]
    with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
        above = np.exp(-((edges / scale) ** shape))
        low, high = ((shape - 1) * np.log(speed) - (speed / scale) ** shape for speed in points.T)
        upper = np.nan_to_num(1 / (1 + np.exp(low - high)), nan=0.5)
    above = np.nan_to_num(above, nan=1.0)
    upper[:, flat] = 0
    points[flat, 0] = points[flat].mean(axis=1)
    inside = -np.diff(above, axis=1)
    share = np.hstack([inside * (1 - upper), inside * upper, above[:, -1:]])
    speed = np.append(points.T.ravel(), edges[-1] + 0.5)  # storms give nothing, but take time
    return (
        np.repeat(sectors.direction_deg, len(speed)),
        np.tile(speed, len(sectors.direction_deg)),
        (share * sectors.frequency[:, None]).ravel(),
    )


def _bins(table: FrequencyTable, width_ms: Floats, edges: Floats) -> tuple[Floats, Floats, Floats]:
    """Spread each bin evenly over its width, so that only the part below cut-out counts."""
    parts = []
    for centre, width in np.unique(np.column_stack([table.speed_ms, width_ms]), axis=0):
        rows = (table.speed_ms == centre) & (width_ms == width)
        low, high = max(centre - width / 2, 0.0), centre + width / 2
        cuts = np.concatenate([[low], edges[(edges > low) & (edges < high)], [high]])
        speed = _points(cuts).ravel()
        share = np.repeat(np.diff(cuts) / (high - low) if high > low else 1.0, 2) / 2
        parts.append(
            (
                np.repeat(table.direction_deg[rows], len(speed)),
                np.tile(speed, rows.sum()),
                np.outer(table.frequency[rows], share).ravel(),
            )
        )
    direction, speed, share = (np.concatenate(column) for column in zip(*parts, strict=True))
    return direction, speed, share
