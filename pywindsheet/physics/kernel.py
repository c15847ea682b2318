"""The solver's compiled loop, made once for each wake model.

Winds that share a direction form a block. For a block the turbines are put in order along the
wind, each pair's geometry is worked out once, and the speeds run in the innermost loop, which the
compiler vectorises. A pair outside the source's cone is never evaluated.
"""

import math
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from pywindsheet.arrays import Bools, Floats, Ints
from pywindsheet.physics.curves import Curves, power_and_ct
from pywindsheet.physics.jit import compiled_variant, inlined
from pywindsheet.physics.profiles import overlap
from pywindsheet.physics.wake import MAX_CT, SUPERPOSITIONS, WakeModel

BLOCK_SIZE = 64
ABREAST_M = 1e-6
"""Turbines nearer than this along the wind stand side by side: rounding must not wake one."""

_SQUARED, _LINEAR, _MAX, _AREA_WEIGHTED = map(
    SUPERPOSITIONS.index, ("squared", "linear", "max", "area_weighted")
)


class Rotors(NamedTuple):
    """By turbine. Those of one type and hub height share a class, and so their free power."""

    x: Floats
    y: Floats
    height: Floats
    diameter: Floats
    k: Floats
    group: Ints
    counted: Bools


class Classes(NamedTuple):
    kind: Ints
    speed_up: Floats
    density_root: Floats
    counted: Floats
    """How many of its turbines count towards the farm's power."""


class Winds(NamedTuple):
    """By wind, in order of direction."""

    direction: Floats
    speed: Floats
    hours: Floats
    density_root: Floats


@inlined
def _sort(order: Ints, key: Floats) -> None:
    """Insertion sort, since the order of the last direction is nearly right."""
    for p in range(1, len(order)):
        moving = order[p]
        q = p
        while q > 0 and key[order[q - 1]] > key[moving]:
            order[q] = order[q - 1]
            q -= 1
        order[q] = moving


