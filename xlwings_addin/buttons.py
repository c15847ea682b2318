"""The buttons of the Wind tab. Each runs the action that the command line runs.

Actions are imported as their button is pressed, so that building the ribbon stays light.
"""

import tempfile
import webbrowser
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any, Literal

from pywindsheet.actions.outcome import Outcome
from pywindsheet.actions.user import Cancelled, User
from pywindsheet.book.base import Area, Book
from pywindsheet.errors import InputError
from pywindsheet.files import check_output, write_bytes


@dataclass(frozen=True)
class Press:
    """What a button works on."""

    user: User
    open_book: Book | None = None
    files: Sequence[Path] = ()
    cell: Area | None = None
    """The selected cell, or the formula that spills into it."""
    location: Path = Path()
    """The workbook's own file."""
    cells_fail: str = ""
    """Why Excel's cells cannot call our functions, if they cannot."""
    open_workbook: Callable[[Path], Any] = lambda path: None

    @property
    def book(self) -> Book:
        assert self.open_book is not None, "the button must be declared with needs_book"
        return self.open_book

    def output(self, suffix: str) -> Path:
        """The file that was named in a Save As dialog, which does not itself ask to replace one."""
        path = self.files[0]
        if path.suffix.lower() != suffix:
            path = path.with_name(path.name.rstrip(".") + suffix)
        check_output(path, [self.location])
        if path.exists() and not self.user.confirm(f"{path.name} already exists. Replace it?"):
            raise Cancelled
        return path


@dataclass(frozen=True)
class Button:
    id: str
    group: str
    label: str
    tip: str
    image: str
    """The name of one of Office's icons."""
    run: Callable[[Press], Outcome]
    menu: str = ""
    needs_book: bool = True
    dialog: Literal["", "one", "several", "save"] = ""
    file_filter: str = ""
    file_name: str = ""


def _new(template: str, press: Press) -> Outcome:
    from pywindsheet.actions.new import new_book

    path = press.output(".xlsx")
    new_book(template).save_copy(path)
    press.open_workbook(path)
    return Outcome("")


def _import(table: str, press: Press) -> Outcome:
    from pywindsheet.actions.fill import fill

    return fill(press.book, {table: press.files}, user=press.user, partial=True)


def _check(press: Press) -> Outcome:
    from pywindsheet.actions.check import check_inputs

    return check_inputs(press.book)


def _explain(press: Press) -> Outcome:
    from xlwings_addin.explain import explain

    if press.cell is None:
        raise InputError("No cell is selected.", "Select the cell that shows the error.")
    return explain(press.book, press.cell, press.cells_fail)


def _export_values(press: Press) -> Outcome:
    from pywindsheet.actions.export_values import export_values

    suffix = ".xlsm" if press.book.name.lower().endswith(".xlsm") else ".xlsx"
    return export_values(press.book, press.output(suffix))


def _help(press: Press) -> Outcome:
    from xlwings_addin.help_page import help_page

    page = Path(tempfile.gettempdir()) / "pywindsheet-help.html"
    tips = [(f"{b.menu}: {b.label}" if b.menu else b.label, b.tip) for b in buttons().values()]
    write_bytes(page, help_page(tips).encode())
    return Outcome("" if webbrowser.open(page.as_uri()) else f"The help is in {page}")


_WORKBOOKS = "Excel Workbook (*.xlsx),*.xlsx"
_ANY_FILE = "All files (*.*),*.*"


def _new_button(template: str) -> Button:
    return Button(
        f"new_{template}",
        "Workbook",
        template.capitalize(),
        f"Make a {template} workbook, with an example in it.",
        "FileNew",
        partial(_new, template),
        menu="New workbook",
        needs_book=False,
        dialog="save",
        file_filter=_WORKBOOKS,
        file_name=f"{template}.xlsx",
    )


def _import_button(
    table: str, tip: str, dialog: Literal["one", "several"] = "one", **changes: Any
) -> Button:
    return Button(
        f"import_{table}",
        "Workbook",
        changes.get("label", table.capitalize()),
        tip,
        "ImportTextFile",
        changes.get("run", partial(_import, table)),
        menu="Import",
        dialog=dialog,
        file_filter=_ANY_FILE,
    )


@cache
def buttons() -> dict[str, Button]:
    """Every button by its id, in the order of the ribbon."""
    from pywindsheet.sheets.registry import template_names

    listed = [
        *map(_new_button, template_names()),
        _import_button("layout", "Read turbine positions from a table, KML, GeoJSON or shapefile."),
        _import_button("turbines", "Read power curves from tables or .wtg files.", "several"),
        _import_button("wind", "Read a wind rose, a .tab file or a time series."),
        _import_button("site", "Read boundaries and exclusion zones."),
        Button(
            "check",
            "Check",
            "Check inputs",
            "List every error and warning in this workbook's inputs.",
            "ErrorChecking",
            _check,
        ),
        Button(
            "explain",
            "Check",
            "Explain this error",
            "Say why the selected cell shows an error, and how to mend it.",
            "TraceError",
            _explain,
        ),
        Button(
            "export_values",
            "Share",
            "Export values copy",
            "Save a calculated copy that anyone can open, with no add-in.",
            "FileSaveAs",
            _export_values,
            dialog="save",
            file_filter=_WORKBOOKS,
            file_name="values.xlsx",
        ),
        Button(
            "help",
            "Help",
            "Help",
            "Show every function and button.",
            "Help",
            _help,
            needs_book=False,
        ),
    ]
    return {button.id: button for button in listed}
