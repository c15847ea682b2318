"""A model as text that fits in cells, and back. Nothing in it is ever run.

A handle, such as `Hybrid [power 3fa9c2e1b7d40c55]`, names a model and ends with its kind and the
start of the SHA-256 of its content. The content is rows of (key, part, text), where the key is the
handle's bracketed end. Joined, the texts are base 64 of a zlib stream, which holds a line of JSON
and then the bytes of the arrays that the JSON describes.
"""

import base64
import hashlib
import json
import math
import re
import zlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from pywindsheet.errors import InputError
from pywindsheet.learn.data import Damaged, Document, TooNew, require, require_version
from pywindsheet.limits import Limit

DATA_SHEET = "ModelData"
HEADER = ("model", "part", "data")
VERSION = 1
MODEL_BYTES = Limit(
    2**27, "bytes (128 MB) for a model", "Train a simpler model, or fewer turbines."
)

_PART_LENGTH = 8_000
"""A cell holds 32,767 characters, but some Excel versions refuse over 8,203 in an array."""
_PART_MARK = "m"
"""Starts each part, so that no program takes one for a number or a formula."""
_KEY = re.compile(r"\[([a-z]+ [0-9a-f]{16})\]\s*$")
_ARRAY = "$array"
_TYPES = ("<f8", "<f4", "<i8", "<i4", "<i2")

Model = TypeVar("Model")


@dataclass(frozen=True)
class Packed:
    handle: str
    rows: list[tuple[str, int, str]]


def key_of(handle: object) -> str | None:
    """A handle's kind and digest, or None for anything that is no handle."""
    match = _KEY.search(handle) if isinstance(handle, str) else None
    return match[1] if match else None


def pack(kind: str, label: str, document: Document) -> Packed:
    arrays = bytearray()

    def describe(value: Any) -> Any:
        if isinstance(value, np.generic):
            return value.item()
        stored = _narrowed(value)
        described = {_ARRAY: [stored.dtype.str, stored.shape, len(arrays)]}
        arrays.extend(stored.tobytes())
        return described

    line = json.dumps({"version": VERSION, "model": document}, default=describe)
    content = line.encode() + b"\n" + arrays
    MODEL_BYTES.check(len(content))
    text = base64.b64encode(zlib.compress(content)).decode()
    key = f"{kind} {_digest(text)}"
    starts = enumerate(range(0, len(text), _PART_LENGTH), start=1)
    rows = [(key, part, _PART_MARK + text[at : at + _PART_LENGTH]) for part, at in starts]
    return Packed(f"{label} [{key}]", rows)


def unpack(
    key: str, rows: Iterable[Sequence[Any]], from_data: Callable[[Document], Model]
) -> Model:
    """The model of this key, from rows that may hold others too."""
    remedy = "Train it again, or go back to an earlier copy of the workbook."
    parts = [row for row in rows if len(row) >= len(HEADER) and row[0] == key]
    if not parts:
        cause = f"The model is damaged: its data is not on the hidden sheet {DATA_SHEET}."
        raise InputError(cause, f"A model's cell works only in its own workbook. {remedy}")
    try:
        ordered = dict(sorted((float(row[1]), row[2]) for row in parts))
        text = "".join(part.removeprefix(_PART_MARK) for part in ordered.values())
        require(key.endswith(_digest(text)), f"its data on the sheet {DATA_SHEET} was changed")
        return from_data(_document(text))
    except TooNew:
        cause = "The model was made by a later version of pywindsheet."
        raise InputError(cause, "Update pywindsheet, or train the model again.") from None
    except Damaged as error:
        raise InputError(f"The model is damaged: {error}.", remedy) from None
    except _MALFORMED as error:
        raise InputError("The model is damaged: its data cannot be read.", remedy) from error


_MALFORMED = (
    ArithmeticError,
    AttributeError,
    LookupError,
    RecursionError,
    TypeError,
    ValueError,
    zlib.error,
)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _narrowed(array: np.ndarray) -> np.ndarray:
    """Little-endian, with whole numbers in the fewest bytes."""
    if array.dtype.kind == "f":
        return array.astype("<f4" if array.itemsize == 4 else "<f8")
    if array.dtype.kind not in "iu":
        raise TypeError(f"An array of {array.dtype} cannot be stored.")
    return next(
        narrow for code in ("<i2", "<i4", "<i8") if ((narrow := array.astype(code)) == array).all()
    )


def _document(text: str) -> Document:
    stream = zlib.decompressobj()
    content = stream.decompress(base64.b64decode(text, validate=True), MODEL_BYTES.most + 1)
    require(len(content) <= MODEL_BYTES.most, "it unpacks to more than any model holds")
    require(stream.eof, "its data is cut short")
    line, _, arrays = content.partition(b"\n")
    used = 0

    def restore(value: dict[str, Any]) -> Any:
        nonlocal used
        if _ARRAY not in value:
            return value
        code, shape, start = value[_ARRAY]
        # Each array follows the last, so that no bytes can stand for many arrays.
        sizes = all(isinstance(length, int) and length >= 0 for length in shape)
        require(code in _TYPES and sizes and start == used, "an array is misdescribed")
        array = np.frombuffer(arrays, code, math.prod(shape), start).reshape(shape)
        used += array.nbytes
        return array.astype(np.int64 if array.dtype.kind == "i" else array.dtype.type)

    require_version(json.loads(line)["version"], VERSION)
    return json.loads(line, object_hook=restore)["model"]
