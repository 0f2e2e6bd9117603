"""The linear program of a plant of one kg per hour. Building one takes longer than solving it."""

from collections.abc import Hashable

from h2supply.solving import solver
from h2supply.solving.resolver import Held
from h2supply.supply.plant.balance import Operated, Regime, add_operation

_KEPT = 8


class Programs:
    """The last few that were used. One serves every zone and draw with the same regime."""

    def __init__(self) -> None:
        self._built: dict[Hashable, tuple[Held, Operated]] = {}

    def of(self, regime: Regime) -> tuple[Held, Operated]:
        """With its load held, and as yet without costs."""
        key = _key(regime)
        found = self._built.pop(key, None) or _built(regime)
        self._built = dict([*self._built.items(), (key, found)][-_KEPT:])
        return found


@solver.by_label()
def _built(regime: Regime) -> tuple[Held, Operated]:
    model = solver.new_model()
    load = model.add_variables(name="load")
    plant = add_operation(model, "plant", regime, 1 * load, 1.0)
    return Held(model, load), plant


def _key(regime: Regime) -> Hashable:
    """All that `add_operation` reads."""
    own = regime.needed.tobytes(), regime.boil_off, regime.converts_at_most, regime.may_vent
    if not (rule := regime.matching):
        return own, regime.span_h
    tables = rule.is_dear, rule.availability, rule.max_mw_per_mw, rule.is_dear.index
    contents = (table.to_numpy().tobytes() for table in tables)
    return own, regime.span_h, rule.kind, rule.counts_gain, *contents
