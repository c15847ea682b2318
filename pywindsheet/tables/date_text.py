"""Splitting written dates and times into their numbers, a whole column at a time.

Cells that differ only in their digits share a shape, such as `00/00/0000 00:00`. Each shape is
understood once, and its digits are then read for all of its cells together.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from pywindsheet.tables.headings import words

FIRST, SECOND, THIRD, HOUR, MINUTE, SECONDS, OFFSET, FORM = range(8)
"""The rows of a result. The first three are the date's numbers, in the order that FORM gives."""
UNREAD, YEAR_FIRST, DAY_FIRST, YEAR_LAST, ANY_ORDER, CLOCK_ONLY, NUMERAL = range(7)
NO_OFFSET = 9999

_LONGEST = 48
_MONTHS = (
    "january januar janvier enero janeiro januari gennaio",
    "february februar fevrier febrero fevereiro februari febbraio",
    "march marz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mayo maio maggio mei maj",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "augustus augusti aout agosto",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro dicembre",
)
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "bst": 1, "west": 1, "cet": 1, "cest": 2}
_ZONES |= {"mez": 1, "mesz": 2, "eet": 2, "eest": 3, "est": -5, "edt": -4, "cst": -6, "cdt": -5}
_ZONES |= {"mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
_WORD = r"[a-z\x80-\xff]{3,10}"
_CLOCK = (
    r"(?P<h>00?)(?:[:.h]?(?P<m>00)(?:[:.]?(?P<s>00)(?:[.,](?P<f>0)0*)?)?)?"
    r" ?(?P<half>[ap](?:\.? ?m\.?)?)?"
    rf" ?(?P<zone>{'|'.join(_ZONES)})? ?(?:(?P<sign>[+-])(?P<oh>00?)(?::?(?P<om>00))?)?"
)
_DATES = (
    r"(?P<a>0000)(?P<b>00)(?P<c>00)",
    r"(?P<a>0000|00?)(?P<mark>[-/. ]) ?(?P<b>00?)[-/. ] ?(?P<c>0000|00?)\.?",
    rf"(?P<a>0000|00?)(?:st|nd|rd|th)?[-/. ]*(?P<month>{_WORD})[-/., ]*(?P<c>0000|00?)",
    rf"(?P<month>{_WORD})[-/. ]*(?P<a>00?)(?:st|nd|rd|th)?[-/., ]+(?P<c>0000|00)",
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[., ]+)?"
_SHAPES = [re.compile(rf"{_WEEKDAY}{day}(?:(?:[t_:, -]+|at )+{_CLOCK})?") for day in _DATES]
_CLOCK_SHAPE = re.compile(_CLOCK)


@dataclass(frozen=True)
class _Shape:
    form: int
    spans: dict[str, tuple[int, int]]
    month: int = 0
    half: str = ""
    zone_minutes: int | None = None
    sign: int = 0


def split_dates(texts: Sequence[str]) -> NDArray[np.int32]:
    """Eight rows of numbers, named above, with a column for each text."""
    result = np.zeros((8, len(texts)), dtype=np.int32)
    result[OFFSET] = NO_OFFSET
    block = 100_000  # Bounds the working memory.
    for start in range(0, len(texts), block):
        _split_block(texts[start : start + block], result[:, start : start + block])
    return result


def month_number(name: str) -> int:
    """1 to 12, or 0 for a word that is not one month's name or the start of it."""
    word = words(name)
    found = [
        number
        for number, names in enumerate(_MONTHS, 1)
        if len(word) > 2 and any(known.startswith(word) for known in names.split())
    ]
    return found[0] if len(found) == 1 else 0


def _split_block(texts: Sequence[str], result: NDArray[np.int32]) -> None:
    if max(map(len, texts)) > _LONGEST:
        texts = [text if len(text) <= _LONGEST else "" for text in texts]
    try:
        raw = np.array(texts, dtype=bytes)
    except UnicodeEncodeError:
        raw = np.array([" ".join(text.split()).encode("latin-1", "replace") for text in texts])
    codes = raw.view(np.uint8).reshape(len(raw), -1)
    digits = codes - np.uint8(ord("0"))
    shapes = np.where(digits < 10, np.uint8(ord("0")), codes).view(raw.dtype).ravel()
    starts = np.flatnonzero(np.append(True, shapes[1:] != shapes[:-1]))
    unique, which = np.unique(shapes[starts], return_inverse=True)
    which = np.repeat(which, np.diff(starts, append=len(raw)))
    groups = np.split(np.argsort(which, kind="stable"), np.cumsum(np.bincount(which))[:-1])
    for text, rows in zip(unique.tolist(), groups, strict=True):
        if shape := _understand(text.decode("latin-1").lower()):
            result[:, rows] = _numbers(shape, digits[rows])


@lru_cache(maxsize=1024)
def _understand(text: str) -> _Shape | None:
    start, end = len(text) - len(text.lstrip(" '")), len(text.rstrip())
    if re.fullmatch(r"0+([.,]0+)?", text[start:end]):
        return _Shape(NUMERAL, {})
    match = next(
        filter(None, (s.fullmatch(text, start, end) for s in (*_SHAPES, _CLOCK_SHAPE))), None
    )
    if match is None:
        return None
    found = {key: value for key, value in match.groupdict().items() if value}
    month = month_number(found.get("month", ""))
    if "month" in found and not month:
        return None
    if "a" not in found:
        form = CLOCK_ONLY
    elif len(found["a"]) == 4:
        form = YEAR_FIRST
    elif month or found["mark"] == ".":
        form = DAY_FIRST
    else:
        form = YEAR_LAST if len(found["c"]) == 4 else ANY_ORDER
    return _Shape(
        form,
        {key: match.span(key) for key, value in found.items() if value[0] == "0"},
        month,
        found.get("half", "")[:1],
        60 * _ZONES[found["zone"]] if "zone" in found else None,
        {"+": 1, "-": -1}.get(found.get("sign", ""), 0),
    )


def _numbers(shape: _Shape, digits: NDArray[np.uint8]) -> NDArray[np.int32]:
    def number(key: str) -> NDArray[np.int32]:
        value = np.zeros(len(digits), dtype=np.int32)
        for position in range(*shape.spans.get(key, (0, 0))):
            value = 10 * value + digits[:, position]
        return value

    result = np.array([number(key) for key in ("a", "b", "c", "h", "m", "s", "oh", "om")])
    result[SECOND] += shape.month
    result[SECONDS] += number("f") >= 5
    if shape.half:
        result[HOUR] = result[HOUR] % 12 + (12 if shape.half == "p" else 0)
    offset = shape.sign * (60 * number("oh") + number("om")) + (shape.zone_minutes or 0)
    result[OFFSET] = offset if shape.sign or shape.zone_minutes is not None else NO_OFFSET
    result[FORM] = shape.form
    return result
