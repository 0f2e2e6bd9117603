"""Names for places that share one, or have none."""

import re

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
_NUMBER = re.compile(r" \(\d{1,2}\)$")


def unique_names(names: pd.Series) -> list[str]:
    """Return the names with their repeats numbered: `Ed`, `Ed (2)`."""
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


def is_numbered(name: str) -> bool:
    """Return whether a name ends in a number as `unique_names` adds one to a repeat."""
    return bool(_NUMBER.search(name))


def without_number(name: str) -> str:
    return _NUMBER.sub("", name)


def after_neighbour(name: str, place: pd.DataFrame, neighbour: pd.DataFrame) -> list[str]:
    """Return the ways to call a namesake after a town, the shorter first.

    Both tables have one row, with `lat` and `lon`. The town's is indexed by its name.
    """
    (way,) = after_towns(place, neighbour)
    return [f"{name} near {neighbour.index[0]}", f"{name}, {way}"]


def told_apart(towns: pd.DataFrame) -> list[str]:
    """Return a unique name for each town.

    Of towns that share a `name`, the largest keeps it. The others are called after a larger
    neighbour.
    """
    names, people = towns["name"].to_numpy(object).copy(), towns["population"].to_numpy()
    order = np.argsort(-people, kind="stable")
    is_first = ~towns["name"].iloc[order].duplicated().to_numpy()
    for at in order[~is_first]:
        others = towns[(people > 2 * people[at]) & (towns["name"] != names[at])]
        if len(others):
            km = geo.distances_km(towns.iloc[[at]], others).to_numpy()
            nearest = others.iloc[[km.argmin()]].set_index("name")
            names[at] = after_neighbour(names[at], towns.iloc[[at]], nearest)[0]
    names[order] = unique_names(pd.Series(names[order]))
    return list(names)


def after_towns(places: pd.DataFrame, towns: pd.DataFrame) -> list[str]:
    """Return a description of each place by its nearest town, like `12 km north of Kassel`.

    `towns` has `lat` and `lon` by name.
    """
    at, km = geo.nearest_place(places, towns)
    north, east = (places[axis].to_numpy() - towns[axis].to_numpy()[at] for axis in ("lat", "lon"))
    east = east * np.cos(np.radians(places["lat"].to_numpy()))
    points = np.round(np.arctan2(east, north) / (np.pi / 4)).astype(int) % len(_COMPASS)
    return [
        f"at {town}" if away < _IN_TOWN_KM else f"{away:.0f} km {_COMPASS[point]} of {town}"
        for town, away, point in zip(towns.index[at], km, points, strict=True)
    ]
