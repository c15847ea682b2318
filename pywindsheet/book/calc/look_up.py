"""Look-ups of the nearest value. The engine gives up on blanks, headers and unsorted cells.

Excel searches by halving and passes over cells of another kind, and workbooks rely on it:
`MATCH(9E+307, A:A)` is the usual way to find a column's last number.
"""

from collections.abc import Callable
from typing import Any

from pywindsheet.book.base import Area, parse_area
from pywindsheet.book.calc.engine import Cells, Engine, Rows
from pywindsheet.book.calc.syntax import UncalculableError
from pywindsheet.tables.grid import Cell, CellError, Grid, Origin

_NOT_AVAILABLE = CellError("#N/A")
_ADDRESS = "\uf8ff"
"""Begins text that names a range. So a long table is not copied out for each look-up in it."""


def look_up_text(name: str, texts: list[str]) -> str:
    """The expression for LOOKUP, MATCH, VLOOKUP or HLOOKUP."""
    ranges = (1, 2) if name == "LOOKUP" else (1,)
    given = [_by_address(text) if index in ranges else text for index, text in enumerate(texts)]
    nearest = f'PWS.LOOKUP("{name}",{",".join(given)})'
    kind = texts[2 if name == "MATCH" else 3 :]
    if name == "LOOKUP" or not kind:
        return nearest
    exact = f"{name}({','.join(texts)})"
    if texts[0].startswith("Sheet_"):
        exact = f"IF(ISBLANK({texts[0]}),NA(),{exact})"
    return exact if kind[0] in ("0", "FALSE", "") else f"IF({kind[0]},{nearest},{exact})"


def nearest_text(name: str, texts: list[str], kind_at: int) -> str:
    """The expression for XLOOKUP or XMATCH: the nearest value is found, and then looked up."""
    sought, among, kind = texts[0], texts[1], texts[kind_at]
    exact = [f"PWS.NEAREST({sought},{_by_address(among)},{kind})", *texts[1:]]
    exact[kind_at] = "0"
    return f"IF(ABS({kind})=1,{name}({','.join(exact)}),{name}({','.join(texts)}))"


def _by_address(text: str) -> str:
    if not isinstance(text, Cells):
        return text
    return '"' + _ADDRESS + str(text.area).replace('"', '""') + '"'


def add_look_up(engine: Engine, grid: Callable[[Area], Grid]) -> None:
    def table(rows: Rows) -> Grid:
        first = rows[0][0]
        area = isinstance(first, str) and first.startswith(_ADDRESS) and parse_area(first[1:])
        return grid(area) if area else Grid.from_rows(rows, Origin())

    def look_up(function: Rows, sought: Rows, among: Rows, *rest: Rows) -> Rows:
        name, value, cells = function[0][0], sought[0][0], table(among)
        third = rest[0][0][0] if rest else 1.0
        lone = among[0][0] if len(among) == len(among[0]) == 1 else None
        for each in (value, lone, None if name == "LOOKUP" else third):
            if isinstance(each, CellError):
                return [[each]]
        height, width = cells.shape
        across = name == "HLOOKUP" or (name != "VLOOKUP" and width > height)
        count = height if across else width
        if name == "MATCH":
            descending = isinstance(third, float) and third < 0
            index = _search(value, _line(cells, across, 0), descending) if count == 1 else None
            return [[_NOT_AVAILABLE if index is None else index + 1.0]]
        if name == "LOOKUP":
            last = table(rest[0]) if rest else cells
            results = _line(last, last.shape[1] > last.shape[0], -1)
        elif not isinstance(third, float) or third < 1:
            return [[CellError("#VALUE!")]]
        elif third >= count + 1:
            return [[CellError("#REF!")]]
        else:
            results = _line(cells, across, int(third) - 1)
        index = _search(value, _line(cells, across, 0), False)
        if index is not None and index >= len(results):
            raise UncalculableError("looks up past the end of a range")
        return [[_NOT_AVAILABLE if index is None else results[index]]]

    def nearest(sought: Rows, among: Rows, kind: Rows) -> Rows:
        value, cells = sought[0][0], table(among)
        if not isinstance(value, float | str):
            return sought
        key, limit = _key(value), _key(value)(value)
        alike = [c for c in _line(cells, cells.shape[0] == 1, 0) if type(c) is type(value)]
        if kind[0][0] == 1:
            return [[min((c for c in alike if key(c) >= limit), key=key, default=value)]]
        return [[max((c for c in alike if key(c) <= limit), key=key, default=value)]]

    engine.register("PWS.LOOKUP", look_up)
    engine.register("PWS.NEAREST", nearest)


def _key(sought: Cell) -> Callable[[Any], Any]:
    return str.casefold if isinstance(sought, str) else float


def _line(cells: Grid, across: bool, index: int) -> Any:
    if across:
        return [cells.cell(index, column) for column in range(cells.shape[1])]
    return cells.column(index)


def _search(sought: Cell, cells: Any, descending: bool) -> int | None:
    """The last cell that is not past the one sought."""
    key = _key(sought)
    low, high, found = 0, len(cells) - 1, None
    while sought is not None and low <= high:
        middle = (low + high) // 2
        at = next((n for n in range(middle, high + 1) if type(cells[n]) is type(sought)), None)
        if at is None or (
            key(cells[at]) < key(sought) if descending else key(cells[at]) > key(sought)
        ):
            high = middle - 1
        else:
            found, low = at, at + 1
    return found
