# Tanks that carry hydrogen from cheap days to dear ones. See docs/storage.md.
#   snakemake -j4 all --configfile config/storage.yaml

run: sweden-storage
solver: {gap: 0.005}

replace: [scenarios]
scenarios:
  gas: {use: seasonal, supply: {design: centralised, carrier: gas}}
  liquid: {use: seasonal, supply: {design: centralised, carrier: liquid}}
  onsite: {use: seasonal, supply: {design: decentralised}}

sweeps:
  storage: {scenarios: [gas, liquid, onsite], key: supply.storage.enabled, values: {"on": true}}
