"""Reading and writing cells. Calamine and openpyxl are the second readers."""

import io
import math
from datetime import datetime
from random import Random

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.styles import Font
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from openpyxl.worksheet.table import Table
from python_calamine import CalamineWorkbook

from pywindsheet.book.base import MAX_ROWS, Area, Formula, parse_area
from pywindsheet.book.xlsx import XlsxBook
from pywindsheet.errors import InputError
from pywindsheet.tables.grid import CellError
from tests.book.books import (
    MAIN,
    SHEET,
    as_excel_saves,
    at,
    drawn,
    parts,
    reopened,
    values,
    zipped,
)

BLANK = drawn()
TEXT = st.text(st.characters(codec="utf-8"), max_size=8) | st.lists(
    st.sampled_from(["_x", "000D", "_", "\r", "\n", " ", "=", "<", "&", "]]>", "\0", "005F"]),
    max_size=6,
).map("".join)
CELLS = st.none() | st.booleans() | st.floats() | TEXT | st.just(CellError("#N/A"))
WRITES = st.tuples(
    st.integers(1, 6), st.integers(1, 4), st.lists(st.lists(CELLS, max_size=4), max_size=4)
)


def loaded(book):
    return openpyxl.load_workbook(io.BytesIO(book.to_bytes()))


@settings(max_examples=80)
@given(st.lists(WRITES, max_size=3))
def test_whatever_is_written_is_read_back(writes):
    book, expected = XlsxBook(BLANK), {}
    for top, left, rows in writes:
        book.write(Area("S", top, left), rows)
        for row, cells in enumerate(rows, top):
            for column, cell in enumerate(cells, left):
                expected[row, column] = (
                    CellError("#NUM!") if cell in (math.inf, -math.inf) else cell
                )
        book = reopened(book)
    found = {
        (row, column): (type(cell), cell)
        for row, cells in enumerate(book.read(Area("S")).rows(), 1)
        for column, cell in enumerate(cells, 1)
        if cell is not None
    }
    assert found == {k: (type(v), v) for k, v in expected.items() if v == v and v not in (None, "")}
    assert b"<f" not in parts(book.to_bytes())[SHEET]


SAMPLE = parts(
    as_excel_saves(
        '<row r="1"><c r="A1" s="0"><v>1.5</v></c><c r="B1"><f t="shared" si="0" ref="B1:B2">'
        'SUM(A1:A2,n)*2</f><v>3</v></c></row><row r="2" ht="9"><c r="A2" t="inlineStr"><is><t>a</t>'
        '</is></c><c r="B2"><f t="shared" si="0"/></c><c r="C2" t="str"><f t="array" ref="C2:C3">'
        'IF(A1:A2>1,"x",VLOOKUP(1,A:B,2))</f><v>x</v></c></row>',
        {"n": "S!$A$1"},
    )
)


@settings(max_examples=150)
@given(
    st.sampled_from([SHEET, SHEET, SHEET, "xl/workbook.xml", "xl/_rels/workbook.xml.rels"]),
    st.integers(0, 10**6),
    st.sampled_from(["", "0", "9", "-", "Z", "(", ")", ",", ":", "!", "[", "'", "s", "9" * 9, "#"]),
)
def test_a_damaged_workbook_gives_a_result_or_an_input_error(part, seed, text):
    content, random = SAMPLE[part], Random(seed)
    start = random.randrange(len(content))
    damaged = content[:start] + text.encode() + content[start + random.randrange(3) :]
    try:
        book = XlsxBook(zipped({**SAMPLE, part: damaged}))
        book.calculate()
        book.write(at("E5"), [[datetime(2020, 1, 1)]])
        book.add_sheet("New")
        assert values(XlsxBook(book.to_bytes(values=True)), "E5") == [[43831]]
    except InputError as error:
        assert error.problems[0].remedy


def test_text_that_looks_like_a_formula_stays_text_for_other_readers():
    texts = ["=1+1", "+1", "-x", "@SUM(A1)", " padded ", "a\r\nb", "_x000D_", "bell\x07", "<&>"]
    book = XlsxBook(BLANK)
    book.write(at("A1"), [texts])
    assert {cell.data_type for cell in loaded(book)["S"][1]} == {"s"}
    other = CalamineWorkbook.from_filelike(io.BytesIO(book.to_bytes()))
    assert other.get_sheet_by_name("S").to_python()[0][:7] == texts[:7]


def test_a_refused_write_changes_nothing():
    book = XlsxBook(drawn({"A1": 1}))
    with pytest.raises(InputError, match=r"S!A2: .*32,767"):
        book.write(at("A1"), [[2], ["😀" * 16_384]])
    with pytest.raises(InputError, match="1,048,576 rows"):
        book.write(Area("S", MAX_ROWS), [[1], [2]])
    with pytest.raises(InputError, match="no sheet named T"):
        book.write(Area("T"), [[1]])
    assert values(book, "A:A") == [[1]]


