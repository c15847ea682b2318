"""Text as a workbook stores it: escapes, and the table of shared strings."""

import re

from pywindsheet.book.package import Element, Package

MAX_TEXT_LENGTH = 32_767
"""The most that a cell holds, in UTF-16 units."""

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_UNSAFE = r"\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff"
# An underscore is escaped wherever it would begin an escape, even one that ours would complete.
_NEEDS_ESCAPE = re.compile(rf"[{_UNSAFE}]|_(?=x[0-9A-Fa-f]{{4}}[_{_UNSAFE}])")


def unescape(stored: str) -> str:
    """Turn escapes such as `_x000D_` into their characters."""
    if "_x" not in stored:
        return stored
    text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), stored)
    return text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")


def escape(text: str) -> str:
    """Write the characters that XML cannot hold as escapes."""
    return _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def markup(text: str) -> str:
    """Text as it stands between XML tags."""
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def quoted(text: str) -> str:
    """Text as the value of an XML attribute."""
    return '"' + markup(text).replace('"', "&quot;") + '"'


def too_long(text: str) -> bool:
    return (
        len(text) > MAX_TEXT_LENGTH // 2
        and len(text.encode("utf-16-le", "surrogatepass")) // 2 > MAX_TEXT_LENGTH
    )


def read_text(item: Element) -> tuple[str, bool]:
    """The text of an `si` or `is` element, and whether it is plain: not styled in runs."""
    if len(item) == 1 and item[0].tag[-2:] == "}t":
        return unescape(item[0].text or ""), True
    pieces = [*item.iterfind("{*}t"), *item.iterfind("{*}r/{*}t")]
    return unescape("".join(piece.text or "" for piece in pieces)), False


class SharedStrings:
    """The table as it was saved. New text goes in its cell, so this part never changes."""

    def __init__(self, package: Package, part: str | None) -> None:
        self.texts: list[str] = []
        self.plain: dict[str, int] = {}
        """Where each text without styled runs first stands."""
        for item in package.stream(part, "sst", "si") if part else ():
            if item.getparent() is not None:
                text, plain = read_text(item)
                if plain:
                    self.plain.setdefault(text, len(self.texts))
                self.texts.append(text)
