"""Measure-correlate-predict: carrying a short record to the long term of a reference series."""

from dataclasses import dataclass, replace

import numpy as np

from pywindsheet.arrays import Floats, Ints, Times
from pywindsheet.errors import InputError
from pywindsheet.wind.climate import TimeSeries
from pywindsheet.wind.rose import sector_index

METHODS = ("least_squares", "variance_ratio")
LEAST_COVERAGE = 0.9
"""The share of an averaging period that must hold data."""
FEWEST_PAIRS = 20
"""For any fit. A sector with fewer takes the fit of all directions."""
FOLDS = 10
_WEIGHTING_SECTORS = 12


@dataclass(frozen=True, eq=False)
class Averages:
    """Means over periods of equal length, numbered from 1970. An unknown direction is NaN."""

    period_s: int
    number: Ints
    speed_ms: Floats
    direction_deg: Floats

    @property
    def time(self) -> Times:
        return (self.number * self.period_s).astype("datetime64[s]")


@dataclass(frozen=True, eq=False)
class Lines:
    """site = slope x reference + offset, for each sector and, last, for all directions."""

    slope: Floats
    offset_ms: Floats
    pairs: Ints
    r2: Floats

    def predict(self, speed_ms: Floats, sector: Ints) -> Floats:
        return np.maximum(self.slope[sector] * speed_ms + self.offset_ms[sector], 0)


@dataclass(frozen=True, eq=False)
class LongTerm:
    lines: Lines
    reference: Averages
    predicted_ms: Floats
    """The site's speed in each of the reference's periods."""
    shared: Ints
    """Which of the reference's periods the site measured too."""
    measured_ms: Floats
    """The site's speed in those."""
    r2: float
    cv_rmse_ms: float
    """The error of one period's speed, in stretches that were left out of the fit."""
    cv_mean_error: float
    """The root-mean-square error of those stretches' means, as a share of the measured mean."""

    @property
    def mean_ms(self) -> float:
        return float(self.predicted_ms.mean())


def _period_number(series: TimeSeries, period_s: int) -> Ints:
    assert series.time is not None
    return series.time.astype("datetime64[s]").astype(np.int64) // period_s


def average(series: TimeSeries, period_s: int) -> Averages:
    """The periods that are well covered. Directions are averaged as vectors."""
    number, index = np.unique(_period_number(series, period_s), return_inverse=True)
    hours = np.bincount(index, series.hours)
    run = series.speed_ms * series.hours
    angle = np.radians(series.direction_deg)
    east, north = (np.bincount(index, np.nan_to_num(run * f(angle))) for f in (np.sin, np.cos))
    direction = np.angle(north + 1j * east, deg=True).round(9).astype(float) % 360
    direction[(east == 0) & (north == 0)] = np.nan
    kept = hours * 3600 >= LEAST_COVERAGE * period_s
    return Averages(
        period_s, number[kept], (np.bincount(index, run) / hours)[kept], direction[kept]
    )


def _sectors(direction_deg: Floats, count: int) -> Ints:
    """As `sector_index`, with `count` for an unknown direction."""
    known = ~np.isnan(direction_deg)
    return np.where(known, sector_index(np.where(known, direction_deg, 0), count), count)


def _line(x: Floats, y: Floats, method: str) -> tuple[float, float, float] | None:
    """Slope, offset and R². The variance ratio is after Rogers, Rogers and Manwell (2005)."""
    if len(x) < 3 or x.min() == x.max() or y.min() == y.max():
        return None
    r = float(np.corrcoef(x, y)[0, 1])
    slope = float(y.std() / x.std()) * (r if method == "least_squares" else 1)
    return slope, float(y.mean() - slope * x.mean()), r * r


def _fit(x: Floats, y: Floats, sector: Ints, count: int, method: str) -> Lines:
    overall = _line(x, y, method)
    if overall is None:
        raise InputError("The speeds are constant where the two series meet.", "Check the sensors.")
    rows = []
    for index in range(count):
        inside = sector == index
        own = _line(x[inside], y[inside], method) if inside.sum() >= FEWEST_PAIRS else None
        rows.append((*(own or (*overall[:2], np.nan)), inside.sum()))
    slope, offset, r2, pairs = np.array([*rows, (*overall, len(x))]).T
    return Lines(slope, offset, pairs.astype(np.int64), r2)


