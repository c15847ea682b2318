"""A rotor's power and thrust by blade element momentum theory.

The equations are those of Manwell, McGowan and Rogers, Wind Energy Explained, chapter 3, with
Prandtl's tip loss and Buhl's (2005) thrust for heavy loading. Each element is solved for its inflow
angle by bisection, after Ning (2014), which cannot fail to converge once a root is bracketed.
"""

from dataclasses import dataclass

import numpy as np

from pywindsheet.arrays import Floats

ELEMENTS = 120
_BISECTIONS = 45
_SMALLEST_INFLOW = 1e-6


@dataclass(frozen=True, eq=False)
class Polar:
    """Lift and drag coefficients at rising angles of attack."""

    alpha_deg: Floats
    lift: Floats
    drag: Floats


@dataclass(frozen=True, eq=False)
class Blade:
    """Stations from root to tip. Chord, twist and polars are linear between their stations."""

    radius_m: Floats
    chord_m: Floats
    twist_deg: Floats
    polar_radius_m: Floats
    polars: tuple[Polar, ...]


@dataclass(frozen=True, eq=False)
class Performance:
    """One entry for each operating point; NaN where the flow has no steady solution."""

    cp: Floats
    ct: Floats
    outside_polars: Floats
    """The share of the swept area whose angle of attack lies beyond its polar's ends."""


class _Elements:
    """The blade cut into rings, which crowd towards the tip, where loading changes fastest."""

    def __init__(self, blade: Blade, blades: int, tip_loss: bool) -> None:
        root, tip = blade.radius_m[0], blade.radius_m[-1]
        edges = root + (tip - root) * np.sin(np.linspace(0, np.pi / 2, ELEMENTS + 1))
        radius = (edges[1:] + edges[:-1]) / 2
        self.position = radius / tip
        self.area_share = np.diff(edges**2) / tip**2
        chord = np.interp(radius, blade.radius_m, blade.chord_m)
        self.solidity = blades * chord / (2 * np.pi * radius)
        self.twist_deg = np.interp(radius, blade.radius_m, blade.twist_deg)
        self.tip_distance = blades / 2 * (tip - radius) / radius if tip_loss else np.inf
        weights: dict[Polar, Floats] = {}
        for polar, unit in zip(blade.polars, np.eye(len(blade.polars)), strict=True):
            weight = np.interp(radius, blade.polar_radius_m, unit)
            weights[polar] = weights.get(polar, 0) + weight
        self.blend = [(polar, weight > 0, weight) for polar, weight in weights.items()]

    def attack_deg(self, inflow: Floats, pitch_deg: Floats) -> Floats:
        return (np.degrees(inflow) - self.twist_deg - pitch_deg + 180) % 360 - 180

    def forces(self, inflow: Floats, pitch_deg: Floats) -> tuple[Floats, Floats]:
        """Force coefficients along the axis and along the rotation, times solidity."""
        alpha = self.attack_deg(inflow, pitch_deg)
        lift, drag = np.zeros_like(alpha), np.zeros_like(alpha)
        for polar, used, weight in self.blend:
            lift[:, used] += weight[used] * np.interp(alpha[:, used], polar.alpha_deg, polar.lift)
            drag[:, used] += weight[used] * np.interp(alpha[:, used], polar.alpha_deg, polar.drag)
        sin, cos = np.sin(inflow), np.cos(inflow)
        return self.solidity * (lift * cos + drag * sin), self.solidity * (lift * sin - drag * cos)

    def balance(self, inflow: Floats, speed_ratio: Floats, pitch: Floats) -> tuple[Floats, Floats]:
        """How far momentum is from balance at this inflow, and 1 / (1 - a)."""
        normal, tangential = self.forces(inflow, pitch)
        sin, cos = np.sin(inflow), np.cos(inflow)
        loss = 2 / np.pi * np.arccos(np.exp(-self.tip_distance / sin))
        slowing = _inverse_through_flow(normal / (4 * loss * sin**2), loss)
        swirl = cos - tangential / (4 * loss * sin)
        return sin * slowing - swirl / (speed_ratio * self.position), slowing

    def outside_polars(self, inflow: Floats, pitch_deg: Floats) -> Floats:
        alpha = self.attack_deg(inflow, pitch_deg)
        share = np.zeros_like(alpha)
        for polar, _, weight in self.blend:
            share += weight * ((alpha < polar.alpha_deg[0]) | (alpha > polar.alpha_deg[-1]))
        return share @ self.area_share


def _inverse_through_flow(load: Floats, loss: Floats) -> Floats:
    """1 / (1 - a), where momentum gives a / (1 - a) = load up to a = 0.4, and Buhl above it."""
    # Buhl's thrust, 8/9 + (4F - 40/9) a + (50/9 - 4F) a² = 4F load (1 - a)², solved for 1/(1 - a).
    heavy = 5 / 3 - loss + np.sqrt(np.maximum(2 * loss * load - loss * (4 / 3 - loss), 0))
    return np.where(load <= 2 / 3, 1 + load, heavy)


def rotor_performance(
    blade: Blade, tip_speed_ratio: Floats, pitch_deg: Floats, blades: int = 3, tip_loss: bool = True
) -> Performance:
    """Cp and Ct of a flat, rigid rotor in steady, uniform wind along its axis."""
    elements = _Elements(blade, blades, tip_loss)
    ratio, pitch = tip_speed_ratio[:, None], pitch_deg[:, None]
    low = np.full((len(ratio), ELEMENTS), _SMALLEST_INFLOW)
    high = np.full_like(low, np.pi / 2)
    # A feathered blade that turns slowly can swirl the air faster than it moves itself.
    high[elements.balance(high, ratio, pitch)[0] < 0] = np.pi - _SMALLEST_INFLOW
    solved = (elements.balance(low, ratio, pitch)[0] < 0) & (
        elements.balance(high, ratio, pitch)[0] >= 0
    )
    for _ in range(_BISECTIONS):
        inflow = (low + high) / 2
        under = elements.balance(inflow, ratio, pitch)[0] < 0
        low, high = np.where(under, inflow, low), np.where(under, high, inflow)
    slowing = elements.balance(inflow, ratio, pitch)[1]
    normal, tangential = elements.forces(inflow, pitch)
    # A ring without a root counts for nothing, so long as such rings are a sliver of the disc.
    pressure = np.where(solved, 1 / (slowing * np.sin(inflow)) ** 2, 0)
    steady = np.where(~solved @ elements.area_share < 0.005, 1, np.nan)
    return Performance(
        cp=steady * ((pressure * tangential * ratio * elements.position) @ elements.area_share),
        ct=steady * ((pressure * normal) @ elements.area_share),
        outside_polars=elements.outside_polars(inflow, pitch),
    )
