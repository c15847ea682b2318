"""Small made-up farms, as the rows a user would type and as the solver's own types."""

import numpy as np

from pywindsheet.physics.farm import Farm
from pywindsheet.physics.solver import WindCases
from pywindsheet.physics.turbine import TurbineType

SPEEDS = [3.0, 4.0, 6.0, 8.0, 10.0, 12.0, 14.0, 25.0]
POWER = [0.0, 70.0, 280.0, 700.0, 1340.0, 1870.0, 2000.0, 2000.0]
CT = [0.0, 0.8, 0.8, 0.8, 0.75, 0.6, 0.3, 0.05]
TURBINE = TurbineType("Small", 80.0, 70.0, np.array(SPEEDS), np.array(POWER), np.array(CT))

TURBINES = [["type", "diameter", "hub_height", "speed", "power", "ct"]] + [
    ["Small", 80, 70, *point] for point in zip(SPEEDS, POWER, CT, strict=True)
]
LAYOUT = [["name", "x", "y"], ["A", 0, 0], ["B", 400, 0], ["C", 800, 50], ["D", 300, 600]]
WIND = [
    ["direction", "frequency", "A", "k"],
    [0, 10, 7, 2.0],
    [90, 20, 8, 2.1],
    [180, 25, 9, 2.2],
    [270, 45, 10, 2.4],
]


def farm_at(x, y, turbine=TURBINE):
    return Farm.of_one_type(np.array(x, dtype=float), np.array(y, dtype=float), turbine)


def winds(direction, speed, air_density=None):
    direction, speed = np.broadcast_arrays(np.atleast_1d(direction), np.atleast_1d(speed))
    return WindCases(direction * 1.0, speed * 1.0, np.ones(len(speed)), air_density)
