"""Blade element momentum theory against the ideal rotors of the textbooks."""

import numpy as np
import pytest

from pywindsheet.physics.bem import rotor_performance
from pywindsheet.physics.turbine import BETZ_LIMIT
from tests.rotors import ideal_blade


def at_design(ratio, drag=0.0, **options):
    return rotor_performance(ideal_blade(ratio, drag), np.array([ratio]), np.zeros(1), **options)


# Glauert's values for the most that a rotor with wake rotation can take.
@pytest.mark.parametrize(("ratio", "cp"), [(1, 0.416), (2.5, 0.533), (5, 0.570), (10, 0.585)])
def test_an_ideal_rotor_gives_glauerts_limit(ratio, cp):
    assert at_design(ratio, tip_loss=False).cp[0] == pytest.approx(cp, abs=0.0015)


def test_a_fast_ideal_rotor_nears_the_betz_limit_from_below():
    result = at_design(25, tip_loss=False)
    assert BETZ_LIMIT - 0.002 < result.cp[0] < BETZ_LIMIT
    assert result.ct[0] == pytest.approx(8 / 9, abs=0.002)


def test_tips_and_drag_each_cost_power():
    assert at_design(7, drag=0.01).cp[0] < at_design(7).cp[0] < at_design(7, tip_loss=False).cp[0]


def test_no_operating_point_passes_the_betz_limit():
    ratio, pitch = (
        grid.ravel() for grid in np.meshgrid(np.arange(1.0, 16), np.arange(-4.0, 20, 4))
    )
    result = rotor_performance(ideal_blade(7, drag=0.01), ratio, pitch)
    assert np.isfinite(result.cp).all()
    assert result.cp.max() < BETZ_LIMIT


def test_angles_beyond_the_polar_are_counted():
    result = rotor_performance(ideal_blade(7), np.array([7.0, 0.5]), np.zeros(2))
    assert result.outside_polars[0] == 0
    assert result.outside_polars[1] > 0.9  # nearly at rest, all but the root is stalled
