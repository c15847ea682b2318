"""ROTOR_CP on the IEA 15 MW blade, and on tables as people give them."""

import numpy as np
import pytest

from pywindsheet import InputError, InputWarning, rotor_cp
from tests.rotors import HUB_RADIUS_M, iea_15mw_tables

BLADE = [["radius", "chord", "twist"], [5, 4, 14], [25, 2.6, 2], [50, 1.2, -1]]
POLAR = [["alpha", "cl", "cd"], [-10, -0.7, 0.02], [12, 1.5, 0.015], [90, 0, 1.8]]


@pytest.fixture(scope="module")
def iea_15mw(shared_data):
    return iea_15mw_tables(shared_data)


def test_the_iea_15_mw_rotor(iea_15mw):
    # Its report gives Cp 0.464 and Ct 0.779 with cone, tilt and prebend; a flat rotor gives more.
    cp = rotor_cp(*iea_15mw, [7, 9, 11], hub_radius=HUB_RADIUS_M)
    assert 0.464 < cp[1] < 0.50
    assert cp.argmax() == 1
    assert 0.779 < rotor_cp(*iea_15mw, 9, result="ct", hub_radius=HUB_RADIUS_M) < 0.82


def test_a_span_needs_the_hub_radius(iea_15mw):
    with pytest.raises(InputError, match="hub_radius"):
        rotor_cp(*iea_15mw, 9)


def test_pitch_is_the_same_as_twist_and_units_and_order_are_of_no_account():
    twisted = [["r [mm]", "Chord [cm]", "Twist [rad]"]]
    twisted += [[1000 * r, 100 * c, np.radians(t + 3)] for r, c, t in BLADE[:0:-1]]
    assert rotor_cp(twisted, POLAR, 8) == pytest.approx(rotor_cp(BLADE, POLAR, 8, 3))


def test_without_tip_loss_only_solidity_counts():
    two = [BLADE[0], *([r, 1.5 * c, t] for r, c, t in BLADE[1:])]
    three = rotor_cp(BLADE, POLAR, 8, tip_loss="no")
    assert rotor_cp(two, POLAR, 8, blades=2, tip_loss=False) == pytest.approx(three)
    assert rotor_cp(two, POLAR, 8, blades=2) < rotor_cp(BLADE, POLAR, 8) < three


def test_a_point_beyond_the_polars_spoils_itself_alone():
    with pytest.warns(InputWarning, match="At tip-speed ratio 2 angles of attack"):
        cp = rotor_cp(BLADE, POLAR[:3], [2, 9])
    assert np.isnan(cp).tolist() == [True, False]
    with pytest.raises(InputError, match="beyond the polars"):
        rotor_cp(BLADE, POLAR[:3], 2)


def named(*names):
    return [[*row, name] for row, name in zip(BLADE, ("airfoil", *names), strict=True)]


NAMED_POLAR = [
    [*row, name] for row, name in zip(POLAR, ("airfoil", "DU21", None, None), strict=True)
]


@pytest.mark.parametrize(
    ("blade", "polars", "message"),
    [
        ([BLADE[0], [5, 4, 0.25], [50, 1.2, -0.02]], POLAR, "radians"),
        ([BLADE[0], [0.1, 4, 14], [1, 1.2, -1]], POLAR, "wider than it is long"),
        ([*BLADE, [60, "thin", 0]], POLAR, "row 5, column 2"),
        (BLADE[:2], POLAR, "two radii"),
        (named("DU21", None, "DU12"), NAMED_POLAR, "no airfoil DU12. Did you mean du21"),
        (named("DU21", None, "NACA"), POLAR, "one polar"),
        (BLADE, [*POLAR, [12, 1.1, 0.02]], "stands twice"),
        (BLADE, [*POLAR, [20, 1, -0.1]], "negative"),
    ],
)
def test_bad_tables_are_refused(blade, polars, message):
    with pytest.raises(InputError, match=message):
        rotor_cp(blade, polars, 8)
