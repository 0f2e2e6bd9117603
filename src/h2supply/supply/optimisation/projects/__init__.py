"""Planning a project: a works with its own power, a limited grid, or any other such option.

A works has no site to choose, and a project's limits do not scale with its size. So its site model
is solved at its true size. Read `solve` first. `site_data` fills that model, `program` holds it in
HiGHS, `sizing` deals with the electrolyser's concave capital, and `commitment` with a minimum load.
"""
