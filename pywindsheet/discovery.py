"""Finding declarations, so that adding one needs no edit to a list elsewhere."""

from collections.abc import Iterator
from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType


def submodules(package: str) -> Iterator[ModuleType]:
    """Import and yield each module of one of our own packages, in order of name."""
    for name in sorted(found.name for found in iter_modules(import_module(package).__path__)):
        if not name.startswith("_"):
            yield import_module(f"{package}.{name}")
