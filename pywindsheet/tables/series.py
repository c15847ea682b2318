"""A wind series: which columns to use, their units, and which records count."""

import re
from dataclasses import dataclass

import numpy as np

from pywindsheet.arrays import Bools, Floats, Times
from pywindsheet.errors import InputError, suggest
from pywindsheet.tables import fields, units
from pywindsheet.tables.air import read_pressure, read_temperature
from pywindsheet.tables.header import Schema
from pywindsheet.tables.headings import Field, Heading
from pywindsheet.tables.settings import Settings
from pywindsheet.tables.stamps import read_stamps, time_headings
from pywindsheet.tables.steps import record_hours, repeats
from pywindsheet.tables.table import Table, fail
from pywindsheet.wind.climate import TimeSeries
from pywindsheet.wind.density import air_density

SERIES_FIELDS = (
    *(fields.TIME, fields.DATE, fields.SPEED, fields.DIRECTION, fields.U, fields.V),
    *(fields.TEMPERATURE, fields.PRESSURE, fields.DENSITY),
)
SERIES = Schema("wind", SERIES_FIELDS, (("speed",), ("u", "v")))

CALM_MS = 2.0
"""Below this a vane may give no direction, and no turbine turns."""
STRANGE_MEAN_MS = 15.0
"""The windiest sites that are built on have means of about 12 m/s."""
_SPEED_UNIT = re.compile(
    r"(?i)(?<![a-z/])(m/s|km/hr?|kmh|kph|mph|knots|kts|ft/s|(?:kilomet(?:er|re)|mile)s per hour)"
    r"(?![a-z/])"
)


@dataclass(frozen=True, eq=False)
class Records:
    """Every record of a series, with NaN or NaT for each gap."""

    time: Times | None
    speed_ms: Floats
    direction_deg: Floats
    temperature_c: Floats | None
    pressure_hpa: Floats | None
    air_density: Floats | None
    height_m: float | None
    speed_heading: Heading
    direction_heading: Heading | None
    density_is_measured: bool = False
    """Whether the table gives the density itself, and not by temperature and pressure."""


def read_records(table: Table, settings: Settings) -> Records:
    """The chosen speed with its direction, time and air."""
    speed_heading, north_heading = _components(table, settings)
    speed_heading = speed_heading or choose_speed(table, settings)
    height_m = stated_height(table, speed_heading)
    direction_heading = north_heading or choose_direction(table, settings, height_m)
    air = [
        nearest(table, f, height_m) for f in (fields.TEMPERATURE, fields.PRESSURE, fields.DENSITY)
    ]
    table.preload(
        [table.headings[0], speed_heading, direction_heading, *air, *time_headings(table)]
    )
    if not len(table):
        raise table.stop("The wind table has no rows.", "Add the records under the header.")
    if north_heading:
        east, north = (
            table.measurements(h, units.VELOCITY, speed_unit(table, h, settings))
            for h in (speed_heading, north_heading)
        )
        speed, direction = np.hypot(east, north), np.degrees(np.arctan2(-east, -north)) % 360 % 360
        speed[speed > units.SPEED.high] = np.nan
    else:
        speed = read_speed(table, speed_heading, settings)
        direction = np.full(len(table), np.nan)
        if direction_heading:
            direction = read_direction(table, direction_heading)
    stamps = read_stamps(table, settings)
    celsius, hpa, measured = _read_air(table, settings, *air)
    derived = None if celsius is None or hpa is None else air_density(celsius, hpa)
    return Records(
        stamps.time if stamps and not np.isnat(stamps.time).all() else None,
        speed,
        direction,
        celsius,
        hpa,
        derived if measured is None else measured,
        height_m,
        speed_heading,
        direction_heading,
        measured is not None,
    )


def choose_speed(table: Table, settings: Settings) -> Heading:
    """The one speed column, or the one that `speed_column` or `wind_height` points to."""
    found = table.all(fields.SPEED)
    if chosen := _chosen(table, settings, "speed_column", found):
        return chosen
    at_height = [h for h in found if h.height_m and h.height_m == settings["wind_height"]]
    for choice in (found, at_height):
        if len(choice) == 1:
            return choice[0]
    if not found:
        raise table.stop("The table has no wind speed column.", "Name it with speed_column.")
    raise _open_choice(table, "speed", found)


