# Exports of the UN Data Portal by age and sex: population, deaths and fertility rates.
sources: [data/population.csv, data/deaths.csv, data/fertility.csv]