def _held_out(x: Floats, y: Floats, sector: Ints, count: int, method: str) -> list[Floats]:
    """Errors in unbroken stretches: neighbouring hours are too alike to test one another."""
    errors = []
    for fold in np.array_split(np.arange(len(x)), FOLDS):
        rest = np.ones(len(x), dtype=bool)
        rest[fold] = False
        lines = _fit(x[rest], y[rest], sector[rest], count, method)
        errors.append(lines.predict(x[fold], sector[fold]) - y[fold])
    return errors


def _pair(site: Averages, reference: Averages, lag: int = 0) -> tuple[Floats, Ints]:
    _, ours, theirs = np.intersect1d(site.number, reference.number + lag, True, True)
    return site.speed_ms[ours], theirs


def correct(site: Averages, reference: Averages, method: str, sectors: int) -> LongTerm:
    """Fit the periods that both series hold, by the reference's sector, and predict the rest."""
    y, shared = _pair(site, reference)
    if len(y) < FEWEST_PAIRS:
        cause = (
            f"The site and the reference share {len(y)} whole periods; {FEWEST_PAIRS} are needed."
        )
        raise InputError(cause, "Use a reference that covers the measurements.", code="#NUM!")
    sector = _sectors(reference.direction_deg, sectors)
    x, own = reference.speed_ms[shared], sector[shared]
    lines = _fit(x, y, own, sectors, method)
    if np.corrcoef(x, y)[0, 1] <= 0:
        cause = "The site's wind does not rise with the reference's."
        raise InputError(cause, "Check the dates, or use a nearer reference.", code="#NUM!")
    predicted = lines.predict(reference.speed_ms, sector)
    errors = _held_out(x, y, own, sectors, method)
    return LongTerm(
        lines,
        reference,
        predicted,
        shared,
        y,
        r2=float(np.corrcoef(lines.slope[own] * x + lines.offset_ms[own], y)[0, 1] ** 2),
        cv_rmse_ms=float(np.sqrt(np.mean(np.concatenate(errors) ** 2))),
        cv_mean_error=float(np.sqrt(np.mean([fold.mean() ** 2 for fold in errors])) / y.mean()),
    )


def best_lag(site: Averages, reference: Averages) -> tuple[float, float]:
    """The hours to add to the reference's clock for the best agreement, and R² there."""
    reach = 14 * 3600 // site.period_s
    near = (reference.number >= site.number[0] - reach) & (
        reference.number <= site.number[-1] + reach
    )
    reference = replace(reference, number=reference.number[near], speed_ms=reference.speed_ms[near])
    found = []
    for lag in range(-reach, reach + 1):
        y, shared = _pair(site, reference, lag)
        line = _line(reference.speed_ms[shared], y, METHODS[0])
        found.append((line[2] if line else 0.0, lag * site.period_s / 3600))
    return max(found)[::-1]


def long_term_series(site: TimeSeries, result: LongTerm) -> TimeSeries:
    """The measured records, weighted and scaled to stand for the long term.

    A regression's own predictions are smoother than the wind, and would understate energy. So the
    shared records are weighted until the reference's directions are as common as in the long term,
    and then scaled to the long-term mean.
    """
    reference = result.reference
    number = _period_number(site, reference.period_s)
    kept = np.isin(number, reference.number[result.shared])
    sector = _sectors(reference.direction_deg, _WEIGHTING_SECTORS)
    own = sector[np.searchsorted(reference.number, number[kept])]
    hours = site.hours[kept]
    hours = hours * np.bincount(sector)[own] / np.bincount(own, hours)[own]
    speed = site.speed_ms[kept]
    scale = result.mean_ms / np.average(speed, weights=hours)
    return TimeSeries(speed * scale, site.direction_deg[kept], hours)
