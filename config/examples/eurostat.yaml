# Eurostat's population on 1 January, deaths, and births by the mother's age and the child's sex.
sources:
  - https://ec.europa.eu/eurostat/api/dissemination/sdmx/2.1/data/demo_pjan?format=TSV&compressed=true
  - https://ec.europa.eu/eurostat/api/dissemination/sdmx/2.1/data/demo_magec?format=TSV&compressed=true
  - https://ec.europa.eu/eurostat/api/dissemination/sdmx/2.1/data/demo_fasec?format=TSV&compressed=true
years: 2007-2023
