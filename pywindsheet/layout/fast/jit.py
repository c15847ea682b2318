"""How the search's code is compiled, and the random numbers that it draws."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from pywindsheet.physics.jit import compiled

_Function = TypeVar("_Function", bound=Callable[..., Any])
_SOURCE = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))

Dice = NDArray[np.uint64]
"""The one number that is a random generator's state."""


def entry(function: Callable[..., Any]) -> Any:
    """A compiled function for Python to call. numba's cache watches only the function's own file,
    so its name carries a digest of all that it may call."""
    function.__qualname__ += f"_{hashlib.sha256(_SOURCE).hexdigest()[:8]}"
    return compiled(function)


def part(function: _Function) -> _Function:
    """Code for compiled callers. It may not allocate, and so needs no reference counts, which
    threads that share the tables would fight over."""
    fast = {"contract", "nsz", "reassoc", "arcp", "nnan"}
    return register_jitable(_nrt=False, error_model="numpy", fastmath=fast)(function)


def new_dice(rng: np.random.Generator, count: int = 1) -> Dice:
    return rng.integers(2**63, size=count, dtype=np.uint64)


@part
def roll(dice: Dice) -> float:
    """Uniform in [0, 1), by SplitMix64."""
    dice[0] += np.uint64(0x9E3779B97F4A7C15)
    mixed = dice[0]
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(mixed >> np.uint64(11)) * 2.0**-53
