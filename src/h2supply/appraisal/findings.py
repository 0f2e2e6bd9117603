"""What the draws come to: percentiles, what drives them, and which plants stay."""

import logging
from collections.abc import Iterable, Mapping
from math import ceil, isfinite
from typing import Any

import numpy as np
import pandas as pd

from h2supply import files
from h2supply.appraisal.business import fingerprint
from h2supply.appraisal.draws import OWN_PRICES, TEXT, Study
from h2supply.config.ranges import SELLING_PRICE, WORKS_PRICE
from h2supply.errors import H2SupplyError, listing
from h2supply.process import without_warnings

logger = logging.getLogger(__name__)

FILES = ("uncertainty.json", "draws.csv", "drivers.csv", "kept.csv")
_MEASURES = ("plan_eur_per_kg", "npv_eur")
_OF_WORKS = "works_plan_eur_per_kg"


def write_batch(study: Study, rows: Iterable[Mapping[str, Any]], path: files.PathLike) -> None:
    files.write_csv(pd.DataFrame(rows)[["draw", *study.sample, *study.columns]], path)


def write_findings(study: Study, batches: Iterable[files.PathLike], folder: files.PathLike) -> None:
    draws = pd.concat(files.read_csv(path, TEXT) for path in batches).sort_values("draw")
    kept = np.array([list(letters) for letters in draws["kept"].dropna()]) == "y"
    sites = study.plan.plants[["kind", "lat", "lon", "capacity_mw"]]
    sites = sites.assign(share_of_draws=kept.sum(axis=0) / len(draws))
    counts = draws["status"].str.partition(":")[0].value_counts()
    drivers, likeliest = _drivers(study)
    measures = [name for name in study.columns if name.endswith(("_per_kg", "_eur", "regret"))]
    summary = {
        "draws": len(draws),
        **{name: percentiles(draws[name], is_gain="npv" in name) for name in measures},
        "share_that_pays": float((draws["npv_eur"] > 0).mean()) if "npv_eur" in draws else None,
        "counts": {
            name: int(counts.get(name, 0)) for name in ("met", "sold out", "unmet", "no plan")
        },
        "likeliest": likeliest,
        "ranges": {key: each._asdict() for key, each in study.ranges.items()},
        "prices": list(study.price_files),
        "settings": {
            "solver": study.settings.solver.model_dump(mode="json"),
            "business": study.business.model_dump(mode="json"),
        },
        "seed": study.terms.seed,
        "plan": fingerprint([study.result]),
    }
    with files.staged(folder, last=FILES[0]) as scratch:
        files.write_csv(draws.drop(columns="kept"), scratch / "draws.csv")
        files.write_csv(drivers, scratch / "drivers.csv")
        files.write_csv(sites.reset_index(), scratch / FILES[3])
        files.write_json(summary, scratch / FILES[0])
    if failed := counts.get("unmet", 0) + counts.get("no plan", 0):
        logger.warning(f"{failed} of {len(draws)} draws leave demand unmet, or have no plan.")


def percentiles(values: pd.Series, is_gain: bool = False) -> dict[str, float | None]:
    """Return the 10th, 50th and 90th percentile of the draws' values.

    A draw without a value counts as the worst. A percentile that falls among such draws is None.
    """
    ordered = np.sort(values.astype(float).fillna(-np.inf if is_gain else np.inf).to_numpy())
    found: dict[str, float | None] = {}
    for percent in (10, 50, 90):
        at = percent / 100 * (len(ordered) - 1)
        low, high = ordered[int(at)], ordered[ceil(at)]
        is_known = isfinite(low) and isfinite(high)
        found[f"p{percent}"] = float(low + (at - int(at)) * (high - low)) if is_known else None
    return found


def _drivers(study: Study) -> tuple[pd.DataFrame, dict[str, float | None]]:
    """Return the results of the plan as built with one input at a time at each end of its range.

    The second value returned has the results with all inputs at their likeliest.
    """
    likeliest = {key: each.likeliest for key, each in study.ranges.items()}
    works_eur_per_kg: dict[str, set[float | None]] = {}  # by the key that was changed

    def measured(changes: Mapping[str, float], prices: str = OWN_PRICES) -> dict[str, Any]:
        try:
            with without_warnings():
                found = study.as_built(likeliest | dict(changes), prices)
        except H2SupplyError:
            found = {}
        works_eur_per_kg.setdefault(next(iter(changes), ""), set()).add(found.get(_OF_WORKS))
        return {name: found.get(name) for name in _MEASURES if name in study.columns}

    base = measured({})
    rows = [
        {"key": key, "end": end, "value": f"{value:.10g}"}
        | (base if value == each.likeliest else measured({key: value}))
        for key, each in study.ranges.items()
        if each.least < each.most
        for end, value in (("low", each.least), ("high", each.most))
    ]
    if len(study.price_files) > 1:
        years = [
            {"key": "prices", "value": name} | measured({}, name) for name in study.price_files
        ]
        years.sort(key=lambda row: np.inf if row[_MEASURES[0]] is None else row[_MEASURES[0]])
        rows += [years[0] | {"end": "low"}, years[-1] | {"end": "high"}]
    table = pd.DataFrame(rows, columns=["key", "end", "value", *base])
    moves = (table[_MEASURES[0]].astype(float) != base[_MEASURES[0]]).groupby(table["key"]).any()
    for_works = [key for key, costs in works_eur_per_kg.items() if costs != works_eur_per_kg[""]]
    if len(still := moves.index[~moves].difference([SELLING_PRICE, WORKS_PRICE, *for_works])):
        logger.warning(f"{listing(still)}: changes nothing in the cost of the plan as built.")
    return table, base
