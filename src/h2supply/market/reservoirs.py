"""Reservoir hydro: a store of water behind each zone, filled by inflow and emptied by turbines."""

import logging

import pandas as pd
import pypsa

from h2supply.config.market import Reservoir
from h2supply.config.settings import Settings
from h2supply.errors import InputError
from h2supply.inputs import named_series
from h2supply.inputs.calendar import year_hours
from h2supply.market import system

logger = logging.getLogger(__name__)

WATER = "water"


def add_reservoir(
    network: pypsa.Network, name: str, reservoir: Reservoir, settings: Settings
) -> None:
    zones = list(reservoir.capacity_mw)
    lakes = pd.Index([f"{zone} {name} {WATER}" for zone in zones])
    inflow_mw = system.scaled_year_mw(reservoir.inflow, zones, reservoir.inflow_twh, settings)
    inflow_mw = inflow_mw.clip(lower=0)
    storage_mwh = pd.Series([reservoir.storage_twh[z] * system.MWH_PER_TWH for z in zones], lakes)
    start, lowest, highest = _levels(name, reservoir, inflow_mw, network.snapshots, settings)

    network.add("Bus", lakes, carrier=WATER)
    # Inflow that is not taken is spilled.
    available = inflow_mw.loc[network.snapshots].set_axis(lakes, axis=1)
    network.add("Generator", lakes, bus=lakes, carrier=WATER, p_nom=1, p_max_pu=available)
    network.add(
        "Store",
        lakes,
        bus=lakes,
        carrier=WATER,
        e_nom=storage_mwh,
        e_initial=start.set_axis(lakes) * storage_mwh,
        e_min_pu=lowest.set_axis(lakes, axis=1),
        e_max_pu=highest.set_axis(lakes, axis=1),
    )
    _add_turbines(network, name, reservoir, lakes)


def _add_turbines(network: pypsa.Network, name: str, reservoir: Reservoir, lakes: pd.Index) -> None:
    """Add the turbines of a reservoir as links, one for the minimum output and one per bid.

    The minimum output always runs. The rest of the capacity is split evenly between the bids.
    """
    bids = reservoir.bids_eur_per_mwh
    steps = [(reservoir.min_output, 1, bids[0])]
    steps += [((1 - reservoir.min_output) / len(bids), 0, bid) for bid in bids]
    for number, (share, must_run, bid) in enumerate(steps):
        network.add(
            "Link",
            lakes + f" step {number}",
            bus0=list(lakes),
            bus1=list(reservoir.capacity_mw),
            carrier=name,
            p_nom=[share * mw for mw in reservoir.capacity_mw.values()],
            p_min_pu=must_run,
            marginal_cost=bid,
        )


def _levels(
    name: str, reservoir: Reservoir, inflow_mw: pd.DataFrame, hours: pd.Index, settings: Settings
) -> tuple[pd.Series, pd.DataFrame, pd.DataFrame]:
    """Return the level at the start, and the lowest and highest at the end of each hour.

    All are shares of the storage capacity, by zone.
    """
    zones = list(reservoir.capacity_mw)
    guide, band = pd.DataFrame(0.0, hours, zones), 1.0
    if reservoir.guide:
        guide = named_series.hourly(reservoir.guide, zones, settings).loc[hours]
        band = reservoir.guide_band
        if not guide.stack().between(0, 1).all():
            raise InputError(
                f"series.{reservoir.guide}: a guide's levels must lie between 0 and 1."
            )
    start, end = (
        guide.iloc[hour] if level is None else pd.Series(level, zones)
        for hour, level in ((0, reservoir.start_level), (-1, reservoir.end_level))
    )
    ends_early = len(hours) < len(inflow_mw) == len(year_hours(settings.horizon.year))
    if ends_early and reservoir.end_level is not None:
        on_course = guide if reservoir.guide else _steady_course(reservoir, inflow_mw, start, end)
        end = on_course.loc[hours[-1]]
        logger.info(
            "market.reservoirs.%s.end_level is for the year's end. On course for it, the levels "
            "after horizon.days are at least %s.",
            name,
            ", ".join(f"{level:.2f} in {zone}" for zone, level in end.items()),
        )
    lowest, highest = (guide - band).clip(lower=0), (guide + band).clip(upper=1)
    lowest.iloc[-1], highest.iloc[-1] = end, 1.0
    return start, lowest, highest


def _steady_course(
    reservoir: Reservoir, inflow_mw: pd.DataFrame, start: pd.Series, end: pd.Series
) -> pd.DataFrame:
    """Return the levels through the year if the water that can be spared is released evenly.

    They are shares of the storage capacity, by hour and zone.
    """
    storage_mwh = pd.Series(reservoir.storage_twh) * system.MWH_PER_TWH
    capacity_mw = pd.Series(reservoir.capacity_mw)
    release_mw = (inflow_mw.sum() + (start - end) * storage_mwh) / len(inflow_mw)
    release_mw = release_mw.clip(reservoir.min_output * capacity_mw, capacity_mw)
    levels = start + (inflow_mw - release_mw).cumsum() / storage_mwh
    spilled = (levels.cummax() - 1).clip(lower=0)
    return (levels - spilled).clip(lower=0)[inflow_mw.columns]
