"""A linear program without the variables that an equation defines, and the way back.

A site's import is one: it stands in the power balance alone, which keeps it within its bounds.
HiGHS removes these before a first solve, but not when it starts from a basis.
"""

import numpy as np
from scipy import sparse

from h2supply.solving.backends.linear import Program


class Substituted:
    """A linear program without the variables that an equation defines.

    `program` is the smaller one. Only equations with a right-hand side of zero are used, and never
    the last row.
    """

    def __init__(self, whole: Program) -> None:
        shape = len(whole.row_lower), len(whole.cost)
        matrix = sparse.csr_array((whole.coefficients, whole.columns, whole.starts), shape)
        rows, self._defined, self._definitions = _definitions(whole, matrix)
        kept_rows = np.setdiff1d(np.arange(shape[0]), rows)
        self._kept = kept = np.setdiff1d(np.arange(shape[1]), self._defined)
        cost = whole.cost + whole.cost[self._defined] @ self._definitions
        smaller = matrix[kept_rows][:, kept]
        self.program = Program(
            cost[kept],
            whole.lower[kept],
            whole.upper[kept],
            whole.row_lower[kept_rows],
            whole.row_upper[kept_rows],
            smaller.indptr.astype(np.int32),
            smaller.indices.astype(np.int32),
            smaller.data,
        )

    def position(self, column: int) -> int:
        """Return where a variable that no equation defines stands in the smaller program."""
        return int(np.searchsorted(self._kept, column))

    def whole_values(self, values: np.ndarray) -> np.ndarray:
        """Return the values of all variables, given those of the smaller program."""
        whole = np.zeros(self._definitions.shape[1])
        whole[self._kept] = values
        whole[self._defined] = self._definitions @ whole
        return whole


def _definitions(
    whole: Program, matrix: sparse.csr_array
) -> tuple[np.ndarray, np.ndarray, sparse.csr_array]:
    """Return the rows that define a variable, those variables, and their definitions.

    A definition has the coefficients on the other variables.
    """
    entries = matrix.tocoo()
    is_equation = (whole.row_lower == 0) & (whole.row_upper == 0)
    is_equation[-1] = False
    is_alone = np.bincount(entries.col)[entries.col] == 1
    candidates = np.flatnonzero(is_alone & is_equation[entries.row] & (entries.data != 0))
    candidates = candidates[np.unique(entries.row[candidates], return_index=True)[1]]
    rows, columns = entries.row[candidates], entries.col[candidates]

    others = sparse.diags_array(-1 / entries.data[candidates]) @ matrix[rows]
    others = sparse.csr_array(others.multiply(~np.isin(np.arange(len(whole.cost)), columns)))
    others.eliminate_zeros()
    rising, falling = others.maximum(0), others.minimum(0)
    least = rising @ whole.lower + falling @ whole.upper
    most = rising @ whole.upper + falling @ whole.lower
    is_implied = (least >= whole.lower[columns]) & (most <= whole.upper[columns])
    return rows[is_implied], columns[is_implied], others[is_implied]
