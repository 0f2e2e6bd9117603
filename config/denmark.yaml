# A market of your own, built from tables: two Danish zones for a fortnight. Zones and towns are real.
# Series, capacities, costs and demand are invented. For the real Denmark, see docs/europe.md.

use: other-region
run: denmark
horizon: {year: 2030, days: 14}

region:
  zones: [DK1, DK2]
  zone_shapes: "{bundled}/denmark/zones.geojson"
  # These three serve only to site stations, in the last scenario.
  counties: "{bundled}/denmark/zones.geojson"
  towns: "{bundled}/denmark/towns.csv"
  highways: "{bundled}/denmark/corridors.geojson"

sites: {file: "{bundled}/denmark/sites.csv"}
demand: {stations: {file: "{bundled}/denmark/stations.csv"}}

series:
  load: {files: "{bundled}/denmark/load.csv"} # MW
  wind: {files: "{bundled}/denmark/wind.csv"} # share of capacity

market:
  generators:
    wind: {marginal_cost_eur_per_mwh: 0, capacity_mw: {DK1: 7000, DK2: 1800}, series: wind}
    biomass: {marginal_cost_eur_per_mwh: 45, capacity_mw: {DK1: 900, DK2: 600}}
    gas: {marginal_cost_eur_per_mwh: 110, capacity_mw: {DK1: 2800, DK2: 1700}}
  links:
    great-belt: {zones: [DK1, DK2], capacity_mw: 600}

scenarios:
  mixed: {supply.design: mixed}
  fleet: # no table of stations: they are sited from a fleet, by county
    supply.design: centralised
    demand:
      stations: {file: null}
      fleets:
        trucks: {count: 900, km_per_year: 45000, kg_per_100km: 8, siting: highway}
