"""Stations under the spacing rule."""

from itertools import combinations, pairwise, product

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from shapely import LineString

import h2supply
from builders import EXACT
from h2supply import geo
from h2supply.cli.main import main
from h2supply.config.base import BUNDLED_DIR
from h2supply.config.demand import Afir
from h2supply.config.load import load_settings
from h2supply.errors import InputError
from h2supply.inputs.region import Atlas
from h2supply.inputs.urban_nodes import urban_nodes
from h2supply.siting.afir import shares
from h2supply.siting.afir.corridors import make_corridors
from h2supply.siting.afir.covers import Requirement
from h2supply.siting.afir.fewest import site_stations


def corridors(*lines, **attributes):
    return gpd.GeoDataFrame(attributes, geometry=[LineString(x) for x in lines], crs=geo.WGS84)


def places(**lon_lat):
    return pd.DataFrame(lon_lat.values(), index=list(lon_lat), columns=["lon", "lat"])


def road(km):
    """Along the equator, where a place at longitude x stands at 100 x km."""
    return corridors([(0, 0), (km / 100, 0)], length_km=[km], name=["E1"])


def along(*kms):
    return places(**{f"km{km}": (km / 100, 0) for km in kms})


def sited(layer, candidates=None, nodes=None, existing=None, **rule):
    return site_stations(layer, candidates, nodes, existing, Afir(**rule), EXACT)


class Lattice:
    """A random part of a grid, with junctions and loops, and the rule written out by itself."""

    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        points = list(product(range(3), range(2 + seed % 2)))
        pairs = [(a, b) for a, b in combinations(points, 2) if np.hypot(*np.subtract(a, b)) == 1]
        pairs = [pairs[at] for at in rng.permutation(len(pairs))[: rng.integers(5, 9)]]
        lengths = rng.uniform(15, 150, len(pairs))
        self.layer = corridors(*pairs, length_km=lengths)
        corners = sorted({point for pair in pairs for point in pair})
        inside = [(rng.integers(len(pairs)), rng.uniform(0.1, 0.9)) for _ in range(8)]
        self.edges, spots = [], [corners[at] for at in rng.permutation(len(corners))[:3]]
        for number, ((a, b), km) in enumerate(zip(pairs, lengths, strict=True)):
            cuts = sorted(share for edge, share in inside if edge == number)
            stops = [a, *(tuple(np.add(a, share * np.subtract(b, a))) for share in cuts), b]
            spots += stops[1:-1]
            self.edges += zip(stops, stops[1:], km * np.diff([0, *cuts, 1]), strict=False)
        self.number = {p: n for n, p in enumerate({p for edge in self.edges for p in edge[:2]})}
        self.spots = {f"c{n}": spot for n, spot in enumerate(spots)}
        self.existing = list(self.spots)[-(seed % 3 == 0) :][: seed % 3 == 0]
        self.node = list(self.spots)[3:4] * (seed % 4 == 0)

    def is_met(self, names):
        stations = {self.number[self.spots[name]] for name in names}
        km = np.full((len(self.number),) * 2, np.inf)
        for a, b, length in self.edges:
            km[self.number[a], self.number[b]] = km[self.number[b], self.number[a]] = length
        dead_ends = set(np.flatnonzero(np.isfinite(km).sum(axis=1) == 1)) - stations
        np.fill_diagonal(km, 0)
        for via in set(self.number.values()) - stations:
            km = np.minimum(km, km[:, [via]] + km[[via]])
        to_station = km[:, list(stations)].min(axis=1, initial=np.inf)
        pairs = [km[a, b] for a, b in combinations(stations, 2)]
        pairs += [2 * km[a, end] for a in stations for end in dead_ends]
        middles = [
            to_station[self.number[a]] + to_station[self.number[b]] + x for a, b, x in self.edges
        ]
        return (
            all(x <= 200 or x == np.inf for x in pairs)
            and max(middles) <= 200
            and set(self.node) <= set(names)
        )

    def fewest(self):
        free = [name for name in self.spots if name not in self.existing]
        counts = range(len(free) + 1)
        return next(
            (n for n in counts for s in combinations(free, n) if self.is_met([*s, *self.existing])),
            None,
        )


