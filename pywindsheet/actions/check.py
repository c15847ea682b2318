"""Checking a workbook's inputs, without changing it."""

from pywindsheet.actions.calculate import warn_of_examples
from pywindsheet.actions.outcome import Outcome
from pywindsheet.book.base import Book
from pywindsheet.errors import InputError, Report
from pywindsheet.sheets.cells import book_settings, read_table
from pywindsheet.sheets.registry import template_of


def check_inputs(book: Book) -> Outcome:
    """Every error, warning and note on a template's settings and tables."""
    template = template_of(book)
    report = Report()
    try:
        tables = {table.name: read_table(book, table.name) for table in template.inputs}
        template.check(tables, book_settings(book, report), report)
    except InputError as error:
        report.add(error.problems)
    warn_of_examples(book, template, report)
    errors, warnings = len(report.at("error")), len(report.at("warning"))
    found = f"Errors: {errors}. Warnings: {warnings}."
    text = found if errors or warnings else "No problems found."
    return Outcome(text, problems=report.problems, failed=bool(errors))
