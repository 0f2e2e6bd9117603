"""The layouts in which series come, by publisher and as plain tables. Read `recognise` first."""
