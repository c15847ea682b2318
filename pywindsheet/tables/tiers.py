"""A series' header in two tiers, where merged cells span heights or statistics."""

import re
from dataclasses import replace

from pywindsheet.tables import fields
from pywindsheet.tables.grid import Cell
from pywindsheet.tables.headings import Heading, parse_heading
from pywindsheet.tables.numerals import cell_text, is_blank
from pywindsheet.tables.units import known_unit

Headings = tuple[Heading, ...]


def with_tier_above(cells: list[Cell], headings: Headings) -> Headings:
    """Take in a time's name that stands a row higher, and heights that span their columns."""
    if any(fields.FREQUENCY.rank(heading) is not None for heading in headings):
        return headings
    joined, height = {heading.index: heading for heading in headings}, ""
    tier = [parse_heading(index, cell_text(cell)) for index, cell in enumerate(cells)]
    # A line of notes, such as `Elevation, 120 m`, gives no sensor's height.
    spans = all(_names_time(above) or not above.name for above in tier)
    for above in tier:
        own = joined.get(above.index)
        if above.text:
            height = above.text if spans and above.height_m else ""
        if own is None and _names_time(above):
            joined[above.index] = above
        elif own and height and not own.height_m and not _is_time(own):
            joined[above.index] = _labelled(own, above.index, height)
    return tuple(joined[index] for index in sorted(joined))


def with_tier_below(cells: list[Cell], headings: Headings) -> Headings | None:
    """Take in a row of heights or statistics. None if the row is anything else."""
    if not is_blank(cells[headings[0].index]) or not _is_time(headings[0]):
        return None
    joined = {heading.index: heading for heading in headings}
    labels = {i: text for i, cell in enumerate(cells) if (text := cell_text(cell))}
    merged = not labels.keys() <= joined.keys()
    owner, telling = None, False
    for index in range(len(cells)):
        owner = joined.get(index, owner if index in labels else None)
        if owner is None or not (label := labels.get(index)):
            continue
        if known_unit(label):
            label = f"[{label}]"
        elif merged and re.fullmatch(r"[1-9]\d\d?", label):
            label += " m"
        said = parse_heading(0, label)
        if said.name and not said.statistic:
            return None
        telling = telling or bool(said.height_m or said.statistic)
        joined[index] = _labelled(owner, index, label)
    return tuple(joined[index] for index in sorted(joined)) if telling else None


def _labelled(heading: Heading, index: int, label: str) -> Heading:
    joined = parse_heading(index, f"{heading.text} {label}")
    return replace(joined, unit=joined.unit or heading.unit)


def _names_time(heading: Heading) -> bool:
    return fields.TIME.is_named_by(heading) or fields.DATE.is_named_by(heading)


def _is_time(heading: Heading) -> bool:
    return any(field.rank(heading) is not None for field in (fields.TIME, fields.DATE))
