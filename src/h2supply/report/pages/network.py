"""What a page says of shared pipes: whether they pay, who gains, and what to build."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from h2supply.errors import listing
from h2supply.finance import DAYS_PER_YEAR
from h2supply.readers.summary import counted
from h2supply.report.tabular.summary import kind_of_pipe, span
from h2supply.supply.results.result import Result

PREMISES = (
    "Hydrogen flows evenly through a shared pipe, up to a fixed capacity for its diameter. There "
    "are no hydraulics, no linepack and no hourly flows, and compression counts no emissions."
)
_MOST_NAMED = 4
_EVEN_EUR_PER_KG = 0.005  # A works whose cost changes by less neither gains nor loses.


def headline(result: Result) -> str:
    """Return one line on whether the pipes pay against every works on its own, and who gains."""
    own, network = result.parts[-1], result.network
    assert network
    if result.pipes.empty:
        verb = "pays" if own.summary["status"] == "optimal" else "was found that pays"
        return f"No shared pipe {verb}: every works makes its own hydrogen"
    if (saving_eur := network["saving_eur_per_year"]) is None:
        unable = result.works.index[result.works["alone_eur_per_kg"].isna()]
        return f"Shared pipes are needed, since {listing(unable, 2)} cannot make enough alone"
    against = "every works on its own" + (", without the limits" if "limits" in own.summary else "")
    if saving_eur < 0:
        return f"Shared pipes cost {-saving_eur / 1e6:,.1f} M EUR a year more than {against}"
    return (
        f"Shared pipes save {saving_eur / 1e6:,.1f} M EUR a year against {against}, and "
        f"{_gains_eur(result).idxmax()} gains most"
    )


def who_gains(result: Result) -> str | None:
    """Return sentences on the works that pay less, and more, than they would on their own."""
    change = (result.works["alone_eur_per_kg"] - result.works["cost_eur_per_kg"]).dropna()
    gains_eur, sentences = _gains_eur(result), []
    for lead, sign in (("Better off", 1), ("Worse off", -1)):
        eur = (sign * gains_eur[change.index])[sign * change >= _EVEN_EUR_PER_KG]
        named = (
            f"{name} by {amount / 1e6:,.1f} M EUR a year ({abs(change[name]):.2f} EUR/kg)"
            for name, amount in eur.sort_values(ascending=False).items()
        )
        if len(eur):
            sentences.append(f"{lead} than alone: {listing(named, _MOST_NAMED)}.")
    return " ".join(sentences) or None


def tariff(result: Result) -> str | None:
    """Return a sentence on what the pipes cost a year, and on the tariff that pays for that."""
    if not (network := result.network) or network["tariff_eur_per_kg"] is None:
        return None
    per_1000km = network["tariff_eur_per_kg_1000km"]
    return (
        f"The pipes cost {network['pipes_eur_per_year'] / 1e6:,.1f} M EUR a year with their "
        f"compression, which a tariff of {network['tariff_eur_per_kg']:.2f} EUR on each kg piped "
        "would pay" + ("." if per_1000km is None else f", or {per_1000km:.2f} per kg and 1,000 km.")
    )


def verdict(result: Result) -> list[str]:
    """Return all those sentences, or none if the works were offered no pipes."""
    if not result.network:
        return []
    sentences = [f"{headline(result)}.", who_gains(result), tariff(result)]
    if result.of_works and (gap := result.of_works.summary["gap"]) is not None:
        sentences.append(
            f"No other plants and pipes save the works more than {max(gap, 1e-4):.2%}."
        )
    return list(filter(None, sentences))


def what_to_build(result: Result) -> list[str]:
    """Return a sentence on the pipes, and one on each of the largest plants that feed them."""
    pipes, own = result.pipes, result.parts[-1]
    steps = []
    if len(pipes):
        old, millions = (pipes["cost_share"] < 1).sum(), pipes["investment_eur"].sum() / 1e6
        steps.append(
            f"Lay {counted(len(pipes), 'shared pipes')} of {span(pipes['diameter_mm'], '.0f')} mm"
            + (f", {old} of them in existing lines" if old else "")
            + f": {pipes['km'].sum():,.0f} km, for {millions:,.1f} M EUR."
        )
    plants = own.plants.sort_values("throughput_kg_per_day", ascending=False, kind="stable")
    for name, plant in plants.head(_MOST_NAMED).iterrows():
        t_per_day, where = plant["throughput_kg_per_day"] / 1000, f"{name} ({plant['zone']})"
        if plant["kind"] == "source":
            steps.append(f"Buy {t_per_day:,.1f} t a day from {where}.")
            continue
        given = f" ({plant['existing_mw']:,.1f} of them given)" if plant.get("existing_mw") else ""
        tank_t = plant["storage_kg"] / 1000
        tank = f" and a tank of {tank_t:,.1f} t" if tank_t >= 0.05 else ""
        steps.append(
            f"Make {t_per_day:,.1f} t a day at {where}, with {plant['capacity_mw']:,.1f} MW"
            f"{given}{tank}."
        )
    if len(rest := plants.iloc[_MOST_NAMED:]):
        t_per_day = rest["throughput_kg_per_day"].sum() / 1000
        steps.append(f"Another {t_per_day:,.1f} t a day come from {listing(rest.index, 3)}.")
    return steps


def sections(results: Sequence[Result]) -> list[dict[str, Any]]:
    """Return the words and the tables of each result whose works were offered pipes."""
    return [
        {
            "name": result.name,
            "headline": headline(result),
            "details": " ".join(verdict(result)[1:]),
            "works": _works(result),
            "pipes": _pipes(result),
            "plants": _plants(result.parts[-1]),
        }
        for result in results
        if result.network
    ]


def _gains_eur(result: Result) -> pd.Series:
    yearly_kg = DAYS_PER_YEAR * result.parts[-1].served["demand_kg_per_day"]
    return (result.works["alone_eur_per_kg"] - result.works["cost_eur_per_kg"]) * yearly_kg


def _works(result: Result) -> pd.DataFrame:
    works, served = result.works, result.parts[-1].stations
    columns = {
        "Zone": served["zone"],
        "Takes (t a day)": served["demand_kg_per_day"] / 1000,
        "Makes (t a day)": works["made_kg_per_day"] / 1000,
        "Mostly from": served["plant"],
        "EUR/kg": works["cost_eur_per_kg"],
        "On its own": works["alone_eur_per_kg"],
        "Gains (M EUR a year)": (_gains_eur(result) / 1e6).round(1) + 0.0,
    }
    return pd.DataFrame(columns).reset_index(names="Works")


def _pipes(result: Result) -> pd.DataFrame:
    pipes = result.pipes.sort_values("flow_kg_per_day", ascending=False, kind="stable")
    diameters = result.settings["supply"]["network"]["diameters"]
    most_kg = pipes["diameter_mm"].map(lambda mm: diameters[str(mm)]["kg_per_day"]).astype(float)
    columns = {
        "From": pipes["from"],
        "To": pipes["to"],
        "Line": pipes["cost_share"].map(kind_of_pipe),
        "km": pipes["km"],
        "mm": pipes["diameter_mm"],
        "t a day": pipes["flow_kg_per_day"] / 1000,
        "In use": pipes["flow_kg_per_day"] / most_kg,
        "M EUR": pipes["investment_eur"] / 1e6,
    }
    return pd.DataFrame(columns)


def _plants(own: Result) -> pd.DataFrame:
    plants = own.plants.sort_values("throughput_kg_per_day", ascending=False, kind="stable")
    is_source = plants["kind"] == "source"
    columns = {
        "Zone": plants["zone"],
        "At": plants["kind"].map({"works": "a works", "central": "a site", "source": "a source"}),
        "t a day": plants["throughput_kg_per_day"] / 1000,
        "MW": plants["capacity_mw"].mask(is_source),
        "Tank (t)": plants["storage_kg"].mask(is_source) / 1000,
        "EUR/kg at the gate": plants["gate_cost_eur_per_kg"],
    }
    return pd.DataFrame(columns).reset_index(names="Plant")
