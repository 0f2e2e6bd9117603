"""Power purchase agreements (PPAs), which make the electrolyser's power count as renewable.

    PPA ≤ capacity × its limit
    electrolysis in expensive hours ≤ Σ PPA × availability      in each period of the matching
    electrolysis ≤ Σ PPA × availability                         in each year
    earning ≤ PPA, and Σ earning × availability ≤ electrolysis   in each year

A PPA is settled against the market price, so it adds nothing to the power balance. It costs its
losses in the years when the market is cheaper. In the others it gains, but only on the part that is
`earning`, so that no plant is built to trade power.

At a site with its own power, the use to match also has the battery's charge less its discharge, and
any standby. Its generators' output counts beside the PPAs' yield, and leaves less to earn on.
"""

from __future__ import annotations

from functools import reduce
from operator import add, sub
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from h2supply.model.matching import Matching, PowerUse
from h2supply.model.parts import Asset, Costs, Site, Values
from h2supply.model.rules import OperatingRules, SitePrices

if TYPE_CHECKING:
    import xarray as xr
    from linopy import LinearExpression


class PPAs(Asset):
    def is_used(self, rules: OperatingRules) -> bool:
        return rules.matching is not None

    def add_to(self, site: Site) -> None:
        rule = _rule(site)
        if len(rule.max_mw_per_mw):
            _add_sizes(site, rule)
        use_mw = reduce(add, site.further_use_mw, 1 * site["electrolysis_mw"])
        if rule.kind == "hourly":
            _matched_in_each_hour(site, rule, use_mw)
        else:
            is_expensive = _by_period(site, rule.is_dear.astype(float))
            _covered(site, rule, "matched_in", use_mw * is_expensive, rule.periods)
        _covered(site, rule, "contracted_in", use_mw, rule.years)
        if rule.counts_gain:
            _earning_within_own_use(site, rule)

    def costs(self, site: Site, prices: SitePrices) -> Costs:
        rule = _rule(site)
        found = {"ppa_mw": rule.eur_per_mw.to_numpy()} if "ppa_mw" in site else {}
        if rule.counts_gain:
            found["ppa_earning_mw"] = -rule.gain_eur_per_mw.to_numpy()
        return found

    def results(self, site: Site, values: Values) -> dict[str, np.ndarray]:
        if "ppa_mw" not in site:
            return {}
        capacity = site.capacity_mw
        capacity_mw = (capacity if isinstance(capacity, float) else float(values(capacity))) or 1
        hourly = {name: values(site[name]).ravel() / capacity_mw for name in site.variables}
        options = site.rules.options
        use = PowerUse.of(hourly, options.generators, options.standby_share)
        return {"ppa_mw": _rule(site).without_spare(hourly["ppa_mw"], use) * capacity_mw}


def yield_mw(site: Site, names: list[str]) -> LinearExpression:
    """Return the most that these PPAs yield together, by period and hour."""
    import xarray as xr

    tables = [_by_period(site, _rule(site).availability[name]) for name in names]
    shares = xr.concat(tables, pd.Index(names, name="contract"))
    return (site["ppa_mw"].sel(contract=names) * shares).sum("contract")


def _add_sizes(site: Site, rule: Matching) -> None:
    offered = rule.max_mw_per_mw.index
    if isinstance(site.capacity_mw, float):
        site.add_variable("ppa_mw", offered, upper=rule.max_mw_per_mw * site.capacity_mw)
    else:
        sizes = site.add_variable("ppa_mw", offered)
        site.add_constraint("ppa_within_limit", sizes <= site.capacity_mw * rule.max_mw_per_mw)


def _less_own_output(site: Site, use_mw: LinearExpression) -> LinearExpression:
    return reduce(sub, site.own_output_mw, use_mw)


def _matched_in_each_hour(site: Site, rule: Matching, use_mw: LinearExpression) -> None:
    if rule.is_dear.any():
        contracted_mw = yield_mw(site, list(rule.availability)) if "ppa_mw" in site else 0
        is_matched = _less_own_output(site, use_mw) <= contracted_mw
        site.add_constraint("matched_hourly", is_matched, mask=_by_period(site, rule.is_dear))


def _covered(
    site: Site, rule: Matching, name: str, use_mw: LinearExpression, spans: pd.Index
) -> None:
    """Require the PPAs to yield at least `use_mw`, summed over each month or year.

    `spans` gives the month or the year of each hour.
    """
    span_of_period, lacking_mw = spans[:: site.rules.period_h], _less_own_output(site, use_mw)
    for span, full_hours in rule.availability.groupby(spans).sum().iterrows():
        lacking_mwh = lacking_mw.isel(period=np.flatnonzero(span_of_period == span)).sum()
        contracted_mwh = (site["ppa_mw"] * full_hours).sum() if "ppa_mw" in site else 0
        site.add_constraint(f"{name}_{span}", lacking_mwh <= contracted_mwh)


def _earning_within_own_use(site: Site, rule: Matching) -> None:
    earning = site.add_variable("ppa_earning_mw", rule.full_hours.index, rule.full_hours.columns)
    site.add_constraint("earning_within_ppa", earning <= site["ppa_mw"])
    year_of_period = rule.cost_years[:: site.rules.period_h]
    use_mw = _less_own_output(site, 1 * site["electrolysis_mw"])
    for year, full_hours in rule.full_hours.iterrows():
        used_mwh = use_mw.isel(period=np.flatnonzero(year_of_period == year)).sum()
        earned_on_mwh = (earning.sel(year=year, drop=True) * full_hours).sum()
        site.add_constraint(f"earning_within_use_{year}", earned_on_mwh <= used_mwh)


def _rule(site: Site) -> Matching:
    assert site.rules.matching
    return site.rules.matching


def _by_period(site: Site, hourly: pd.Series) -> xr.DataArray:
    import xarray as xr

    return xr.DataArray(site.rules.by_period(hourly.to_numpy()))
