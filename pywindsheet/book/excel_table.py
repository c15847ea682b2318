"""Excel's tables (Insert > Table), and references such as `Layout[[#All],[x]:[y]]`."""

import re
from dataclasses import dataclass, replace

from pywindsheet.book.base import Area, parse_area
from pywindsheet.book.package import Package
from pywindsheet.book.sheet import Sheet
from pywindsheet.book.text import escape, unescape

_ITEM = re.compile(r"\[((?:'.|[^\[\]'])*)\]", re.DOTALL)


@dataclass(frozen=True)
class ExcelTable:
    name: str
    part: str
    area: Area
    headers: tuple[str, ...]
    header_rows: int
    total_rows: int

    def select(self, brackets: str, row: int) -> Area | None:
        """The cells that the bracketed part of a reference names, for a formula in `row`."""
        area = self.area
        top, bottom = area.first_row + self.header_rows, area.last_row - self.total_rows
        bands = {
            "#all": (area.first_row, area.last_row),
            "#data": (top, bottom),
            "#headers": (area.first_row, top - 1),
            "#totals": (bottom + 1, area.last_row),
            "#this row": (max(row, top), min(row, bottom)),
        }
        headers = [header.strip().casefold() for header in self.headers]
        rows, columns = [], []
        if brackets.startswith("[@"):
            rows.append(bands["#this row"])
            brackets = "[" + brackets[2:]
        for item in _ITEM.findall(brackets):
            item = item.strip().casefold()
            if item in bands:
                rows.append(bands[item])
            elif (header := re.sub("'(.)", r"\1", item)) in headers:
                columns.append(area.first_column + headers.index(header))
            elif item:
                return None
        rows = rows or [bands["#data"]]
        columns = columns or [area.first_column, area.last_column]
        first_rows, last_rows = zip(*rows, strict=True)
        selected = Area(area.sheet, min(first_rows), min(columns), max(last_rows), max(columns))
        return selected if selected.fits() else None


def read_tables(package: Package, sheet_part: str, sheet_name: str) -> list[ExcelTable]:
    tables = []
    for part in package.linked(sheet_part, "table"):
        root = package.tree(part)
        if area := parse_area(root.get("ref", ""), sheet_name):
            columns = root.iterfind("{*}tableColumns/{*}tableColumn")
            tables.append(
                ExcelTable(
                    name=root.get("displayName") or root.get("name", ""),
                    part=part,
                    area=area,
                    headers=tuple(unescape(column.get("name", "")) for column in columns),
                    header_rows=int(root.get("headerRowCount") != "0"),
                    total_rows=int(root.get("totalsRowCount", "0") != "0"),
                )
            )
    return tables


def match_headers(package: Package, sheet: Sheet, table: ExcelTable) -> ExcelTable:
    """Make a table's column names agree with its header cells, or Excel offers a repair.

    A header that is no longer distinct text gets a name of its own, as it would in Excel.
    """
    if not table.header_rows:
        return table
    row = table.area.first_row
    headers: list[str] = []
    for column, old in enumerate(table.headers, table.area.first_column):
        cell = sheet.get(row, column)
        header = stem = (
            old if cell in (None, "") else f"{cell:g}" if type(cell) is float else str(cell)
        )
        number = 1
        while header.casefold() in map(str.casefold, headers):
            header = f"{stem}{(number := number + 1)}"
        headers.append(header)
        if header != cell:
            sheet.put(row, column, [header])
    if tuple(headers) != table.headers:
        columns = package.edit(table.part).iterfind("{*}tableColumns/{*}tableColumn")
        for entry, header in zip(columns, headers, strict=True):
            entry.set("name", escape(header).replace("\n", "_x000a_"))
    return replace(table, headers=tuple(headers))
