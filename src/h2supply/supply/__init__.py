"""The supply chain: which plants to build, how to run them, and which stations each serves.

Read `solve` first. A problem goes from `data`, by way of `cost` and `plant`, to `optimisation`.
Its `solution` passes `verification`, and is written to `results`. `evaluation` tries it again.
"""
