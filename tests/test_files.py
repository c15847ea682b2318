"""Whatever goes wrong in writing, the earlier file survives and the user is told why."""

import csv
import errno
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from pywindsheet.errors import InputError
from pywindsheet.files import check_output, read_bytes, remove_partials, write_bytes, write_csv

KILLED_IN_MID_WRITE = """
import sys, time
from pathlib import Path
from pywindsheet.files import whole_file
with whole_file(Path(sys.argv[1])) as file:
    file.write(b"half")
    file.flush()
    print("writing", flush=True)
    time.sleep(60)
"""


@pytest.fixture
def earlier(tmp_path):
    (path := tmp_path / "out.xlsx").write_bytes(b"earlier")
    return path


def failing(number):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    return fail


def test_a_kill_in_mid_write_leaves_the_earlier_file(earlier):
    command = [sys.executable, "-c", KILLED_IN_MID_WRITE, earlier]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout.readline().strip() == b"writing"
        process.kill()
    assert sorted(path.read_bytes() for path in earlier.parent.iterdir()) == [b"earlier", b"half"]
    remove_partials(earlier.parent)
    assert list(earlier.parent.iterdir()) == [earlier]


@pytest.mark.parametrize(
    ("owner", "step", "number", "message"),
    [
        (os, "fsync", errno.ENOSPC, "disk is full"),
        (Path, "replace", errno.EACCES, "open in Excel"),  # what Windows gives for Excel's lock
        (Path, "replace", errno.EIO, "cannot be written"),
    ],
)
def test_a_failed_write_is_explained(earlier, monkeypatch, owner, step, number, message):
    monkeypatch.setattr(owner, step, failing(number))
    with pytest.raises(InputError, match=f"out.xlsx: .*{message}"):
        write_bytes(earlier, b"new")
    assert [path.read_bytes() for path in earlier.parent.iterdir()] == [b"earlier"]


def test_a_locked_output_is_found_before_the_work(earlier, monkeypatch):
    monkeypatch.setattr(Path, "open", failing(errno.EACCES))
    with pytest.raises(InputError, match="open in Excel"):
        check_output(earlier)


def test_paths_that_cannot_serve_are_refused(earlier, tmp_path):
    for output, message in ((tmp_path / "a" / "b.csv", "does not exist"), (tmp_path, "a folder")):
        with pytest.raises(InputError, match=message):
            write_bytes(output, b"")
    with pytest.raises(InputError, match="replace an input"):
        check_output(earlier, [tmp_path / "." / earlier.name])
    with pytest.raises(InputError, match="no such file"):
        read_bytes(tmp_path / "absent")


def test_a_replaced_file_keeps_its_mode(earlier):
    earlier.chmod(0o640)
    mode = earlier.stat().st_mode
    write_bytes(earlier, b"new")
    assert (earlier.read_bytes(), earlier.stat().st_mode) == (b"new", mode)


def test_csv_text_stays_text_and_numbers_stay_numbers(tmp_path):
    risky = ["=1+1", "+A1", "-2+3", "@SUM(1)", " =1", "\t1"]
    write_csv(tmp_path / "a.csv", [risky, [-1.5, "-2e3", np.float64(0.1), np.nan, None, 'é,"x"\n']])
    with (tmp_path / "a.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.reader(file))
    assert rows == [[f"'{text}" for text in risky], ["-1.5", "-2e3", "0.1", "", "", 'é,"x"\n']]
