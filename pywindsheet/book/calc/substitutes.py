"""Calls that the engine gets wrong, found by comparing it with LibreOffice, and their cure."""

import math
import re
from collections.abc import Callable
from functools import partial

from pywindsheet.book.base import MAX_COLUMNS, MAX_ROWS
from pywindsheet.book.calc import array_functions
from pywindsheet.book.calc.engine import Engine, Rows
from pywindsheet.book.calc.look_up import look_up_text, nearest_text
from pywindsheet.book.calc.syntax import UncalculableError
from pywindsheet.tables.grid import Cell, CellError

_SKIPPED_MEANS = {
    "ADDRESS": {2: "1", 3: "TRUE"},
    "FIXED": {1: "2"},
    "GROWTH": {3: "TRUE"},
    "LINEST": {2: "TRUE"},
    "LOGEST": {2: "TRUE"},
    "SEQUENCE": {0: "1", 1: "1"},
    "SORTBY": {2: "1"},
    "TAKE": {1: str(MAX_ROWS), 2: str(MAX_COLUMNS)},
    "TEXTJOIN": {1: "TRUE"},
    "TREND": {3: "TRUE"},
}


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
        case "FLOOR" | "CEILING", [_, _]:
            name = f"PWS.{name}"
        case "FLOOR.MATH" | "CEILING.MATH", [number, *rest] if len(rest) <= 2:
            step, by_size = [*rest, "", ""][:2]
            name, texts = f"PWS.{name}", [number, step or "1", by_size or "0"]
        case "LOOKUP" | "MATCH" | "VLOOKUP" | "HLOOKUP", [_, _, *_]:
            return look_up_text(name, texts)
        case "XLOOKUP", [_, _, _, _, kind, *_] if kind not in ("", "0"):
            return nearest_text(name, texts, 4)
        case "XMATCH", [_, _, kind, *_] if kind not in ("", "0"):
            return nearest_text(name, texts, 2)
        case ("FILTER" | "TAKE", [_, _] | [_, _, _]) | ("HSTACK" | "VSTACK", [_, *_]):
            name, texts = f"PWS.{name}", list(filter(None, texts))
        case "CHOOSECOLS" | "CHOOSEROWS", [_, _, *_]:
            name = f"PWS.{name}"
        case "SORT", [rows, *keys]:
            texts = [rows, *(key and f"PWS.ONE({key})" for key in keys)]
        case "SORTBY" | "TEXTAFTER" | "TEXTBEFORE", [_, _, _, _, *_]:
            return "PWS.GAP()"
        case "SUMXMY2" | "SUMX2MY2" | "SUMX2PY2", [first, second]:
            texts = [f"PWS.PAIRED({first},{second})", f"PWS.PAIRED({second},{first})"]
        case "T.TEST" | "TTEST", [first, second, _, "1"]:
            texts[:2] = f"PWS.PAIRED({first},{second})", f"PWS.PAIRED({second},{first})"
        case "VALUE", [text]:
            return f"IF(ISBLANK({text}),0,VALUE({text}))"
        case "YEAR" | "MONTH" | "DAY" | "HOUR" | "MINUTE", [moment]:
            texts = [f"{moment}+0"]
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
        "FORMAT": _format,
        "BINS": _bins,
        "FILTER": array_functions.filtered,
        "CHOOSECOLS": array_functions.chosen_columns,
        "CHOOSEROWS": array_functions.chosen_rows,
        "TAKE": array_functions.taken,
        "HSTACK": array_functions.stacked_across,
        "VSTACK": array_functions.stacked_down,
        "PAIRED": array_functions.paired,
        "ONE": _one,
        "GAP": _gap,
    }
    for name, function in functions.items():
        engine.register(f"PWS.{name}", function)


def rounded(cell: Cell) -> Cell:
    """A number at the 15 digits that Excel keeps."""
    return float(f"{cell:.15g}") if type(cell) is float else cell


def _gap() -> Rows:
    raise UncalculableError("uses a function in a way that only Excel calculates")


def _one(rows: Rows) -> Rows:
    """Pass a value on, unless it is an array, of which the engine would heed only the first."""
    return rows if len(rows) == len(rows[0]) == 1 else _gap()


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
