"""Measure-correlate-predict, on a simulated site whose long term is known."""

from dataclasses import replace

import numpy as np
import pytest

from pywindsheet.errors import InputError
from pywindsheet.wind.climate import TimeSeries
from pywindsheet.wind.long_term import average, best_lag, correct, long_term_series

HOURS, MEASURED = 20_000, 4000
_random = np.random.default_rng(0)
TIME = np.datetime64("2020-01-01", "s") + np.arange(HOURS) * 3600
# The measured months are windier, and more often easterly, than the long term.
EARLY = np.arange(HOURS) < MEASURED
DIRECTION = np.where(_random.random(HOURS) < np.where(EARLY, 0.6, 0.2), 90.0, 270.0)
REFERENCE = TimeSeries(
    3 + _random.weibull(2, HOURS) * np.where(EARLY, 7, 5), DIRECTION, np.ones(HOURS), TIME
)
NOISE = _random.normal(0, 1, HOURS)


def site(speed):
    return TimeSeries(speed[EARLY], DIRECTION[EARLY], np.ones(MEASURED), TIME[EARLY])


def corrected(speed, method="least_squares", sectors=1):
    return correct(average(site(speed), 3600), average(REFERENCE, 3600), method, sectors)


def test_least_squares_finds_the_long_term_mean_and_states_the_noise():
    truth = 1.2 * REFERENCE.speed_ms + 1 + NOISE
    result = corrected(truth)
    assert result.mean_ms == pytest.approx(truth.mean(), rel=0.005)
    assert result.lines.slope[-1] == pytest.approx(1.2, abs=0.02)
    assert result.cv_rmse_ms == pytest.approx(1, abs=0.03)


def test_the_variance_ratio_keeps_the_spread_that_least_squares_loses():
    truth = REFERENCE.speed_ms + 6 + 2 * NOISE
    ratio, squares = corrected(truth, "variance_ratio"), corrected(truth)
    assert ratio.predicted_ms[EARLY].std() == pytest.approx(truth[EARLY].std())
    assert squares.predicted_ms[EARLY].std() < 0.9 * truth[EARLY].std()


def test_sectors_find_a_sheltered_direction():
    truth = REFERENCE.speed_ms * np.where(DIRECTION == 90, 0.7, 1.1)
    by_sector = corrected(truth, sectors=4)
    assert by_sector.lines.slope[[1, 3]] == pytest.approx([0.7, 1.1])
    assert by_sector.mean_ms == pytest.approx(truth.mean())
    assert corrected(truth).mean_ms < 0.9 * truth.mean()


def test_cross_validation_sees_a_drift_that_the_fit_hides():
    steady = REFERENCE.speed_ms + NOISE
    drifting = steady * (1 + 0.4 * np.arange(HOURS) / MEASURED)
    assert corrected(drifting).cv_mean_error > 5 * corrected(steady).cv_mean_error


def test_the_long_term_climate_has_the_long_term_directions_and_energy():
    truth = REFERENCE.speed_ms + 1 + NOISE
    series = long_term_series(site(truth), corrected(truth))
    easterly = np.average(series.direction_deg == 90, weights=series.hours)
    assert easterly == pytest.approx(np.mean(DIRECTION == 90))
    cube = np.average(series.speed_ms**3, weights=series.hours)
    assert cube == pytest.approx(np.mean(truth**3), rel=0.03)


def test_an_hour_needs_its_records_and_350_and_10_degrees_average_to_north():
    time = TIME[0] + np.arange(9) * 600
    direction = np.resize([350.0, 10.0], 9)
    hourly = average(TimeSeries(np.full(9, 5.0), direction, np.full(9, 1 / 6), time), 3600)
    assert (hourly.speed_ms.tolist(), hourly.direction_deg.tolist()) == ([5], [0])


def test_a_clock_in_another_time_zone_is_found():
    ahead = replace(site(REFERENCE.speed_ms), time=TIME[EARLY] + np.timedelta64(5, "h"))
    assert best_lag(average(ahead, 3600), average(REFERENCE, 3600)) == pytest.approx((5, 1))


def test_series_that_never_meet_are_refused():
    later = replace(site(REFERENCE.speed_ms), time=TIME[EARLY] + np.timedelta64(HOURS, "h"))
    with pytest.raises(InputError, match="share 0"):
        correct(average(later, 3600), average(REFERENCE, 3600), "least_squares", 1)