def choose_direction(table: Table, settings: Settings, height_m: float | None) -> Heading | None:
    """The column that `direction_column` names, or else the vane nearest the speed's height."""
    days = table.all(fields.YEAR) and not table.all(fields.DAY)
    found = [h for h in table.all(fields.DIRECTION) if not (days and h.key == "dd")]
    if chosen := _chosen(table, settings, "direction_column", found):
        return chosen
    found = [h for h in found if not h.key.startswith(("sector", "angle", "bearing"))] or found
    if height_m and found and all(heading.height_m for heading in found):
        gaps = [abs((heading.height_m or 0) - height_m) for heading in found]
        found = [heading for heading, gap in zip(found, gaps, strict=True) if gap == min(gaps)]
    if len(found) > 1:
        raise _open_choice(table, "direction", found)
    return found[0] if found else None


def nearest(table: Table, field: Field, height_m: float | None) -> Heading | None:
    """Of a field's columns in a unit that fits it, the one nearest a height."""
    allowed = ("", *field.quantity.factors) if field.quantity else ("",)
    found = [heading for heading in table.all(field) if heading.unit in allowed]
    return min(
        found,
        key=lambda h: (abs((h.height_m or 0) - (height_m or 0)), field.rank(h)),
        default=None,
    )


def read_speed(table: Table, heading: Heading, settings: Settings) -> Floats:
    """m/s, with NaN for gaps and missing-value codes."""
    unit = speed_unit(table, heading, settings)
    speed = table.measurements(heading, units.SPEED, unit)
    speed[np.isin(speed, units.SPEED.convert(np.array([99.9, 99.99, 999, 999.9]), unit))] = np.nan
    return speed


def read_direction(table: Table, heading: Heading) -> Floats:
    """Degrees in [0, 360). Negative ones count only in a column that runs from -180 to 180."""
    direction = table.measurements(heading, units.ANGLE)
    if (direction > 181).any():
        direction[direction <= -1] = np.nan
    known = direction[~np.isnan(direction)]
    radians = len(known) > 50 and 3 < known.max() < 6.3 and np.ptp(known) > 3
    if radians and not table.stated_unit(heading):
        cause = f"{heading.text} never passes {known.max():.2f}, so it seems to be in radians."
        raise table.stop(cause, "Add [rad] or [deg] to its heading.", heading)
    if len(known) > 50 and 7 < known.max() <= 36 and len(np.unique(known)) > 7 and known.min() <= 1:
        cause = f"{heading.text} never passes {known.max():g}."
        remedy = "If it counts sectors or tens of degrees, give it in degrees."
        table.report.warn(cause, remedy, table.place(None, heading))
    return direction % 360 % 360  # Twice, since a tiny negative number first rounds to 360.


def speed_unit(table: Table, heading: Heading, settings: Settings) -> str:
    """From the heading, else `speed_unit`, else the rest of the file; or nothing."""
    stated, given = table.stated_unit(heading), settings["speed_unit"]
    if stated and given and stated != given:
        cause = f"speed_unit is {given}, but {heading.text} is read in its own {stated}."
        table.report.warn(cause, "Change the heading if it is wrong.", table.place(None, heading))
    if stated or given:
        return stated or given
    remedy = "Set speed_unit."
    if heading.strange_unit:
        raise table.stop(f"The unit of {heading.text} is not known.", remedy, heading)
    if {"wspd", "wpgt", "coco"} <= {each.key for each in table.headings}:
        return "km/h"  # Meteostat's files say so only in their manual.
    lines = [*table.preamble]
    for column in (each for each in table.headings if re.search(r"\bunits?$", each.name)):
        lines += set(table.texts(column))
    said = {units.known_unit(word) for word in _SPEED_UNIT.findall("\n".join(lines))}
    if len(said) > 1:
        cause = f"The file speaks of {' and '.join(sorted(said))}."
        raise table.stop(cause, remedy, heading)
    return said.pop() if said else ""


