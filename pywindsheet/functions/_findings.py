"""A check's table, which gives in words what other formulas can show only as an error value."""

from collections.abc import Callable

from pywindsheet.errors import InputError, Report
from pywindsheet.functions.catalogue import Table


def findings(attempt: Callable[[Report], object]) -> Table:
    """Errors, warnings, then notes. With neither of the first two, the first row is `ok`."""
    report = Report()
    try:
        attempt(report)
    except InputError as error:
        report.add(error.problems)
    found = [*report.at("error"), *report.at("warning")]
    rows = [] if found else [("ok", "", "No problems found.")]
    for problem in (*found, *report.at("note")):
        rows.append((problem.level, problem.place, f"{problem.cause} {problem.remedy}".strip()))
    return Table(dict(zip(("level", "place", "message"), zip(*rows, strict=True), strict=True)))
