"""What the top of the package offers, and what the command line calls. Read `plans` first."""
