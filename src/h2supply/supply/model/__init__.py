"""The site model: one plant's hourly operation, as a linear program.

Read `site` first. It has the two balances, to which each module of `assets` adds its terms.
"""
