"""A build-out with foresight: what to build in each step, before that step's values are known.

Read `solve` first. `tree` has the steps and the decisions, `costs` and `stock` price them, `search`
finds the sizes and links, and `plans` turns those into a checked plan for each step.
"""