@pytest.mark.slow_beyond(6)
@pytest.mark.parametrize("seed", range(40))
@pytest.mark.slow_beyond(3)
def test_the_count_is_that_of_enumeration(seed):
    case = Lattice(seed)
    every = places(**case.spots)
    found = sited(
        case.layer, every.drop(case.existing), every.loc[case.node], every.loc[case.existing]
    )
    assert found.meets_rule == case.is_met(found.places.index)
    if (fewest := case.fewest()) is None:
        assert found.faults()
    else:
        assert (found.new, found.bound, found.meets_rule) == (fewest, fewest, True)


def test_of_equally_few_the_most_even_are_chosen():
    found = sited(road(540), along(*range(10, 540, 20)))
    assert sorted(found.places.index) == ["km270", "km450", "km90"]
    assert list(found.gaps["length_km"]) == pytest.approx([180, 180, 90, 90], abs=0.01)
    assert found.stations.at["km270", "why"] == "divides the 360 km from km90 to km450"


def test_a_turn_at_a_junction_counts():
    arms = [(0, 0), (2, 0)], [(0, 0), (-2, 0)], [(0, 0), (0, 2)]
    star = corridors(*arms, length_km=[200, 120, 200])
    existing = places(east=(1.2, 0), west=(-0.5, 0), north=(0, 1.1))
    checked = sited(star, existing=existing)
    (gap,) = checked.gaps[checked.gaps["too_long"]].to_dict("records")
    assert ({gap["from"], gap["to"]}, gap["length_km"]) == (
        {"east", "north"},
        pytest.approx(230, abs=0.1),
    )
    mended = sited(star, places(wrong_arm=(-0.1, 0), right_arm=(0.3, 0)), existing=existing)
    assert list(mended.stations.index[~mended.stations["existing"]]) == ["right_arm"]


def test_the_long_way_round_a_loop_needs_stations_too():
    corners = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]
    spots = [
        np.add(a, share * np.subtract(b, a)) for a, b in pairwise(corners) for share in (0, 0.5)
    ]
    candidates = places(**{f"c{n}": spot for n, spot in enumerate(spots)})
    ring = corridors(*pairwise(corners), length_km=[190] * 4)
    assert sited(ring, candidates).new == 4
    assert "665 km without a station" in sited(ring, existing=candidates[:2]).faults()[0]


def test_a_station_that_stands_in_the_short_way_leaves_the_long_one_to_count():
    """Round the loop, a and b are 210 km apart once c is open, and 60 km apart by way of c."""
    lines = [(0, 0), (1, 0)], [(0, 0), (0, 1), (1, 1), (1, 0)], [(0, 0), (-1, 0)], [(1, 0), (2, 0)]
    layer = corridors(*lines, length_km=[20, 170, 40, 40])
    existing, c, far = places(a=(-0.5, 0), b=(1.5, 0)), places(c=(0.5, 0)), places(far=(0.5, 1))
    assert "210 km" in sited(layer, existing=pd.concat([existing, c])).faults()[0]
    assert sited(layer, pd.concat([c, far]), c, existing).new == 2


def test_so_two_stations_off_the_corridor_may_beat_one_on_it():
    lines = [(0, 0), (1, 0)], [(0, 0), (0, 1), (1, 1), (1, 0)], [(0, 0), (-1, 0)], [(1, 0), (2, 0)]
    layer = corridors(*lines, length_km=[20, 160, 40, 60])
    candidates = places(on=(0.5, 0.08), west=(0.4, 0.13), east=(0.6, 0.13))
    nodes = places(West=(0.42, 0.1), East=(0.58, 0.1))
    found = sited(layer, candidates, nodes, places(a=(-0.05, 0), b=(1.75, 0)))
    assert list(found.places.index) == ["a", "b", "east", "west"]


def test_a_gap_that_no_candidate_closes_is_made_as_short_as_it_can_be_and_named():
    found = sited(road(700), along(50, 90, 180, 420, 480, 610))
    assert {"km180", "km420"} <= set(found.places.index)
    assert found.new == 4
    assert found.faults() == [
        "240 km without a station from km180 to km420 on E1, where 200 km are allowed"
    ]


def test_a_station_serves_within_reach_of_a_corridor_or_a_node():
    candidates = places(near=(1, 0.085), beyond=(1.01, 0.095), town=(1, 1), suburb=(1, 1.2))
    found = sited(road(200), candidates, places(City=(1, 1.05), Lost=(5, 5)))
    assert found.stations["reason"].to_dict() == {"near": "corridor", "town": "node"}
    assert found.faults() == ["no station within 10 km of the urban node Lost"]


