"""Old names, for programs written against a release. Read `moved` first.

Nothing imports this package. It is loaded when Python finds no module by a name under `h2supply`.
"""
