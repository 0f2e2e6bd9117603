# Tanks that carry hydrogen from cheap days to dear ones. See docs/storage.md.
#   snakemake -j4 all --configfile config/storage.yaml

run: sweden-storage

replace: [scenarios]
scenarios:
  gas: {use: seasonal}
  gas-storage: {use: seasonal, supply.storage.enabled: true}
  liquid: {use: seasonal, supply.carrier: liquid}
  liquid-storage: {use: seasonal, supply.carrier: liquid, supply.storage.enabled: true}
  onsite: {use: seasonal, supply.design: decentralised}
  onsite-storage: {use: seasonal, supply.design: decentralised, supply.storage.enabled: true}
