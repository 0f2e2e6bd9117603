"""Running the market for a past year, to set its prices beside the observed ones."""
