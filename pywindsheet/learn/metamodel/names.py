"""The names of inputs and outputs, which are headings as users wrote them."""

import re

_UNIT = re.compile(r"\s*\[([^\[\]]*)\]\s*$|\s+\(([^()]*)\)\s*$")


def without_unit(name: str) -> str:
    return (_UNIT.sub("", name) or name).strip()


def unit_of(name: str) -> str:
    """What stands in brackets at the end, or nothing."""
    match = _UNIT.search(name)
    return (match[1] or match[2] or "").strip() if match else ""


def key_of(name: str) -> str:
    """`Side angle [deg]` and `side_angle` are one name."""
    return re.sub(r"[\s_]+", "_", without_unit(name).casefold())
