"""Reservoir hydro: a store of water behind each zone, filled by inflow and emptied by turbines."""

import pandas as pd
import pypsa

from h2supply.config.market import Reservoir
from h2supply.config.settings import Settings
from h2supply.errors import InputError
from h2supply.inputs import series
from h2supply.market import system

WATER = "water"


def add_reservoir(
    network: pypsa.Network, name: str, reservoir: Reservoir, settings: Settings
) -> None:
    zones = list(reservoir.capacity_mw)
    lakes = pd.Index([f"{zone} {name} {WATER}" for zone in zones])
    inflow_mw = system.scaled_mw(reservoir.inflow, zones, reservoir.inflow_twh, settings)
    storage_mwh = pd.Series([reservoir.storage_twh[z] * system.MWH_PER_TWH for z in zones], lakes)
    start, lowest, highest = _levels(reservoir, zones, network.snapshots, settings)

    network.add("Bus", lakes, carrier=WATER)
    # Inflow that is not taken is spilled.
    available = inflow_mw.clip(lower=0).set_axis(lakes, axis=1)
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
    """The minimum output runs always. The rest is split evenly between the bids."""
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
    reservoir: Reservoir, zones: list[str], hours: pd.Index, settings: Settings
) -> tuple[pd.Series, pd.DataFrame, pd.DataFrame]:
    """As shares: the level at the start, and the lowest and highest at the end of each hour."""
    guide, band = pd.DataFrame(0.0, hours, zones), 1.0
    if reservoir.guide:
        guide, band = (
            series.hourly(reservoir.guide, zones, settings).loc[hours],
            reservoir.guide_band,
        )
        if not guide.stack().between(0, 1).all():
            raise InputError(
                f"series.{reservoir.guide}: a guide's levels must lie between 0 and 1."
            )
    start, end = (
        guide.iloc[hour] if level is None else pd.Series(level, zones)
        for hour, level in ((0, reservoir.start_level), (-1, reservoir.end_level))
    )
    lowest, highest = (guide - band).clip(lower=0), (guide + band).clip(upper=1)
    lowest.iloc[-1], highest.iloc[-1] = end, 1.0
    return start, lowest, highest
