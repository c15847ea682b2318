import pytest

from tests.addin.excel import Excel


@pytest.fixture
def excel(monkeypatch, tmp_path):
    return Excel(monkeypatch, tmp_path)


@pytest.fixture
def mac(monkeypatch, tmp_path):
    return Excel(monkeypatch, tmp_path, mac=True)
