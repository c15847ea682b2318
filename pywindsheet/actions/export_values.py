"""Making the copy of a workbook that can be sent to someone without the add-in."""

from dataclasses import replace
from pathlib import Path

from pywindsheet.actions.calculate import calculate
from pywindsheet.actions.outcome import Outcome
from pywindsheet.book.base import Book


def export_values(book: Book, path: Path) -> Outcome:
    """Calculate, and write a copy that holds values in place of our functions."""
    outcome = calculate(book)
    book.save_copy(path, values=True)
    text = f"{outcome.text}\n\nWrote {path}, which needs no add-in."
    return replace(outcome, text=text, data=outcome.data | {"output": path})
