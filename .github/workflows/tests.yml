name: Tests
on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:
permissions:
  contents: read
jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: constraints.txt
      - run: python -m pip install --constraint constraints.txt --editable ".[test]"
      - run: python -m pytest --numprocesses auto --dist loadfile
      - run: stablepop run --locations "JPN,CIV"

  conda:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    defaults:
      run:
        shell: bash -el {0}
    steps:
      - uses: actions/checkout@v4
      - uses: conda-incubator/setup-miniconda@v3
        with:
          miniforge-version: latest
          channel-priority: strict
          environment-file: environment.yml
          activate-environment: stablepop
      - name: Run in the solved environment
        run: stablepop run --locations JPN,CIV --directory "$RUNNER_TEMP/active"
      - name: Run in Snakemake's own conda environment
        run: snakemake --sdm conda --cores 2 --directory "$RUNNER_TEMP/jobs" --config locations=JPN,CIV
