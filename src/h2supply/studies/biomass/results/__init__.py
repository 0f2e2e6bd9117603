"""A plan's tables, and the analyses that solve it again."""
