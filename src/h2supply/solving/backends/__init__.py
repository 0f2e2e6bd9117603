"""Where solvers differ: the names of their options, and how they tell why they stopped."""
