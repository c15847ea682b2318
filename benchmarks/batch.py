"""200 Horns Rev 1 cases: time, memory, a kill and a cluster. `python benchmarks/batch.py [CASES]`.

It needs the cluster extra. The peer is one `fill` command for each case.
"""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil
from common import DATA, PROGRAM, farm_options
from distributed import LocalCluster

FARM = DATA / "farms" / "hornsrev1"
TABLES = {name: FARM / f"{name}.csv" for name in ("layout", "turbines", "wind")}
TARGET_SECONDS_A_CASE = 60 / 200


def write_cases(path: Path, count: int) -> Path:
    """Each has its own k, so that none shares a solve."""
    files = ",".join(f'"{file}"' for file in TABLES.values())
    rows = [f"case {n},{files},{('jensen', 'gauss')[n % 2]},{0.03 + n / 1e4}" for n in range(count)]
    path.write_text("\n".join([f"name,{','.join(TABLES)},model,k", *rows]), encoding="utf-8")
    return path


def run(cases: Path, output: Path, *options: str, kill_at: int = 0) -> tuple[float, float, float]:
    """Wall seconds, CPU seconds and peak MB, over the command and its workers."""
    start, peak, cpu = time.perf_counter(), 0, {}
    command = [*PROGRAM, "batch", str(cases), "-o", str(output), *options]
    with psutil.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in family))
                cpu.update({each.pid: sum(each.cpu_times()[:2]) for each in family})
                if kill_at and len(list(output.glob("*.xlsx"))) >= kill_at:
                    process.kill()
            time.sleep(0.25)
        if not kill_at and process.returncode:
            raise SystemExit("The batch failed.")
    return time.perf_counter() - start, sum(cpu.values()), peak / 2**20


def main(count: int) -> int:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        cases = write_cases(folder / "cases.csv", count)
        few = write_cases(folder / "few.csv", count // 5)
        fill = [*PROGRAM, "fill", "farm", "-o", str(folder / "one.xlsx")]
        fill += farm_options("hornsrev1", *TABLES)
        for model in ("gauss", "jensen", "jensen"):  # the first two fill the compiled-code cache
            start = time.perf_counter()
            subprocess.run([*fill, f"--set=model={model}"], check=True, capture_output=True)
        peer = (time.perf_counter() - start) * count

        print(f"{'':<22}{'seconds':>8}{'CPU':>8}{'MB':>6}")
        runs = {}
        for label, source, output in (
            (f"{count // 5} cases", few, "few"),
            (f"{count} cases", cases, "whole"),
            ("again, unchanged", cases, "whole"),
        ):
            runs[label] = wall, cpu, peak = run(source, folder / output)
            print(f"{label:<22}{wall:>8.1f}{cpu:>8.1f}{peak:>6.0f}", flush=True)
        (_, _, few_mb), (seconds, _, all_mb), _ = runs.values()
        print(f"{peer / seconds:.1f} times as fast as a fill command for each case")

        run(cases, folder / "resumed", kill_at=count // 2)
        checks = {"killed before its summary": not (folder / "resumed" / "summary.csv").exists()}
        run(cases, folder / "resumed")
        with LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster:
            run(cases, folder / "cluster", "--cluster", cluster.scheduler_address)
        expected = (folder / "whole" / "summary.csv").read_bytes()
        for output in ("resumed", "cluster"):
            same = (folder / output / "summary.csv").read_bytes() == expected
            checks[f"{output}: the same summary"] = same
    checks["flat memory (within 15%)"] = all_mb < 1.15 * few_mb
    checks["in time"] = seconds < TARGET_SECONDS_A_CASE * count
    for label, met in checks.items():
        print(f"{'yes' if met else 'NO':<5}{label}")
    return 0 if all(checks.values()) else 1


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 200))
