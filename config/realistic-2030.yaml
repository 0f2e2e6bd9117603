# Sweden in 2030 with reservoirs, heat-driven output, nuclear outages and trade, on bundled inputs.
#   snakemake -j4 all --configfile config/realistic-2030.yaml
#
# THE NEIGHBOURS' PRICES ARE ASSUMPTIONS, and they largely set the result. Put in your own.
# See docs/realistic-market.md.

run: sweden-realistic
use: planned-grid

replace: [scenarios]
scenarios:
  centralised-gas: {use: seasonal, supply: {design: centralised}}
  mixed: {use: seasonal, supply: {design: mixed}}

series:
  nuclear: # output over the year's highest, as Svenska kraftnät measured it in 2019 to 2021
    monthly: [0.98, 0.94, 0.93, 0.85, 0.70, 0.71, 0.70, 0.62, 0.68, 0.80, 0.85, 0.89]
  inflow: # assumed: little in winter, and a flood when the snow melts
    monthly: [0.3, 0.25, 0.25, 0.6, 2.3, 2.4, 1.4, 1.1, 1.0, 1.0, 0.8, 0.6]

weather:
  regressions:
    heat: # fitted to the thermal output of 2019 to 2021, R² = 0.87
      constant: 0.7943
      heating_per_c: 0.0268
      weekend: -0.052
      daily: [[-0.0401, -0.0158], [-0.0193, -0.0174], [0.0018, -0.0003]]
      yearly: [[0.3915, 0.1087], [0.0387, 0.0237], [0.0063, 0.007]]
    thermal-price: # assumed: dear by day and in the cold, cheap when it blows
      constant: 1
      heating_per_c: 0.015
      weekend: -0.2
      wind: -0.5
      daily: [[-0.15, -0.05], [-0.1, -0.15]]
      yearly: []
    hydro-price: # assumed: the same, damped by reservoirs
      constant: 1
      heating_per_c: 0.03
      weekend: -0.08
      wind: -0.15
      daily: [[-0.06, -0.02], [-0.03, -0.04]]
      yearly: []

market:
  generators:
    hydro: null
    nuclear: {series: nuclear, must_run: 0.8} # the share that must run is assumed
    heat: # biomass plants run for their heat: 7.4 TWh and the highest output of 2019 to 2021
      marginal_cost_eur_per_mwh: 32.5
      capacity_mw: {SE1: 64, SE2: 261, SE3: 1575, SE4: 661}
      series: heat
      energy_twh: 7.4
      must_run: 1
    biomass: null
    oil: {marginal_cost_eur_per_mwh: 200} # assumed, for reserve plants with their carbon cost

  reservoirs:
    hydro:
      capacity_mw: {SE1: 4743, SE2: 8867, SE3: 2396, SE4: 294}
      storage_twh: {SE1: 9.66, SE2: 18.06, SE3: 4.88, SE4: 0.6} # 33.2, by share of energy
      inflow: inflow
      inflow_twh: {SE1: 19.6, SE2: 36.7, SE3: 9.9, SE4: 1.2} # the mean output of 2017 to 2021
      start_level: 0.65 # assumed
      end_level: 0.65
      min_output: 0.2 # these two are calibrated by the backcast, on 2020
      bids_eur_per_mwh: [0, 4, 10, 20, 40]

  neighbours: # assumed mean prices; cables of about today's size
    NO1:
      {price_eur_per_mwh: 50, series: hydro-price, cables: {SE3: {import_mw: 2150, export_mw: 2100}}}
    NO3:
      {price_eur_per_mwh: 35, series: hydro-price, cables: {SE2: {import_mw: 600, export_mw: 1000}}}
    NO4:
      price_eur_per_mwh: 30
      series: hydro-price
      cables: {SE1: {import_mw: 700, export_mw: 600}, SE2: {import_mw: 200, export_mw: 250}}
    FI:
      price_eur_per_mwh: 45
      series: thermal-price
      cables: {SE1: {import_mw: 1100, export_mw: 1500}, SE3: {import_mw: 1200, export_mw: 1200}}
    DK1:
      {price_eur_per_mwh: 65, series: thermal-price, cables: {SE3: {import_mw: 740, export_mw: 715}}}
    DK2:
      {price_eur_per_mwh: 65, series: thermal-price, cables: {SE4: {import_mw: 1700, export_mw: 1300}}}
    DE:
      {price_eur_per_mwh: 70, series: thermal-price, cables: {SE4: {import_mw: 600, export_mw: 600}}}
    PL:
      {price_eur_per_mwh: 80, series: thermal-price, cables: {SE4: {import_mw: 600, export_mw: 600}}}
    LT:
      {price_eur_per_mwh: 65, series: thermal-price, cables: {SE4: {import_mw: 700, export_mw: 700}}}
