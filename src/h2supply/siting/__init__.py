"""Where stations stand.

Read `required` first: the stations that exist or that the EU's rule, in `afir`, calls for. The
rules of thumb in `thesis` place the rest.
"""
