"""The one form that a range, a file and a DataFrame all take before they are read."""

import hashlib
import pickle
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class CellError:
    """An Excel error value, such as `#N/A`."""

    code: str

    def __str__(self) -> str:
        return self.code


Cell = bool | int | float | str | datetime | CellError | None
"""None is a blank. A workbook's dates arrive as serial numbers; see `Origin.date1904`."""


def column_letters(column: int) -> str:
    """Excel's name for a column counted from 1."""
    letters = ""
    while column:
        column, rest = divmod(column - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return letters


def quote_sheet(sheet: str) -> str:
    """A sheet's name as it stands in a reference."""
    plain = re.fullmatch(r"[^\W\d]\w*", sheet) and not re.fullmatch(
        r"(?i)[a-z]{1,3}\d+|r\d*(c\d*)?|c\d*", sheet
    )
    return sheet if plain else "'" + sheet.replace("'", "''") + "'"


@dataclass(frozen=True)
class Origin:
    """Where a grid's first cell lies, counted from 1: on a sheet, or in a file or argument."""

    source: str = ""
    sheet: str = ""
    row: int = 1
    column: int = 1
    date1904: bool = False


class Grid:
    """A rectangle of cells that knows where it came from. It is never changed."""

    def __init__(self, cells: NDArray[np.object_], origin: Origin):
        self._cells = cells
        self.origin = origin

    @classmethod
    def from_rows(cls, rows: Sequence[Sequence[Cell]], origin: Origin) -> "Grid":
        """Short rows are padded with blanks."""
        width = max(map(len, rows), default=0)
        cells = np.empty((len(rows), width), dtype=object)
        if width:
            cells[:] = [
                row if len(row) == width else [*row, *[None] * (width - len(row))] for row in rows
            ]
        return cls(cells, origin)

    @property
    def shape(self) -> tuple[int, int]:
        return self._cells.shape[0], self._cells.shape[1]

    def cell(self, row: int, column: int) -> Cell:
        return self._cells[row, column]

    def column(self, column: int) -> NDArray[np.object_]:
        return self._cells[:, column]

    def rows(self) -> list[list[Cell]]:
        return self._cells.tolist()

    def place(self, row: int = 0, column: int = 0) -> str:
        """How a user would find the cell at these offsets from the first."""
        origin = self.origin
        row, column = origin.row + row, origin.column + column
        if origin.sheet:
            reference = f"{quote_sheet(origin.sheet)}!{column_letters(column)}{row}"
            return f"{origin.source}, {reference}" if origin.source else reference
        return f"{origin.source}, row {row}, column {column}"

    @cached_property
    def digest(self) -> bytes:
        """Equal only for grids with the same cells and origin."""
        return hashlib.sha256(pickle.dumps((self.origin, self.rows()))).digest()


def as_grid(value: Any, name: str) -> Grid:
    """A Python argument as a grid: rows, a DataFrame, a mapping, an array or a single value."""
    if isinstance(value, Grid):
        return value
    origin = Origin(source=name)
    if hasattr(value, "columns") and hasattr(value, "to_numpy"):
        header = np.array([list(value.columns)], dtype=object)
        return Grid(np.vstack([header, value.to_numpy(dtype=object, na_value=None)]), origin)
    if isinstance(value, Mapping):
        return Grid.from_rows([[key, cell] for key, cell in value.items()], origin)
    if hasattr(value, "tolist"):
        value = value.tolist()
    if not isinstance(value, list | tuple):
        return Grid.from_rows([[value]], origin)
    return Grid.from_rows(
        [row if isinstance(row, list | tuple) else [row] for row in value], origin
    )
