"""The Solver sheet, and the sheet of plain formulas behind it."""

from openpyxl.formatting.rule import FormulaRule

from pywindsheet import limits
from pywindsheet.book.base import MAX_ROWS
from pywindsheet.sheets import plots
from pywindsheet.sheets import style as palette
from pywindsheet.sheets.charts import Series
from pywindsheet.sheets.drawing import Column, Drawing, Sheet
from pywindsheet.sheets.templates.metamodel.open_table import LAST_COLUMN

ANY_SIZE = "[>=1000]#,##0;[>=1]0.00#;General"
"""For outputs, whose size is not known when the sheet is drawn."""

_TOP = 9
_TURBINES_TOP = 33
_CARDS = ("A4:B5", "C4:F5", "H4:I5", "J4:L5")


def draw_solver(drawing: Drawing) -> None:
    widths = (21, 11, 10, 10, 11, 9, 2, 21, 12, 7, 9, 12, 2)
    sheet = drawing.sheet("Solver", "Metamodel solver", "", widths, landscape=True)
    sheet.put("A2", "There is no metamodel yet. The Guide sheet has the steps.", "note")
    sheet.define("solver_note", "A2")
    sheet.put("A3", None, "warning")
    sheet.define("solver_status", "A3")
    for number, block in enumerate(_CARDS, 1):
        sheet.card(block, "", None, "[>=1000]#,##0;[>=0.1]0.00;General")
        sheet.define(f"solver_card_{number}", f"{block[0]}4:{block[0]}5")
    sheet.put("A7", "Go outside the bounds", "label")
    sheet.put("B7", "no", "input", align="center")
    sheet.dropdown("B7", ("no", "yes"))
    sheet.define("solver_extrapolate", "B7")
    sheet.ws.row_dimensions[6].height = 8

    _inputs(sheet)
    sheet.heading("H8:L8", "Outputs")
    outputs = [
        Column("Output", width=None, align="left"),
        Column("Prediction", ANY_SIZE, None),
        Column("CoP", "0.000", None),
        Column("Quality", width=None, align="center"),
        Column("Best found", ANY_SIZE, None),
    ]
    sheet.result_table(f"H{_TOP}", None, outputs, name="solver_outputs")
    mark_quality(sheet, "K", _TOP + 1)
    _layout(drawing, sheet)
    sheet.heading("N3:T3", "Search for the best inputs")
    sheet.note("N4:T7", "")
    sheet.define("solver_search", "N4")
    sheet.ws.freeze_panes = "A6"
    sheet.ws.print_title_rows = None


def mark_quality(sheet: Sheet, letter: str, first_row: int) -> None:
    for word, colour in (("good", palette.GREEN), ("fair", palette.AMBER), ("weak", palette.RED)):
        cells = f"{letter}{first_row}:{letter}{MAX_ROWS}"
        sheet.highlight(cells, f'{letter}{first_row}="{word}"', colour)


def _inputs(sheet: Sheet) -> None:
    sheet.heading("A8:F8", "Inputs")
    columns = [
        Column("Input", width=None, align="left"),
        Column("Value", width=None),
        Column("Low", width=None),
        Column("High", width=None),
        Column("Best found", width=None),
        Column("Check", width=None, align="center"),
    ]
    sheet.result_table(f"A{_TOP}", None, columns, name="solver_inputs")
    first = _TOP + 1
    sheet.ws.column_dimensions["B"].font = palette.font(palette.INPUT_INK)
    # One rule carries both looks, since some spreadsheets apply only the first that holds.
    entry = FormulaRule(
        formula=[f'$A{first}<>""'],
        fill=palette.fill(palette.INPUT_PAPER),
        border=palette.STYLES["input"].border,
    )
    sheet.ws.conditional_formatting.add(f"B{first}:B{MAX_ROWS}", entry)
    sheet.highlight(f"F{first}:F{MAX_ROWS}", f'F{first}<>""', palette.RED)


def _layout(drawing: Drawing, sheet: Sheet) -> None:
    top = _TURBINES_TOP
    columns = [
        Column("Turbine", width=10, align="left"),
        Column("x [m]", "#,##0", 10),
        Column("y [m]", "#,##0", 10),
        Column("Nearest [m]", "#,##0", 9),
        Column("AEP [MWh]", "#,##0", 10),
        Column("Wake loss [%]", "0.00", 10),
        Column("Capacity factor [%]", "0.00", 11),
    ]
    sheet.result_table(f"N{top}", None, columns, name="solver_turbines")
    sheet.highlight(f"N{top + 1}:T{top + 1}", f'$N{top + 1}<>""', palette.NAVY)
    sheet.heading("N8:T8", "Layout")
    sheet.note(f"N{top - 3}:T{top - 1}", "")
    sheet.define("solver_turbines_note", f"N{top - 3}")
    x, y = (sheet.range(f"{c}{top + 2}:{c}{top + 1 + limits.TURBINES.most}") for c in "OP")
    chart = plots.site_map(drawing, "Turbine positions", [Series("Turbines", x, y, size=8)])
    sheet.chart(chart, f"N{_TOP}:T{top - 4}")


def draw_formulas(drawing: Drawing) -> None:
    note = "The metamodel as plain formulas, which the Solver sheet reads. Change nothing here."
    sheet = drawing.sheet("Formulas", "Formulas", note, (34,), "working", landscape=True)
    sheet.ws.sheet_format.defaultColWidth = 13
    sheet.define("plain_formulas", f"A4:{LAST_COLUMN}{MAX_ROWS}")
    # A block's first row follows a blank one.
    heading = FormulaRule(
        formula=['AND($A4<>"",$A3="",A4<>"")'],
        font=palette.font(palette.NAVY, bold=True),
        fill=palette.fill(palette.MIST),
    )
    sheet.ws.conditional_formatting.add(f"A4:H{MAX_ROWS}", heading)
