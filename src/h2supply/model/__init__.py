"""The hydrogen supply model, as two explicit linopy models.

`site` is one plant's hourly operation: two balances, to which each module of `assets` adds its
terms. `master` is the siting: which plants to build, how large, and which stations each serves.
Both are stated over plain tables. `supply` fills those, and solves them.

Two shortcuts often spare a solver. A plant without a tank or a PPA just fills each day's cheapest
hours (`supply/plant/operation.py`), and the search in `facility_location` may prove its plan before
any master is built. To see a plan's master all the same, call `plan.write_model("master.lp")`.
"""
