"""What several commands share: options, the output file and the terminal."""

import signal
import threading
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pywindsheet import files
from pywindsheet.actions.outcome import Outcome
from pywindsheet.actions.user import User
from pywindsheet.cli.printing import show_status
from pywindsheet.errors import InputError

if TYPE_CHECKING:
    from pywindsheet.book.base import Book

_BAR_WIDTH = 16

BookArgument = Annotated[Path, typer.Argument(metavar="BOOK", help="An .xlsx workbook.")]
Output = Annotated[Path, typer.Option("-o", "--output", metavar="OUT", help="The file to write.")]
Assignments = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a setting. May be repeated."),
]


def check_output(
    output: Path, inputs: Iterable[Path | str | None] = (), suffix: str = ".xlsx"
) -> None:
    """Refuse, before any work, an output that is an input or that could not be written or opened.

    A copy of a workbook with macros is still one, so it keeps that suffix.
    """
    paths = [Path(path) for path in inputs if path is not None]
    files.check_output(output, paths)
    if suffix == ".xlsx" and paths and paths[0].suffix.lower() == ".xlsm":
        suffix = ".xlsm"
    if output.suffix.lower() != suffix:
        raise InputError(
            f"The output is a {suffix} file.", f"End its name in {suffix}.", str(output)
        )


def save(book: "Book", output: Path, outcome: Outcome, values: bool = False) -> Outcome:
    """Write the workbook, and add that to the outcome."""
    book.save_copy(output, values)
    text = f"{outcome.text}\n\nWrote {output}".lstrip("\n")
    return replace(outcome, text=text, data=outcome.data | {"output": output})


class Terminal(User):
    """Shows progress on one line of a console.

    Inside `with Terminal() as user`, a first Ctrl+C asks the action to stop and a second stops it.
    """

    def __init__(self) -> None:
        self._asked_to_stop = False
        self._handler: Any = None

    def __enter__(self) -> "Terminal":
        if threading.current_thread() is threading.main_thread():
            self._handler = signal.signal(signal.SIGINT, self._interrupt)
        return self

    def __exit__(self, *_: object) -> None:
        if self._handler is not None:
            signal.signal(signal.SIGINT, self._handler)

    def progress(self, text: str, share: float | None = None) -> None:
        if share is not None:
            text = f"[{'#' * round(share * _BAR_WIDTH):.<{_BAR_WIDTH}}] {share:4.0%} {text}"
        show_status(text)

    def cancelled(self) -> bool:
        return self._asked_to_stop

    def _interrupt(self, *_: object) -> None:
        if self._asked_to_stop:
            raise KeyboardInterrupt
        self._asked_to_stop = True
