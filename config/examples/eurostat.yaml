# Eurostat's population, deaths and births, of which only these locations and years are downloaded.
# `stablepop run --refresh` asks for what is new.
sources: ["eurostat:countries"]
locations: [ESP, NOR, SWE]
years: 2000-
