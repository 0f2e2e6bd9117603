# A build-out of Sweden's network in three steps, each from what the one before it built:
#   snakemake -j4 all --configfile config/pathway.yaml
#
# Demand and the number of stations are ASSUMPTIONS. Every year has the power market of 2030.
# See docs/years.md.

run: sweden-pathway
use: [planning, planned-grid, realistic-market, seasonal, sweden-roads]
supply: {design: mixed}

replace: [scenarios]

# The electrolyser's investment is that of technology-data for each year, in euros of 2025. Its use
# of power is the preset's 56.4 kWh/kg, lowered as that source's efficiency rises from 62.17%.
pathway:
  2030:
    demand: {scale: 0.5} # assumption: half of the thesis's fleets, at 55 stations
  2035:
    demand: {scale: 1} # assumption: the thesis's fleets, at 109 stations
    supply: {electrolyser: {investment_eur_per_kw: 1697, kwh_per_kg: 55.0}} # 63.74%
  2040:
    demand: {scale: 2, stations: {count: 70}} # assumption: twice those, at 140 stations
    supply: {electrolyser: {investment_eur_per_kw: 1509, kwh_per_kg: 53.7}} # 65.32%
