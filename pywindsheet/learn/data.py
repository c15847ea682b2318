"""Checks on the plain data that a model is stored as. A workbook may come from anyone."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pywindsheet.arrays import Floats, Ints

Document = dict[str, Any]
"""Dicts, lists, text, numbers, None and numeric arrays, nested freely."""


class Damaged(ValueError):
    """Stored data that is not the model it claims to be."""


class TooNew(ValueError):
    """Stored data in a version that this release does not know."""


def require(condition: Any, what: str) -> None:
    if not condition:
        raise Damaged(what)


def require_version(found: Any, newest: int) -> None:
    require(isinstance(found, int) and found >= 1, "it has no version")
    if found > newest:
        raise TooNew(found)


def floats(value: Any, *shape: int) -> Floats:
    """Finite numbers in this shape, where -1 stands for any length."""
    array = _shaped(value, shape, "fi").astype(np.float64)
    require(np.isfinite(array).all(), "a number is not finite")
    return array


def integers(value: Any, *shape: int) -> Ints:
    return _shaped(value, shape, "i").astype(np.int64)


def _shaped(value: Any, shape: tuple[int, ...], kinds: str) -> NDArray[Any]:
    array = np.asarray(value)
    require(array.dtype.kind in kinds, "an array does not hold numbers")
    fits = array.ndim == len(shape) and all(
        wanted in (-1, found) for wanted, found in zip(shape, array.shape, strict=True)
    )
    require(fits, "an array has the wrong size")
    return array
