# The data folder of the UN's R package wpp2019 or wpp2017.
sources: [data/wpp2019]
years: 1950-2019
