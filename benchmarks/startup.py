"""Whole-process times of `--help` and of `calc` on the demo: `python benchmarks/startup.py`."""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import PROGRAM

RUNS = 7


def seconds(*command: str) -> float:
    """The median of several runs, after one that fills the caches."""
    times = []
    for _ in range(RUNS + 1):
        start = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        times.append(time.perf_counter() - start)
    return statistics.median(times[1:])


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([*PROGRAM, "demo", folder], check=True, capture_output=True)
        (demo,) = Path(folder).glob("*.xlsx")
        calc = ("calc", str(demo), "-o", str(Path(folder) / "out.xlsx"))
        # The peer is a Python that only imports what the command cannot do without.
        cases = (
            ("--help", ("--help",), "typer", 0.5),
            ("calc on the demo", calc, "numba, lxml.etree, formualizer", 3.0),
        )
        print(f"{'':<18}{'seconds':>8}{'target':>8}{'x imports alone':>17}")
        met = True
        for label, arguments, imports, target in cases:
            ours = seconds(*PROGRAM, *arguments)
            peer = seconds(sys.executable, "-c", f"import {imports}")
            print(f"{label:<18}{ours:>8.2f}{target:>8.1f}{ours / peer:>17.1f}")
            met &= ours < target
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
