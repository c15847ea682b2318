"""Blades with known answers."""

import numpy as np
from python_calamine import CalamineWorkbook

from pywindsheet.physics.bem import Blade, Polar

HUB_RADIUS_M, SPAN_M = 3.97, 117


def ideal_blade(ratio, drag=0.0):
    """Glauert's optimum for three blades at a lift coefficient of 1."""
    radius = np.linspace(0.002, 1, 500)
    inflow = 2 / 3 * np.arctan(1 / (ratio * radius))
    chord = 8 * np.pi * radius * (1 - np.cos(inflow)) / 3
    polar = Polar(np.array([-10.0, 30.0]), np.array([-1.0, 3.0]), np.full(2, drag))
    return Blade(radius, chord, np.degrees(inflow) - 10, np.zeros(1), (polar,))


def iea_15mw_tables(shared_data):
    """The report's own tables, stacked: its stations and, between them, its airfoils."""
    book = CalamineWorkbook.from_path(shared_data / "workbooks" / "iea_15mw_tables.xlsx")
    geometry = book.get_sheet_by_name("Blade Geometry").to_python()
    airfoils, (header, *stations) = geometry[1:11], geometry[13:]
    blade = [[*header, "Airfoil name"], *stations]
    blade += [[None] * 4 + [row[0] * SPAN_M, None, None, row[1]] for row in airfoils]
    polars = [["airfoil", "alpha [rad]", "c_l", "c_d", "c_m"]]
    for name in dict.fromkeys(row[1] for row in airfoils):
        rows = book.get_sheet_by_name(f"Airfoil {name}").to_python()
        first = [row[0] for row in rows].index("alpha [rad]") + 1
        polars += [[None if index else name, *row] for index, row in enumerate(rows[first:])]
    return blade, polars
