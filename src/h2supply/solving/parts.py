"""Solving a part of a large program anew, with some of its variables whole and the rest held."""

import numpy as np
from scipy import sparse

from h2supply.solving.backends.base import Options
from h2supply.solving.backends.linear import Program, loaded, own_threads


class Parts:
    """Improves the `values` of a program's variables, a few columns at a time."""

    def __init__(self, program: Program, values: np.ndarray, options: Options) -> None:
        self.program, self.values, self._options = program, values.copy(), options
        entries = program.coefficients, program.columns, program.starts
        self._matrix = sparse.csr_array(entries, (len(program.row_lower), len(values))).tocsc()
        self._activity = self._matrix @ self.values

    def solve(self, columns: np.ndarray, is_switch: np.ndarray, on: float) -> bool:
        """Choose these columns anew, each switch as 0 or `on`. Return whether that is possible."""
        program, part = self.program, self._matrix[:, columns]
        rows, scale = np.unique(part.indices), np.where(is_switch, on, 1)
        part = part[rows]
        held = self._activity[rows] - part @ self.values[columns]
        scaled = (part @ sparse.diags_array(scale)).tocsr()
        upper = program.upper[columns] / scale
        smaller = Program(
            program.cost[columns] * scale,
            program.lower[columns] / scale,
            np.where(is_switch, np.minimum(upper, 1), upper),
            program.row_lower[rows] - held,
            program.row_upper[rows] - held,
            scaled.indptr,
            scaled.indices,
            scaled.data,
        )
        highs, switches = loaded(smaller, self._options), np.flatnonzero(is_switch).astype(np.int32)
        highs.changeColsIntegrality(len(switches), switches, np.ones(len(switches), np.uint8))
        with own_threads():
            highs.run()
        if highs.getInfo().primal_solution_status != _FEASIBLE:
            return False
        self.values[columns] = np.array(highs.getSolution().col_value) * scale
        self._activity[rows] = held + part @ self.values[columns]
        return True


_FEASIBLE = 2  # as HiGHS calls a solution that meets every constraint
