"""Our own worksheet functions, as a formula in a file calls them."""

from collections.abc import Sequence
from functools import cached_property

from pywindsheet.book.base import Area
from pywindsheet.book.calc.engine import Rows
from pywindsheet.book.range_size import Shape, range_size
from pywindsheet.book.workbook import Workbook
from pywindsheet.errors import InputError, Problem, Report
from pywindsheet.functions.call import call
from pywindsheet.functions.catalogue import Caller, Function, catalogue
from pywindsheet.tables.grid import Cell, CellError, Grid, Origin

Given = Area | Rows | None
"""An argument: a range, a calculated value, or None where it is skipped."""


class AddIn:
    """Formulas over one range are given one Grid, so it is built, hashed and read only once."""

    def __init__(self, workbook: Workbook) -> None:
        self._workbook = workbook
        self._grids: dict[Area, Grid] = {}
        self._slow_calls: dict[tuple[object, ...], tuple[Rows, list[Problem]]] = {}

    @cached_property
    def functions(self) -> dict[str, Function]:
        return catalogue()

    def forget(self, changed: Area) -> None:
        self._grids = {a: grid for a, grid in self._grids.items() if not a.overlap(changed)}

    def call(self, function: Function, given: Sequence[Given]) -> tuple[Rows, list[Problem]]:
        """The result, and what the function said of its input."""
        try:
            arguments = self._arguments(function, given)
        except InputError as error:
            return [[CellError(error.code)]], list(error.problems)
        key = (function.name, *((type(each), each) for each in arguments))
        if known := self._slow_calls.get(key):
            return known
        caller = Caller(self._read_sheet, Report())
        rows = call(function, arguments, caller)
        rows = [[float(cell) if type(cell) is int else cell for cell in row] for row in rows]
        if function.slow:
            self._slow_calls[key] = rows, caller.report.problems
        return rows, caller.report.problems

    def _arguments(self, function: Function, given: Sequence[Given]) -> list[Grid | Cell]:
        def filled(index: int) -> Shape:
            each = given[index] if index < len(given) else None
            rows, columns = self._used(each).shape if isinstance(each, Area) else (1, 1)
            return max(rows, 1), max(columns, 1)

        declared = function.arguments
        arguments: list[Grid | Cell] = []
        for index, each in enumerate(given):
            if isinstance(each, Area):
                shape = range_size(function, index, each.first_row, each.shape, filled)
                arguments.append(self.grid(each.resized(*shape)))
            elif each is None:
                arguments.append(None)
            elif len(each) == len(each[0]) == 1 and each[0][0] is not None:
                arguments.append(each[0][0])
            else:
                source = declared[index].name if index < len(declared) else ""
                origin = Origin(source, date1904=self._workbook.date1904)
                arguments.append(Grid.from_rows(each, origin))
        return arguments

    def _used(self, area: Area) -> Area:
        return self._workbook.sheet(area.sheet).used(area)

    def grid(self, area: Area) -> Grid:
        grid = self._grids.get(area)
        if grid is None:
            grid = self._workbook.sheet(area.sheet).grid(area)
            if area.shape[0] > 1:  # a formula in each of many rows would fill the cache for nothing
                self._grids[area] = grid
        return grid

    def _read_sheet(self, name: str) -> Grid | None:
        own = self._workbook.sheet_name(name)
        return None if own is None else self.grid(self._used(Area(own)))
