"""Saying why a cell shows an error. A UDF can return only the error itself, so the workbook is
calculated again here, as `calc` would, which gives each cause with its place."""

from pywindsheet.actions.outcome import Outcome
from pywindsheet.book.base import Area, Book
from pywindsheet.tables.grid import CellError

_DOCTOR = "Run `pywindsheet doctor` in a terminal if it stays."


def explain(book: Book, cell: Area, cells_fail: str = "") -> Outcome:
    """`cells_fail` is why Excel cannot call our functions, if it cannot."""
    before = book.read(cell)
    place = before.place()
    shown = before.cell(0, 0) if min(before.shape) else None
    if book.formula(cell) is None:
        what = "an error value" if isinstance(shown, CellError) else "no error"
        return Outcome(f"{place} holds {what}, and no formula.")

    calculation = book.calculate()
    if own := [problem for problem in calculation.errors if problem.place == place]:
        # The cause may lie further back, so one error of each other kind is told as well.
        told = {problem.remedy for problem in own}
        others = {p.remedy: p for p in reversed(calculation.errors) if p.remedy not in told}
        return Outcome("", problems=[*own, *reversed(others.values())], failed=True)
    if skipped := [problem for problem in calculation.skipped if problem.place == place]:
        return Outcome("", problems=skipped)

    value = book.read(cell).cell(0, 0)
    result = f"{value:,.10g}" if isinstance(value, float) else str(value)
    text = f"There is nothing wrong with the formula in {place} or its inputs. It gives {result}."
    if cells_fail:
        text += f"\n\n{cells_fail}"
    elif isinstance(shown, CellError):
        text += f"\n\nExcel's {shown} is out of date: press Ctrl+Alt+F9. {_DOCTOR}"
    return Outcome(text, problems=calculation.warnings)
