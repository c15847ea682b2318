"""Changing a workbook's settings."""

from collections.abc import Sequence

from pywindsheet.book.base import Book
from pywindsheet.errors import InputError, Report
from pywindsheet.sheets.cells import book_settings, write_settings
from pywindsheet.tables.grid import as_grid
from pywindsheet.tables.settings import Settings, read_settings


def apply_settings(book: Book, assignments: Sequence[str], report: Report) -> Settings:
    """Write each `key=value` in the Settings sheet, and give all of the book's settings.

    The last value of a key holds, and `key=` restores its default.
    """
    changes = []
    for assignment in assignments:
        try:
            changes.append(read_settings(as_grid(assignment, "--set"), Report()))
        except InputError as error:
            report.add(error.problems)
    report.raise_errors()
    for change in changes:
        write_settings(book, change)
    return book_settings(book, report)
