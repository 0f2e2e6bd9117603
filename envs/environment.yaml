# Made from requirements.lock by `make lock`.
name: h2supply
channels: [conda-forge, nodefaults]
dependencies:
  - python=3.11
  - pip
  - pip:
      - charset-normalizer==3.5.3
      - geopandas==1.2.1
      - highspy==1.16.1
      - jinja2==3.1.6
      - linopy==0.10.1
      - loky==3.7.0
      - matplotlib==3.11.2
      - netcdf4==1.7.4
      - numpy==2.4.6
      - openpyxl==3.1.5
      - pandas==3.1.2
      - psutil==7.2.2
      - pyarrow==26.0.1
      - pydantic==2.14.4
      - pygments==2.21.0
      - pyproj==3.7.2
      - pypsa==1.4.0
      - pyyaml==6.0.5
      - rasterio==1.4.4
      - requests==2.34.2
      - scipy==1.17.1
      - shapely==2.2.0
      - snakemake==9.27.1
      - snakemake-executor-plugin-slurm==2.8.0
      - tqdm==4.70.2
      - typing-extensions==4.16.0
      - urllib3==2.8.1
      - xarray==2026.9.0
      - xlrd==2.0.2
      - xstatic-leaflet==1.9.3.0
