# Hydrogen for road transport in {{ names }}. Run it with `h2supply run` in this folder.
# Each line that says "stand-in" or "modelled" is yours to replace by a file. defaults.yaml lists
# every key, for look-up.

run: {{ run }}
use: [other-region, planning, fitted-stations] # real costs; stations as large as their sales

reading: {utc_offset_hours: {{ first.utc_offset_hours }}} # standard time in {{ first.name }}
# horizon: {days: 14} # a quick trial on the first days of the prices

region:
  country: [{{ countries | map(attribute="code") | map("tojson") | join(", ") }}]
  zones: [{{ zones | join(", ") }}]
  zone_shapes: "{bundled}/europe/zones.parquet"
  people: {{ people }}
  towns: "{bundled}/europe/towns.csv"
  town_spacing_km: {{ spacing_km }} # nearer towns count as one; less is finer and slower
  corridors: "{bundled}/europe/corridors.parquet" # stand-in; a layer from TENtec replaces it
  {{ "" if in_eu else "# " }}urban_nodes: "{bundled}/europe/urban_nodes.csv" # stand-in: cities above 100,000{{ "" if in_eu else ", for meets_afir" }}
  traffic: "{bundled}/europe/corridors.parquet" # modelled; your lines or counts replace it

sites:
  file: "{bundled}/europe/sites.csv" # stand-in; PyPSA-Eur's buses.csv replaces it as it is

demand:
  kg_per_person_year: {{ kg_per_person }} # stand-in: Sweden's in 2030
  fleets: # Sweden's, which only share that between trucks and cars
{% for name, fleet in fleets.items() %}
    {{ name }}: {count: {{ fleet.count }}, km_per_year: {{ fleet.km_per_year }}, kg_per_100km: {{ fleet.kg_per_100km }}, siting: {{ fleet.siting }}}
{% endfor %}
  stations:
    siting: optimal
    choice:
      unserved_eur_per_kg: {{ worth }} # assumption: what hydrogen is worth; dearer demand goes unserved
{% if worth > usual_worth %}
      # That is above the usual {{ usual_worth }}, at which these prices would leave little to sell.
{% endif %}
{% if not in_eu %}
      meets_afir: false # The EU's spacing rule binds only its members. With true, it is a yardstick.
{% elif outside_eu %}
      meets_afir: true # the EU's spacing rule; in {{ outside_eu | join(" and ") }} it is only a yardstick
{% else %}
      meets_afir: true
{% endif %}
      gap: 0.01

supply:
  prices: [{{ prices | map("tojson") | join(", ") }}]
  design: mixed
  roads: {file: "{bundled}/europe/roads.parquet"}
  pipeline: {min_km: 3} # assumption
  # Mean network charges, without taxes, and without any exemption that electrolysers may get.
{% for each in countries %}
  # {{ each.code }}: {{ each.power_source }}
{% endfor %}
{% for kind, fact in {"central": "large_eur_per_mwh", "onsite": "medium_eur_per_mwh"}.items() %}
  {{ kind }}:
    grid_eur_per_kw_year: 0
    grid_eur_per_mwh: {{ first[fact] }}
{% if others %}
    zones_eur_per_mwh: {{ by_zone(fact) }}
{% endif %}
{% endfor %}
  station: {electricity_eur_per_kwh: {{ mean("retail_eur_per_kwh") }}} # with taxes but VAT{{ "; the mean by people" if countries[1:] }}
  emissions:
    grid_g_per_mj: {{ first.grid_g_per_mj }} # {{ first.grid_source }}
{% if others %}
    zones_g_per_mj: {{ by_zone("grid_g_per_mj") }}
{% endif %}

business:
  price_eur_per_kg: {{ usual_worth }} # assumption, without VAT
  diesel: {eur_per_litre: {{ mean("diesel_eur_per_litre") }}} # {{ "the mean by people; see the report" if countries[1:] else first.diesel_source }}

solver: {gap: 0.005}
# uncertainty: {draws: 100} # how sure the cost is; it plans the supply again for each draw

{% if outside_eu and has_weather %}
# The EU's rules for renewable hydrogen do not bind {{ outside_eu | join(" and ") }}. They matter for exports to the EU.
{% endif %}
scenarios:
  plan: {}
{% if exempt == zones %}
  # renewable: # the same stations, where power is over 90% renewable and needs no PPA
  #   demand.stations.choice.same_as: plan
  #   supply:
  #     renewable: {exempt_zones: [{{ exempt | join(", ") }}]}
{% elif has_weather %}
  # renewable: # the same stations, with tanks, on wind that is matched hour by hour
  #   demand.stations.choice.same_as: plan
  #   weather.wind_speed: "{bundled}/europe/wind_speed.csv" # of 2012, at one place in each zone
  #   supply:
  #     carrier: gas
  #     storage: {enabled: true}
  #     renewable:
  #       matching: hourly
{% if exempt %}
  #       exempt_zones: [{{ exempt | join(", ") }}] # over 90% renewable, so they need no PPA
{% endif %}
  #       contracts: {wind: {availability: wind, price_eur_per_mwh: 65{{ ", new: true" if needs_new_plants }}}}
{% endif %}
