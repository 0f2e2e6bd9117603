"""Words for the keys of a configuration."""

import re

_LABELS = {
    "horizon.year": "Year",
    "finance.wacc": "Cost of capital",
    "prices": "Year of power prices",
    "prices.scale": "Level of power prices",
    "business.price_eur_per_kg": "Assumed selling price, EUR/kg",
    "business.works_price_eur_per_kg": "Assumed worth to works, EUR/kg",
    "solver.gap": "Gap that the solver stops at",
    "demand.scale": "Sales, as a share of the plan's",
    "demand.stations.choice.reach_km": "Longest way to a station, km",
    "demand.stations.choice.unserved_eur_per_kg": "What hydrogen is worth, EUR/kg",
    "supply.electrolyser.investment_eur_per_kw": "Electrolyser, EUR/kW",
    "supply.electrolyser.reference_mw": "Electrolyser size that has that price, MW",
    "supply.electrolyser.scale_exponent": "Its investment grows with size to the power of",
    "supply.electrolyser.scale_ends_mw": "Size beyond which a kW gets no cheaper, MW",
    "supply.electrolyser.om_share": "Electrolyser's yearly upkeep, as a share of its investment",
    "supply.electrolyser.stack_hours": "A stack's life, hours",
    "supply.electrolyser.part_load": "Electrolyser at part load, kWh/kg",
    "supply.electrolyser.min_load": "Electrolyser's minimum load, as a share of its size",
    "supply.electrolyser.standby_share": "Its power on standby, as a share of its size",
    "supply.electrolyser.start_eur_per_mw": "A start, EUR/MW",
    "supply.electrolyser.heat.share": "Heat that can be sold, as a share of its power",
    "supply.electrolyser.heat.price_eur_per_mwh": "Price of heat, EUR/MWh",
    "demand.stations.choice.access_eur_per_kg_km": "Cost of a detour, EUR per kg and km",
    "demand.stations.choice.max_kg_per_day": "Largest station, kg a day",
    "supply.central.min_mw": "Smallest central plant, MW",
    "supply.central.max_mw": "Largest central plant, MW",
    "supply.onsite.max_mw": "Largest on-site plant, MW",
    "supply.station.reference_investment_eur": "Station, EUR",
    "supply.transport.detour_factor": "Roads over straight lines",
    "supply.network.compression_eur_per_kg_1000km": "Compression in pipes, EUR/kg per 1,000 km",
    "supply.network.cost_factor": "Shared pipes: factor on their investment",
    "supply.renewable.matching": "Matching of renewable power",
}
_WORDS = {
    "central": "central plant",
    "onsite": "on-site plant",
    "min": "least",
    "max": "most",
    "om": "upkeep",
    "lohc": "LOHC",
    "afir": "AFIR",
    "grid": "grid fee",
}
_UNITS = {
    "eur": "EUR",
    "kg": "kg",
    "km": "km",
    "kw": "kW",
    "kwh": "kWh",
    "mw": "MW",
    "mwh": "MWh",
    "years": "years",
    "hours": "hours",
    "h": "hours",
}
_SILENT = ("supply", "choice")


def label(key: str) -> str:
    """Return a readable label for a configuration key, like `Central plant: grid fee, EUR/MWh`."""
    if key in _LABELS:
        return _LABELS[key]
    key = re.sub(r"^supply\.network\.diameters\.(\d+)\.", r"supply.pipe_of_\1_mm.", key)
    key = re.sub(r"^supply\.generators\.", "supply.own_", key)
    key = re.sub(r"^supply\.reserves\.(up|down)\.", r"supply.\1ward_reserves.", key)
    *sections, last = (part.split("_") for part in key.split(".") if part not in _SILENT)
    at = next((at for at, word in enumerate(last) if word in _UNITS), len(last))
    unit = " ".join(_UNITS.get(word, word) for word in last[at:]).replace(" per ", "/")
    what, measure = " ".join(map(_words, sections[-2:])), _words(last[:at])
    text = ", ".join(filter(None, [": ".join(filter(None, [what, measure])), unit]))
    return text[:1].upper() + text[1:]


def _words(parts: list[str]) -> str:
    return " ".join(_WORDS.get(word, word) for word in parts)
