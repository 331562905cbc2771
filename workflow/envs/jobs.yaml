# The jobs' libraries under `--sdm conda`. Snakemake lends each job its own import path, which holds
# stablepop and Snakemake, so both are always the versions that planned the run.
channels: [conda-forge, nodefaults]
dependencies:
  - python>=3.11
  - filelock>=4.6
  - jinja2>=3.1
  - jsonschema>=4.23
  - matplotlib>=3.10
  - numpy>=2.4
  - pandas>=3.0
  - platformdirs>=4
  - plotly>=7.2
  - psutil>=6
  - pyarrow>=20
  - pygments>=2.19
  - python-calamine>=0.5
  - pyyaml>=6.0
  - requests>=2.32
  - scipy>=1.15
  - seaborn>=0.13.2
  - tqdm>=4.67
  - xlsxwriter>=3.2
