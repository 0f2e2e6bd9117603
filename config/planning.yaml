# Sweden in 2030 at real costs, on real roads and the realistic market. `make plan` runs it:
#   snakemake -j4 all --configfile config/planning.yaml
#
# The costs and their sources are the preset `planning` of config.yaml. Many are assumptions, and so
# are the neighbours' power prices and the contracts' prices. See docs/planning.md.

run: sweden-planning
use: [planning, planned-grid, realistic-market, seasonal, sweden-roads]

replace: [scenarios]
scenarios:
  mixed: {supply: {design: mixed, carrier: best}}
  onsite: {supply: {design: decentralised}}
  gas: {supply: {design: centralised, carrier: gas}} # by trailer or by pipeline
  liquid: {supply: {design: centralised, carrier: liquid}}
  lohc: {supply: {design: centralised, carrier: lohc}}

  # What the EU's rules for renewable hydrogen cost: gas, with tanks. See docs/renewable.md.
  no-rule: {use: tanks}
  monthly-wind: {use: [tanks, renewable-wind], supply.renewable.matching: monthly}
  monthly-hydro: {use: [tanks, renewable-hydro], supply.renewable.matching: monthly}
  hourly-wind: {use: [tanks, renewable-wind], supply.renewable.matching: hourly}
  hourly-hydro: {use: [tanks, renewable-hydro], supply.renewable.matching: hourly}

presets:
  tanks: {supply: {design: mixed, carrier: gas, storage: {enabled: true}}, solver: {gap: 0.005}}
