"""What the benchmarks share: the reference data, and a command run as a user would run it."""

import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
PROGRAM = (sys.executable, "-m", "pywindsheet")


@dataclass(frozen=True)
class Run:
    json: dict[str, Any]
    seconds: float
    megabytes: float
    """The peak of its largest process."""

    @property
    def cost(self) -> str:
        return f"{self.seconds:.1f} s, {self.megabytes:,.0f} MB"


def command(*arguments: object) -> Run:
    """Run it in a new process, on Linux or a Mac. A failure ends the benchmark."""
    start = time.perf_counter()
    line = [*PROGRAM, *map(str, arguments), "--json"]
    with subprocess.Popen(line, stdout=subprocess.PIPE) as process:
        assert process.stdout
        found = json.loads(process.stdout.read())
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{arguments[0]} failed: {found['errors']}")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Run(found, time.perf_counter() - start, megabytes)


def farm_options(farm: str, *tables: str) -> list[str]:
    """The options of `fill` for some of a reference farm's tables."""
    return [f"--{table}={DATA / 'farms' / farm / table}.csv" for table in tables]
