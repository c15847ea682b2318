"""What an action may do to a workbook, whether it is a file or is open in Excel."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from pywindsheet.errors import Problem
from pywindsheet.tables.grid import Cell, Grid, column_letters, quote_sheet

MAX_ROWS = 1_048_576
MAX_COLUMNS = 16_384


@dataclass(frozen=True)
class Area:
    """A rectangle on a sheet, counted from 1. The default is the whole sheet."""

    sheet: str
    first_row: int = 1
    first_column: int = 1
    last_row: int = MAX_ROWS
    last_column: int = MAX_COLUMNS

    def __str__(self) -> str:
        first = f"${column_letters(self.first_column)}${self.first_row}"
        last = f"${column_letters(self.last_column)}${self.last_row}"
        return f"{quote_sheet(self.sheet)}!{first}" + ("" if first == last else f":{last}")


@dataclass(frozen=True)
class Formula:
    """The only way to write a formula: a string is always text. `text` starts with `=`."""

    text: str
    spills: bool = False


@dataclass(frozen=True)
class Calculation:
    """What a calculation found. Each problem's place is a formula's cell."""

    formulas: int
    errors: tuple[Problem, ...] = ()
    """Cells that now hold an error, with the cause where it is one of our functions'."""
    skipped: tuple[Problem, ...] = ()
    """Cells that could not be calculated, and so kept their saved value."""
    stale: tuple[Problem, ...] = ()
    """Cells whose saved value was missing or differs from the calculated one."""
    warnings: tuple[Problem, ...] = ()
    """What our functions warned of, placed at the input."""


class Book(Protocol):
    """A workbook. A missing sheet or a refused write raises InputError."""

    @property
    def name(self) -> str:
        """The file's name, for messages."""

    def sheet_names(self) -> list[str]: ...

    def locate(self, name: str) -> Area | None:
        """Where a defined name points, if it exists and is one area."""

    def define(self, name: str, area: Area) -> None:
        """Create or move a defined name."""

    def read(self, area: Area) -> Grid:
        """Values from the area's first cell, without trailing blank rows and columns."""

    def formula(self, area: Area) -> str | None:
        """The formula of the area's first cell, with its `=`."""

    def write(self, area: Area, rows: Sequence[Sequence[Cell | Formula]]) -> None:
        """Put rows at the area's first cell, keeping styles. None and NaN clear a cell."""

    def clear(self, area: Area) -> None:
        """Remove values and formulas, keeping styles."""

    def add_sheet(self, name: str, hidden: bool = False) -> None:
        """Add an empty sheet after the others."""

    def calculate(self) -> Calculation:
        """Bring every formula's value up to date."""

    def save_copy(self, path: Path, values: bool = False) -> None:
        """Write the book whole or not at all; with `values`, in a form that needs no add-in."""
