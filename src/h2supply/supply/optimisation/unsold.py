"""Saying why a choice of stations sells nothing, or leaves out what must be served."""

import numpy as np
import pandas as pd

from h2supply.errors import InputError, listing
from h2supply.facility_location.tiers.network import TwoTierNetwork
from h2supply.solving.deadline import too_late
from h2supply.supply.data.choice import ChoiceProblem
from h2supply.supply.data.problem import Problem


def require_sales(
    choice: ChoiceProblem, points: pd.DataFrame, network: TwoTierNetwork, is_late: bool
) -> None:
    input_names, lost = choice.problem.input_names, points[points["station"].isna()]
    needed = lost.index[np.isinf(lost["unserved_eur_per_kg"])]
    if len(needed) == 0 and len(lost) < len(points):
        return
    if len(choice.ways) == 0:
        raise InputError(
            f"{input_names.stations}: no station is worth building: no point of demand has a "
            "candidate within its reach_km."
        )
    if len(network.forms.links.customer) == 0:
        raise InputError(f"{input_names.stations}: {_why_none_can_sell(choice.problem)}")
    if is_late:
        raise too_late("Choosing stations")
    if len(needed):
        raise InputError(
            f"{input_names.stations}: no choice was found that serves {listing(needed)} too. The "
            "stations or the plants in reach are too few or too small. Raise max_kg_per_day or the "
            "plants' max_mw, add candidates or sites, or set unserved_eur_per_kg."
        )
    raise InputError(
        f"{input_names.stations}: no station is worth building: hydrogen is worth "
        f"{points['unserved_eur_per_kg'].max():g} EUR/kg at most, and no station can sell it for "
        "that. Raise unserved_eur_per_kg, or set it to null."
    )


def _why_none_can_sell(problem: Problem) -> str:
    """Return a message that names the limits within which no station can sell.

    No price would help then: nothing can supply a candidate, or hold a point's demand.
    """
    supply, limits = problem.supply, ["max_kg_per_day"]
    if supply.design != "decentralised":
        if problem.links.empty and not problem.allows_onsite:
            return (
                f"no site in {problem.input_names.sites} can reach a candidate within "
                f"supply.transport.max_driving_h = {supply.transport.max_driving_h:g} hours."
            )
        limits += ["supply.central.max_mw", "supply.transport.max_driving_h"]
    if problem.allows_onsite:
        limits.append("supply.onsite.max_mw")
    if problem.matching:
        limits.append("the PPAs of the renewable rule")
    return f"no station can supply any point of demand within {' and '.join(limits)}."
