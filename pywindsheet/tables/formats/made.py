"""A grid made from a file that has no rows and columns of its own."""

from collections.abc import Sequence

from pywindsheet.tables.grid import Cell, Grid, Origin


class _MadeGrid(Grid):
    def place(self, row: int = 0, column: int = 0) -> str:
        return self.origin.source


def made_grid(rows: Sequence[Sequence[Cell]], name: str, crs: str = "") -> Grid:
    """Its messages name the file alone."""
    return _MadeGrid.from_rows(rows, Origin(source=name, crs=crs))
