"""What is paid whatever the plan: idle plants and stations, and the assets of earlier years.

A plan pays today's price only for what it needs beyond those assets. The optimiser knows that
exactly for what belongs to one station or link. Vehicles and tanks it takes to be all of use, which
leaves its bound valid: what a plan then has to spare comes on top.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from h2supply.config.supply import Asset
from h2supply.supply.cost import coefficients
from h2supply.supply.cost.terms import holdings, total_eur, yearly_eur
from h2supply.supply.cost.uses import Amount, Delivery, PlantUse
from h2supply.supply.data.assets import KEY
from h2supply.supply.data.carriers import undelivered
from h2supply.supply.data.existing import Place
from h2supply.supply.data.problem import Problem

OF_ONE_STATION = ("station", "buffer", "pipeline")


def fixed_eur(problem: Problem) -> float:
    """Return the part of the yearly cost that the optimiser's choices do not change."""
    total = sum((total_eur(problem, use) for use in idle_plants(problem).values()), 0.0)
    for names, to in idle_stations(problem):
        standing = _standing_parts(problem, to, np.arange(len(names)), among=names)
        saved = sum(yearly_eur(problem, eur, asset) for eur, asset in standing)
        total += float(np.sum(total_eur(problem, to) - saved))
    return total + standing_eur(problem)


def standing_eur(problem: Problem) -> float:
    """Return what earlier years' assets cost, less today's cost of their vehicles and tanks."""
    if not problem.standing:
        return 0.0
    rows = problem.standing.rows
    return float(rows["eur_per_year"].sum() - rows["quantity"] @ shared_eur_per_unit(problem, rows))


def saved_eur(problem: Problem, to: Delivery, stations: np.ndarray, sites: Amount = -1) -> Amount:
    """Return the EUR a year that these deliveries save by assets of earlier years.

    Only the assets that stand at their own station or on their own link count.
    """
    standing = _standing_parts(problem, to, stations, sites)
    return sum((yearly_eur(problem, eur, asset) for eur, asset in standing), 0.0)


def saved_investment_eur(
    problem: Problem, to: Delivery, stations: np.ndarray, sites: Amount = -1
) -> Amount:
    """Return the investment that those deliveries are spared for the same reason, in EUR."""
    return sum((eur for eur, _ in _standing_parts(problem, to, stations, sites)), 0.0)


def _standing_parts(
    problem: Problem,
    to: Delivery,
    stations: np.ndarray,
    sites: Amount = -1,
    among: pd.Index | None = None,
) -> Iterator[tuple[Amount, Asset]]:
    """Yield today's price of each kind of asset that they need and that stands, and its terms.

    The `stations` are positions `among` some names, by default those of the offtakers.
    """
    if not problem.standing:
        return
    rows, names = problem.standing.rows, problem.offtakers.index if among is None else among
    for _, needed in holdings(problem, to):
        own = rows[(rows["asset"] == needed.asset) & (rows["carrier"] == needed.carrier)]
        if needed.asset in OF_ONE_STATION and len(own):
            standing_at = [names.get_indexer(own["place"])]
            wanted = pd.Index(stations)
            if needed.asset == "pipeline":  # which is known by both of its ends
                standing_at.append(problem.sites.index.get_indexer(own["source"]))
                wanted = pd.MultiIndex.from_arrays(np.broadcast_arrays(stations, sites))
            by_place = own["quantity"].groupby(standing_at).sum()
            stands = by_place.reindex(wanted, fill_value=0).to_numpy()
            yield np.minimum(needed.quantity, stands) * needed.unit_eur, needed.terms


def shared_investment_eur(problem: Problem) -> float:
    """Return today's price of all the vehicles and tanks that stand from earlier years, in EUR."""
    if not problem.standing:
        return 0.0
    rows = problem.standing.rows
    return float(rows["quantity"] @ shared_eur_per_unit(problem, rows, is_yearly=False))


def shared_eur_per_unit(problem: Problem, rows: pd.DataFrame, is_yearly: bool = True) -> np.ndarray:
    """Return today's yearly cost, or else the price, of one unit of each row's vehicles or tanks.

    It is zero for all other assets.
    """

    def of_one(use: PlantUse | Delivery) -> dict[tuple[str, str], float]:
        return {
            (each.asset, each.carrier): (
                yearly_eur(problem, each.unit_eur, each.terms) if is_yearly else each.unit_eur
            )
            for _, each in holdings(problem, use)
            if each.asset not in OF_ONE_STATION
        }

    usual: dict[tuple[str, str], float] = {}
    for mode in problem.modes.values():
        usual |= of_one(Delivery(mode, 1, 1)) | of_one(PlantUse(mode.plant))

    def price(asset: str, carrier: str, place: str, kind: str) -> float:
        if asset == "tank" and problem.kind_at(kind, place) == "works":
            return of_one(PlantUse(problem.plant_at(kind, place, carrier)))[asset, carrier]
        return float(usual.get((asset, carrier), 0.0))

    return np.array([price(*key) for key in rows[KEY].values])


def standing_stations(problem: Problem) -> list[str]:
    """Return the names of the stations that an earlier year has paid for."""
    standing = problem.standing
    return list(standing.rows.query("asset == 'station'")["place"]) if standing else []


def idle_stations(problem: Problem) -> Iterator[tuple[pd.Index, Delivery]]:
    """Yield the stations that must be built though they sell nothing, with their `Delivery`.

    They are built as gas stations, and those that stand already are left out. Where foresight has
    given each a carrier, it is built for that, and one that stands may still grow.
    """
    if "carrier" in problem.idle_stations:
        carriers = problem.idle_stations.loc[problem.open_idle, "carrier"]
    else:
        carriers = pd.Series(
            "gas", problem.open_idle.difference(standing_stations(problem), sort=False)
        )
    for carrier, names in carriers.index.groupby(carriers).items():
        mode, units = undelivered(problem.supply, carrier), problem.idle_units[names].to_numpy()
        capacity = problem.capacity_kg_per_day[names].to_numpy()
        yield names, Delivery(mode, kg_per_day=0 * units, units=units, capacity_kg_per_day=capacity)


def idle_plants(problem: Problem) -> dict[Place, PlantUse]:
    """Return the plants that stand or are decided on, by place, each at its least cost."""
    decided = (("central", site) for site in problem.decided_mw)
    return {place: idle_plant(problem, *place) for place in (*problem.blocks, *decided)}


def idle_plant(problem: Problem, kind: str, name: str) -> PlantUse:
    """Return an idle plant at this place, at its least size and with its cheapest carrier."""
    blocks = problem.blocks.get((kind, name), ())
    connection = coefficients.connection_eur(problem)[name] if kind == "central" else 0
    uses = (
        PlantUse(
            problem.plant_at(kind, name, carrier),
            problem.least_kg_per_day(kind, name),
            connection_eur=connection,
            blocks=blocks,
        )
        for carrier in ([blocks[0].carrier] if blocks else problem.supply.carriers)
    )
    return min(uses, key=lambda use: total_eur(problem, use))
