"""What plants and deliveries cost.

`thesis` and `planning` are the two lists of cost terms, and `common` has those that are in both.
`terms` applies a problem's list, and `coefficients` asks it for what the optimiser needs.
"""
