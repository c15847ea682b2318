"""Each limit is refused by name through the commands, with too little memory to hold the input.

tests/book/test_bad_files.py does the same for a workbook's own parts.
"""

import gzip
import json
import subprocess
import sys
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from pywindsheet import limits
from tests.book.test_bad_files import with_two_gigabytes
from tests.small_farm import write_farm

UNDER_A_CAP = """
import json, sys
import pandas, pyproj, shapely, sklearn.ensemble
from tests.run import run

sound, *commands = json.load(sys.stdin)
assert run(*sound).code == 0
if sys.platform == "linux":
    import resource
    now = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (now + 2**28, now + 2**28))
assert run(*sound).code == 0
for command in commands:
    result = run(*command)
    print(json.dumps([result.code, result.err]))
"""

HEADER, RECORD = b"time,speed,direction,power\n", b"2020-01-01 00:00,8.5,270,900\n"
ENTITIES = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
LAUGHS = f'<!DOCTYPE a [<!ENTITY e0 "ha">{ENTITIES}]><kml>&e9;</kml>'.encode()
KML = b"<kml><Placemark><LinearRing><coordinates>%s</coordinates></LinearRing></Placemark></kml>"


def points(count):
    return ("x,y\n" + "".join(f"{n % 1000 * 400},{n // 1000}e3\n" for n in range(count))).encode()


def polygon(count):
    ring = [[8 + n * 1e-6, 55 + n % 2] for n in range(count)]
    return json.dumps({"type": "Polygon", "coordinates": [[*ring, ring[0]]]}).encode()


def padded(path, start, size):
    """Most file systems store the zeros that follow without writing them."""
    with path.open("wb") as file:
        file.write(start)
        file.truncate(size)


def zipped(path, name, block, copies):
    with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(name, block * copies)


def holding(make):
    return lambda path: path.write_bytes(make())


TURBINES, ROWS = "limit of 5,000 turbines", "limit of 2,000,000 series rows"
CORNERS, GIGABYTE = "limit of 100,000 polygon corners", "(1 GB) unpacked"
FILES = {
    "layout-one-more.csv": (holding(lambda: points(5_001)), TURBINES),
    "layout-far-more.csv": (holding(lambda: points(500_000)), TURBINES),
    "site-one-more.csv": (holding(lambda: points(100_001)), CORNERS),
    "site-one-more.geojson": (holding(lambda: polygon(100_001)), CORNERS),
    "site-far-more.kml": (holding(lambda: KML % (b"8.5,55.5 " * 3_000_000)), CORNERS),
    "wind-one-more.csv": (holding(lambda: b"speed,direction\n" + b"8,270\n" * 2_000_001), ROWS),
    "wind-long.csv": (lambda path: padded(path, HEADER + b"\n" * 3_000_000, 2**29), ROWS),
    "scada-long.csv": (lambda path: padded(path, HEADER + b"\n" * 3_000_000, 2**29), ROWS),
    "wind-long.csv.gz": (holding(lambda: gzip.compress(RECORD * 100_000) * 200), ROWS),
    "wind-long.zip": (lambda path: zipped(path, "wind.csv", RECORD, 10_000_000), ROWS),
    "wind-large.csv": (lambda path: padded(path, HEADER, limits.UNPACKED_BYTES.most + 1), GIGABYTE),
    "wind-large.xlsx": (holding(lambda: with_two_gigabytes(2000 * 2**20)), GIGABYTE),
    "site-large.kmz": (holding(lambda: with_two_gigabytes(2000 * 2**20)), GIGABYTE),
    "site-understated.kmz": (holding(lambda: with_two_gigabytes(100)), "damaged"),
    "site-entities.kml": (holding(lambda: LAUGHS), "XML entities"),
    "site-entities.kmz": (lambda path: zipped(path, "doc.kml", LAUGHS, 1), "document type"),
    "turbines-entities.wtg": (holding(lambda: LAUGHS), "XML entities"),
}
"""How to make each file, and what its refusal says. Its name starts with its option."""


@pytest.fixture(scope="module")
def refusals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    sound = ["fill", "farm", *write_farm(folder), "-o", folder / "sound.xlsx"]
    commands = [sound]
    for name, (make, _) in FILES.items():
        make(folder / name)
        table = name.partition("-")[0]
        start = ["train"] if table == "scada" else ["fill", folder / "sound.xlsx"]
        commands.append([*start, f"--{table}", folder / name, "-o", folder / "out.xlsx"])
    done = subprocess.run(
        [sys.executable, "-c", UNDER_A_CAP],
        input=json.dumps(commands, default=str),
        cwd=Path(__file__).parents[1],
        capture_output=True,
        text=True,
    )
    for name in FILES:
        (folder / name).unlink()
    assert done.returncode == 0, done.stderr
    assert not (folder / "out.xlsx").exists()
    return dict(zip(FILES, map(json.loads, done.stdout.splitlines()), strict=True))


@pytest.mark.parametrize("name", FILES)
def test_a_file_past_a_limit_is_refused_within_256_mb(refusals, name):
    code, message = refusals[name]
    assert FILES[name][1] in message
    assert name in message
    assert code == 2
