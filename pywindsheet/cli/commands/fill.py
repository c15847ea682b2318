"""`pywindsheet fill`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from pywindsheet.actions.outcome import Outcome
from pywindsheet.cli.options import Assignments, Output, Terminal, check_output, save


def _file(help: str) -> Any:
    return typer.Option(metavar="FILE", help=help)


def command(
    book: Annotated[
        str,
        typer.Argument(metavar="TEMPLATE|BOOK", help="A template's name, or a workbook from one."),
    ],
    output: Output,
    layout: Annotated[list[Path] | None, _file("Where the turbines stand.")] = None,
    turbines: Annotated[list[Path] | None, _file("Turbine types. May be repeated.")] = None,
    wind: Annotated[list[Path] | None, _file("Sectors, frequencies or a time series.")] = None,
    site: Annotated[list[Path] | None, _file("The boundary and exclusions.")] = None,
    reference: Annotated[list[Path] | None, _file("A long series, for a wind workbook.")] = None,
    exclusions: Annotated[list[Path] | None, _file("Periods to omit, for a wind workbook.")] = None,
    assignments: Assignments = None,
) -> Outcome:
    """Fill a workbook's tables from files, and calculate it."""
    from pywindsheet.actions.fill import fill
    from pywindsheet.actions.new import open_book

    # Each option takes a list, so that a file given twice is never silently dropped.
    files = {
        "layout": layout or [],
        "turbines": turbines or [],
        "wind": wind or [],
        "site": site or [],
        "reference": reference or [],
        "exclusions": exclusions or [],
    }
    sources = [path for paths in files.values() for path in paths]
    # `book.xlsx#Sheet` names one sheet of a file, which must not be overwritten either.
    whole = [path.parent / path.name.rpartition("#")[0] for path in sources if "#" in path.name]
    check_output(output, [book, *sources, *whole])
    opened = open_book(book)
    return save(opened, output, fill(opened, files, assignments or (), Terminal()))
