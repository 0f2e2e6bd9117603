"""How uneven prices are, which decides what flexibility is worth."""

import pandas as pd

CHEAP_EUR_PER_MWH = 5


def price_shape(prices_eur_per_mwh: pd.DataFrame) -> pd.DataFrame:
    """By zone: `mean_eur_per_mwh`, a day's mean `daily_spread` over that, and `cheap_share`."""
    days, mean = prices_eur_per_mwh.resample("D"), prices_eur_per_mwh.mean()
    table = {
        "mean_eur_per_mwh": mean,
        "daily_spread": (days.max() - days.min()).mean() / mean.where(mean > 0),
        "cheap_share": (prices_eur_per_mwh < CHEAP_EUR_PER_MWH).sum() / prices_eur_per_mwh.count(),
    }
    return pd.DataFrame(table).rename_axis("zone")
