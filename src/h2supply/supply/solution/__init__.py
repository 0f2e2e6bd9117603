"""A plan, and what follows from it: its costs, investment and emissions. Read `plan` first."""
