"""The model, the search over its chords, and the check of a plan. Read `model` first."""
