"""Planning under limits and the user's own rows, on the master problem. Read `solve` first.

`rows` are those constraints, and `usage` is what each decision adds to each limit. `master` builds
the master for a shortlist, and makes a plan of its answer. `pricing` finds the prices at which the
search keeps the rows by itself, which give the bound and the shortlist.
"""
