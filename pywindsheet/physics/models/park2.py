"""The form of WAsP's PARK2: Jensen's wake, scaled by its source's waked speed, and summed."""

from dataclasses import replace

from pywindsheet.arrays import Floats
from pywindsheet.physics.models import jensen

OPEN_WATER_ROUGHNESS_M = 0.001


def default_k(hub_height_m: Floats, roughness_m: float | None) -> float:
    offshore = roughness_m is not None and roughness_m <= OPEN_WATER_ROUGHNESS_M
    return 0.06 if offshore else 0.09


MODEL = replace(
    jensen.MODEL,
    name="park2",
    superposition="linear",
    default_k=default_k,
    scaled_by="source_waked",
)
