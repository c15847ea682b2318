"""Reaching a running Excel through xlwings, and speaking to the person in front of it."""

import atexit
import sys
import time
from contextlib import suppress
from types import ModuleType
from typing import Any

from pywindsheet.actions.user import User

TITLE = "pywindsheet"
_PROGRESS_EVERY_S = 0.5
_LONGEST_MESSAGE = 1500  # a message box does not scroll


def load_xlwings() -> ModuleType:
    """xlwings, without what it does as Python ends: on Windows it kills each Excel that has no
    workbook window, and on a Mac it runs any open workbook's macro named CleanUp."""
    import xlwings

    for engine in ("xlwings._xlwindows", "xlwings._xlmac"):
        if engine in sys.modules:
            atexit.unregister(sys.modules[engine].cleanup)
    return xlwings


def attach(window: int | None) -> Any:
    """The Excel that owns this window. A Mac has no handles, and one Excel."""
    xw = load_xlwings()
    return xw.apps.active if window is None else xw.App(impl=xw._xlwindows.App(xl=window))


class ExcelUser(User):
    """Questions and messages in boxes, and progress in the status bar."""

    def __init__(self, app: Any) -> None:
        self._app = app
        self._shown_at = -_PROGRESS_EVERY_S
        self.has_agreed = False

    def confirm(self, question: str) -> bool:
        self.has_agreed = self._app.alert(_fitted(question), TITLE, "yes_no") == "yes"
        return self.has_agreed

    def progress(self, text: str, share: float | None = None) -> None:
        if time.monotonic() - self._shown_at >= _PROGRESS_EVERY_S:
            self._shown_at = time.monotonic()
            self._set_status(f"{TITLE}: {text}" + ("" if share is None else f" ({share:.0%})"))

    def tell(self, message: str, failed: bool = False) -> None:
        """End the work, with a message if there is one."""
        self._set_status(False)
        if message:
            self._app.alert(_fitted(message), TITLE, "ok", "critical" if failed else "info")

    def _set_status(self, status: str | bool) -> None:
        # Excel refuses while a cell is being edited, which must not end a long search.
        with suppress(Exception):
            self._app.status_bar = status


def _fitted(message: str) -> str:
    if len(message) <= _LONGEST_MESSAGE:
        return message
    kept = message[:_LONGEST_MESSAGE].rsplit("\n", 1)[0]
    left = message.count("\n", len(kept))
    return f"{kept}\n... and {left} more lines." if left else f"{kept}..."
