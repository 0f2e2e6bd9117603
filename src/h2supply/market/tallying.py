"""Which of a network's variables make up its generation, its emissions and its flows."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import pypsa
from pypsa.descriptors import nominal_attrs

from h2supply.market import buses
from h2supply.market.connections import CO2_COLUMN
from h2supply.market.network import PLANNED_ELECTROLYSIS
from h2supply.market.outcome import roles
from h2supply.market.snapshots import Snapshots
from h2supply.market.totals import Tallies

Term = tuple[pd.DataFrame, Any]  # variables by snapshot and unit, and what each is multiplied by


def tallies_of(network: pypsa.Network) -> Tallies:
    """Return the tallies of a network that has a model, by the labels of its variables."""
    hours = Snapshots.of(network).minutes / 60
    electricity = [(names, *term) for names, term in _electricity(network)]
    carriers = pd.Index(dict.fromkeys(name for names, *_ in electricity for name in names))
    emitted = list(_emissions(network, hours))
    terms = [
        (carriers.get_indexer(names), labels, np.asarray(factor) * hours[:, None])
        for names, labels, factor in electricity
    ] + [(len(carriers), *term) for term in emitted]
    flat = [[part.ravel() for part in np.broadcast_arrays(*term)] for term in terms]
    sums, variables, factors = map(np.concatenate, zip(*flat, strict=True))
    counts = (variables >= 0) & (factors != 0)
    is_used = np.isin(np.arange(len(carriers)), sums[counts])
    renumbered = np.append(is_used.cumsum() - 1, is_used.sum()).astype(np.int16)
    flows, least, most, branch_sizes = (
        pd.concat(part, axis=1) for part in zip(*_branches(network), strict=True)
    )
    sizes = _sizes(network)
    return Tallies(
        carriers=np.array(carriers[is_used], str),
        sums=renumbered[sums[counts]],
        variables=variables[counts].astype(np.int32),
        factors=factors[counts],
        states_co2=np.array(CO2_COLUMN in network.generators or any(np.any(f) for _, f in emitted)),
        branches=np.array(flows.columns, str),
        flows=flows.to_numpy(np.int32),
        limits=np.array([least, most], np.float32),
        branch_sizes=branch_sizes.to_numpy(np.int32)[0],
        sizes=sizes["variable"].to_numpy(np.int32),
        size_factors=sizes["factor"].to_numpy(float),
        size_names=np.array(sizes["name"], str),
        durations_h=hours,
        weight_per_hour=np.array(network.snapshot_weightings["objective"].sum() / hours.sum()),
    )


def totals_of(network: pypsa.Network, others_eur: float = 0) -> dict[str, Any]:
    """Return the totals of a network that was just solved.

    `others_eur` is the part of its objective that is not the market's, and is subtracted.
    """
    model = network.model
    values = np.zeros(max(variable.range[1] for _, variable in model.variables.items()))
    for _, variable in model.variables.items():
        labels = variable.labels.to_numpy()
        values[labels[labels >= 0]] = variable.solution.to_numpy()[labels >= 0]
    return tallies_of(network).totals(values, float(model.objective.value or 0) - others_eur)


def _labels(network: pypsa.Network, variable: str) -> pd.DataFrame:
    """Return the labels of a variable by snapshot, for the units that are active."""
    if variable not in network.model.variables:
        return pd.DataFrame(index=network.snapshots, dtype=int)
    labels = network.model[variable].labels.transpose("snapshot", ...).to_pandas()
    return labels.loc[:, (labels >= 0).all()]


def _hourly(network: pypsa.Network, kind: str, attribute: str, units: pd.Index) -> pd.DataFrame:
    return network.get_switchable_as_dense(kind, attribute)[units]


def _electricity(network: pypsa.Network) -> Iterator[tuple[pd.Series, Term]]:
    """Yield the units' carriers, and what they give to or take from buses of electricity."""
    electric = buses.electric(network)
    for variable, sign in {
        "Generator-p": 1,
        "Store-p": 1,
        "StorageUnit-p_dispatch": 1,
        "StorageUnit-p_store": -1,
        "Link-p": 1,
        "Process-p": 1,
    }.items():
        kind, labels = variable.partition("-")[0], _labels(network, variable)
        units = network.components[kind].static.loc[labels.columns]
        if "bus" in units:
            factor = (sign * units["sign"] * units["bus"].isin(electric)).to_numpy(float)
        else:
            factor = sum(
                _rate(network, kind, port, units.index) * units[port].isin(electric).to_numpy()
                for port in units.filter(regex=r"^bus\d+$")
            )
        names = units["carrier"].replace("", kind.lower())
        if kind == "Generator":
            names = roles(network).reindex(names.index).fillna(names)
        yield names, (labels, factor * (names != PLANNED_ELECTROLYSIS).to_numpy())


