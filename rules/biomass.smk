"""The biomass study."""
