"""What can be read off a solved market: prices, generation and shortage."""

import pandas as pd
import pypsa

from h2supply import files
from h2supply.market import buses
from h2supply.market.connections import TRADE
from h2supply.market.imbalance import NEGLIGIBLE_MW, SHEDDING, SHEDDING_IN_PYPSA, SURPLUS
from h2supply.market.reservoirs import WATER
from h2supply.market.snapshots import Snapshots
from h2supply.market.system import MWH_PER_TWH
from h2supply.market.terms import PRICE_OFFSET
from h2supply.readers.networks import OWN_NAME, pypsa_options


def prices_eur_per_mwh(network: pypsa.Network) -> pd.DataFrame:
    """Return the prices by hour and zone, in EUR/MWh.

    They are the duals of the zones' balances, or the prices of the user's file moved by as much as
    those duals have moved.
    """
    prices = _prices(network, buses.zones(network))
    return Snapshots.of(network).hourly(prices).round(6).rename_axis(columns=None) + 0.0  # no -0


def price_offsets(network: pypsa.Network, at: pd.Index) -> pd.DataFrame:
    """Return what is added to the duals of these buses in each snapshot, in EUR/MWh."""
    offsets = network.buses_t.get(PRICE_OFFSET, pd.DataFrame())
    return offsets.reindex(network.snapshots, columns=at, fill_value=0.0).astype(float)


def mean_price_eur_per_mwh(network: pypsa.Network) -> pd.DataFrame:
    """Return each hour's load-weighted mean price in EUR/MWh, as a column `uniform`.

    The mean is over all buses of electricity.
    """
    load_mw = _load_mw(network).clip(lower=0)
    weighted = (_prices(network, load_mw.columns) * load_mw).sum(axis=1)
    plain = _prices(network, buses.zones(network)).mean(axis=1)
    mean = (weighted / load_mw.sum(axis=1)).fillna(plain).to_frame("uniform")
    return Snapshots.of(network).hourly(mean).round(6) + 0.0


def shortage_hours(network: pypsa.Network) -> pd.Series:
    return (Snapshots.of(network).hourly(output_mw(network, SHEDDING)) > NEGLIGIBLE_MW).sum()


def roles(network: pypsa.Network) -> pd.Series:
    """Return `SHEDDING`, `SURPLUS` or `TRADE` for each generator that is not a power plant.

    In a user's network, only shedding is recognised, by its carrier.
    """
    units = network.generators
    carriers = units["carrier"][units["active"] & units["bus"].isin(buses.electric(network))]
    if network.name == OWN_NAME:
        return carriers[carriers.isin([SHEDDING, SURPLUS, TRADE])]
    is_shedding = carriers.isin([SHEDDING, SHEDDING_IN_PYPSA]) & (units["sign"][carriers.index] > 0)
    return pd.Series(SHEDDING, carriers.index[is_shedding], object)


def output_mw(network: pypsa.Network, role: str, direction: int = 1) -> pd.DataFrame:
    """Return the output of the generators with this role by snapshot and zone, in MW.

    Only one direction counts: positive output, or negative output if `direction` is -1.
    """
    units = network.generators.loc[roles(network).loc[lambda each: each == role].index]
    output = network.generators_t.p.reindex(columns=units.index, fill_value=0.0)
    mw = (direction * output * units["sign"].abs()).clip(lower=0)
    by_zone = mw.T.groupby(units["bus"].map(buses.zone_of(network))).sum().T
    return by_zone.reindex(columns=buses.zones(network), fill_value=0.0) + 0.0


