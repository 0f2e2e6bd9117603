"""Merging towns moves nobody far."""

import numpy as np
import pytest

from h2supply import geo
from h2supply.cli.country import configuration
from h2supply.config.load import load_settings
from h2supply.inputs import europe, region


@pytest.mark.parametrize("code", europe.countries())
@pytest.mark.slow_beyond(2)
def test_a_point_lies_among_its_people_and_bears_the_name_of_its_largest_town(code, tmp_path):
    (path := tmp_path / "config.yaml").write_text(
        configuration([europe.country(code)], ["p.csv"]), "utf-8"
    )
    settings = load_settings(path)
    towns, km = region.towns(settings), settings.region.town_spacing_km
    points = region.merged(towns, km)
    assert points["population"].sum() == towns["population"].sum()
    for axis in ("lat", "lon"):
        centres = [np.average(t[axis], weights=t["population"]) for t in (points, towns)]
        assert centres[0] == pytest.approx(centres[1], abs=1e-4)
    own = towns.loc[points.index]
    assert (geo.great_circle_km(own["lat"], own["lon"], points["lat"], points["lon"]) <= km).all()
    # All that a point has beyond its own town comes from smaller ones within the spacing.
    is_near = geo.distances_km(own, towns).to_numpy() <= km
    is_smaller = towns["population"].to_numpy() <= own[["population"]].to_numpy()
    assert (points["population"] <= (is_near & is_smaller) @ towns["population"]).all()
    if code == "PL":
        assert points["population"].get("Hel", 0) < 20_000
        assert points.at["Gdańsk", "population"] > towns["population"][["Gdańsk", "Gdynia"]].sum()
