"""Workbooks that Excel saved lose nothing. benchmarks/calc.py does the 76,524-formula one."""

import pytest

from pywindsheet.book.base import Area, Formula
from pywindsheet.book.xlsx import XlsxBook
from tests.book.books import assert_sound, parts

UP_TO_DATE = [
    "ArchetypeOffshoreSites-DistributionParameters",
    "chart_scatter01",
    "embed_image01",
    "iea_15mw_tables",
    "xlwings_template1",
]


@pytest.mark.parametrize("name", UP_TO_DATE)
def test_an_up_to_date_workbook_is_unchanged(shared_data, name):
    path = shared_data / "workbooks" / f"{name}.xlsx"
    book = XlsxBook.open(path)
    calculation = book.calculate()
    assert (calculation.errors, calculation.skipped, calculation.stale) == ((), (), ())
    assert book.to_bytes() == book.to_bytes(values=True) == path.read_bytes()


def test_only_the_sheet_with_a_new_value_changes(shared_data):
    path = shared_data / "workbooks" / "dynamic_array01.xlsx"
    book = XlsxBook.open(path)
    book.calculate()
    assert book.read(Area("Sheet1")).cell(0, 0) == 0.5  # the mean of 12:00 and 12:00; 0 is saved
    before, after = parts(path.read_bytes()), parts(book.to_bytes())
    assert list(after) == list(before)
    assert [name for name in before if before[name] != after[name]] == ["xl/worksheets/sheet1.xml"]


def test_a_spill_can_join_any_of_them_and_libreoffice_opens_it(shared_data, libreoffice, tmp_path):
    sheets = {}
    for name in ("chart_scatter01", "embed_image01", "xlwings_template1"):
        path = shared_data / "workbooks" / f"{name}.xlsx"
        book = XlsxBook.open(path)
        sheet = sheets[name] = book.sheet_names()[0]
        rows = book.read(Area(sheet)).rows()
        book.write(Area(sheet, 90, 1), [[Formula("={1,2}*3", spills=True)]])
        book.calculate()
        book.save_copy(tmp_path / path.name)
        assert_sound(data := (tmp_path / path.name).read_bytes())
        assert set(parts(data)) >= set(parts(path.read_bytes()))
        assert XlsxBook(data).read(Area(sheet, last_row=89)).rows() == rows
    assert (
        b'vm="1"'
        in parts((tmp_path / "embed_image01.xlsx").read_bytes())["xl/worksheets/sheet1.xml"]
    )
    for path in libreoffice(
        [tmp_path / f"{name}.xlsx" for name in sheets], "xlsx", tmp_path / "out"
    ):
        assert XlsxBook.open(path).read(Area(sheets[path.stem], 90, 1)).rows() == [[3, 6]]
