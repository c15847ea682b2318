"""A grid with its header found: columns by name, as numbers or text, with located findings."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pywindsheet import limits
from pywindsheet.arrays import Bools, Floats, Ints
from pywindsheet.errors import InputError, Level, Problem, Report
from pywindsheet.tables import units
from pywindsheet.tables.grid import Grid
from pywindsheet.tables.header import SEARCHED_ROWS, Header, Schema, find_header, missing_header
from pywindsheet.tables.headings import Field, Heading, words
from pywindsheet.tables.numerals import (
    Numerals,
    cell_text,
    decimal_mark,
    is_blank,
    is_number,
    parse_numbers,
)

MOST_LISTED = 5
"""How many cells are named for one kind of fault."""
MISSING_CODES = (-99999.0, -9999.0, -9999.9, -999.0, -999.9, -999.99, -7999.0, 9999.0, 99999.0)
TOTAL = re.compile(r"(?i)(grand )?(totals?|sum|summe|all( sectors)?|omni\w*|mean|average):?")
_REMARK = re.compile(r"(?i)\s*(#(?!N/A|[A-Z/0]+[!?]|\d+$)|//)")
_FOOTNOTE = re.compile(
    r"(?i)\*|```|-{3}|\(?\d+ (rows|records)|.*: |(\S+ +){3}|end\b|notes?\b|source\b"
)


def read_table(grid: Grid, schema: Schema, report: Report) -> "Table":
    """The table in a grid. It may have no records."""
    limits.SERIES_ROWS.check(grid.shape[0] - SEARCHED_ROWS, grid.place())
    header = find_header(grid, schema)
    if header is None:
        raise fail(report, missing_header(grid, schema))
    return Table(grid, schema, header, report)


def fail(report: Report, error: InputError) -> InputError:
    """Add an error that stops the reading. Raise the result: it holds all that were found."""
    report.add(error.problems)
    error.problems = tuple(report.at("error"))
    return error


class Table:
    """Records are counted from 0, without the blank rows, remarks and totals among them."""

    def __init__(self, grid: Grid, schema: Schema, header: Header, report: Report) -> None:
        self.grid = grid
        self.schema = schema
        self.header = header
        self.report = report
        self.headings = header.headings

    def __len__(self) -> int:
        return len(self.rows)

    def all(self, field: Field) -> list[Heading]:
        """Every column that may be the field, from left to right."""
        return [heading for heading in self.headings if field.rank(heading) is not None]

    def find(self, field: Field) -> Heading | None:
        """The column that matches best. It is an error if two match as well and differ."""
        found = self.all(field)
        if len(found) > 1:
            found.sort(key=lambda heading: field.rank(heading) or 0)
            first, second = found[:2]
            if field.rank(first) == field.rank(second) and self.texts(first) != self.texts(second):
                cause = f"Both {first.text} and {second.text} may be the {field.key} column."
                raise self.stop(cause, "Remove or rename one.", second)
        return found[0] if found else None

    def named(self, text: str) -> Heading | None:
        """The column with this heading, in any case, with or without its unit."""

        def squeezed(text: str) -> str:
            return words(text).replace(" ", "")

        forms: tuple[Callable[[str], str], ...] = (
            str.strip,
            squeezed,
            lambda text: squeezed(re.sub(r"[\[(].*", "", text)),
        )
        for form in forms:
            found = [heading for heading in self.headings if form(heading.text) == form(text)]
            if len(found) == 1:
                return found[0]
        return None

    def preload(self, headings: Iterable[Heading | None]) -> None:
        self.grid.preload(heading.index for heading in headings if heading)

    def place(self, record: int | None = None, heading: Heading | None = None) -> str:
        """A record's cell or, with no record, the heading's."""
        row = self.header.row if record is None else int(self.rows[record])
        return self.grid.place(row, (heading or self.headings[0]).index)

    def stop(self, cause: str, remedy: str, heading: Heading | None = None) -> InputError:
        """An error in the table as a whole, to raise."""
        return fail(self.report, InputError(cause, remedy, self.place(None, heading)))

    def flag(
        self,
        mask: Bools,
        heading: Heading | None,
        cause: Callable[[int], str],
        remedy: str = "",
        level: Level = "error",
    ) -> None:
        """Report the first few marked records by their cells, and count the rest."""
        if not mask.any():
            return
        records = np.flatnonzero(mask).tolist()
        more = len(records) - MOST_LISTED
        for count, record in enumerate(records[:MOST_LISTED], 1):
            last = count == MOST_LISTED and more > 0
            text = cause(record) + (f" So it is in {more:,} more rows." if last else "")
            self.report.add([Problem(text, remedy, self.place(record, heading), level)])

    def cells(self, heading: Heading) -> NDArray[np.object_]:
        return self.grid.column(heading.index)[self.rows]

    def texts(self, heading: Heading) -> list[str]:
        return list(map(cell_text, self.cells(heading).tolist()))

    def shown(self, record: int, heading: Heading) -> str:
        """A cell, for a message."""
        return cell_text(self.grid.cell(int(self.rows[record]), heading.index))[:60] or "blank"

    def parts(self, heading: Heading) -> list[NDArray[Any]]:
        """The records of a column in pieces, each in its fastest type."""
        return self._pieces(heading.index, self.rows)

    def numbers(
        self, heading: Heading, quantity: units.Quantity | None = None, unit: str = ""
    ) -> Floats:
        """In the quantity's unit; `unit` overrides the heading's. A blank is NaN.

        Any other cell that holds no number is NaN too, and an error in the report.
        """
        return self._checked(heading, quantity, unit).values

    def required(self, heading: Heading, quantity: units.Quantity, unit: str = "") -> Floats:
        """As `numbers`, but a blank is an error too."""
        found = self._checked(heading, quantity, unit)
        self.flag(
            np.isnan(found.values) & ~found.unreadable,
            heading,
            lambda _: f"{heading.text} is blank.",
            "Enter a number, or clear the row.",
        )
        return found.values

    def optional(self, field: Field) -> Floats:
        """A field's numbers, or NaN throughout if the table has no such column."""
        heading = self.find(field)
        return self.numbers(heading, field.quantity) if heading else np.full(len(self), np.nan)

    def measurements(
        self, heading: Heading, quantity: units.Quantity | None = None, unit: str = ""
    ) -> Floats:
        """As `numbers`, for records: text, missing-value codes and the impossible are just NaN."""
        unit = self.unit(heading, quantity, unit)
        quantity = quantity or units.Quantity("", {})
        values = self._parsed(heading, quantity, unit).values
        codes = quantity.convert(np.array(MISSING_CODES), unit)
        if np.isfinite(quantity.high):
            codes = np.append(codes, quantity.convert(np.array([-99.0, -99.9, -99.99]), unit))
        if quantity is units.PRESSURE:
            codes = codes[codes < 0]  # 99999 Pa is a common pressure.
        values[np.isin(values, codes) | (values < quantity.low) | (values > quantity.high)] = np.nan
        return values

    @cached_property
    def preamble(self) -> list[str]:
        """The lines above the header."""
        rows = (self.grid.row(row) for row in range(self.header.row))
        return [" ".join(filter(None, map(cell_text, row)))[:500] for row in rows]

    def stated_unit(self, heading: Heading) -> str:
        """A column's unit from its heading, or from a line above such as `PS  Pressure (kPa)`."""
        if heading.unit:
            return heading.unit
        for line in self.preamble:
            if line.lower().lstrip("# ").startswith(f"{heading.text.lower()} "):
                for inside in re.findall(r"[\[(]([^\[\]()]*)[\])]", line):
                    if unit := units.known_unit(inside):
                        return unit
        return ""

    @cached_property
    def rows(self) -> Ints:
        """The grid's row for each record."""
        rows = np.arange(self.header.first_record, self.grid.shape[0])
        if not len(rows):
            return rows
        self._check_widths()
        firsts = self._pieces(self.headings[0].index, rows)
        blank = np.concatenate([_blanks(part) for part in firsts])
        skipped = np.concatenate([self._remarks(part) for part in firsts])
        for heading in self.headings[1:]:
            if not blank.any():
                break
            blank[blank] = np.concatenate(
                [_blanks(part) for part in self._pieces(heading.index, rows[blank])]
            )
        rows = rows[~(blank | skipped)]
        while len(rows) and (label := self._footer(int(rows[-1]))):
            self.report.note(f"Passed over the row '{label[:40]}'.", self.grid.place(int(rows[-1])))
            rows = rows[:-1]
        limits.SERIES_ROWS.check(len(rows), self.grid.place())
        return rows

    def _pieces(self, column: int, rows: Ints) -> list[NDArray[Any]]:
        pieces, start = [], 0
        for part in self.grid.parts(column):
            low, high = rows.searchsorted((start, start + len(part)))
            if high > low:
                pieces.append(part[rows[low:high] - start])
            start += len(part)
        return pieces or [np.empty(0)]

    def _remarks(self, cells: NDArray[Any]) -> Bools:
        """Comment lines, and the header again where files were joined."""
        if cells.dtype != object:
            return np.zeros(len(cells), dtype=bool)
        title = self.headings[0].text
        starts = ("#", "//", title, "\ufeff")
        marked = np.array([isinstance(c, str) and c.startswith(starts) for c in cells.tolist()])
        for index in np.flatnonzero(marked):
            text = cells[index].strip("\ufeff ")
            marked[index] = text == title or bool(_REMARK.match(text))
        return marked

    def _footer(self, row: int) -> str:
        """The label of a last row that is a total or a footnote."""
        first = self.grid.cell(row, self.headings[0].index)
        if not isinstance(first, str) or len(self.headings) < 2:
            return ""
        if TOTAL.fullmatch(first.strip()):
            return first
        if not _FOOTNOTE.match(first.strip()[:200]):
            return ""
        return "" if any(map(is_number, self.grid.row(row))) else first

    def _check_widths(self) -> None:
        """A number past the header's last cell means that a delimiter has split a value."""
        if not self.grid.origin.delimiter:
            return
        names = self.grid.row(self.header.row)
        if None not in names:
            return
        for row in range(self.header.first_record, min(self.grid.shape[0], SEARCHED_ROWS)):
            if any(map(is_number, self.grid.row(row)[names.index(None) :])):
                cause = "This row has more values than the header has names."
                remedy = "Name each column. If numbers hold commas, save with semicolons or tabs."
                raise fail(self.report, InputError(cause, remedy, self.grid.place(row)))

    @cached_property
    def decimal_mark(self) -> str:
        """What the first rows show it to be, or nothing."""
        rows = self.rows[self.rows < SEARCHED_ROWS][:60].tolist()
        mark = decimal_mark(cell for row in rows for cell in self.grid.row(row))
        return mark or ("," if self.grid.origin.delimiter == ";" and self._has_commas(rows) else "")

    def _has_commas(self, rows: list[int]) -> bool:
        cells = (cell for row in rows for cell in self.grid.row(row))
        return any(isinstance(cell, str) and "," in cell and is_number(cell) for cell in cells)

    def unit(self, heading: Heading, quantity: units.Quantity | None, unit: str = "") -> str:
        """The unit to read a column in, once checked; a conversion is noted."""
        if quantity is None:
            return ""
        unit = unit or self.stated_unit(heading)
        if unit and unit not in quantity.factors:
            choices = ", ".join(quantity.factors)
            raise self.stop(f"{heading.text} cannot be in {unit}.", f"Use {choices}.", heading)
        if not unit and heading.strange_unit and quantity.unit:
            cause = f"The unit of {heading.text} is not known."
            raise self.stop(cause, f"Use {', '.join(quantity.factors)}.", heading)
        if quantity.convert(1.0, unit) != 1.0:
            target = quantity.unit or "a share"
            self.report.note(
                f"Converted {heading.text} from {unit} to {target}.", self.place(None, heading)
            )
        return unit

    def _parsed(self, heading: Heading, quantity: units.Quantity, unit: str) -> Numerals:
        found = [
            parse_numbers(part, quantity, unit, lambda: self.decimal_mark)
            for part in self.parts(heading)
        ]
        whole = found[0]
        if len(found) > 1:
            joined = {key: np.concatenate([vars(f)[key] for f in found]) for key in vars(whole)}
            whole = replace(whole, **joined)
        if whole.two_ways.any():
            record = int(whole.two_ways.argmax())
            cause = f"The comma in {self.shown(record, heading)} may mark thousands or decimals."
            remedy = "Save the numbers without thousands marks, and with a decimal point."
            raise fail(self.report, InputError(cause, remedy, self.place(record, heading)))
        return whole

    def _checked(self, heading: Heading, quantity: units.Quantity | None, unit: str) -> Numerals:
        unit = self.unit(heading, quantity, unit)
        found = self._parsed(heading, quantity or units.Quantity("", {}), unit)
        self.flag(
            found.unreadable,
            heading,
            lambda record: f"{heading.text} is {self.shown(record, heading)}.",
            "Enter a number.",
        )
        return found


def _blanks(cells: NDArray[Any]) -> Bools:
    if cells.dtype == object:
        return np.array(list(map(is_blank, cells.tolist())), dtype=bool)
    return cells != cells
