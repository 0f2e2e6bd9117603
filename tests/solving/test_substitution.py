"""Variables that an equation defines are left out of a program, and change no optimum."""

import numpy as np
import pytest

from builders import EXACT
from h2supply.solving.backends.linear import Program
from h2supply.solving.backends.substitution import Substituted
from h2supply.solving.solver import solve_program


def program(most_bought):
    """bought = 2 x + y at 3 EUR, x costs 1 and is at most 4, y costs 5, and x + y = 6."""
    return Program(
        cost=np.array([3.0, 1, 5]),
        lower=np.zeros(3),
        upper=np.array([most_bought, 4, 9]),
        row_lower=np.array([0.0, 6]),
        row_upper=np.array([0.0, 6]),
        starts=np.array([0, 3, 5]),
        columns=np.array([0, 1, 2, 1, 2]),
        coefficients=np.array([1.0, -2, -1, 1, 1]),
    )


@pytest.mark.parametrize(
    ("most_bought", "columns", "values"), [(np.inf, 2, [10, 4, 2]), (9, 3, [9, 3, 3])]
)
def test_only_a_variable_whose_bounds_follow_is_left_out(most_bought, columns, values):
    smaller = Substituted(program(most_bought))
    optimum = solve_program(smaller.program, EXACT)
    assert len(smaller.program.cost) == columns
    assert smaller.whole_values(optimum.values) == pytest.approx(values)
    assert optimum.objective == pytest.approx(np.dot([3, 1, 5], values))
