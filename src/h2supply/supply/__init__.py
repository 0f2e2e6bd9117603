"""The supply chain: which plants to build, how to run them, and which stations each serves.

Its equations are in the package `model`. Read `solve` first for how they are used. A problem goes
from `data`, by way of `cost` and `plant`, to `optimisation`. Its `solution` passes `verification`,
and is written to `results`. `evaluation` tries it again.
"""
