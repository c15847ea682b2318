"""The look of a correlation matrix."""

from openpyxl.formatting.rule import ColorScaleRule
from openpyxl.styles import Alignment
from openpyxl.worksheet.worksheet import Worksheet

from pywindsheet.sheets import style
from pywindsheet.tables.grid import column_letters

_NEGATIVE, _POSITIVE = "FF6FA3D0", "FFE2836B"


def correlation_heat_map(ws: Worksheet, row: int, column: int, size: int) -> None:
    """Style room for names along the top and down the left, and up to `size` rows of values."""
    ws.row_dimensions[row].height = 110
    ws.column_dimensions[column_letters(column)].width = 28
    style.STYLES["text"].apply(ws.cell(row, column), ";;;")
    for step in range(1, size + 1):
        ws.column_dimensions[column_letters(column + step)].width = 6.5
        top, left = ws.cell(row, column + step), ws.cell(row + step, column)
        top.font = left.font = style.font(style.NAVY, 10, bold=True)
        top.alignment = Alignment("center", "bottom", textRotation=90, wrap_text=True)
        left.alignment = Alignment("right", "center", indent=1)
        ws.row_dimensions[row + step].height = 24
        for across in range(1, size + 1):
            style.STYLES["text"].apply(ws.cell(row + step, column + across), "0.00", "center")
    first, last = column_letters(column + 1), column_letters(column + size)
    correlation_colours(ws, f"{first}{row + 1}:{last}{row + size}")


def correlation_colours(ws: Worksheet, reference: str) -> None:
    """The scale is fixed, so that a weak correlation never looks strong."""
    scale = ColorScaleRule("num", -1, _NEGATIVE, "num", 0, "FFFFFFFF", "num", 1, _POSITIVE)
    ws.conditional_formatting.add(reference, scale)
