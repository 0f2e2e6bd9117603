"""Places as a reader knows them: by the town that they are near."""

import re
from collections.abc import Sequence

import pandas as pd

from h2supply import files
from h2supply.readers.geodata.names import after_neighbour, is_numbered, without_number
from h2supply.report.mapping import surroundings
from h2supply.supply.results.result import Result

_NEAR_KM = 80


def whereabouts(name: str, place: pd.Series) -> str:
    """Return where a place is, in words like `at Landvetter, near Gothenburg`.

    A place that has a code for a name reads like `near Örebro (bus-7362)`.
    """
    if re.match(r"\d+ km \S+ of |at ", name):
        return name
    towns = _towns_near(place)
    town, is_known = next(iter(towns.index), None), name in towns.query("population > 20_000").index
    if town is None or is_known or town in name or " km " in name or is_numbered(name):
        return f"at {name}"
    return f"near {town} ({name})" if re.search(r"[\d_]", name) else f"at {name}, near {town}"


def without_numbers(results: Sequence[Result]) -> dict[str, str]:
    """Return a new name, after a nearby town, for each place with a numbered name like `Ed (2)`.

    Only pages use these. The files keep the numbers, by which later plans know the places.
    """
    tables = [t for r in results for part in r.parts for t in (part.plants, part.stations)]
    tables += [result.points for result in results if result.choice]
    sites = (result.input("sites.csv") for result in results if result.has_input("sites.csv"))
    tables += [files.read_csv(path, ("name",)).set_index("name") for path in sites]
    places = pd.concat(table[["lat", "lon"]] for table in tables).astype(float)
    places = places[~places.index.duplicated()]
    taken, names = set(places.index), {}
    for name, place in places.loc[list(filter(is_numbered, places.index))].iterrows():
        stem, towns = without_number(str(name)), _towns_near(place, 3 * _NEAR_KM)
        if len(towns := towns[[town not in stem for town in towns.index]].head(1)):
            wordings = after_neighbour(stem, places.loc[[name]], towns)
            taken.add(new := next((each for each in wordings if each not in taken), str(name)))
            names[str(name)] = new
    return names


def _towns_near(place: pd.Series, km: float = _NEAR_KM) -> pd.DataFrame:
    return surroundings.towns_near(place["lat"], place["lon"], km)
