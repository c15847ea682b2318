"""`fill farm` on a mast's records, and on ten times as many: `python benchmarks/long_series.py`.

The peer is pandas, which only reads the same file and writes its three columns to a workbook.
It reads ../shared/data, and needs Linux or a Mac for the memory of a command.
"""

import sys
import tempfile
import time
from pathlib import Path

import pandas as pd
from common import DATA, command, farm_options

MAST = DATA / "mast" / "mast.csv.gz"


def repeated(times: int, path: Path) -> Path:
    """The mast's period again and again, each after the last."""
    records = pd.read_csv(MAST, parse_dates=["Timestamp"])
    span = records.Timestamp.max() - records.Timestamp.min() + pd.Timedelta(minutes=10)
    copies = (records.assign(Timestamp=records.Timestamp + n * span) for n in range(times))
    pd.concat(copies).to_csv(path, index=False)
    return path


def main() -> int:
    with tempfile.TemporaryDirectory() as name:
        output = Path(name) / "out.xlsx"
        farm = ["fill", "farm", *farm_options("hornsrev1", "layout", "turbines"), "-o", output]
        command(*farm, *farm_options("hornsrev1", "wind"))  # fills the compiled-code cache
        once, tenfold = (
            command(*farm, "--wind", wind, "--set", "speed_column=Spd80mN")
            for wind in (MAST, repeated(10, Path(name) / "long.csv"))
        )
        start = time.perf_counter()
        records = pd.read_csv(MAST, parse_dates=["Timestamp"])
        records[["Timestamp", "Spd80mN", "Dir78mS"]].to_excel(output, index=False)
        peer = time.perf_counter() - start
    ratio = tenfold.seconds / once.seconds
    print(f"{len(records):,} records: {once.cost}, {once.seconds / peer:.1f} times pandas' time")
    print(f"Ten times as many: {tenfold.cost}, {ratio:.1f} times as long")
    return int(once.seconds > 15 or once.megabytes > 1000 or ratio > 10)


if __name__ == "__main__":
    sys.exit(main())
