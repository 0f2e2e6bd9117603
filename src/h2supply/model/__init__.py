"""The hydrogen supply model, as two explicit linopy models.

`site` is one plant's hourly operation: two balances, to which each module of `assets` adds its
terms. `master` is the siting: which plants to build, how large, and which stations each serves.
Both are stated over plain tables. `supply` fills those, and solves them.
"""
