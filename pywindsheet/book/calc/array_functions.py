"""Functions of whole arrays, for which the engine gives a wrong answer or a needless error."""

from itertools import chain, compress

from pywindsheet.book.calc.engine import Rows
from pywindsheet.tables.grid import Cell, CellError

_MISSING = CellError("#N/A")
_WRONG_KIND = CellError("#VALUE!")


def filtered(rows: Rows, include: Rows, if_empty: Rows | None = None) -> Rows:
    """FILTER. The engine keeps every column where `include` is a row."""
    by_row = (len(include), len(include[0])) == (len(rows), 1)
    if not by_row and (len(include), len(include[0])) != (1, len(rows[0])):
        errors = (cell for each in (rows, include) if type(cell := each[0][0]) is CellError)
        return [[next(errors, _WRONG_KIND)]]
    flags = list(chain.from_iterable(include))
    for flag in flags:
        if isinstance(flag, CellError | str):
            return _refused(flag)
    if not any(flags):
        return if_empty or [[CellError("#CALC!")]]
    return list(compress(rows, flags)) if by_row else [list(compress(row, flags)) for row in rows]


def taken(rows: Rows, *counts: Rows) -> Rows:
    """TAKE. The engine refuses to take more than there is."""
    for [count, *_], *_ in counts:
        if not isinstance(count, float):
            return _refused(count)
        if not (number := int(count)):
            return [[CellError("#CALC!")]]
        rows = _transposed(rows[:number] if number > 0 else rows[number:])
    return _transposed(rows) if len(counts) == 1 else rows


def chosen_rows(rows: Rows, *choices: Rows) -> Rows:
    """CHOOSEROWS. The engine takes no array of choices."""
    chosen = []
    for number in chain.from_iterable(chain.from_iterable(choices)):
        if not isinstance(number, float) or not 1 <= abs(number) < len(rows) + 1:
            return _refused(number)
        chosen.append(rows[int(number) - (number > 0)])
    return chosen


def chosen_columns(rows: Rows, *choices: Rows) -> Rows:
    """CHOOSECOLS."""
    return _transposed(chosen_rows(_transposed(rows), *choices))


def stacked_down(*arrays: Rows) -> Rows:
    """VSTACK. The engine refuses arrays of different widths."""
    width = max(len(rows[0]) for rows in arrays)
    return [row + [_MISSING] * (width - len(row)) for rows in arrays for row in rows]


def stacked_across(*arrays: Rows) -> Rows:
    """HSTACK."""
    return _transposed(stacked_down(*map(_transposed, arrays)))


def paired(rows: Rows, others: Rows) -> Rows:
    """A column of the numbers that have a number at their place in `others`, and of errors."""
    cells, partners = (list(chain.from_iterable(each)) for each in (rows, others))
    if len(cells) != len(partners):
        return [[_MISSING]]
    kept: list[Cell] = [
        cell
        for cell, partner in zip(cells, partners, strict=True)
        if CellError in (type(cell), type(partner)) or type(cell) is type(partner) is float
    ]
    return [[cell] for cell in kept or [CellError("#DIV/0!")]]


def _refused(cell: Cell) -> Rows:
    return [[cell if isinstance(cell, CellError) else _WRONG_KIND]]


def _transposed(rows: Rows) -> Rows:
    return [list(column) for column in zip(*rows, strict=True)]
