# conda env create && conda activate stablepop
name: stablepop
channels: [conda-forge, bioconda, nodefaults]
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
  # Bioconda's `snakemake` adds extras that hold pandas below 3.
  - snakemake-minimal>=9.27,<10
  - tqdm>=4.67
  - xlsxwriter>=3.2
  - pip
  - pip:
      - --editable .
