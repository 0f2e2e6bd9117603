"""From the input files to a region that is small enough to solve. Read `prepare` first."""
