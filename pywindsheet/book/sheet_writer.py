"""Writing a worksheet's XML: the saved frame, with the cells in its `sheetData`."""

import io
import os
from collections import defaultdict
from collections.abc import Iterator

from pywindsheet.book.base import Area
from pywindsheet.book.package import to_xml
from pywindsheet.book.sheet import CellFormula, Sheet
from pywindsheet.book.text import SharedStrings, escape, markup, quoted
from pywindsheet.tables.grid import Cell, CellError, column_letters

_BLOCK_ROWS = 8192


def write_sheet(sheet: Sheet, strings: SharedStrings, spill_mark: int) -> bytes:
    """`spill_mark` is the `cm` that says an array formula spills."""
    writer = _Writer(sheet, strings, spill_mark)
    if (dimension := sheet.frame.find("{*}dimension")) is not None:
        dimension.set("ref", writer.dimension().a1)
    data = sheet.frame.find("{*}sheetData")
    data.text = marker = os.urandom(16).hex()
    head, tail = to_xml(sheet.frame).split(marker.encode())
    data.text = None
    output = io.BytesIO()
    output.write(head)
    for xml in writer.rows():
        output.write(xml.encode())
    output.write(tail)
    return output.getvalue()


class _Writer:
    def __init__(self, sheet: Sheet, strings: SharedStrings, spill_mark: int) -> None:
        self.sheet = sheet
        self.strings = strings
        self.spill_mark = spill_mark
        prefix = sheet.frame.find("{*}sheetData").prefix
        self.prefix = f"{prefix}:" if prefix else ""
        self.results: defaultdict[int, set[int]] = defaultdict(set)
        """The rows, by column, that hold a formula or a part of its result."""
        for (row, column), formula in sheet.formulas.items():
            for offset in range(formula.shape[1]):
                self.results[column + offset].update(range(row, row + formula.shape[0]))
        self.blocks: defaultdict[int, dict[int, list[int]]] = defaultdict(dict)
        """The rows that have a cell, by block of rows and then by column, in order."""
        for column in sorted({*sheet.values, *sheet.styles, *self.results}):
            for row in sorted(
                {*sheet.values[column], *sheet.styles[column], *self.results[column]}
            ):
                self.blocks[row // _BLOCK_ROWS].setdefault(column, []).append(row)

    def dimension(self) -> Area:
        spans = [
            (rows[0], column, rows[-1], column)
            for block in self.blocks.values()
            for column, rows in block.items()
        ]
        top, left, bottom, right = zip(*spans or [(1, 1, 1, 1)], strict=True)
        return Area(self.sheet.name, min(top), min(left), max(bottom), max(right))

    def rows(self) -> Iterator[str]:
        x, attributes = self.prefix, self.sheet.row_attributes
        described = defaultdict(list)
        for row in attributes:
            described[row // _BLOCK_ROWS].append(row)
        for block in sorted({*self.blocks, *described}):
            cells: defaultdict[int, list[str]] = defaultdict(
                list, {r: [] for r in described[block]}
            )
            for column, rows in self.blocks.get(block, {}).items():
                for row, xml in zip(rows, self._cells(column, rows), strict=True):
                    cells[row].append(xml)
            yield "".join(
                f'<{x}row r="{row}"{attributes.get(row, "")}>{"".join(cells[row])}</{x}row>'
                for row in sorted(cells)
            )

    def _cells(self, column: int, rows: list[int]) -> Iterator[str]:
        sheet, x, letters = self.sheet, self.prefix, column_letters(column)
        values, styles, results = sheet.values[column], sheet.styles[column], self.results[column]
        column_style, row_styles = sheet.column_styles.get(column, 0), sheet.row_styles
        for row in rows:
            style = styles.get(row, row_styles.get(row, column_style))
            start = (
                f'<{x}c r="{letters}{row}" s="{style}"' if style else f'<{x}c r="{letters}{row}"'
            )
            value = values.get(row)
            if type(value) is float and row not in results:
                yield f"{start}><{x}v>{repr(value).removesuffix('.0')}</{x}v></{x}c>"
                continue
            marks, content = sheet.verbatim.get((row, column)) or self._value(value, row in results)
            if formula := sheet.formulas.get((row, column)):
                content = self._formula(formula, row, column) + content
                if formula.kind == "spill":
                    marks += f' cm="{self.spill_mark}"'
            yield f"{start}{marks}>{content}</{x}c>" if content else f"{start}/>"

    def _value(self, value: Cell, result: bool) -> tuple[str, str]:
        x = self.prefix
        if value is None:
            return "", ""
        if isinstance(value, bool):
            kind, text = "b", str(int(value))
        elif isinstance(value, CellError):
            kind, text = "e", value.stored
        elif not isinstance(value, str):
            return "", f"<{x}v>{repr(value).removesuffix('.0')}</{x}v>"
        elif not result and value in self.strings.plain:
            kind, text = "s", str(self.strings.plain[value])
        else:
            text = markup(escape(value))
            space = ' xml:space="preserve"' if value != value.strip() or "\n" in value else ""
            if result:
                return ' t="str"', f"<{x}v{space}>{text}</{x}v>"
            return ' t="inlineStr"', f"<{x}is><{x}t{space}>{text}</{x}t></{x}is>"
        return f' t="{kind}"', f"<{x}v>{text}</{x}v>"

    def _formula(self, formula: CellFormula, row: int, column: int) -> str:
        attributes, text = formula.attributes, formula.text
        if formula.kind != "plain":
            kind = "dataTable" if formula.kind == "dataTable" else "array"
            attributes = {"t": kind, "ref": self.sheet.extent(row, column).a1, **attributes}
        elif formula.home != (row, column):
            if self.sheet.formulas.get(formula.home) is formula:
                attributes = {key: value for key, value in attributes.items() if key != "ref"}
                text = ""
            else:  # the cell that held the shared text has gone
                attributes, text = {}, formula.text_at(row, column)
        marks = "".join(f" {key}={quoted(value)}" for key, value in attributes.items())
        x = self.prefix
        return f"<{x}f{marks}>{markup(text)}</{x}f>" if text else f"<{x}f{marks}/>"
