"""Charts of costs, of the power market and of planning. Read `costs` first."""
