"""The business case of a build-out with foresight: each future's cash flow, and its support."""

import logging
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import pandas as pd

from h2supply import files
from h2supply.appraisal.business import Case, root_of, write_case
from h2supply.appraisal.idle import unused_terms
from h2supply.appraisal.stored import StoredCase
from h2supply.appraisal.support import station_support
from h2supply.config.appraisal import Business
from h2supply.config.check import checked
from h2supply.supply.results.archive import read_plan
from h2supply.supply.results.foresight import StoredBuildOut

logger = logging.getLogger(__name__)

FILES = ("business.json", "cash_flow.csv", "support.csv", "station_support.csv", "ranking.csv")
_AMOUNTS = ["sold_kg", "cost_eur", "revenue_eur", "support_eur"]


@dataclass(frozen=True)
class StoredFuturesCase:
    """The files of such a case. Each future's own are in a folder of its name."""

    folder: Path

    @classmethod
    def of(cls, build_out: StoredBuildOut) -> Self | None:
        """Return the case in a build-out's folder or in `business` there, unless it is outdated."""
        for found in (cls(build_out.folder / "business"), cls(build_out.folder)):
            if (found.folder / FILES[0]).is_file():
                if found.summary["plan"] == _fingerprint(build_out):
                    return found
                logger.warning(f"{found.folder}: is left out, since it is that of an earlier plan.")
        return None

    @cached_property
    def summary(self) -> dict[str, Any]:
        summary: dict[str, Any] = files.read_json(self.folder / FILES[0])
        return summary

    @cached_property
    def cases(self) -> dict[str, StoredCase]:
        """The business case of each future in which anything is built."""
        built = (name for name, each in self.summary["futures"].items() if each["first_year"])
        return {name: StoredCase(self.folder / name) for name in built}

    @cached_property
    def cash_flow(self) -> pd.DataFrame:
        """The table of cash_flow.csv, by future and calendar year."""
        return self._table(FILES[1], ["future", "calendar_year"])

    @cached_property
    def support(self) -> pd.DataFrame:
        """The table of support.csv, by future and calendar year."""
        return self._table(FILES[2], ["future", "year"])

    @cached_property
    def station_support(self) -> pd.DataFrame:
        """The table of station_support.csv, by future, the year of a step, and station."""
        return self._table(FILES[3], ["future", "year", "station"]).sort_index()

    @cached_property
    def ranking(self) -> pd.DataFrame:
        """The table of ranking.csv, by station. The first needs the least support."""
        return self._table(FILES[4], ["station"])

    def _table(self, name: str, index: list[str]) -> pd.DataFrame:
        return files.read_csv(self.folder / name, ("future", "station")).set_index(index)


def write_futures_case(build_out: StoredBuildOut, terms: Business, folder: files.PathLike) -> None:
    """Write the case at the price of these terms. Sales end with the build-out's last year."""
    price = terms.price_eur_per_kg
    assert price is not None
    stated, probability = build_out.summary, build_out.probabilities
    if terms.years != Business().years:
        logger.warning(f"business.years: not used, since the build-out ends in {stated['until']}.")
    lasting = terms.model_dump() | {"years": stated["until"] - stated["years"][-1] + 1}
    where = f"From the last step to the end of {stated['until']}"
    terms = checked(Business, lasting, "", where, "business.")
    plans = {key: read_plan(result) for key, result in build_out.results.items()}
    cases = {
        name: Case([plan for (future, _), plan in plans.items() if future == name], terms)
        for name in dict.fromkeys(future for future, _ in plans)
    }
    # A future that waits has its cash flow later.
    waited = {name: case.plans[0].problem.year - stated["years"][0] for name, case in cases.items()}
    worth = {name: (1 + stated["wacc"]) ** -years for name, years in waited.items()}
    for warning in set.intersection(*(set(unused_terms(case)) for case in cases.values())):
        logger.warning(warning)

    def expected_npv_eur(at: float) -> float:
        return sum(probability[n] * worth[n] * case.npv_eur_at(at) for n, case in cases.items())

    by_station = pd.concat(
        {key: station_support(plan, price) for key, plan in plans.items()},
        names=["future", "year"],
    )
    by_year, ranking = _by_year(by_station, build_out), _ranking(by_station, build_out)
    support_eur = (by_year["support_eur"] * by_year["discount"]).groupby("future").sum()
    futures = {
        name: {
            "probability": probability[name],
            "first_year": cases[name].plans[0].problem.year if name in cases else None,
            "npv_eur": worth[name] * cases[name].npv_eur_at(price) if name in cases else 0.0,
            "present_support_eur": float(support_eur.get(name, 0)),
        }
        for name in probability.index
    }
    summary = {
        "expected_npv_eur": expected_npv_eur(price),
        "break_even_eur_per_kg": root_of(expected_npv_eur),
        "expected_present_support_eur": float(ranking["present_support_eur"].sum()),
        "futures": futures,
        "wacc": stated["wacc"],
        "settings": terms.model_dump(mode="json"),
        "plan": _fingerprint(build_out),
    }
    with files.staged(folder, last=FILES[0]) as scratch:
        for name, case in cases.items():
            results = [
                result for (future, _), result in build_out.results.items() if future == name
            ]
            write_case(case, results, scratch / name)
        flows = {name: _dated(case, worth[name]) for name, case in cases.items()}
        tables = (
            pd.concat(flows, names=["future"]).fillna(0),
            by_year.drop(columns="discount"),
            by_station,
            ranking,
        )
        for name, table in zip(FILES[1:], tables, strict=True):
            files.write_csv(table.reset_index(), scratch / name)
        files.write_json(summary, scratch / FILES[0])


