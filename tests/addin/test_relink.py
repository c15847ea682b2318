"""Opening a workbook that was saved on another machine, or that a template gave bare names."""

from pathlib import Path

import pytest

from pywindsheet.book.base import Area, Formula
from tests.addin.books import plain_book
from tests.addin.excel import ADDIN_FOLDER

HERE = str(Path(ADDIN_FOLDER) / "pywindsheet.xlam")
WAKE = "WAKE_SPEED(10,400,80,0.75,0.1)"  # by hand: 10 - 5 / 2^2 = 8.75


def calculated(*formulas):
    book = plain_book()
    book.write(Area("Out"), [[Formula(formula, spills=True) for formula in formulas]])
    book.calculate()
    return book


def enter_unresolved(excel, cell):
    excel.unbound = True
    cell.formula2 = f"={WAKE}"
    assert cell.api.Text == "#NAME?"
    excel.unbound = False


@pytest.mark.parametrize(
    "theirs",
    [
        "C:\\Users\\Ana\\AppData\\Roaming\\Microsoft\\Excel\\XLSTART\\PyWindSheet.xlam",
        "/Users/ana/Library/Startup.localized/Excel/pywindsheet.xlam",
        "pywindsheet.xlam",
    ],
)
def test_links_to_the_add_in_are_pointed_here_and_no_others(excel, theirs):
    others = ["C:\\prices.xlsx", "C:\\not-pywindsheet.xlam"]
    excel.links = [theirs, *others]
    excel.open(plain_book())
    assert excel.links == [HERE, *others]


def test_bare_names_are_entered_again_and_still_spill(excel):
    excel.open(calculated("=WAKE_SPEED(10,{400;800},80,0.75,0.1)", "=1+1"))
    assert len(excel.calls) == 1
    assert excel.shown("Out", "A1") == [[8.75], [pytest.approx(85 / 9)]]
    assert excel.application.active_book.saved


def test_in_a_linked_workbook_only_unresolved_calls_are_entered_again(excel):
    excel.links = [HERE]
    sheet = excel.open(calculated(f"={WAKE}")).sheets["Out"]
    assert excel.calls == []
    enter_unresolved(excel, sheet.range("B1"))
    excel.opened()
    assert sheet.range("B1").formula2 == f"={WAKE}"
    assert excel.shown("Out", "B1") == [[8.75]]
    assert len(excel.calls) == 1


def test_text_and_protected_sheets_are_left_alone(excel):
    workbook = excel.open(plain_book(D=[[f"={WAKE}"]]))
    enter_unresolved(excel, workbook.sheets["Out"].range("A1"))
    workbook.sheets["Out"].api.Protect()
    excel.opened()
    assert excel.shown("D", "A1") == [[f"={WAKE}"]]
    assert excel.calls == []


def test_a_mac_keeps_the_saved_values(mac):
    mac.open(calculated(f"={WAKE}"))
    assert mac.shown("Out", "A1") == [[8.75]]
