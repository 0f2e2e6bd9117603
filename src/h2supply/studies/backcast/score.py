"""How near each model's prices come to the observed ones."""

from collections.abc import Mapping

import pandas as pd

from h2supply.studies.backcast.observations import at_means
from h2supply.studies.backcast.settings import AT_YEARLY_MEANS, BASELINE, MEDIAN

ByYear = Mapping[int, pd.DataFrame]


def best_neighbours(observed: pd.DataFrame, neighbours: pd.DataFrame) -> dict[str, str]:
    """Return, for each zone, the neighbour whose price has the smallest mean absolute error."""
    return {zone: neighbours.sub(observed[zone], axis=0).abs().mean().idxmin() for zone in observed}


def with_baseline(
    modelled: Mapping[str, ByYear], observed: ByYear, neighbours: ByYear, calibration_year: int
) -> tuple[dict[str, ByYear], dict[str, str]]:
    """Return the models with a baseline added, and the neighbour that it copies for each zone.

    That is the neighbour whose price came nearest to the zone's in the calibration year.
    """
    best = best_neighbours(observed[calibration_year], neighbours[calibration_year])
    copied = {
        year: pd.DataFrame({z: table[n] for z, n in best.items()})
        for year, table in neighbours.items()
    }
    return {**modelled, BASELINE: copied}, best


def median_baselines(observed: ByYear, neighbours: ByYear) -> dict[str, ByYear]:
    """Return two baselines that give every zone the median of the neighbours' prices.

    One takes the median of their yearly means, and the other that of their hourly prices.
    """

    def medians(prices: ByYear) -> ByYear:
        return {
            year: pd.DataFrame(dict.fromkeys(observed[year], table.median(axis=1)))
            for year, table in prices.items()
        }

    means = {year: at_means(table) for year, table in neighbours.items()}
    return {MEDIAN + AT_YEARLY_MEANS: medians(means), MEDIAN: medians(neighbours)}


def shares_at_a_neighbours_price(observed: ByYear, neighbours: ByYear) -> pd.DataFrame:
    """Return the share of hours in which a zone's price equals a neighbour's, by zone and year.

    Prices are compared to the cent. In those hours the answer is among the market's inputs.
    """

    def share(price: pd.Series, abroad: pd.DataFrame) -> float:
        return (abroad.sub(price, axis=0).abs() < 0.005).any(axis=1).mean()

    return pd.DataFrame(
        {year: truth.apply(share, abroad=neighbours[year]) for year, truth in observed.items()}
    )


def scores(modelled: Mapping[str, ByYear], observed: ByYear) -> pd.DataFrame:
    """Return a table that scores the modelled hourly prices against the observed ones.

    Its columns are `year, zone, model, mean_modelled, mean_observed, mae, correlation`. The means
    and the mean absolute error are in EUR/MWh.
    """
    rows = []
    for year, truth in observed.items():
        for zone in truth:
            for model, by_year in modelled.items():
                ours, theirs = by_year[year][zone].align(truth[zone], join="inner")
                varies = ours.nunique() > 1 and theirs.nunique() > 1
                rows.append(
                    {
                        "year": year,
                        "zone": zone,
                        "model": model,
                        "mean_modelled": ours.mean(),
                        "mean_observed": theirs.mean(),
                        "mae": (ours - theirs).abs().mean(),
                        "correlation": ours.corr(theirs) if varies else float("nan"),
                    }
                )
    return pd.DataFrame(rows)
