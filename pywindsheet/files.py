"""Reading and writing files: output is written whole or not at all, and faults are explained."""

import csv
import errno
import io
import os
import re
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

from pywindsheet.errors import InputError
from pywindsheet.limits import UNPACKED_BYTES, check_lines

_PARTIAL = ".pywindsheet-{}.partial"
_LARGE_BYTES = 2**26
_FORMULA_STARTS = ("=", "+", "-", "@")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def read_bytes(path: Path) -> bytes:
    """A file's content, if it is within the limits."""
    try:
        if path.is_dir():
            raise InputError("This is a folder, not a file.", "Name a file.", str(path))
        UNPACKED_BYTES.check(size := path.stat().st_size, str(path))
        if size > _LARGE_BYTES:
            with path.open("rb") as stream:
                check_lines(stream, path.name, str(path))
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(
            "There is no such file.", "Check its name and folder.", str(path)
        ) from None
    except OSError as error:
        raise InputError(
            f"The file cannot be read ({error.strerror}).",
            "Close any program that holds it, and check that you may read it.",
            str(path),
        ) from error


def check_output(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse an output that cannot be written, or that is one of the inputs, before long work."""
    try:
        if path.is_dir():
            raise InputError("This is a folder.", "Give the output a file name.", str(path))
        if not path.parent.is_dir():
            raise InputError(
                f"The folder {path.parent} does not exist.",
                "Create it, or choose another place for the output.",
                str(path),
            )
        if not path.exists():
            return
        if any(source.exists() and path.samefile(source) for source in inputs):
            raise InputError(
                "The output would replace an input.", "Choose another name for it.", str(path)
            )
        if not path.is_file():
            raise InputError("This is not an ordinary file.", "Choose another name.", str(path))
        # A rename would pass over a read-only mark, and on Windows this finds Excel's lock.
        path.open("r+b").close()
    except OSError as error:
        raise _write_fault(error, path) from error


def make_folder(path: Path) -> None:
    """Create a folder and its parents, unless it is there."""
    try:
        path.mkdir(parents=True, exist_ok=True)
    except (FileExistsError, NotADirectoryError):
        raise InputError(
            "A file is in the way of this folder.", "Choose another folder.", str(path)
        ) from None
    except OSError as error:
        raise _write_fault(error, path) from error


@contextmanager
def whole_file(path: Path) -> Iterator[BinaryIO]:
    """A file to write, which takes the place of `path` only once it is complete and on disk."""
    check_output(path)
    target = path.resolve()
    partial = target.with_name(_PARTIAL.format(os.urandom(6).hex()))
    try:
        with partial.open("xb") as file:
            with suppress(OSError):  # a new output has no mode to keep
                shutil.copymode(target, partial)
            yield file
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)
    except OSError as error:
        raise _write_fault(error, path) from error
    finally:
        with suppress(OSError):
            partial.unlink()


def remove_partials(folder: Path) -> None:
    """Clear away what a killed run was writing in a folder that is ours alone."""
    for partial in folder.glob(_PARTIAL.format("*")):
        with suppress(OSError):
            partial.unlink()


def write_bytes(path: Path, data: bytes) -> None:
    """Write a file whole or not at all."""
    with whole_file(path) as file:
        file.write(data)


def write_csv(path: Path, rows: Iterable[Iterable[Any]]) -> None:
    """Write rows for Excel to open. Text that it would take for a formula gets a leading `'`."""
    with whole_file(path) as file:
        text = io.TextIOWrapper(file, encoding="utf-8-sig", errors="replace", newline="")
        csv.writer(text).writerows(map(_csv_field, row) for row in rows)
        text.detach()


def _csv_field(cell: Any) -> str:
    if cell is None:
        return ""
    if not isinstance(cell, str):
        return str(cell) if cell == cell else ""
    risky = cell.startswith(("\t", "\r")) or cell.lstrip().startswith(_FORMULA_STARTS)
    return f"'{cell}" if risky and not _NUMBER.fullmatch(cell.strip(" ")) else cell


def _write_fault(error: OSError, path: Path) -> InputError:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        cause, remedy = "The disk is full.", "Free some space, or write to another disk."
    elif error.errno in (errno.EACCES, errno.EPERM, errno.EBUSY) and path.is_file():
        cause = "The file is open in Excel or another program, or is read-only."
        remedy = "Close it, or choose another name for the output."
    else:
        cause, remedy = f"It cannot be written ({error.strerror}).", "Choose another place or name."
    return InputError(f"{cause} Nothing was changed.", remedy, str(path))
