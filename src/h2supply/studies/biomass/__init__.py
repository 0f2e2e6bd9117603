"""Hydrogen from crop residue by truck or pipeline, after Parker (2007). Read `optimisation`
first."""
