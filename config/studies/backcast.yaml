# snakemake -j4 backcast --config data_dir=DIR. See docs/realistic-market.md.
# Nord Pool's terms forbid republishing, so its files are never shipped or retrieved.

backcast:
  years: [2019, 2020]
  calibration_year: 2020
  files:
    production: "{data_dir}/svk/timvarden-{year}-01-12.csv"
    observed_prices:
      - "{data_dir}/entsoe_prices/SE1_{year}_entsoe.csv"
      - "{data_dir}/entsoe_prices/SE2_{year}_entsoe.csv"
      - "{data_dir}/entsoe_prices/SE3_{year}_entsoe.csv"
      - "{data_dir}/entsoe_prices/SE4_{year}_entsoe.csv"
    neighbour_prices: "{data_dir}/nordpool/elspot-prices_{year}_hourly_eur.csv"
    limits: "{data_dir}/nordpool/elspot-capacities-se_{year}_hourly.csv"
    exchange: "{data_dir}/nordpool/exchange-se-connections_{year}_hourly.xls"
    reservoirs: "{data_dir}/nordpool/hydro-reservoir_{year}_weekly.xls"
  neighbours: [NO1, NO3, NO4, FI, DK1, DK2, LT]
  unpriced: {SE>DE: SE4, SE>PL: SE4} # the files lack Polish prices, and German ones for half of 2019
  shapes: realistic-market
  reservoir_column: SE
  reservoir_twh: 33.2

  models:
    merit-order: # the thesis's market, with the year's measured output as what is available
      market:
        generators:
          wind: {capacity_mw: null, energy_twh: null}
          solar: {capacity_mw: null, energy_twh: null}
          hydro: {capacity_mw: null, energy_twh: null}
          nuclear: {capacity_mw: null, series: nuclear}

    realistic:
      replace: [market.generators]
      market:
        hourly_limits: limits
        generators: # measured output, in MW
          wind: {marginal_cost_eur_per_mwh: 0, series: wind}
          solar: {marginal_cost_eur_per_mwh: 0, series: solar}
          nuclear: {marginal_cost_eur_per_mwh: 10, series: nuclear, must_run: 1}
          thermal: {marginal_cost_eur_per_mwh: 32.5, series: thermal, must_run: 1}
          reserve: {marginal_cost_eur_per_mwh: 200, capacity_mw: {SE3: 1700, SE4: 1500}} # assumed
        fixed_exports: unpriced_exports
        reservoirs:
          hydro:
            capacity_mw: {SE1: 4743, SE2: 8867, SE3: 2396, SE4: 294}
            storage_twh: {SE1: 9.66, SE2: 18.06, SE3: 4.88, SE4: 0.6} # by share of energy
            inflow: inflow
            guide: level
            guide_band: 0.003 # these three are chosen on 2020 by benchmarks/calibrate_backcast.py
            min_output: 0.2
            bids_eur_per_mwh: [0, 4, 10, 20, 40]
        neighbours: # every limit is replaced by the hourly one
          NO1: {series: neighbour_prices, cables: {SE3: &hourly {import_mw: 0, export_mw: 0}}}
          NO3: {series: neighbour_prices, cables: {SE2: *hourly}}
          NO4: {series: neighbour_prices, cables: {SE1: *hourly, SE2: *hourly}}
          FI: {series: neighbour_prices, cables: {SE1: *hourly, SE3: *hourly}}
          DK1: {series: neighbour_prices, cables: {SE3: *hourly}}
          DK2: {series: neighbour_prices, cables: {SE4: *hourly}}
          LT: {series: neighbour_prices, cables: {SE4: *hourly}}
