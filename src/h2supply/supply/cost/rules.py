"""What a cost term is, and a costing, which is a list of them.

The optimiser gets its coefficients by asking the terms about a unit of each quantity, and plans,
tables and charts show what the same terms give. A plant's term must therefore be concave in the
capacity, and linear in all else.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from h2supply.config.supply import Asset, Supply
from h2supply.supply.cost.uses import Amount, Delivery
from h2supply.supply.data.carriers import Technology
from h2supply.supply.data.problem import Problem


class Holding(NamedTuple):
    """A quantity of one asset, which later years of a build-out know by its name and carrier."""

    asset: str
    carrier: str
    quantity: Amount
    unit_eur: Amount  # the investment in one
    terms: Asset


@dataclass(frozen=True)
class Assets:
    """The rule of a term that invests in assets in proportion to their quantity."""

    held: Callable[[Problem, Any], Iterator[Holding]]


@dataclass(frozen=True)
class Blocks:
    """The rule of a term that invests in a plant's capacity, with economies of scale.

    Each vintage is costed as a plant of its own. `buys` gives the investments in a vintage of so
    many kg a day. One that stands already costs what its field `stated_as` says, if that is known.
    """

    buys: Callable[[Supply, Technology, Amount], Iterator[tuple[Amount, Asset]]]
    stated_as: str


@dataclass(frozen=True)
class Term:
    """One component of the cost. Its rule is an investment, or a function that gives EUR a year."""

    code: str
    label: str
    rule: Assets | Blocks | Callable[[Problem, Any], Amount]
    paid_by: str  # each `plant`, `station` or shared `pipe`, or the stations with that delivery
    applies: Callable[[Problem], bool] = lambda problem: True


@dataclass(frozen=True)
class Costing:
    """One way to count a plan's cost."""

    terms: tuple[Term, ...]
    yearly_share: Callable[[float, Asset], float]  # of an investment, at a cost of capital
    trips: Callable[[Problem, Delivery], Amount]  # a truck's round trips a year
