"""What the site model needs to know of a problem, for one kind of plant."""

from functools import partial
from typing import Any

from h2supply.finance import HOURS_PER_DAY
from h2supply.model.rules import OperatingRules, SitePrices
from h2supply.model.site import sections, size_columns, total_columns
from h2supply.supply.cost import coefficients
from h2supply.supply.data.carriers import Technology
from h2supply.supply.data.problem import Problem


def operating_rules(problem: Problem, plant: Technology, zone: str | None = None) -> OperatingRules:
    """Return the operating rules of such a plant. Without a zone, no renewable rule applies."""
    supply, per_day = problem.supply, HOURS_PER_DAY // problem.offtake.balance_h
    boil_off = plant.tank.boil_off_per_day
    if per_day > 1:
        boil_off = 1 - (1 - boil_off) ** (1 / per_day)
    return OperatingRules(
        needed=problem.factors.to_numpy().repeat(per_day) * plant.made_per_kg_sold / per_day,
        boil_off=boil_off if problem.has_tanks and plant.electrolyses else None,
        converts_at_most=problem.peak if plant.shares_conversion else None,
        may_vent=supply.minimum_output,
        matching=problem.matching.get(zone or "") if plant.electrolyses else None,
        period_h=problem.offtake.balance_h,
        electrolysis_mwh_per_kg=problem.mw_per_kg_per_h,
        conversion_mwh_per_kg=plant.conversion_kwh_per_kg / 1000,
        settings={name: getattr(supply, name) for name in sections()},
    )


def site_prices(problem: Problem, plant: Technology, zone: str | None) -> SitePrices:
    """Return the coefficients of a plant's running cost, as the cost terms give them.

    They split `coefficients.hourly_eur_per_kg` into what is paid per MWh imported, and the rest.
    Without a zone, the market price of power is left out.
    """
    mwh_per_kg = plant.kwh_per_kg / 1000
    without_power_eur = coefficients.eur_per_kg_without_power(problem, plant) / problem.years
    grid_fee_eur = plant.fees.grid_eur_per_mwh * mwh_per_kg / problem.years
    running_eur = without_power_eur - grid_fee_eur
    made_eur: Any = without_power_eur
    if zone is not None:
        hourly_eur = coefficients.hourly_eur_per_kg(problem, plant, zone)
        made_eur = hourly_eur.reshape(-1, problem.offtake.balance_h)
    column_eur = partial(coefficients.column_eur, problem, plant)
    of_columns = {name: column_eur(column) for name, column in size_columns().items()}
    of_columns |= {
        name: column_eur(column) / problem.years for name, column in total_columns().items()
    }
    return SitePrices((made_eur - running_eur) / mwh_per_kg, running_eur, of_columns)
