"""Swedish values in a study of another country."""

import logging

import pandas as pd

from h2supply.config import costing
from h2supply.config.supply import Supply
from h2supply.errors import listing
from h2supply.inputs import europe

logger = logging.getLogger(__name__)

_FEES = ("grid_eur_per_kw_year", "grid_eur_per_mwh")


def at_swedish_fees(supply: Supply, places: pd.DataFrame) -> dict[str, europe.Country]:
    """The zones abroad in which a plant of either kind pays the preset's tariff."""
    kinds = ["central"] * (supply.design != "decentralised") + ["onsite"] * (
        supply.design != "centralised"
    )

    def is_swedish(kind: str, zone: str) -> bool:
        fees = getattr(supply, kind).fees(zone)
        return all(getattr(fees, key) == costing.preset(f"{kind}.{key}") for key in _FEES)

    zones = [z for z in places["zone"].unique() if any(is_swedish(kind, z) for kind in kinds)]
    return europe.abroad(places[places["zone"].isin(zones)])


def warn_of_swedish_fees(supply: Supply, places: pd.DataFrame) -> None:
    if found := at_swedish_fees(supply, places):
        first = next(iter(found.values()))
        logger.warning(
            f"Grid fees in {listing(found)} are Sweden's tariffs. In {first.name}, large consumers "
            f"pay {first.large_eur_per_mwh:g} EUR/MWh on average and medium ones "
            f"{first.medium_eur_per_mwh:g}. Set the fees under supply.central and supply.onsite."
        )
