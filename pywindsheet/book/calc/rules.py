"""What we must know of Excel's own functions, and where the engine departs from Excel."""

from enum import Enum, auto

from pywindsheet.book.calc.engine import Engine, Rows
from pywindsheet.tables.grid import Cell


class Mode(Enum):
    """What a place in a formula does with a range.

    A formula that is not stored as an array takes from a range, wherever one value is expected,
    the cell in its own row or column. Excel shows this as `@`.
    """

    VALUE = auto()
    RANGE = auto()
    """Takes a range whole, but arithmetic here is on single values."""
    ARRAY = auto()


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


VOLATILE = _words("NOW TODAY RAND RANDBETWEEN RANDARRAY")
LEFT_TO_EXCEL = _words("CELL INFO FORMULATEXT ISFORMULA SHEET SHEETS AREAS GETPIVOTDATA")
"""They ask about the workbook, of which the engine holds only values."""
SUBTOTALS = _words("SUBTOTAL AGGREGATE")
COUNTS_BLANKS = _words("COUNTBLANK COUNTIF COUNTIFS")
JOINS_TEXT = _words("CONCAT CONCATENATE TEXTJOIN")
TAKES_TEXT_FIRST = _words("LEN LEFT RIGHT MID TRIM UPPER LOWER SUBSTITUTE REPLACE REPT")

_TAKES_VALUES = TAKES_TEXT_FIRST | _words(
    """ABS ACOS ASIN ATAN ATAN2 CEILING CONCATENATE COS COSH DATE DAY DEGREES EXP FACT FIND FLOOR
    GAMMA GAMMALN HOUR IFERROR IFNA INT ISBLANK ISERR ISERROR ISLOGICAL ISNA ISNUMBER ISTEXT LN LOG
    LOG10 MINUTE MOD MONTH NORM.DIST NORM.INV NORM.S.DIST NORM.S.INV NORMDIST NORMINV NORMSDIST
    NORMSINV NOT PMT POWER PV FV RADIANS ROUND ROUNDDOWN ROUNDUP SEARCH SECOND SIGN SIN SINH SQRT
    TAN TANH TEXT TIME TRUNC VALUE WEEKDAY WEIBULL WEIBULL.DIST YEAR"""
)
_TAKES_RANGES = _words("AND AVERAGE COUNT COUNTA MAX MEDIAN MIN OR PRODUCT STDEV SUM SUMSQ")
_VALUE_ARGUMENTS = {
    "VLOOKUP": (0, 2, 3),
    "HLOOKUP": (0, 2, 3),
    "MATCH": (0, 2),
    "INDEX": (1, 2),
    "COUNTIF": (1,),
    "SUMIF": (1,),
    "AVERAGEIF": (1,),
    "COUNTIFS": range(1, 255, 2),
    "SUMIFS": range(2, 255, 2),
    "AVERAGEIFS": range(2, 255, 2),
}


def argument_mode(function: str, index: int, mode: Mode) -> Mode:
    """The mode of an argument, in a call that itself stands in `mode`."""
    if mode is Mode.ARRAY:
        return mode
    if function in ("IF", "CHOOSE"):
        return mode if index else Mode.VALUE
    if function in _TAKES_VALUES or index in _VALUE_ARGUMENTS.get(function, ()):
        return Mode.VALUE
    return Mode.RANGE if function in _TAKES_RANGES else Mode.ARRAY


def add_corrections(engine: Engine) -> None:
    """Excel compares numbers, and turns them into text, at 15 digits. The engine uses 17."""
    engine.register("PWS.ROUNDED", _rounded)
    engine.register("PWS.TEXT", _as_text)


def _rounded(rows: Rows) -> Rows:
    return [
        [float(f"{cell:.15g}") if type(cell) is float else cell for cell in row] for row in rows
    ]


def _as_text(rows: Rows) -> Rows:
    return [list(map(_general, row)) for row in rows]


def _general(cell: Cell) -> Cell:
    if type(cell) is not float:
        return cell
    digits, _, exponent = f"{cell:.14e}".partition("e")
    digits, power = digits.rstrip("0").rstrip("."), int(exponent)
    figures = len(digits.lstrip("-").replace(".", ""))
    if power >= 0 and power >= figures - 1:
        plain = digits.replace(".", "") + "0" * (power - figures + 1)
    else:
        plain = f"{cell:.{figures - 1 - power}f}"
    return plain if len(plain.lstrip("-")) <= 20 else f"{digits}E{power:+03d}"
