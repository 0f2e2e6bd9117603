"""How uneven prices are, which decides what flexibility is worth."""

import pandas as pd

CHEAP_EUR_PER_MWH = 5


def price_shape(prices_eur_per_mwh: pd.DataFrame) -> pd.DataFrame:
    """Return `mean_eur_per_mwh`, `daily_spread` and `cheap_share` of each zone's prices.

    `daily_spread` is the mean range of a day's prices, divided by the mean price. `cheap_share` is
    the share of hours with a price below `CHEAP_EUR_PER_MWH`.
    """
    days, mean = prices_eur_per_mwh.resample("D"), prices_eur_per_mwh.mean()
    table = {
        "mean_eur_per_mwh": mean,
        "daily_spread": (days.max() - days.min()).mean() / mean.where(mean > 0),
        "cheap_share": (prices_eur_per_mwh < CHEAP_EUR_PER_MWH).sum() / prices_eur_per_mwh.count(),
    }
    return pd.DataFrame(table).rename_axis("zone")
