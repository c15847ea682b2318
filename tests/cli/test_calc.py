"""`calc` and `demo`."""

import openpyxl
import pytest

from tests.run import run


def plain_book(path, *formulas):
    workbook = openpyxl.Workbook()
    workbook.active.append(formulas)
    workbook.save(path)
    return path


def first_row(path, values=True):
    return next(openpyxl.load_workbook(path, data_only=values).active.values)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo") / "new folder"
    return run("demo", folder), folder / "horns_rev_1.xlsx"


def test_the_demo_prints_horns_rev_and_writes_a_workbook_that_is_up_to_date(demo):
    result, path = demo
    assert (result.code, result.err) == (0, "")
    checked = run("calc", path, "--check", "--json")
    assert checked.code == 0
    # PyWake 2.6.20, jensen with k 0.04, finely integrated.
    assert checked.json["gross_aep_mwh"] == pytest.approx(743_915, rel=1e-4)
    assert checked.json["net_aep_mwh"] == pytest.approx(662_912, rel=1e-4)
    assert f"{checked.json['net_aep_mwh']:,.0f} MWh" in result.out


def test_a_second_demo_leaves_the_first_alone(tmp_path):
    earlier = tmp_path / "horns_rev_1.xlsx"
    earlier.write_bytes(b"someone's work")
    result = run("demo", tmp_path, "--json")
    assert result.json["output"] == str(tmp_path / "horns_rev_1_2.xlsx")
    assert result.json["warnings"] == []
    assert earlier.read_bytes() == b"someone's work"


def test_check_fails_until_the_values_are_saved_and_writes_nothing(tmp_path):
    path = plain_book(tmp_path / "book.xlsx", "=WAKE_SPEED(10,800,80,0.75,0.05)", "=A1*2")
    before = path.read_bytes()
    stale = run("calc", path, "--check", "--json")
    assert (stale.code, stale.json["stale_cells"], path.read_bytes()) == (1, 2, before)
    assert run("calc", path, "--in-place").code == 0
    assert run("calc", path, "--check").code == 0
    # By hand: 10 (1 - (1 - sqrt(1 - 0.75)) / 4).
    assert first_row(path) == pytest.approx((8.75, 17.5))


def test_an_error_cell_exits_1_with_its_cause_and_the_copy_is_still_written(tmp_path):
    path = plain_book(tmp_path / "book.xlsx", "=WAKE_SPEED(10,800,-80,0.75)")
    result = run("calc", path, "-o", tmp_path / "out.xlsx")
    assert result.code == 1
    assert "Sheet!A1" in result.err
    assert "diameter" in result.err
    assert first_row(tmp_path / "out.xlsx")[0].startswith("#")


def test_values_need_no_add_in(tmp_path):
    path = plain_book(tmp_path / "book.xlsx", "=WAKE_SPEED(10,800,80,0.75,0.05)")
    assert run("calc", path, "-o", tmp_path / "out.xlsx", "--values").code == 0
    assert first_row(tmp_path / "out.xlsx", values=False) == pytest.approx((8.75,))


def test_the_input_is_never_the_output_however_it_is_spelled(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = plain_book(tmp_path / "book.xlsx", "=1+1")
    before = path.read_bytes()
    assert run("calc", path, "-o", "book.xlsx").code == 2
    for arguments in (["book.xlsx"], ["farm", "--layout", "book.xlsx#Sheet"]):
        assert "input" in run("fill", *arguments, "-o", path).err
    assert path.read_bytes() == before