@cache
def kernel(model: WakeModel, averaged: bool) -> Any:
    source, deficit, top_hat = model.source, model.deficit, model.top_hat
    images = 2 if model.mirrored else 1
    by_waked, by_target = model.scaled_by == "source_waked", model.scaled_by == "target_free"

    def solve_blocks(
        rotors: Rotors,
        classes: Classes,
        curves: Curves,
        winds: Winds,
        starts: Ints,
        order: Ints,
        ti: float,
        combination: int,
        gross_kw: Floats,
        lost_kw: Floats,
        speeds: Floats,
    ) -> tuple[Floats, Floats]:
        """Fill the last three arrays by wind; return gross kWh by class and lost kWh by turbine."""
        x, y, height, diameter, k, group, counted = rotors
        kinds, speed_up, curve_root, class_count = classes
        pieces, first_piece, running = curves
        directions, wind_speed, wind_hours, wind_root = winds
        n, groups = len(x), len(kinds)
        gross_kwh, lost_kwh = np.zeros(groups), np.zeros(n)
        key, along, across, reach = np.empty(n), np.empty(n), np.empty(n), np.zeros(n)
        hits = np.empty(n, dtype=np.uint64)
        width = np.max(starts[1:] - starts[:-1])
        total = np.zeros((n, width))
        free, factor = np.empty((groups, width)), np.empty((groups, width))
        free_kw, free_ct = np.empty((groups, width)), np.empty((groups, width))
        waked, thrust, scale = np.empty(width), np.empty(width), np.empty(width)
        a, b, hours, lost = np.empty(width), np.empty(width), np.empty(width), np.empty(width)
        squared = combination in (_SQUARED, _AREA_WEIGHTED)

        for block in range(len(starts) - 1):
            first = starts[block]
            m = starts[block + 1] - first
            angle = math.radians(directions[first])
            sine, cosine = math.sin(angle), math.cos(angle)
            for i in range(n):
                key[i] = -x[i] * sine - y[i] * cosine
            _sort(order, key)
            for p in range(n):
                i = order[p]
                along[p], across[p] = key[i], x[i] * cosine - y[i] * sine
                if averaged:
                    reach[p] = diameter[i] / 2
            for s in range(m):
                hours[s], lost[s] = wind_hours[first + s], 0.0
            for g in range(groups):
                kind = kinds[g]
                cut_in, cut_out = running[kind, 0], running[kind, 1]
                for s in range(m):
                    free[g, s] = wind_speed[first + s] * speed_up[g]
                    factor[g, s] = wind_root[first + s] / curve_root[g]
                    free_kw[g, s], free_ct[g, s] = power_and_ct(
                        pieces, first_piece, kind, cut_in, cut_out, free[g, s], factor[g, s]
                    )
                    gross_kwh[g] += free_kw[g, s] * hours[s]
                    gross_kw[first + s] += free_kw[g, s] * class_count[g]

            for p in range(n):
                i = order[p]
                g, size, growth = group[i], diameter[i], k[i]
                kind = kinds[g]
                cut_in, cut_out = running[kind, 0], running[kind, 1]
                for s in range(m):
                    combined = math.sqrt(total[p, s]) if squared else total[p, s]
                    waked[s] = max(free[g, s] - combined, 0.0)
                    total[p, s] = 0.0
                energy, strongest, share_of_farm = 0.0, 0.0, 1.0 if counted[i] else 0.0
                for s in range(m):
                    ct = free_ct[g, s]
                    if waked[s] < free[g, s]:
                        power, ct = power_and_ct(
                            pieces, first_piece, kind, cut_in, cut_out, waked[s], factor[g, s]
                        )
                        energy += (free_kw[g, s] - power) * hours[s]
                        lost[s] += (free_kw[g, s] - power) * share_of_farm
                    thrust[s] = min(max(ct, 0.0), MAX_CT)
                    strongest = max(strongest, ct)
                lost_kwh[i] += energy
                if len(speeds):
                    for s in range(m):
                        speeds[first + s, i] = waked[s]
                if strongest <= 0:
                    continue

                radius, slope = 0.0, 0.0
                for s in range(m):
                    a[s], b[s], own_radius, own_slope = source(thrust[s], size, growth, ti)
                    radius, slope = max(radius, own_radius), max(slope, own_slope)
                    scale[s] = waked[s] if by_waked else free[g, s]
                count = np.uint64(0)
                here, side = along[p], across[p]
                for q in range(np.uint64(p + 1), np.uint64(n)):
                    hits[count] = q
                    edge = radius + slope * (along[q] - here) + reach[q]
                    count += np.uint64(abs(across[q] - side) <= edge)

                for hit in range(count):
                    q = hits[hit]
                    j = order[q]
                    distance, sideways = along[q] - here, across[q] - side
                    if distance <= ABREAST_M:
                        continue
                    rotor = reach[q] if averaged else 0.0
                    edge = radius + slope * distance
                    for image in range(images):
                        rise = height[j] + (height[i] if image else -height[i])
                        r = math.sqrt(sideways * sideways + rise * rise)
                        if r > edge + rotor:
                            continue
                        share = overlap(edge, r, rotor) if top_hat else 1.0
                        if by_target:
                            share *= (speed_up[group[j]] / speed_up[g]) ** (
                                2 if combination == _AREA_WEIGHTED else 1
                            )
                        if squared:
                            weight = share * share if combination == _SQUARED else share
                            for s in range(m):
                                d = deficit(distance, r, rotor, a[s], b[s], size, growth, ti)
                                total[q, s] += weight * (d * scale[s]) ** 2
                        else:
                            for s in range(m):
                                d = deficit(distance, r, rotor, a[s], b[s], size, growth, ti)
                                d *= share * scale[s]
                                so_far = total[q, s]
                                total[q, s] = max(so_far, d) if combination == _MAX else so_far + d
            for s in range(m):
                lost_kw[first + s] = lost[s]
        return gross_kwh, lost_kwh

    return compiled_variant(solve_blocks, f"{model.name}_{int(averaged)}", deficit)