@pypsa_options()
def generation(network: pypsa.Network) -> pd.DataFrame:
    """Return a table of `carrier`, `zone`, `energy_twh` and `capacity_mw` over the horizon.

    Trade and shed load are left out.
    """
    zone_of, links = buses.zone_of(network), network.links
    generators = network.generators.drop(roles(network).index)
    generators = generators[generators["sign"] > 0]
    turbines = links[~links["bus0"].isin(zone_of.index)]
    turbines = turbines.assign(bus=turbines["bus1"], sign=turbines["efficiency"])
    parts = []
    for units, mw in (
        (generators, network.generators_t.p * generators["sign"]),
        (turbines, -network.links_t.p1),
        (network.storage_units, network.storage_units_t.p_dispatch * network.storage_units["sign"]),
    ):
        units = units[units["bus"].isin(zone_of.index) & units["active"]]
        size = units["p_nom_opt"].where(units["p_nom_extendable"], units["p_nom"])
        table = {
            "carrier": units["carrier"],
            "zone": units["bus"].map(zone_of),
            "energy_twh": _mwh(network, mw).reindex(units.index, fill_value=0.0) / MWH_PER_TWH,
            "capacity_mw": size * units["sign"],
        }
        parts.append(pd.DataFrame(table))
    totals = pd.concat(parts).groupby(["carrier", "zone"], sort=False).sum()
    return (totals.round(9) + 0.0).reset_index()


def zone_summary(network: pypsa.Network) -> pd.DataFrame:
    """Return a table with a row per zone that sums up the horizon.

    Its columns are `zone`, `mean_price_eur_per_mwh`, `load_twh`, `shortage_hours`, `import_twh` and
    `export_twh`.
    """
    load_mwh = _mwh(network, _load_mw(network)).groupby(buses.zone_of(network)).sum()
    table = {
        "mean_price_eur_per_mwh": prices_eur_per_mwh(network).mean(),
        "load_twh": load_mwh.reindex(buses.zones(network), fill_value=0.0) / MWH_PER_TWH,
        "shortage_hours": shortage_hours(network),
        "import_twh": _mwh(network, output_mw(network, TRADE)) / MWH_PER_TWH,
        "export_twh": _mwh(network, output_mw(network, TRADE, direction=-1)) / MWH_PER_TWH,
    }
    return pd.DataFrame(table).rename_axis("zone").reset_index()


def reservoir_levels_twh(network: pypsa.Network) -> pd.DataFrame:
    """Return the reservoirs' levels in TWh by snapshot, with a column per reservoir."""
    levels = network.stores_t.e.reindex(
        columns=network.stores.index[network.stores["carrier"] == WATER], fill_value=0.0
    )
    return levels.rename(columns=lambda name: name.removesuffix(f" {WATER}")) / MWH_PER_TWH


def write_results(network: pypsa.Network, utc_offset_hours: float, **paths: files.PathLike) -> None:
    """Write the results to the paths named `prices`, `reservoirs`, `generation` and `zones`.

    If a path is named `uniform`, the mean price of each hour is written to it.
    """
    files.write_series(prices_eur_per_mwh(network), paths["prices"], utc_offset_hours)
    files.write_series(reservoir_levels_twh(network), paths["reservoirs"], utc_offset_hours)
    files.write_csv(generation(network), paths["generation"])
    files.write_csv(zone_summary(network), paths["zones"])
    if "uniform" in paths:
        files.write_series(mean_price_eur_per_mwh(network), paths["uniform"], utc_offset_hours)


def _prices(network: pypsa.Network, at: pd.Index) -> pd.DataFrame:
    duals = network.buses_t.marginal_price.reindex(columns=at, fill_value=0.0)
    return duals + price_offsets(network, at)


def _mwh(network: pypsa.Network, mw: pd.DataFrame) -> pd.Series:
    return mw.mul(Snapshots.of(network).minutes / 60, axis=0).sum()


def _load_mw(network: pypsa.Network) -> pd.DataFrame:
    """Return the load by snapshot and bus of electricity, in MW."""
    loads = network.loads[network.loads["bus"].isin(buses.electric(network))]
    by_load = network.loads_t.p.reindex(columns=loads.index, fill_value=0.0) * -loads["sign"]
    return by_load.T.groupby(loads["bus"]).sum().T
