"""How much hydrogen is needed, when, and at which stations. Read `stage` first."""
