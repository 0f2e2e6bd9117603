"""The layouts in which time series come: one module per publisher, and one for plain tables."""
