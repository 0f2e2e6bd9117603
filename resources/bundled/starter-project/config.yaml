# One works with its own wind, sun and battery. Run it with `h2supply run` in this folder.
# Only what differs from the defaults stands here. defaults.yaml lists every key, for look-up.
#
# The works and all three series are INVENTED, and their four weeks stand for a whole year.
# Before you act on a result, replace them with at least one real year.

run: my-project

# Real costs, no stations, and generators and a battery at the costs of technology-data for 2030.
use: [planning, works-alone, own-wind, own-solar, battery]
# Add `alkaline` or `pem` for an efficiency curve, a minimum load and starts. That solves slower.

supply:
  works: works.csv # its demand and its grid limits; README.md lists the other columns
  prices: invented-prices.csv # EUR/MWh. Without this line, the modelled market gives the prices.

  # Hourly shares of capacity, for the same dates as the prices. In the workflow, `wind` or `solar`
  # in place of a file takes the bundled weather of 2012, which suits only the modelled market.
  generators:
    wind: {availability: invented-wind.csv}
    solar: {availability: invented-solar.csv}

  battery: {investment_eur_per_kw: 100, investment_eur_per_kwh: 90} # invented, and below the default

  renewable:
    matching: hourly # or monthly, yearly or none. Without a PPA, it then imports only in cheap hours.
    # contracts: # power purchase agreements (PPAs), beside the own generators
    #   offshore: {availability: invented-wind.csv, price_eur_per_mwh: 60, max_mw_per_mw: 2, new: true}

  # electrolyser:
  #   investment_eur_per_kw: 1500
  #   part_load: [[0.25, 52.5], [0.5, 52], [0.75, 54]] # load, and kWh/kg at that load
  #   min_load: 0.15
  #   standby_share: 0.01
  #   start_eur_per_mw: 50
  #   heat: {share: 0.22, price_eur_per_mwh: 25}

  # reserves: # your own tables of `time` and EUR per MW and hour
  #   up: {prices: up.csv, max_share: 0.5}
  #   down: {prices: down.csv, max_share: 0.3}

# finance: {wacc: 0.06}

business:
  price_eur_per_kg: 7 # what the hydrogen is worth to the works: invented

replace: [scenarios] # in place of the thesis's eight
scenarios:
  project: {}
  # no-battery: {supply: {battery: {enabled: false}}}
  # unmatched: {supply: {renewable: {matching: none}}}
