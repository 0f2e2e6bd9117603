"""Names for places that share one, or have none."""

import numpy as np
import pandas as pd

from h2supply import geo

_COMPASS = [
    "north",
    "north-east",
    "east",
    "south-east",
    "south",
    "south-west",
    "west",
    "north-west",
]
_IN_TOWN_KM = 2


def unique_names(names: pd.Series) -> list[str]:
    """Number the repeats of a name: `Ed`, `Ed (2)`."""
    taken, repeats, result = set(names), dict[str, int](), []
    for name in names:
        unique = name
        while name in repeats and unique in taken:
            repeats[name] += 1
            unique = f"{name} ({repeats[name]})"
        repeats.setdefault(name, 1)
        taken.add(unique)
        result.append(unique)
    return result


def told_apart(towns: pd.DataFrame) -> list[str]:
    """The largest namesake keeps its `name`. The others are called after a larger neighbour."""
    names, people = towns["name"].to_numpy(object).copy(), towns["population"].to_numpy()
    order = np.argsort(-people, kind="stable")
    is_first = ~towns["name"].iloc[order].duplicated().to_numpy()
    for at in order[~is_first]:
        others = towns[(people > 2 * people[at]) & (towns["name"] != names[at])]
        if len(others):
            km = geo.distances_km(towns.iloc[[at]], others).to_numpy()
            names[at] += f" near {others['name'].iloc[km.argmin()]}"
    names[order] = unique_names(pd.Series(names[order]))
    return list(names)


def after_towns(places: pd.DataFrame, towns: pd.DataFrame) -> list[str]:
    """Like `12 km north of Kassel`. `towns` has `lat` and `lon` by name."""
    at, km = geo.nearest_place(places, towns)
    north, east = (places[axis].to_numpy() - towns[axis].to_numpy()[at] for axis in ("lat", "lon"))
    east = east * np.cos(np.radians(places["lat"].to_numpy()))
    points = np.round(np.arctan2(east, north) / (np.pi / 4)).astype(int) % len(_COMPASS)
    return [
        f"at {town}" if away < _IN_TOWN_KM else f"{away:.0f} km {_COMPASS[point]} of {town}"
        for town, away, point in zip(towns.index[at], km, points, strict=True)
    ]
