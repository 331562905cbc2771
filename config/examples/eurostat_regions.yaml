# Two of Sweden's regions, by their NUTS codes, beside the whole country.
sources: ["eurostat:regions", "eurostat:countries"]
locations: [SE11, SE33, SWE]
years: 2010-
