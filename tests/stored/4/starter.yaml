# Your study. Run it with `h2supply run` in this folder.
# Only what differs from the defaults stands here. defaults.yaml lists every key, for look-up:
# copy a key into this file to change it.

run: my-study

# Example tables: real towns, with invented demand. Replace them with yours, as CSV, xlsx or GIS
# files. Delete these two lines to use Sweden's 222 stand-in sites and its sited stations.
sites: {file: sites.csv}
demand: {stations: {file: stations.csv}}

# The costs are the thesis's, which are far below real ones. For a plan to act on, turn on this:
# use: [planning, planned-grid, realistic-market]
# These are real costs, the grid of 2030, and a market with trade and reservoirs.

# Any cost can be changed. What you set here wins over `use`.
# finance: {wacc: 0.06}
# supply: {electrolyser: {investment_eur_per_kw: 1500}}

# horizon: {days: 14}    # a quick trial on the first days of the year

replace: [scenarios] # these three, in place of the thesis's eight
scenarios:
  central:
    supply: {design: centralised, carrier: gas}
  mixed:
    supply: {design: mixed}
  mixed-seasonal: # another demand, so the report does not rank it against those two
    supply: {design: mixed}
    demand: {profile: seasonal}

# sweeps:
#   wacc: {scenarios: [central], key: finance.wacc, values: [0.02, 0.08]}
