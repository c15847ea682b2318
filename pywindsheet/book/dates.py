"""Dates as a workbook stores them: a serial number, and a style that shows it as a date."""

import copy
import re
from datetime import date, datetime, timedelta

from pywindsheet.book.package import Package, add_child

_DAY = timedelta(days=1)
_BUILT_IN_DATE_FORMATS = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
_FIRST_CUSTOM_FORMAT = 164
_DATE_FORMAT = r"yyyy\-mm\-dd\ hh:mm"
_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')


def serial_number(moment: date, date1904: bool) -> float:
    """Days from the workbook's day zero, by the clock that the moment is given in."""
    if not isinstance(moment, datetime):
        moment = datetime(moment.year, moment.month, moment.day)
    if moment.tzinfo is not None:
        moment = moment.replace(tzinfo=None)
    if date1904:
        return (moment - datetime(1904, 1, 1)) / _DAY
    days = (moment - datetime(1899, 12, 30)) / _DAY
    return days if days >= 61 else days - 1  # Excel counts a 29 February 1900


class DateStyles:
    """Finds or adds, for any cell style, its twin with a date format."""

    def __init__(self, package: Package, part: str | None) -> None:
        self._package = package
        self._part = part
        self._twins: dict[int, int] = {}

    def twin(self, style: int) -> int:
        if style not in self._twins:
            self._twins[style] = self._find(self._part, style) if self._part else style
        return self._twins[style]

    def _find(self, part: str, style: int) -> int:
        root = self._package.tree(part)
        styles = root.findall("{*}cellXfs/{*}xf")
        codes = {
            int(entry.get("numFmtId", 0)): entry.get("formatCode", "")
            for entry in root.iterfind("{*}numFmts/{*}numFmt")
        }
        if style >= len(styles):
            return style
        number = int(styles[style].get("numFmtId", 0))
        if number in _BUILT_IN_DATE_FORMATS or re.search(
            "[dyh]", _LITERALS.sub("", codes.get(number, "")), re.IGNORECASE
        ):
            return style
        twin = copy.deepcopy(styles[style])
        twin.set("numFmtId", str(self._date_format(part, codes)))
        twin.set("applyNumberFormat", "1")
        for index, other in enumerate(styles):
            if [dict(e.attrib) for e in other.iter()] == [dict(e.attrib) for e in twin.iter()]:
                return index
        holder = self._package.edit(part).find("{*}cellXfs")
        holder.append(twin)
        holder.set("count", str(len(styles) + 1))
        return len(styles)

    def _date_format(self, part: str, codes: dict[int, str]) -> int:
        for number, code in codes.items():
            if code == _DATE_FORMAT:
                return number
        root = self._package.edit(part)
        formats = root.find("{*}numFmts")
        if formats is None:
            root.insert(0, formats := add_child(root, "numFmts"))
        taken = [int(entry.get("numFmtId", 0)) + 1 for entry in root.iter("{*}numFmt")]
        number = max([_FIRST_CUSTOM_FORMAT, *taken])
        add_child(formats, "numFmt", numFmtId=str(number), formatCode=_DATE_FORMAT)
        formats.set("count", str(len(formats)))
        return number
