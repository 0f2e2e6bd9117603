"""Files as people save them, turned into checked tables.

`tables` opens any tabular file, and `words` knows what its headings mean. `timeseries`, `geodata`
and `chain` each read a family of inputs with them. Read `tables.table` first.
"""
