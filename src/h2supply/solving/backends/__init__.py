"""Where solvers differ, and how HiGHS takes a program as arrays. Read `base` first."""
