# Sweden in 2030 at real costs, on real roads and the realistic market, with its stations chosen
# under AFIR. `make plan` runs it:
#   snakemake -j4 all --configfile config/planning.yaml
#
# The costs and their sources are the presets of config.yaml. Many are assumptions, and so are the
# neighbours' power prices, the contracts' prices and what hydrogen is worth. See docs/planning.md.

run: sweden-planning
use: [planning, fitted-stations, planned-grid, realistic-market, seasonal, sweden-roads]
demand: {stations: {siting: optimal, choice: {gap: 0.01}}}
# Towns stand in for both sites and stations. So no pipeline is free, and no plant is downtown.
supply: {design: mixed, pipeline: {min_km: 3}} # assumption
sites: {city_population: 50000} # assumption

replace: [scenarios]
scenarios:
  mixed: {} # any carrier; it chooses the stations that the next nine share
  onsite: # The largest stations need more than the preset's 10 MW.
    {use: same-stations, supply: {design: decentralised, onsite: {max_mw: 20}}}
  gas: {use: same-stations, supply: {design: centralised, carrier: gas}} # by trailer or by pipeline
  liquid: {use: same-stations, supply: {design: centralised, carrier: liquid}}
  lohc: {use: same-stations, supply: {design: centralised, carrier: lohc}}

  # What the EU's rules for renewable hydrogen cost: gas, with tanks. See docs/renewable.md.
  no-rule: # the cheapest of all, so it is the one to appraise
    use: tanks
    business: {price_eur_per_kg: 10} # assumption; see docs/business.md
    uncertainty: {draws: 24, batch: 12} # few, to be quick; see docs/uncertainty.md
  monthly-wind: {use: [tanks, renewable-wind], supply.renewable.matching: monthly}
  monthly-hydro: {use: [tanks, renewable-hydro], supply.renewable.matching: monthly}
  hourly-wind: {use: [tanks, renewable-wind], supply.renewable.matching: hourly}
  hourly-hydro: {use: [tanks, renewable-hydro], supply.renewable.matching: hourly}

  # What choosing saves, and what the spacing rule costs. See docs/choosing.md.
  rule-of-thumb: {demand.stations.choice.among: afir} # AFIR's fewest, filled up to 109 by county
  no-afir: {demand.stations.choice.meets_afir: false}

sweeps:
  worth: {scenarios: mixed, key: demand.stations.choice.unserved_eur_per_kg, values: [9, 18]}

presets:
  same-stations: {demand.stations.choice.same_as: mixed}
  tanks: {use: same-stations, supply: {carrier: gas, storage: {enabled: true}}, solver: {gap: 0.005}}
