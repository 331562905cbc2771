# The UN's World Population Prospects 2024, with its corrections, downloaded on the first run.
sources: [wpp2024]
years: 1950-2023
# Single ages, from larger files:
# age_step: 1
