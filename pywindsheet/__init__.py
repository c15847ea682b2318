"""Wind-farm analysis for Excel. Each worksheet function is here under its lower-case name.

Those functions, `InputError` and `InputWarning` are the public Python interface. The subpackages
are internal and may change.
"""

from typing import Any

from pywindsheet.errors import InputError, InputWarning

__version__ = "0.1.0"


def _functions() -> dict[str, Any]:
    # Imported on first use, so that the command line starts without numpy.
    from importlib import import_module

    return import_module("pywindsheet.functions.python").python_functions()


def __getattr__(name: str) -> Any:
    if name == "__all__":
        return [InputError.__name__, InputWarning.__name__, *_functions()]
    # Importing a subpackage asks for its name here first, which must not load the catalogue.
    from importlib.util import find_spec

    if not name.startswith("_") and find_spec(f"{__name__}.{name}") is None:
        functions = _functions()
        if name in functions:
            globals().update(functions)
            return functions[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(__getattr__("__all__"))
