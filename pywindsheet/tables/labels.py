"""The labels of a rose's sectors and speed bins: a number, a compass point or a range."""

import re

import numpy as np

from pywindsheet.arrays import Floats
from pywindsheet.tables import units
from pywindsheet.tables.grid import Cell
from pywindsheet.tables.headings import Heading
from pywindsheet.tables.numerals import parse_numbers
from pywindsheet.tables.table import Table

_END = r"(-?\d{1,3}(?:[.,]\d+)?)"
_RANGE = re.compile(
    rf"[\[(]? ?{_END} ?(?:°|deg)? ?(?:[-–—]|to|\.\.\.?|[,;] ) ?<? ?{_END} ?[\])]? ?(\D*)"
)


def parse_labels(
    cells: list[Cell], quantity: units.Quantity, unit: str = "", mark: str = "."
) -> tuple[Floats, Floats]:
    """Each label's centre, and its width if it is a range. What cannot be read is NaN."""
    centre = parse_numbers(np.fromiter(cells, dtype=object), quantity, unit, lambda: mark).values
    width = np.full(len(cells), np.nan)
    for index in np.flatnonzero(np.isnan(centre)).tolist():
        match = _RANGE.fullmatch(str(cells[index]).strip()[:60])
        own = units.known_unit(match[3]) if match and match[3] else unit
        if not match or (match[3] and own not in quantity.factors):
            continue
        low, high = (
            quantity.convert(float(end.replace(",", ".")), own) for end in match.group(1, 2)
        )
        if quantity is units.ANGLE:
            width[index] = (high - low) % 360
            centre[index] = (low + width[index] / 2) % 360
        elif high > low:
            centre[index], width[index] = (low + high) / 2, high - low
    return centre, width


def read_labels(
    table: Table, heading: Heading, quantity: units.Quantity, unit: str = ""
) -> tuple[Floats, Floats]:
    """A column of labels. One that cannot be read is an error in the report."""
    if all(part.dtype != object for part in table.parts(heading)):
        return table.required(heading, quantity, unit), np.full(len(table), np.nan)
    unit = table.unit(heading, quantity, unit)
    centre, width = parse_labels(
        table.cells(heading).tolist(), quantity, unit, table.decimal_mark or "."
    )
    table.flag(
        np.isnan(centre),
        heading,
        lambda record: f"{heading.text} is {table.shown(record, heading)}.",
        "Enter a number or a range.",
    )
    return centre, width
