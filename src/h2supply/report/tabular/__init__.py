"""Tables that set results side by side. Read `summary` first."""
