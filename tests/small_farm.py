"""A made-up farm small enough to check by hand, as files."""

# One wind, 10 m/s from the west, all year. A free turbine gives 1,000 kW, so 8,760 MWh.
TURBINES = "type,diameter,hub_height,speed,power,ct\nSmall,80,70,0,0,0.75\n,,,20,2000,0.75\n"
WIND = "direction,speed,frequency\n270,10,100\n"
LAYOUT = "name,x,y\nWest,0,0\nEast,800,0\n"
FREE_MWH = 8760.0
# Jensen at k = 0.05: (1 - sqrt(1 - 0.75)) (80 / (80 + 2 x 0.05 x 800))^2 = 1/8 of the speed goes.
SETTINGS = "k=0.05"
NET_MWH = FREE_MWH * (1 + 7 / 8)


def write_farm(folder, **texts):
    """Write the farm's files, any of them with other text, and give `fill`'s options for them."""
    options = []
    for name, text in ({"layout": LAYOUT, "turbines": TURBINES, "wind": WIND} | texts).items():
        if text is not None:
            (folder / f"{name}.csv").write_text(text, encoding="utf-8")
            options += [f"--{name}", folder / f"{name}.csv"]
    return [*options, "--set", SETTINGS]
