"""What headings and labels say: quantities, units and zones. Read `vocabulary` first."""