def test_trucks_go_to_the_station_nearest_on_the_corridor_by_its_traffic():
    layer = corridors([(0, 0), (2, 0)], [(2, 0), (4, 0)], length_km=[200, 200], traffic=[1, 10])
    stations = pd.concat([along(50, 250), places(off=(1, 2))])
    served = shares.traffic_served(make_corridors(layer, stations, Afir(), ""))
    assert served.to_dict() == pytest.approx({"km50": 150, "km250": 50 + 2000}, rel=1e-4)


@pytest.mark.slow
def test_the_command_sites_and_then_checks(tmp_path, capsys):
    road(500).to_crs("EPSG:3857").to_file(tmp_path / "core.gpkg")
    along(90, 200, 280, 440).rename({"km90": "=1+1"}).to_csv(
        tmp_path / "all.csv", index_label="name"
    )
    along(90, 440).to_csv(tmp_path / "open.csv", index_label="name")
    given = ["stations", "--corridors", str(tmp_path / "core.gpkg"), "--out", str(tmp_path / "out")]
    assert main([*given, "--candidates", str(tmp_path / "all.csv")]) == 0
    assert "3 new stations (the fewest possible)" in capsys.readouterr().out
    stations = pd.read_csv(tmp_path / "out/stations.csv")
    assert list(stations["name"]) == ["'=1+1", "km280", "km440"]
    assert (tmp_path / "out/map.png").stat().st_size > 5000
    assert main([*given, "--existing", str(tmp_path / "open.csv"), "--spacing-km", "300"]) == 0
    assert "350 km without a station from km90 to km440" in capsys.readouterr().out
    assert pd.read_csv(tmp_path / "out/gaps.csv")["too_long"].sum() == 1


def test_the_bundled_corridors_are_labelled():
    corridors = BUNDLED_DIR / "sweden/core_network.geojson"
    checked = h2supply.site_stations(corridors=corridors, existing=places(a=(18.07, 59.33)))
    assert "(stand-in): Our reading" in str(checked)
    assert "Our reading" in checked.map().get_supxlabel()


def test_nodes_may_be_names_alone(tmp_path):
    (tmp_path / "nodes.csv").write_text("urban_node,note\nGöteborg,west\nUmeå,\n", encoding="utf-8")
    nodes = urban_nodes(tmp_path / "nodes.csv", Atlas(load_settings()))
    assert nodes["lat"].to_dict() == pytest.approx({"Göteborg": 57.7, "Umeå": 63.8}, abs=0.05)


@pytest.mark.parametrize("role", ["corridors", "nodes"])
def test_a_second_file_is_refused_where_only_one_is_read(role):
    given = {"corridors": road(200), "nodes": places(a=(15, 60)), "existing": places(a=(15, 60))}
    with pytest.raises(InputError, match=f"{role}: must be a path or a DataFrame, not a list"):
        h2supply.site_stations(**given | {role: [given[role]] * 2})


def test_corridors_of_elsewhere_are_refused():
    with pytest.raises(InputError, match=r"corridors\.parquet: is far from the places"):
        h2supply.site_stations(corridors=road(200), candidates=places(a=(15, 60)))


@pytest.mark.slow_beyond(3)
@pytest.mark.parametrize("seed", range(40))
def test_needs_lead_to_the_rule_and_the_certain_ones_hold_for_every_choice_that_meets_it(seed):
    case, rng = Lattice(seed), np.random.default_rng(seed)
    every = places(**case.spots)
    found = make_corridors(case.layer, every, Afir(), "roads")
    rule = Requirement(found, every, every.loc[case.node], Afir(), "candidates")
    subsets = (set(every.index[rng.random(len(every)) < 0.7]) for _ in range(300))
    good = [names for names in subsets if case.is_met(names)]
    chosen = set()
    try:
        needs = new = rule.needs()
        while new := [n for n in new if not n.candidates & chosen] or rule.unmet(chosen):
            needs, chosen = needs + new, chosen | {min(new[0].candidates)}
    except InputError:
        assert not case.is_met(every.index)
        return
    assert case.is_met(chosen)
    assert all(need.candidates & names for need in needs if not need.suffices for names in good)
