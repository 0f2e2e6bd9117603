"""What a person looks at, made from the files of results.

`tabular` works out the numbers, `charts` and `mapping` draw them in one `style`, and `pages` puts
them together. Read `pages.plans` first, or `figures` for the drawings of a run.
"""