def _rate(network: pypsa.Network, kind: str, port: str, units: pd.Index) -> Any:
    number = port.removeprefix("bus")
    if kind == "Link" and number == "0":
        return -1.0
    attribute = f"rate{number}" if kind == "Process" else f"efficiency{number}"
    return _hourly(
        network, kind, "efficiency" if attribute == "efficiency1" else attribute, units
    ).to_numpy()


def _emissions(network: pypsa.Network, hours: np.ndarray) -> Iterator[Term]:
    """Yield the terms whose sum is the emissions, in tonnes of CO2.

    They are counted as in PyPSA's limit on primary energy, except for what stores held at the
    start. A store's level follows the weight `stores`, which may scale the horizon to a year.
    """
    weight_per_hour = network.snapshot_weightings["stores"].sum() / hours.sum()
    per_mwh = network.carriers["co2_emissions"]
    labels = _labels(network, "Generator-p")
    units = network.generators.loc[labels.columns]
    burnt = 1 / _hourly(network, "Generator", "efficiency", units.index).to_numpy().clip(min=1e-9)
    own = units.reindex(columns=[CO2_COLUMN])[CO2_COLUMN].astype(float).fillna(0).to_numpy()
    yield (
        labels,
        (burnt * units["carrier"].map(per_mwh).fillna(0).to_numpy() + own) * hours[:, None],
    )
    for variable, cyclic in (
        ("Store-e", "e_cyclic"),
        ("StorageUnit-state_of_charge", "cyclic_state_of_charge"),
    ):
        labels = _labels(network, variable)
        units = network.components[variable.partition("-")[0]].static.loc[labels.columns]
        yield (
            labels[-1:],
            -(units["carrier"].map(per_mwh).fillna(0) * ~units[cyclic]).to_numpy(float)
            / weight_per_hour,
        )


def _branches(network: pypsa.Network) -> Iterator[tuple[pd.DataFrame, ...]]:
    """Yield four tables for each kind of branch between zones, with columns like `Line 12`.

    They hold the variables of the flows, the lower and the upper limit of each flow, and in one row
    the variables of the capacities. A limit is per MW where the capacity is extendable.
    """
    zones = buses.zones(network)
    for kind, flow in (("Line", "s"), ("Transformer", "s"), ("Link", "p")):
        labels = _labels(network, f"{kind}-{flow}")
        units = network.components[kind].static.loc[labels.columns]
        units = units[units["bus0"].isin(zones) & units["bus1"].isin(zones)]
        sizes = _size_labels(network, kind, f"{flow}_nom").reindex(units.index, fill_value=-1)
        size = units[f"{flow}_nom"].where(sizes < 0, 1)
        most = _hourly(network, kind, f"{flow}_max_pu", units.index) * size
        least = _hourly(network, kind, "p_min_pu", units.index) * size if kind == "Link" else -most
        least = least.where(least != 0, -most)  # A one-way link that stands idle is not congested.
        parts = labels[units.index], least, most, sizes.to_frame(0).T
        yield tuple(part.add_prefix(f"{kind} ") for part in parts)


def _size_labels(network: pypsa.Network, kind: str, attribute: str) -> pd.Series:
    """Return the label of the capacity variable of each unit that is extendable."""
    if (variable := f"{kind}-{attribute}") not in network.model.variables:
        return pd.Series(dtype=int)
    labels: pd.Series = network.model[variable].labels.to_pandas()
    return labels[labels >= 0]


def _sizes(network: pypsa.Network) -> pd.DataFrame:
    """Return a table with the `variable`, `factor` and `name` of each extendable capacity.

    The name is the carrier and the unit of measure, like `onwind, MW`.
    """
    rows = []
    for kind, attribute in nominal_attrs.items():
        units = network.components[kind].static
        for name, label in _size_labels(network, kind, attribute).items():
            unit = units.loc[name]
            measure = "MWh" if kind == "Store" else "MW"
            carrier = (
                kind.lower() if kind in ("Line", "Transformer") else unit["carrier"] or kind.lower()
            )
            rows.append((label, abs(unit.get("sign", 1)), f"{carrier}, {measure}"))
    return pd.DataFrame(rows, columns=["variable", "factor", "name"])
