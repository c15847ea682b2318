"""Calls that the engine gets wrong, found by comparing it with LibreOffice, and their cure."""

import math
import re
from collections.abc import Callable
from functools import partial

from pywindsheet.book.calc.engine import Engine, Rows
from pywindsheet.book.calc.syntax import UncalculableError
from pywindsheet.tables.grid import Cell, CellError

_NOT_AVAILABLE = CellError("#N/A")
_SKIPPED_MEANS = {
    "ADDRESS": {2: "1", 3: "TRUE"},
    "GROWTH": {3: "TRUE"},
    "LINEST": {2: "TRUE"},
    "LOGEST": {2: "TRUE"},
    "TREND": {3: "TRUE"},
}
_EXACT = ("0", "FALSE", "")


def call_text(name: str, arguments: list[str]) -> str:
    """The expression that gives Excel's result for a call."""
    defaults = _SKIPPED_MEANS.get(name, {})
    texts = [text or defaults.get(index, "") for index, text in enumerate(arguments)]
    match name, texts:
        case "SUMPRODUCT", _:
            texts = [f"PWS.NUMBERS({text})" for text in texts]
        case "COUNT", _:
            texts = [t if t.startswith("Sheet_") else f'IFERROR({t or 0},"")' for t in texts]
        case "INT", [number]:
            texts = [f"PWS.ROUNDED({number})"]
        case ("FLOOR" | "CEILING", [_, _]) | ("LOOKUP", [_, _] | [_, _, _]):
            name = f"PWS.{name}"
        case "FLOOR.MATH" | "CEILING.MATH", [_, *rest] if len(rest) <= 2:
            name, texts = f"PWS.{name}", [*texts, "1", "0"][:3] if not rest else [*texts, "0"][:3]
        case "MATCH", [sought, among, *kind] if not kind or kind[0] not in _EXACT:
            # It gives up on blanks and headers, where Excel's search passes over them.
            given = ",".join([sought, among, *(kind or ["1"])])
            return f"IFNA(MATCH({given}),PWS.MATCH({given}))"
        case "VLOOKUP" | "HLOOKUP", [_, _, _, *kind] if not kind or kind[0] not in _EXACT:
            given = ",".join([*texts, "TRUE"][:4])
            return f"IF({(kind or ['TRUE'])[0]},PWS.{name}({','.join(texts[:3])}),{name}({given}))"
        case "TEXT", [value, form]:
            texts = [value, f"PWS.FORMAT({form})"]
        case "FREQUENCY", [values, bins]:
            texts = [values, f"PWS.BINS({bins})"]
        case "CONVERT", [number, *_]:
            return f"IF(ISERROR({number}),{number},IFNA(CONVERT({','.join(texts)}),PWS.GAP()))"
        case "IPMT" | "PPMT", [_, _, _, _, _, due]:
            texts[5] = f"IF({due or 0},PWS.GAP(),0)"
    return f"{name}({','.join(texts)})"


def add_substitutes(engine: Engine) -> None:
    functions: dict[str, Callable[..., Rows]] = {
        "NUMBERS": _numbers,
        "FLOOR": partial(_multiple, math.floor),
        "CEILING": partial(_multiple, math.ceil),
        "FLOOR.MATH": partial(_multiple, math.floor),
        "CEILING.MATH": partial(_multiple, math.ceil),
        "MATCH": _match,
        "LOOKUP": _lookup,
        "VLOOKUP": _table_lookup,
        "HLOOKUP": lambda sought, rows, number: _table_lookup(sought, _turned(rows), number),
        "FORMAT": _format,
        "BINS": _bins,
        "GAP": _gap,
    }
    for name, function in functions.items():
        engine.register(f"PWS.{name}", function)


def rounded(cell: Cell) -> Cell:
    """A number at the 15 digits that Excel keeps."""
    return float(f"{cell:.15g}") if type(cell) is float else cell


def _gap() -> Rows:
    raise UncalculableError("uses a function in a way that only Excel calculates")


def _numbers(rows: Rows) -> Rows:
    return [[cell if type(cell) in (float, CellError) else 0.0 for cell in row] for row in rows]


def _format(rows: Rows) -> Rows:
    """Pass a number format on, unless it is scientific, a fraction or conditional."""
    form = re.sub(r'"[^"]*"', "", str(rows[0][0]))
    return _gap() if re.search(r"[0#][Ee][+-]|[?#]/|\[[<>=$]", form) else rows


def _bins(rows: Rows) -> Rows:
    edges = [cell for row in rows for cell in row if type(cell) is float]
    return rows if edges == sorted(set(edges)) else _gap()


def _multiple(towards: Callable[[float], int], *arguments: Rows) -> Rows:
    """FLOOR and CEILING, and with a third argument their MATH forms. 0.3 is three tenths."""
    cells = [rows[0][0] or 0.0 for rows in arguments]
    if errors := [cell for cell in cells if isinstance(cell, CellError)]:
        return [[errors[0]]]
    numbers = [float(cell) for cell in cells if isinstance(cell, float | bool)]
    if len(numbers) < len(cells) or not numbers[1]:
        return _gap()
    number, step, *by_size = numbers
    if by_size:
        step = -abs(step) if by_size[0] and number < 0 else abs(step)
    if step < 0 < number or not math.isfinite(number / step):
        return [[CellError("#NUM!")]]
    return [[rounded(towards(float(f"{number / step:.15g}")) * step)]]


def _turned(rows: Rows) -> Rows:
    return [list(cells) for cells in zip(*rows, strict=True)]


def _search(sought: Cell, cells: list[Cell], descending: bool = False) -> int | None:
    """The last cell not past the one sought, by halving, among the cells of its own kind."""
    key: Callable[..., float | str] = str.casefold if isinstance(sought, str) else float
    low, high, found = 0, len(cells) - 1, None
    while sought is not None and low <= high:
        middle = (low + high) // 2
        at = next((n for n in range(middle, high + 1) if type(cells[n]) is type(sought)), None)
        if at is not None and (
            key(cells[at]) >= key(sought) if descending else key(cells[at]) <= key(sought)  # type: ignore[operator]
        ):
            found, low = at, at + 1
        else:
            high = middle - 1
    return found


def _picked(sought: Cell, keys: list[Cell], results: list[Cell], descending: bool = False) -> Rows:
    if isinstance(sought, CellError):
        return [[sought]]
    index = _search(sought, keys, descending)
    if index is None:
        return [[_NOT_AVAILABLE]]
    return [[results[index]]] if index < len(results) else _gap()


def _match(sought: Rows, among: Rows, kind: Rows) -> Rows:
    if not isinstance(order := kind[0][0], float | bool) or not order:
        return [[_NOT_AVAILABLE]]
    if min(len(among), len(among[0])) > 1:
        return [[_NOT_AVAILABLE]]
    keys = [cell for row in among for cell in row]
    return _picked(sought[0][0], keys, [float(n + 1) for n in range(len(keys))], order < 0)


def _lookup(sought: Rows, among: Rows, results: Rows | None = None) -> Rows:
    lines = among if len(among[0]) > len(among) else _turned(among)
    given = lines[-1] if results is None else [cell for row in results for cell in row]
    return _picked(sought[0][0], lines[0], given)


def _table_lookup(sought: Rows, rows: Rows, number: Rows) -> Rows:
    column = number[0][0]
    if not isinstance(column, float) or column < 1:
        return [[column if isinstance(column, CellError) else CellError("#VALUE!")]]
    if column >= len(rows[0]) + 1:
        return [[CellError("#REF!")]]
    return _picked(sought[0][0], [row[0] for row in rows], [row[int(column) - 1] for row in rows])
