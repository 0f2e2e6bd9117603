"""Works that share pipes, planned together. Read `solve` first."""