def stated_height(table: Table, heading: Heading) -> float | None:
    """From the heading, or from a logger's lines above a table with one anemometer."""
    if heading.height_m or len(table.all(fields.SPEED)) != 1:
        return heading.height_m
    above = "\n".join(table.preamble)
    match = re.search(
        r"(?im)(?:anemometer.*\n(?:.*\n){0,3}?|\b(?:measurement|wind|sensor|anemometer|hub)[ -])"
        r"height\W+(\d{1,3}(?:\.\d+)?) ?(m|ft|feet)?\b",
        above,
    )
    if match is None:
        return None
    english = re.search(r"(?im)^units\W+(english|imperial)", above)
    feet = match[2].lower() != "m" if match[2] else bool(english)
    return round(float(match[1]) * (units.FOOT_M if feet else 1), 2) or None


def as_climate(records: Records, table: Table) -> TimeSeries:
    """The valid records with their weights. The report says what was read and dropped."""
    heading, time = records.speed_heading, records.time
    if records.direction_heading is None:
        raise table.stop("The wind table has no direction.", "Add it, or set direction_column.")
    speed, direction = records.speed_ms, records.direction_deg.copy()
    aimed = ~np.isnan(direction)
    calm = (speed < CALM_MS) & ~aimed
    if calm.any():
        calm &= _vane_works(speed >= CALM_MS, aimed)
    if calm.any() and aimed.any():
        last_known = np.maximum.accumulate(np.where(aimed, np.arange(len(aimed)), aimed.argmax()))
        direction[calm] = direction[last_known[calm]]
        table.report.note(
            f"Kept {calm.sum():,} calm records that have no direction.", table.place()
        )
    faults = [
        (np.isnan(speed), heading, "no valid speed"),
        (np.isnan(direction), records.direction_heading, "no valid direction"),
    ]
    hours = np.ones(len(speed))
    if time is not None:
        copies = _copies(time, speed, direction)
        stamp = next(iter(time_headings(table)), table.headings[0])
        faults += [(np.isnat(time), stamp, "no valid time"), (copies, stamp, "a twin above")]
        time = np.where(copies, np.datetime64("NaT"), time)
        hours = record_hours(time)
    valid = _drop(table, faults)
    if not valid.any():
        raise table.stop("The wind series has no valid record.", "Check its columns.", heading)
    density = records.air_density
    if density is not None:
        density = _filled(table, density[valid])
    series = TimeSeries(
        speed[valid],
        direction[valid],
        hours[valid],
        None if time is None else time[valid],
        density,
        records.height_m,
    )
    _describe(table, records, series)
    return series


def _components(table: Table, settings: Settings) -> tuple[Heading | None, Heading | None]:
    """The u and v columns, where the wind is given by them."""
    east, north = table.all(fields.U), table.all(fields.V)
    named = table.named(settings["speed_column"]) if settings["speed_column"] else None
    whole = table.all(fields.SPEED) and table.all(fields.DIRECTION)
    pairs = [(u, v) for u in east for v in north if u.height_m == v.height_m]
    if named and named not in east + north:
        return None, None
    if not pairs or (whole and not named):
        return None, None
    at_height = [pair for pair in pairs if pair[0].height_m == settings["wind_height"]]
    for choice in ([pair for pair in pairs if named in pair], pairs, at_height):
        if len(choice) == 1:
            return choice[0]
    raise _open_choice(table, "speed", [u for u, _ in pairs])


def _chosen(table: Table, settings: Settings, key: str, found: list[Heading]) -> Heading | None:
    name = settings[key]
    if not name:
        return None
    if heading := table.named(name):
        return heading
    if len(found) == 1 and found[0].key == key.removesuffix("_column"):
        return found[0]  # An imported table holds only the column that was chosen.
    choices = [heading.text for heading in found or table.headings]
    cause = f"{key} is {name}, but the table has no such column."
    raise fail(table.report, InputError(cause, suggest(name, choices), table.place()))


def _open_choice(table: Table, what: str, found: list[Heading]) -> InputError:
    names = ", ".join(heading.text for heading in found[:20])
    cause = f"There are {len(found)} {what} columns: {names}."
    return table.stop(cause, f"Set {what}_column to one of them.", found[0])


def _read_air(
    table: Table,
    settings: Settings,
    temperature: Heading | None,
    pressure: Heading | None,
    density: Heading | None,
) -> tuple[Floats | None, Floats | None, Floats | None]:
    lenient = settings["air_density"] is not None or not (temperature and pressure)
    celsius = read_temperature(table, temperature, lenient) if temperature else None
    hpa = read_pressure(table, pressure, lenient) if pressure else None
    celsius, hpa = (None if v is None or np.isnan(v).all() else v for v in (celsius, hpa))
    if density and not np.isnan(given := table.measurements(density, units.DENSITY)).all():
        return celsius, hpa, given
    return celsius, hpa, None


