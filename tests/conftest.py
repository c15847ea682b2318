"""Fixtures for what lies outside the project: the shared data, and LibreOffice."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


def _absent(reason):
    if os.environ.get("CI"):
        pytest.fail(f"{reason}, and CI may not skip this test")
    pytest.skip(reason)


@pytest.fixture(scope="session")
def shared_data():
    """The folder of real data with known answers, which lies beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        _absent("../shared/data is absent")
    return folder


@pytest.fixture(scope="session")
def libreoffice(tmp_path_factory):
    """`libreoffice(paths, "pdf", folder)` converts files in one start, and returns the results."""
    program = shutil.which("soffice")
    if program is None:
        _absent("LibreOffice is not installed")
    profile = tmp_path_factory.mktemp("libreoffice").as_uri()

    def convert(paths, extension, folder):
        command = [program, f"-env:UserInstallation={profile}", "--headless"]
        command += ["--convert-to", extension, "--outdir", str(folder), *map(str, paths)]
        subprocess.run(command, check=True, capture_output=True, timeout=240)
        results = [Path(folder) / f"{Path(path).stem}.{extension}" for path in paths]
        assert all(result.is_file() for result in results), "LibreOffice could not open a file"
        return results

    return convert
