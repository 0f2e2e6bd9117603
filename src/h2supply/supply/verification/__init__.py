"""The check of every plan, which calls none of the optimiser's code. Read `check` first."""
