# Sweden's stations and plants in 2030, 2035 and 2040, planned for three futures at once:
#   snakemake -j4 all --configfile config/foresight.yaml
#
# The futures and their probabilities are ASSUMPTIONS, and so are the pump price and what hydrogen is
# worth. Every step has the power market of 2030. See docs/foresight.md.

run: sweden-foresight
use: [planning, fitted-stations, planned-grid, realistic-market, seasonal, sweden-roads]
demand: {stations: {siting: optimal, count: null}}
# Towns stand in for both sites and stations. So no pipeline is free, and no plant is downtown.
supply: {design: mixed, carrier: gas, pipeline: {min_km: 3}} # assumption
sites: {city_population: 50000} # assumption
business: {price_eur_per_kg: 10} # assumption
solver: {time_limit_s: 1800}

replace: [scenarios]
foresight:
  futures: "{bundled}/sweden/futures.csv" # copy it, and name your own here
  until: 2049
