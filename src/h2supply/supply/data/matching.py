"""The renewable rule of one zone, from its settings, its prices and its PPAs' availability."""

from collections.abc import Mapping

import pandas as pd

from h2supply.config.renewable import Renewable
from h2supply.finance import HOURS_PER_YEAR
from h2supply.inputs.calendar import cost_years
from h2supply.model.matching import Matching


def matching_in(
    price: pd.Series, availability: Mapping[str, pd.DataFrame], rule: Renewable
) -> Matching:
    """Return the renewable rule in the zone that the series of prices is named after."""
    names = pd.Index(list(rule.contracts), dtype=str, name="contract")
    terms = [(each.price_eur_per_mwh, each.max_mw_per_mw) for each in rule.contracts.values()]
    contracts = pd.DataFrame(terms, names, ["price_eur_per_mwh", "max_mw_per_mw"], dtype=float)
    shares = pd.DataFrame({name: availability[name][price.name] for name in names}, price.index)
    shares = shares.set_axis(names, axis="columns")
    margins = contracts["price_eur_per_mwh"].to_numpy() - price.to_numpy()[:, None]
    yearly_eur = (shares * margins).groupby(cost_years(price.index)).sum()
    gain_eur = (-yearly_eur).clip(lower=0) * HOURS_PER_YEAR / len(price)
    return Matching(
        rule.matching,
        price > rule.cheap_eur_per_mwh,
        shares,
        contracts["max_mw_per_mw"].astype(float),
        yearly_eur.clip(lower=0).sum() * HOURS_PER_YEAR / len(price),
        gain_eur,
        rule.margin,
        counts_gain=rule.gain == "own_use" and bool(gain_eur.any(axis=None)),
    )
