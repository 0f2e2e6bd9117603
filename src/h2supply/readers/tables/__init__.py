"""From a file's bytes to a sheet of text, and on to checked columns. Read `table` first."""
