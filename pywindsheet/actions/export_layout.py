"""Writing a workbook's layout to a file for other programs."""

from collections.abc import Sequence
from pathlib import Path

from pywindsheet.actions.outcome import Outcome
from pywindsheet.book.base import Book
from pywindsheet.errors import Report
from pywindsheet.sheets.cells import book_settings, read_table
from pywindsheet.tables.export import write_layout
from pywindsheet.tables.grid import as_grid
from pywindsheet.tables.layout import read_layout
from pywindsheet.tables.settings import read_settings


def export_layout(book: Book, path: Path, assignments: Sequence[str] = ()) -> Outcome:
    """Write CSV, KML or GeoJSON, by the suffix. `assignments` hold for this export alone."""
    report = Report()
    settings = book_settings(book, report)
    if assignments:
        settings |= read_settings(as_grid("\n".join(assignments), "--set"), report)
    layout = read_layout(read_table(book, "layout"), settings, report)
    write_layout(layout, path)
    crs = layout.frame.name if layout.frame else None
    data = {"output": path, "turbine_count": len(layout.names), "crs": crs}
    return Outcome(f"Wrote {len(layout.names):,} turbines to {path}", data, report.problems)
