"""The meteorological seasons: three whole months each, opposite in the two hemispheres."""

SEASONS = ("Winter", "Spring", "Summer", "Autumn")
HEMISPHERES = ("north", "south")
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def season_of_month(hemisphere: str) -> tuple[str, ...]:
    """The season of each month, January first. A northern winter is December to February."""
    shift = 2 * HEMISPHERES.index(hemisphere)
    return tuple(SEASONS[(month // 3 + shift) % 4] for month in range(1, 13))
