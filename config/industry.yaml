# Sweden in 2030 with four works and a by-product source beside its stations. See docs/industry.md.
#   snakemake -j4 all --configfile config/industry.yaml
#
# The electrolysers are as announced: Boden 740 MW, HYBRIT's demonstration 500 MW, Lysekil (a study)
# 300 MW and Hofors 20 MW. The works' demand and all about the source at Stenungsund are ASSUMPTIONS.

run: sweden-industry
use: [planning, fitted-stations, planned-grid, realistic-market, sweden-roads]
demand:
  profile: seasonal
  seasonal: {peak_to_mean: 1.28} # the thesis's
  stations: {siting: optimal, choice: {gap: 0.01}}
sites: {city_population: 50000} # assumption, as in planning.yaml
solver: {gap: 0.005}
feedback: {rounds: 3} # At this size the load moves the prices, so the market chooses its hours.
supply:
  design: mixed
  pipeline: {min_km: 3} # assumption, as in planning.yaml
  works: "{bundled}/sweden/works.csv"
  existing: "{bundled}/sweden/announced.csv"
  sources: "{bundled}/sweden/by_product.csv"

replace: [scenarios]
scenarios:
  industry: {}
  pipes: # The works may share pipes, which are measured along the roads.
    supply: {pipes: "{bundled}/sweden/pipes.csv"}
  renewable: # hourly matching on new wind farms, outside the exempt zones
    use: renewable-wind
    solver: {gap: 0.01}
    supply:
      carrier: gas
      storage: {enabled: true}
      renewable: {matching: hourly, contracts: {wind: {new: true}}}
