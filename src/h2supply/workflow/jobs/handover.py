"""The tables that earlier stages hand to the supply chain.

They are the workflow's own, so the settings that describe users' files do not apply to them.
"""

import json
import logging
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from h2supply import files
from h2supply.config.settings import Settings
from h2supply.config.supply import Supply
from h2supply.errors import listing
from h2supply.inputs.buses import at_buses, by_bus, read_buses
from h2supply.inputs.calendar import by_calendar
from h2supply.inputs.outlines import read_outlines
from h2supply.inputs.region import bus_shapes
from h2supply.readers.geodata.area import no_zones
from h2supply.supply.assemble import SupplyInputs
from h2supply.supply.data.availability import MarketSeries
from h2supply.supply.data.choice import Assemble
from h2supply.supply.data.industry import read_industry
from h2supply.supply.data.problem import InputNames, Problem
from h2supply.supply.results.output import write_plan
from h2supply.supply.results.result import Result
from h2supply.supply.solution.plan import Plan
from h2supply.workflow.jobs.places import read_places

logger = logging.getLogger(__name__)


def read_problem(
    settings: Settings,
    sites: str,
    stations: str = "",
    prices: str = "",
    profile: str = "",
    **named: str,
) -> Problem:
    """Read the supply problem of given stations, or without them that of the works alone.

    The files are those that `assembly` takes.
    """
    by_road = named.pop("road_distances", None)
    served = read_places(stations) if stations else pd.DataFrame(columns=["lat", "lon", "zone"])
    assemble = assembly(settings, served, sites, stations, prices, profile, **named)
    return assemble(served, read_road_distances(by_road))


def read_road_distances(path: str | None) -> pd.DataFrame | None:
    return files.read_csv(path, ("site", "station")) if path else None


def assembly(
    settings: Settings,
    served: pd.DataFrame,
    sites: str,
    stations: str,
    prices: str,
    profile: str,
    distances: str | None = None,
    technology_data: str | None = None,
    market_availability: str | None = None,
    earlier: str | None = None,
    zones: str | None = None,
    uniform_price: str | None = None,
    buses: str | None = None,
    **others: str,
) -> Assemble:
    """Read these files, and return a function that makes the problem for any of these places.

    `distances` and `technology_data` are the user's own files, in place of those that the settings
    name. The `others` are read where the settings say, or beside the `earlier` step's blocks.
    """
    given = {"distances": distances, "technology_data": technology_data}
    supply = settings.supply.model_copy(update={key: path for key, path in given.items() if path})
    hourly = files.read_series(prices)
    if uniform_price:
        hourly = files.read_series(uniform_price)[["uniform"] * hourly.shape[1]].set_axis(
            hourly.columns, axis=1
        )
    factors = None
    if profile:
        factors = _daily_factors(
            profile, settings, hourly, is_other_year=bool(supply.prices or buses)
        )
    plant_sites = read_places(sites)
    outlines = read_outlines(zones) if zones else None
    industry = read_industry(supply, no_zones() if buses else outlines, settings.reading)
    on_network = read_buses(buses) if buses else None
    if on_network is not None:
        shapes = None if industry.names.empty else bus_shapes(settings)
        works = at_buses(industry.works, on_network, settings.reading, str(supply.works), shapes)
        bought = at_buses(
            industry.sources, on_network, settings.reading, str(supply.sources), shapes
        )
        industry, outlines = replace(industry, works=works, sources=bought), None
    used = sorted({*plant_sites["zone"], *served["zone"], *industry.works["zone"]})
    if on_network is not None:
        priced = sorted({*used, *industry.zones, *supply.price_factors} & set(hourly))
        hourly, supply = hourly[priced], by_bus(supply, on_network["area"][priced])
        if not uniform_price:
            _warn_of_cheap_hours_by_bus(supply, on_network, used)
    names = InputNames(
        sites=settings.sites.file or sites,
        stations=settings.demand.stations.file or stations,
        prices=prices,
        profile=profile,
        existing=earlier or "existing",
    )
    market = MarketSeries(
        files.read_series(market_availability) if market_availability else None,
        None if on_network is None else on_network["area"],
    )
    inputs = SupplyInputs(
        supply,
        settings.finance.wacc,
        settings.reading,
        names,
        plant_sites,
        hourly,
        factors,
        industry,
        outlines,
        other_zones=() if on_network is None else [*on_network.index, *on_network["area"].dropna()],
        market=market,
        step_before=Result.beside(earlier) if earlier else None,
    )
    return inputs.problem


def _daily_factors(
    profile: str, settings: Settings, prices: pd.DataFrame, is_other_year: bool
) -> pd.Series:
    """Read the demand factors. For prices of another year, they are laid over it date for date."""
    factors = files.read_csv(profile)
    factors = factors[["factor"]].set_index(pd.DatetimeIndex(factors["date"]))
    if is_other_year:
        factors = by_calendar(factors, prices.index[prices.index.hour == 0])
        factors = factors.fillna(1) if settings.demand.profile == "flat" else factors.dropna()
    return factors["factor"]


def _warn_of_cheap_hours_by_bus(supply: Supply, buses: pd.DataFrame, used: list[str]) -> None:
    areas = buses["area"].fillna(buses["country"]).dropna()
    shared = areas[areas.duplicated(keep=False)]
    ruled = shared[[bus for bus in used if bus in shared and supply.renewable.applies_in(bus)]]
    if len(ruled):
        logger.warning(
            f"Several buses share the bidding zone {listing(ruled.unique())}. The renewable rule's "
            "cheap hours go by each bus's price here, where the law goes by the zone's."
        )


def write_result(
    plan: Plan,
    summary: str,
    settings: str,
    inputs: Mapping[str, str],
    feedback: Mapping[str, Any] | None = None,
) -> None:
    """Write a plan's result files into the folder of the file `summary`.

    The file `zones` among the `inputs` is the background of the plan's maps.
    """
    read = {role: [path] for role, path in inputs.items() if role != "zones"}
    zones = [
        outline | {"properties": outline["properties"] | {"feature": "zone"}}
        for outline in files.read_json(inputs["zones"])["features"]
    ]
    recorded = json.loads(settings)
    if "buses" in read:  # for which it spells out what the settings say of bidding zones
        recorded["supply"] = by_bus(
            Supply(**recorded["supply"]),
            read_buses(inputs["buses"])["area"][list(plan.problem.prices_eur_per_mwh)],
        ).model_dump(mode="json")
    write_plan(plan, Path(summary).parent, recorded, read, feedback, zones)
