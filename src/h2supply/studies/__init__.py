"""Side studies of hydrogen from wind, biomass and sunlight."""
