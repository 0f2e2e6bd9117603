"""The `h2supply` command."""
