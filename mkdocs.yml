# `make docs`. The pages keep their paths in the repository: see docs/hook.py.
site_name: h2supply
strict: true
use_directory_urls: false
hooks: [docs/hook.py]
validation: {omitted_files: warn, unrecognized_links: warn, anchors: warn}

theme: {name: readthedocs, highlightjs: false, navigation_depth: 2}
extra_css: [docs/site.css]
markdown_extensions: [{toc: {permalink: true}}]
not_in_nav: resources/bundled/*/README.md

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options: {show_root_heading: true, show_source: false, separate_signature: true, filters: ["!^_"], inherited_members: true}

nav:
  - Start:
      - README.md
      - docs/tutorial.md
      - docs/running.md
      - docs/glossary.md
      - docs/limits.md
  - Set up a study:
      - docs/europe.md
      - docs/own-network.md
      - docs/other-regions.md
      - docs/measured-data.md
      - docs/cluster.md
  - Make a plan:
      - docs/planning.md
      - docs/choosing.md
      - docs/stations.md
      - docs/roads.md
      - docs/storage.md
      - docs/industry.md
      - docs/project.md
      - docs/renewable.md
      - docs/constraints.md
  - Defend a decision:
      - docs/business.md
      - docs/uncertainty.md
      - docs/years.md
      - docs/foresight.md
      - docs/pipes.md
  - Reference:
      - docs/input-files.md
      - docs/configuration.md
      - docs/outputs.md
      - docs/api.md
      - docs/reference.md
      - docs/solvers.md
      - docs/promises.md
  - Method:
      - docs/model.md
      - docs/realistic-market.md
      - docs/feedback.md
      - docs/inputs.md
      - docs/replication.md
      - docs/performance.md
  - Side studies:
      - docs/wind.md
      - docs/biomass.md
      - docs/solar.md
      - docs/study-settings.md
  - The project:
      - CONTRIBUTING.md
      - docs/architecture.md
      - resources/bundled/README.md
      - NOTICE.md