def _fingerprint(build_out: StoredBuildOut) -> str:
    return files.checksum(build_out.folder / "foresight.json")[:16]


def _dated(case: Case, worth: float) -> pd.DataFrame:
    """Return a cash flow by the calendar year at whose start each amount is due."""
    table = case.cash_flow.drop(columns="calendar_year", errors="ignore")
    years = table.index - case.terms.ready_year + case.plans[0].problem.year
    table = table.assign(discounted_eur=worth * table["discounted_eur"]).reset_index()
    return table.set_axis(years.rename("calendar_year"))


def _calendar(build_out: StoredBuildOut) -> pd.DataFrame:
    """Return each future's calendar `year`s, each with its `step` and its `discount`."""
    stated = build_out.summary
    rows = [
        (future, step, year, (1 + stated["wacc"]) ** -(year - stated["years"][0] + 1))
        for (future, step), last in build_out.steps["last_year"].items()
        for year in range(step, last + 1)
    ]
    return pd.DataFrame(rows, columns=["future", "step", "year", "discount"])


def _by_year(by_station: pd.DataFrame, build_out: StoredBuildOut) -> pd.DataFrame:
    """Return the stations' sums in each year, and the support if their profits were pooled."""
    sums = by_station.groupby(["future", "year"]).sum()
    table = _calendar(build_out).join(sums, on=["future", "step"]).fillna(0)
    table["pooled_support_eur"] = (table["cost_eur"] - table["revenue_eur"]).clip(lower=0)
    return table.drop(columns="step").set_index(["future", "year"])


def _ranking(by_station: pd.DataFrame, build_out: StoredBuildOut) -> pd.DataFrame:
    """Return the stations in order of their expected present support, the least first."""
    worth = _calendar(build_out).groupby(["future", "step"])["discount"].sum()
    table = by_station.reset_index()
    probability = table["future"].map(build_out.probabilities)
    weight = probability * table.join(worth, on=["future", "year"])["discount"]
    present = table[_AMOUNTS].mul(weight, axis="index").groupby(table["station"]).sum()
    built = table.assign(probability=probability).drop_duplicates(["station", "future"])
    ranking = pd.DataFrame(
        {
            "present_support_eur": present["support_eur"],
            "support_eur_per_kg": present["support_eur"]
            / present["sold_kg"].where(lambda kg: kg > 0),
            "present_margin_eur": present["revenue_eur"] - present["cost_eur"],
            "first_year": built.groupby("station")["year"].min(),
            "probability_built": built.groupby("station")["probability"].sum(),
        }
    ).sort_values(["present_support_eur", "present_margin_eur"], ascending=[True, False])
    ranking.insert(0, "rank", range(1, len(ranking) + 1))
    return ranking
