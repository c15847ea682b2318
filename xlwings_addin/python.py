"""The Python that the add-in starts, and the xlwings that is installed in it."""

import sys
from dataclasses import dataclass
from importlib.metadata import distribution
from pathlib import Path

# -P keeps Excel's current folder, which is often a workbook's, off the import path. -E keeps a
# relative PYTHONPATH from putting it back.
SAFE_FLAGS = ("-E", "-P")


@dataclass(frozen=True)
class Python:
    """Paths as they are written in the add-in."""

    interpreter: str
    dll_folder: str


def this_python() -> Python:
    # Not resolved: a virtual environment's interpreter is a link to one without our packages.
    interpreter = Path(sys.executable).absolute()
    return Python(_narrow(interpreter), _narrow(_dll_folder()))


def xlwings_version() -> str:
    return distribution("xlwings").version


def xlwings_file(name: str) -> Path:
    """A file of xlwings' package, found without the seconds that importing it takes."""
    return Path(str(distribution("xlwings").locate_file(f"xlwings/{name}")))


def dll_names() -> list[str]:
    """One for each kind of Excel. Python's own width does not matter."""
    return [f"xlwings{bits}-{xlwings_version()}.dll" for bits in (32, 64)]


def _dll_folder() -> Path:
    for file in distribution("xlwings").files or ():
        if file.name in dll_names():
            return Path(str(file.locate())).resolve().parent
    return Path(sys.prefix)


def fits_code_page(text: str) -> bool:
    """Whether xlwings' DLL, which takes paths in the Windows code page, can be given this one."""
    return sys.platform != "win32" or text.encode("mbcs", "replace").decode("mbcs") == text


def _narrow(path: Path) -> str:
    if fits_code_page(str(path)):
        return str(path)
    import win32api

    return win32api.GetShortPathName(str(path))