def _vane_works(windy: Bools, aimed: Bools) -> Bools:
    """Whether the windy record before or after each one has a direction.

    To keep only the calms of a broken vane's months would bias the energy low.
    """
    if not windy.any():
        return np.ones(len(windy), dtype=bool)
    working, after = aimed[windy], np.cumsum(windy)
    return working[np.maximum(after - 1, 0)] | working[np.minimum(after, len(working) - 1)]


def _copies(time: Times, speed: Floats, direction: Floats) -> Bools:
    """Records that repeat an earlier one exactly, as where two exports overlap."""
    copies = np.zeros(len(time), dtype=bool)
    if not (time[1:] > time[:-1]).all():
        order = np.lexsort((direction, speed, time))
        same = [values[order][1:] == values[order][:-1] for values in (time, speed, direction)]
        copies[order[1:]] = np.logical_and.reduce(same)
    return copies


def _drop(table: Table, faults: list[tuple[Bools, Heading, str]]) -> Bools:
    valid = np.ones(len(table), dtype=bool)
    for mask, heading, reason in faults:
        if (dropped := mask & valid).any():
            table.report.warn(
                f"Left out {dropped.sum():,} of {len(table):,} records with {reason}; "
                "this is the first.",
                place=table.place(int(dropped.argmax()), heading),
            )
            valid &= ~mask
    return valid


def _filled(table: Table, density: Floats) -> Floats | None:
    gaps = np.isnan(density)
    if gaps.all():
        return None
    mean = float(density[~gaps].mean())
    filled = f" That stands in for {gaps.sum():,} records without one." if gaps.any() else ""
    table.report.note(f"The series' mean air density is {mean:.3f} kg/m³.{filled}", table.place())
    return np.where(gaps, mean, density)


def _describe(table: Table, records: Records, series: TimeSeries) -> None:
    report, place = table.report, table.place(None, records.speed_heading)
    mean = float(series.speed_ms.mean())
    columns = " and ".join(h.text for h in (records.speed_heading, records.direction_heading) if h)
    height = f" at {series.height_m:g} m" if series.height_m else ""
    read = f"Read {len(series.speed_ms):,} records of {columns}: mean {mean:.4f} m/s{height}"
    if mean > STRANGE_MEAN_MS and np.ptp(series.speed_ms) > mean:
        cause = f"A mean speed of {mean:.1f} m/s is higher than at any wind farm."
        report.warn(cause, "If it is in another unit, say so in the heading or speed_unit.", place)
    if series.time is None:
        report.note(f"{read}. With no time stamps, each has the same weight.", place)
        if headings := time_headings(table):
            cause = f"No dates could be read from {headings[0].text}."
            report.warn(cause, "Write them like 2024-01-31 14:00.", table.place(0, headings[0]))
        return
    first, last = series.time.min(), series.time.max()
    step = float(np.median(series.hours))
    span = float((last - first) / np.timedelta64(1, "h")) + step
    covered = min(float(series.hours.sum()) / span, 1)
    report.note(
        f"{read}, from {first.item():%Y-%m-%d} to {last.item():%Y-%m-%d}, "
        f"every {60 * step:g} min, covering {covered:.1%} of that time.",
        place,
    )
    at_change, elsewhere = repeats(series.time)
    if at_change:
        report.note(f"{at_change:,} stamps repeat at a clock change; both records count.", place)
    if elsewhere:
        cause = f"{elsewhere:,} records repeat an earlier time stamp, and share its weight."
        report.warn(cause, "Keep one record for each time.", place)
    if step > 6:
        cause = f"The records are {step:g} hours apart. Means over so long misstate the energy."
        report.warn(cause, "Use hourly or ten-minute records.", place)
    if span < 0.95 * 8760:
        cause = f"The series spans {span / 24:.3g} days, and is scaled to a year."
        report.warn(cause, "Use whole years, since wind follows the seasons.", place)
    elif covered < 0.8:
        cause = f"The series covers only {covered:.0%} of its period."
        report.warn(cause, "Check that the gaps do not fall in one season.", place)
