"""A table of runs."""

from dataclasses import dataclass

from pywindsheet.arrays import Floats
from pywindsheet.learn.metamodel.names import Role, role_of


@dataclass(frozen=True, eq=False)
class Runs:
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    values: Floats
    """Runs by inputs, all finite."""
    results: Floats
    """Runs by outputs. NaN leaves a run out for that output alone."""

    def output_for(self, role: Role) -> int | None:
        """The first output that is named as this figure."""
        return next((i for i, name in enumerate(self.outputs) if role_of(name) == role), None)
