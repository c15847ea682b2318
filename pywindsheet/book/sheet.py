"""The cells of one worksheet, held by column."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from pywindsheet.book.base import MAX_ROWS, Area
from pywindsheet.book.package import Element
from pywindsheet.book.tokens import shift
from pywindsheet.errors import InputError
from pywindsheet.limits import Limit
from pywindsheet.tables.grid import Cell, Grid, Origin, column_letters, quote_sheet

RANGE_CELLS = Limit(
    50_000_000, "cells in one range", "Clear stray cells far from the data, or use a smaller range."
)

Position = tuple[int, int]
"""A row and a column, counted from 1."""


@dataclass(slots=True)
class CellFormula:
    """A formula as stored. The cells of a shared formula all hold the same one."""

    text: str
    home: Position
    """The cell for which `text` is written."""
    kind: Literal["plain", "array", "spill", "dataTable"] = "plain"
    shape: tuple[int, int] = (1, 1)
    """The rows and columns that its result fills."""
    attributes: dict[str, str] = field(default_factory=dict)
    """Those of its `f` element, but for an array's `t` and `ref`."""

    def text_at(self, row: int, column: int) -> str:
        return shift(self.text, row - self.home[0], column - self.home[1])


class Sheet:
    """Values, styles and formulas. The rest of the sheet's XML stays as it was, in `frame`."""

    def __init__(self, name: str, date1904: bool) -> None:
        self.name = name
        self.date1904 = date1904
        self.frame: Element = None
        self.values: defaultdict[int, dict[int, Cell]] = defaultdict(dict)
        """By column and then row. A blank has no entry."""
        self.styles: defaultdict[int, dict[int, int]] = defaultdict(dict)
        """Likewise. A cell with no entry has its row's or its column's style."""
        self.formulas: dict[Position, CellFormula] = {}
        self.verbatim: dict[Position, tuple[str, str]] = {}
        """The attributes and XML of values that we cannot write: styled text, pictures."""
        self.row_attributes: dict[int, str] = {}
        self.row_styles: dict[int, int] = {}
        self.hidden_rows: set[int] = set()
        self.column_styles: dict[int, int] = {}
        self.changed = False
        self.lost_formulas = False
        self._last_rows: dict[int, int] = {}

    def place(self, row: int, column: int) -> str:
        return f"{quote_sheet(self.name)}!{column_letters(column)}{row}"

    def get(self, row: int, column: int) -> Cell:
        return self.values[column].get(row)

    def style(self, row: int, column: int) -> int:
        inherited = self.row_styles.get(row, self.column_styles.get(column, 0))
        return self.styles[column].get(row, inherited)

    def extent(self, row: int, column: int) -> Area:
        """The cells that a cell's formula fills: the cell alone, unless it gives an array."""
        formula = self.formulas.get((row, column))
        rows, columns = formula.shape if formula else (1, 1)
        return Area(self.name, row, column, row + rows - 1, column + columns - 1)

    def used(self, area: Area) -> Area:
        """An area without its trailing blank rows and columns. It may then have no cells."""
        last_row, last_column = area.first_row - 1, area.first_column - 1
        for column in self.filled_columns(area):
            last = self._last_row(column)
            if last > area.last_row:
                last = max(self._rows(column, area), default=0)
            if last >= area.first_row:
                last_row, last_column = max(last_row, last), max(last_column, column)
        return Area(self.name, area.first_row, area.first_column, last_row, last_column)

    def grid(self, area: Area) -> Grid:
        height, width = area.shape
        RANGE_CELLS.check(height * width, str(area))
        cells = np.empty((height, width), dtype=object)
        rows = range(area.first_row, area.last_row + 1)
        for column in self.filled_columns(area):
            cells[:, column - area.first_column] = list(map(self.values[column].get, rows))
        return Grid(cells, Origin("", self.name, area.first_row, area.first_column, self.date1904))

    def filled(self, area: Area) -> Iterable[Position]:
        """The cells of an area that hold a value."""
        return (
            (row, column)
            for column in self.filled_columns(area)
            for row in self._rows(column, area)
        )

    def formulas_in(self, area: Area) -> list[Position]:
        height, width = area.shape
        if height * width < len(self.formulas):
            rows = range(area.first_row, area.last_row + 1)
            return [(r, c) for r in rows for c in area.columns if (r, c) in self.formulas]
        return [position for position in self.formulas if area.holds(*position)]

    def put(self, row: int, column: int, values: Sequence[Cell]) -> None:
        """Set values down a column, leaving any formulas."""
        cells = self.values[column]
        for at, value in enumerate(values, row):
            if value is None:
                cells.pop(at, None)
            else:
                cells[at] = value
            if self.verbatim:
                self.verbatim.pop((at, column), None)
        last = max(self._last_rows.pop(column, MAX_ROWS + 1), row + len(values) - 1)
        if last in cells:
            self._last_rows[column] = last
        self.changed = True

    def erase(self, area: Area) -> None:
        """Remove the values of an area, leaving any formulas."""
        for row, column in list(self.filled(area)):
            del self.values[column][row]
            self.verbatim.pop((row, column), None)
            if self._last_rows.get(column) == row:
                del self._last_rows[column]
            self.changed = True

    def clear(self, area: Area) -> None:
        """Remove values and formulas. A spill that reaches in is drawn back to its first cell."""
        arrays = [
            (formula, extent)
            for position, formula in self.formulas.items()
            if formula.shape != (1, 1) and (extent := self.extent(*position)).overlap(area)
        ]
        for formula, extent in arrays:
            if formula.kind != "spill" and extent.overlap(area) != extent:
                raise InputError(
                    f"The array formula in {extent.a1} is in the way of cells to be written.",
                    "Move it to another place.",
                    self.place(*formula.home),
                )
        for formula, extent in arrays:
            self.erase(extent)
            formula.shape, self.changed = (1, 1), True
        for position in self.formulas_in(area):
            self.remove_formula(position)
        self.erase(area)

    def remove_formula(self, position: Position) -> None:
        """Leave a formula's values as constants."""
        del self.formulas[position]
        self.changed = self.lost_formulas = True

    def filled_columns(self, area: Area) -> list[int]:
        columns = area.columns
        among = columns if len(columns) < len(self.values) else self.values
        return [column for column in among if column in columns and self.values.get(column)]

    def _rows(self, column: int, area: Area) -> list[int]:
        cells, rows = self.values[column], range(area.first_row, area.last_row + 1)
        if len(rows) < len(cells):
            return [row for row in rows if row in cells]
        return [row for row in cells if row in rows]

    def _last_row(self, column: int) -> int:
        if column not in self._last_rows:
            self._last_rows[column] = max(self.values[column], default=0)
        return self._last_rows[column]
