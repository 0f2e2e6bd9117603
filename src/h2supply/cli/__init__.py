"""The `h2supply` command. Read `main` first; each subcommand has a module of its own."""
