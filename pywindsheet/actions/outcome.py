"""What an action hands back, for the command line to print or the ribbon to show."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from pywindsheet.errors import InputError, Level, Problem

_LEVELS: tuple[Level, ...] = ("error", "warning", "note")


@dataclass(frozen=True)
class Outcome:
    """`text` is for people and `data` for scripts. `failed`: a formula, check or case failed."""

    text: str
    data: dict[str, Any] = field(default_factory=dict)
    problems: Sequence[Problem] = ()
    failed: bool = False

    @classmethod
    def refusal(cls, error: InputError) -> "Outcome":
        return cls("", problems=error.problems, failed=True)

    def findings(self, most: int) -> list[str]:
        """A line for each problem, gravest first, up to `most` of each level."""
        lines = []
        for level in _LEVELS:
            found = self._at(level)
            lines += [f"{level.capitalize()}: {problem}" for problem in found[:most]]
            if len(found) > most:
                lines.append(f"... and {len(found) - most:,} more.")
        return lines

    def message(self) -> str:
        """The text and the first findings, short enough for a dialog."""
        return "\n\n".join(filter(None, [self.text, "\n".join(self.findings(most=4))]))

    def record(self) -> dict[str, Any]:
        """The data, with every problem under `errors`, `warnings` or `notes`."""
        record = dict(self.data)
        for level in _LEVELS:
            key = f"{level}s"
            record[key] = list(dict.fromkeys([*record.get(key, ()), *self._at(level)]))
        return record

    def _at(self, level: Level) -> list[str]:
        return list(dict.fromkeys(str(found) for found in self.problems if found.level == level))
