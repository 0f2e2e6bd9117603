"""The links worth giving to the master, and what a plan costs at least if it uses another.

A link is shortlisted for some of the convex pieces of its facility's curve, and so for some sizes.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from h2supply.facility_location.instance import OUTSIDE, Instance
from h2supply.facility_location.responses import Dual

_Part = tuple[np.ndarray, np.ndarray, np.ndarray]  # links, pieces and penalties


def likeliest_links(
    instance: Instance, dual: Dual, most_eur: float, count: int
) -> tuple[pd.DataFrame, float]:
    """Return up to `count` rows of `link, piece` with penalties up to `most_eur`, least first.

    No plan costs less than the dual's bound plus the penalty of any one link that it uses. The
    second result is a bound under the penalties of all that are left out.
    """
    in_bound = _in_bound_eur(instance, dual)
    forgone = dual.net_eur - in_bound
    kept: list[_Part] = [(np.empty(0, int), np.empty(0, int), np.empty(0))]
    size, left_out = 0, np.inf

    def keep_best() -> None:
        nonlocal kept, size, left_out, most_eur
        links, pieces, penalties = map(np.concatenate, zip(*kept, strict=True))
        order = np.argsort(penalties, kind="stable")
        if len(order) > count:
            most_eur = left_out = min(left_out, penalties[order[count]])
        kept, size = [(links[order[:count]], pieces[order[:count]], penalties[order[:count]])], 0

    for facility in np.argsort(forgone, kind="stable"):
        if forgone[facility] > most_eur:
            left_out = min(left_out, forgone[facility])
            break
        links = instance.links.of(np.array([facility]))
        penalties = forced_net_eur(instance, facility, links, dual.multipliers)
        penalties -= in_bound[facility]
        piece, link = np.nonzero((penalties <= most_eur) & np.isfinite(penalties))
        left_out = penalties[penalties > most_eur].min(initial=left_out)
        kept.append((links[link], piece, penalties[piece, link]))
        if (size := size + len(link)) > count:
            keep_best()
    keep_best()
    return pd.DataFrame({"link": kept[0][0], "piece": kept[0][1]}), float(left_out)


def links_of(instance: Instance, assignment: np.ndarray) -> pd.DataFrame:
    """Return the rows of `link, piece` that an assignment uses."""
    links, loads = assignment[assignment != OUTSIDE], instance.loads(assignment)

    def piece(facility: int) -> int:
        pieces = instance.curves[instance.curve[facility]].convex_pieces
        return int(np.searchsorted([piece.loads[-1] for piece in pieces[:-1]], loads[facility]))

    pieces = [piece(facility) for facility in instance.links.facility[links]]
    return pd.DataFrame({"link": links, "piece": pieces}, dtype=int)


def forced_net_eur(
    instance: Instance, facility: int, links: np.ndarray, multipliers: np.ndarray
) -> np.ndarray:
    """Return a lower bound on the facility's net cost if it serves a link, by piece and link.

    With a price on the load, the facility and its customers choose independently. Any price gives a
    bound, and the best one is a slope of the curve or what some customer pays per unit.
    """
    curve, customer = instance.curves[instance.curve[facility]], instance.links.customer[links]
    size = instance.demand[customer]
    gain = (multipliers[customer] - instance.links.cost_eur[links]) / size
    order = np.argsort(-gain)
    loads, paid = (np.append(0, amounts[order].cumsum()) for amounts in (size, size * gain))
    prices = np.append(curve.slopes, gain[order][loads[:-1] <= curve.loads[-1]])
    served = np.searchsorted(-gain[order], -prices)
    surplus = paid[served] - prices * loads[served]

    def rows() -> Iterator[np.ndarray]:
        for piece in curve.convex_pieces:
            net = (piece.costs_eur - np.outer(prices, piece.loads)).min(axis=1) - surplus
            best = net.argmax()
            possible = (size <= piece.loads[-1]) & (loads[-1] >= piece.loads[0] * (1 - 1e-9))
            yield np.where(possible, net[best] + size * (prices[best] - gain).clip(min=0), np.inf)

    return instance.opening_eur[facility] + np.array(list(rows()))


def least_with_each(instance: Instance, dual: Dual) -> np.ndarray:
    """Return, for each facility, a lower bound on any plan in which it serves a customer."""
    in_bound = _in_bound_eur(instance, dual)
    nets = [
        forced_net_eur(instance, each, instance.links.of(np.array([each])), dual.multipliers).min()
        for each in range(len(instance.site))
    ]
    return dual.bound_eur + np.maximum(nets, dual.net_eur) - in_bound


def _in_bound_eur(instance: Instance, dual: Dual) -> np.ndarray:
    """Return, for each facility, what its site adds to the Lagrangian bound."""
    by_site = np.zeros(instance.site.max() + 1)
    np.minimum.at(by_site, instance.site, dual.net_eur)
    return by_site[instance.site]
