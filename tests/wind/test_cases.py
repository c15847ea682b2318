from dataclasses import replace

import numpy as np
import pytest

from pywindsheet.physics.models import MODELS
from pywindsheet.physics.solver import solve
from pywindsheet.physics.turbine import TurbineType
from pywindsheet.physics.wake import Physics
from pywindsheet.wind.cases import sector_width_deg, wind_cases
from pywindsheet.wind.climate import FrequencyTable, TimeSeries, WeibullSectors
from tests.farms import TURBINE, farm_at, winds

PHYSICS = Physics(MODELS["jensen"], k=0.04)
ONE = np.ones(1)
SHEET = TurbineType.from_data_sheet(
    "Sheet", 80, 70, rated_power_kw=2e3, cut_in_ms=3.3, rated_speed_ms=11.4, cut_out_ms=19.7, ct=0.8
)


@pytest.mark.parametrize("turbine", [TURBINE, SHEET])
@pytest.mark.parametrize(("scale", "shape"), [(5.0, 1.4), (9.0, 2.0), (13.0, 2.2), (9.0, 8.0)])
def test_weibull_energy_matches_fine_integration(turbine, scale, shape):
    farm = farm_at([0, 400, 800], [0, 20, 0], turbine)
    farm = replace(farm, hub_height_m=np.array([70.0, 100, 85]))
    physics = replace(PHYSICS, wind_height_m=50.0, shear=0.2, air_density=1.1)
    edges = np.arange(0, 40, 0.002)
    hours = -8760 * np.diff(np.exp(-((edges / scale) ** shape)))
    fine = solve(farm, physics, replace(winds(270, edges[1:] - 0.001), hours=hours))
    cases = wind_cases(WeibullSectors(270 * ONE, ONE, scale * ONE, shape * ONE), farm, physics)
    found = solve(farm, physics, cases)
    assert cases.hours.sum() == pytest.approx(8760)
    assert found.gross_mwh.sum() == pytest.approx(fine.gross_mwh.sum(), rel=1e-3)
    # One direction alone is the hard case: nothing averages the steps of a waked turbine away.
    assert found.waked_mwh.sum() == pytest.approx(fine.waked_mwh.sum(), rel=3e-3)


def test_only_the_part_of_a_bin_below_cut_out_counts():
    farm = farm_at([0], [0])
    table = FrequencyTable(0 * ONE, 25.5 * ONE, ONE, bin_width_ms=2 * ONE)
    energy = solve(farm, PHYSICS, wind_cases(table, farm, PHYSICS)).gross_mwh
    assert energy == pytest.approx([2 * 8760 / 4])


def test_a_sector_is_spread_across_north():
    table = FrequencyTable(np.arange(12) * 30.0, np.full(12, 8.0), np.eye(12)[0])
    cases = wind_cases(table, farm_at([0], [0]), PHYSICS)
    assert sorted((cases.direction_deg + 15) % 360) == pytest.approx(np.arange(30) + 0.5)
    assert cases.hours == pytest.approx(np.full(30, 8760 / 30))
    assert wind_cases(table, farm_at([0], [0]), PHYSICS, spread=False).direction_deg == [0]


@pytest.mark.parametrize(
    ("directions", "width"),
    [
        ([0, 120, 240], None),
        ([0, 90, 180, 260], None),
        ([45, 135, 225, 315], 90),
        (np.round(np.arange(16) * 22.5), 22.5),
    ],
)
def test_few_or_uneven_directions_are_exact(directions, width):
    assert sector_width_deg(np.array(directions, dtype=float)) == width


def test_a_series_is_scaled_to_a_year_and_calm_counts_as_time():
    farm = farm_at([0], [0])
    series = TimeSeries(np.array([0.0, 14.0]), np.zeros(2), np.array([3.0, 1.0]))
    energy = solve(farm, PHYSICS, wind_cases(series, farm, PHYSICS)).gross_mwh
    assert energy == pytest.approx([2 * 8760 / 4])
