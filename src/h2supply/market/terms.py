"""How a user's network is to be solved. It travels with the checked network, from job to job."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pypsa

_META_KEY = "h2supply"
# Series by bus, beside PyPSA's `marginal_price`.
FILE_PRICE = "file_price"  # as the user's file had it
PRICE_OFFSET = "price_offset"  # the file's less ours without any load, where plans use the file's


@dataclass(frozen=True)
class NetworkTerms:
    shedding_eur_per_mwh: float
    capacities: str = "fixed"  # or `optimised`
    optimize: dict[str, Any] = field(default_factory=dict)
    extra_functionality: str | None = None
    hook_checksum: str | None = None
    behind_h: int = 0  # by which its snapshots lag the study's standard time
    uses_file_prices: bool = False
    is_solved_again: bool = True
    file_objectives_eur: list[float] = field(default_factory=list)  # with its constant, and without
    likely_cause: str = ""  # if our solve does not give the file's results

    @classmethod
    def of(cls, network: pypsa.Network) -> NetworkTerms | None:
        """Return the terms attached to a network, or None if it was built from the settings."""
        return cls(**network.meta[_META_KEY]) if _META_KEY in network.meta else None

    def attach_to(self, network: pypsa.Network) -> None:
        network.meta = {**network.meta, _META_KEY: asdict(self)}