def test_cells_keep_or_inherit_their_style():
    def style(workbook):
        sheet = workbook["S"]
        sheet.column_dimensions["A"].number_format = "0.0"
        sheet.row_dimensions[2].number_format = "0%"
        sheet["A3"].font = Font(bold=True)

    book = XlsxBook(drawn({"A3": 1, "A4": 1}, change=style))
    book.clear(at("A3"))
    book.write(at("A1"), np.arange(4.0).reshape(4, 1))
    cells = [row[0] for row in loaded(book)["S"]["A1:A4"]]
    assert [cell.number_format for cell in cells] == ["0.0", "0%", "General", "General"]
    assert cells[2].font.b


@pytest.mark.parametrize(("epoch", "serial"), [(None, 43831.25), (CALENDAR_MAC_1904, 42369.25)])
def test_dates_are_serial_numbers_shown_as_dates(epoch, serial):
    def prepare(workbook):
        workbook.epoch = epoch or workbook.epoch
        workbook["S"]["B1"].number_format = "dd/mm/yy"

    book, moment = XlsxBook(drawn(change=prepare)), datetime(2020, 1, 1, 6)
    book.write(at("A1"), [[moment, np.datetime64(moment, "ns"), np.datetime64("NaT", "s")]])
    assert values(book, "1:1") == [[serial, serial]]
    assert book.read(at("A1")).origin.date1904 == bool(epoch)
    first, second = loaded(book)["S"][1]
    assert (first.value, second.value, second.number_format) == (moment, moment, "dd/mm/yy")


def test_a_shared_formula_outlives_its_first_cell_and_the_chain_follows():
    book = XlsxBook(
        as_excel_saves(
            '<row r="1"><c r="B1"><f t="shared" si="0" ref="B1:B2">A1+$A$1&amp;"A1"</f></c></row>'
            '<row r="2"><c r="B2"><f t="shared" si="0"/></c></row>',
            chain=["B1", "B2"],
        )
    )
    book.write(at("B1"), [[5]])
    book = reopened(book)
    assert book.formula(at("B2")) == '=A2+$A$1&"A1"'
    assert b'<c r="B2" i="1"/>' in parts(book.to_bytes())["xl/calcChain.xml"]
    book.clear(at("B:B"))
    assert "xl/calcChain.xml" not in parts(reopened(book).to_bytes())


def test_the_rest_of_a_changed_sheet_survives_whatever_its_prefix():
    xml = (
        f'<x:worksheet xmlns:x="{MAIN}" xmlns:ac="urn:ac"><x:dimension ref="A1"/><x:sheetData>'
        '<x:row ht="30" ac:dy="0.25"><x:c t="inlineStr"><x:is><x:r><x:rPr><x:b/></x:rPr>'
        '<x:t>bold</x:t></x:r></x:is></x:c><x:c t="d"><x:v>2020-01-01T06:00:00</x:v></x:c></x:row>'
        '</x:sheetData><x:extLst><x:ext uri="sparklines"/></x:extLst></x:worksheet>'
    )
    book = XlsxBook(zipped({**parts(BLANK), SHEET: xml}))
    book.write(at("C1"), [["new"]])
    assert values(reopened(book), "1:1") == [["bold", 43831.25, "new"]]
    written = parts(book.to_bytes())[SHEET].decode()
    assert all(kept in written for kept in ('ht="30" ac:dy="0.25"', "<x:b/>", 'uri="sparklines"'))


def test_a_table_takes_the_headers_written_over_it():
    table = Table(displayName="T", ref="A1:C2")
    book = XlsxBook(
        drawn({"A1": "a", "B1": "b", "C1": "c"}, change=lambda w: w["S"].add_table(table))
    )
    book.write(at("A1"), [["x", "X", None]])
    sheet = loaded(book)["S"]
    assert sheet.tables["T"].column_names == [cell.value for cell in sheet[1]] == ["x", "X2", "c"]


def test_part_of_a_fixed_array_cannot_be_written():
    book = XlsxBook(as_excel_saves('<row r="1"><c r="A1"><f t="array" ref="A1:A2">1</f></c></row>'))
    with pytest.raises(InputError, match="A1:A2"):
        book.write(at("A2"), [[1]])


def test_names_and_sheets_can_be_added():
    book = XlsxBook(BLANK)
    book.add_sheet("Bob's model", hidden=True)
    book.define("model", Area("S"))
    book.define("Model", Area("bob's model", 2, 2, 3, 4))
    book.write(at("A1"), [[Formula("=SUM(B1#)")]])
    book = reopened(book)
    assert book.locate("MODEL") == Area("Bob's model", 2, 2, 3, 4)
    assert book.formula(at("A1")) == "=SUM(_xlfn.ANCHORARRAY(B1))"
    assert loaded(book)["Bob's model"].sheet_state == "hidden"
    for name in ("s", "a/b", "x" * 32):
        with pytest.raises(InputError, match="cannot be named"):
            book.add_sheet(name)
    with pytest.raises(InputError, match="defined name"):
        book.define("T01", Area("S"))


@pytest.mark.parametrize("text", ["A", "7", "A1:B", "#REF!", "[1]S!A1", "S!A1,S!B2", "XFE1", "A0"])
def test_what_is_not_one_area_is_not_parsed_as_one(text):
    assert parse_area(text, "S") is None
