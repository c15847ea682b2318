"""How much of a range a worksheet function is given, in Excel and in a file alike."""

from collections.abc import Callable

from pywindsheet.book.base import MAX_COLUMNS, MAX_ROWS
from pywindsheet.functions.catalogue import Function

Shape = tuple[int, int]


def range_size(
    function: Function, index: int, first_row: int, named: Shape, filled: Callable[[int], Shape]
) -> Shape:
    """The rows and columns to pass of the range that is a call's argument number `index`.

    `named` is its size in the formula. `filled` gives the size of any of the call's arguments
    without its trailing blanks: at least (1, 1), which is also the size of what is no range.
    """
    declared = function.arguments
    if index < len(declared) and declared[index].kind in ("table", "settings"):
        return filled(index)
    height, width = named
    to_foot, to_edge = first_row + height > MAX_ROWS, width == MAX_COLUMNS
    if not (to_foot or to_edge):
        return named
    # Ranges of numbers are broadcast together, so whole columns must all end at one row.
    sizes = [filled(n) for n, argument in enumerate(declared) if argument.kind == "numbers"]
    rows, columns = map(max, zip((1, 1), *sizes, strict=True))
    return min(rows, height) if to_foot else height, columns if to_edge else width
