"""A table of runs."""

from dataclasses import dataclass

from pywindsheet.arrays import Floats


@dataclass(frozen=True, eq=False)
class Runs:
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    values: Floats
    """Runs by inputs, all finite."""
    results: Floats
    """Runs by outputs. NaN leaves a run out for that output alone."""
