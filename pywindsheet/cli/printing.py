"""Printing an outcome, as text or as JSON."""

import json
import math
import re
import shutil
import sys
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, TextIO

from pywindsheet.actions.outcome import Outcome

_MOST_FINDINGS = 20
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def show(outcome: Outcome, as_json: bool) -> None:
    """The result goes to stdout. Findings go to stderr, or into the JSON object."""
    show_status("")
    if as_json:
        write(sys.stdout, json.dumps(_plain(outcome.record()), indent=2, allow_nan=False) + "\n")
    elif outcome.text:
        write(sys.stdout, outcome.text + "\n")
    if not as_json or outcome.failed:
        write(sys.stderr, "".join(f"{line}\n" for line in outcome.findings(_MOST_FINDINGS)))


def show_status(text: str) -> None:
    """Replace the line of progress on a console. A file or a pipe gets none."""
    if sys.stderr.isatty():
        width = shutil.get_terminal_size().columns - 1
        write(sys.stderr, text[:width].ljust(width))
        print(end="\r", file=sys.stderr, flush=True)


def write(stream: TextIO, text: str) -> None:
    """Write text that may quote a user's, in whatever the console can show."""
    encoding = stream.encoding or "utf-8"
    text = _CONTROL.sub(" ", text).encode(encoding, "backslashreplace").decode(encoding)
    with suppress(BrokenPipeError):
        stream.write(text)
        stream.flush()


def _plain(value: Any) -> Any:
    """A value in the types that JSON has. A number that is not finite becomes null."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if isinstance(value, int | str | None) else str(value)
