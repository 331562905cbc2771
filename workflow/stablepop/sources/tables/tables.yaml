title: Sources
summary: What is read, and what a table does not say of itself.
settings:
  sources:
    type: array
    items:
      type: [string, object]
      minLength: 1
      required: [file]
      propertyNames:
        enum: [file, location, year, period_years, sex, measure, unit, date, columns, labels, where, zero, sheet, encoding, decimal]
      patternProperties:
        ^file$: {type: string, minLength: 1}
        ^(location|year|period_years|sex|measure|date|encoding)$: &fact {type: [string, number, "null"]}
        ^(unit|zero|sheet)$: &several {type: [string, number, array, "null"], items: {type: [string, number]}}
        ^(columns|labels)$: &meanings {type: [object, "null"], additionalProperties: {type: [string, number]}}
        ^where$: &where {type: [object, "null"], additionalProperties: {type: [string, number, array], items: {type: [string, number]}, minItems: 1}}
        ^decimal$: &decimal {enum: [".", ",", null]}
    minItems: 1
    default: [bundled]
    description: >-
      Files, folders, archives or URLs, recognised by their content, or named sources such as `bundled` and `wpp2024`. They add up.
      An entry may also describe its `file`, with the keys that docs/offices.md lists.
  assume:
    type: object
    propertyNames:
      enum: [location, year, period_years, sex, measure, unit, date, columns, labels, where, zero, sheet, encoding, decimal]
    patternProperties:
      ^(location|year|period_years|sex|measure|date|encoding)$: *fact
      ^(unit|zero|sheet)$: *several
      ^(columns|labels)$: *meanings
      ^where$: *where
      ^decimal$: *decimal
    default: {}
    description: "Facts for every table that lacks them, under the keys of a description, such as `{location: Iceland}`."
publishers:
  bundled:
    title: UN World Population Prospects 2024, every tenth year, with the age pattern of fertility from 2022
    citation: >-
      United Nations, Department of Economic and Social Affairs, Population Division (2024 and 2022).
      World Population Prospects 2024 and 2022, Online Editions.
    licence: CC BY 3.0 IGO
    caveat: >-
      The bundled data mix two revisions. Population and death rates are those of 2024; fertility is the age
      pattern of 2022 scaled to the crude birth rate of 2024, and the sex ratio at birth is estimated. Up to 2020,
      total fertility is within 0.6% of the published 2024 figure in half of the country-years and within 4.4% in
      99% of them, but 37% off in the worst. For work that you will publish, use the source `wpp2024`.
  undata:
    title: UN Demographic Yearbook, from UNdata
    citation: United Nations Statistics Division. Demographic Statistics Database (Demographic Yearbook). UNdata.
    licence: UNdata's conditions of use
  who_gho:
    title: WHO life tables
    citation: World Health Organization. Global Health Observatory data repository, life tables by country.
    licence: WHO's terms of use
  gapminder:
    title: UN World Population Prospects, as Gapminder's DDF
    citation: >-
      United Nations, Department of Economic and Social Affairs, Population Division. World Population Prospects,
      as republished by Gapminder (Open Numbers). The files do not name the revision; add it where you cite these data.
    licence: CC BY 3.0 IGO
  user:
    title: A table that you supplied
    citation: Supplied by the user.
    licence: that of its source
problems:
  unreadable_cell: {severity: error, meaning: "A cell of your table is not a number, an age or a sex. The message gives its line."}
  age_bounds_unclear: {severity: error, meaning: "Ages are given as lower bounds alone, and a row or value seems to be missing among them."}
  sexes_combined: {severity: note, meaning: "A table names no sex, and is taken to be of both sexes together."}
  year_incomplete: {severity: error, meaning: "Events come by month or quarter, and some of the year's are missing."}
  location_unnamed: {severity: warning, meaning: "No file names a place, so all are taken to be of one."}
  places_assumed: {severity: warning, meaning: "Labels without a heading are taken for places, since nothing else in the table names one."}
  part_only: {severity: warning, meaning: "A table holds one part of a population, such as the married, and no total."}
  age_reached: {severity: warning, meaning: "Events are by the age reached in the year, which is half a year above the completed age that the methods take."}
  series_chosen: {severity: warning, meaning: "The Demographic Yearbook has several series for a year, and one was chosen by the rule in docs/sources.md."}
  zero_by_total: {severity: note, meaning: "Ages without a number are zero, since the others add up to the table's own total."}
  not_read: {severity: note, meaning: "A sheet, column or label of an office's table is not read."}
  open_age_assumed: {severity: warning, meaning: "A lower bound is taken as the open age, although other rows go on to higher ages."}
  period_assumed: {severity: warning, meaning: "A period such as 2018-2020 is taken to end as its last year begins, and nothing confirms that."}
  country_assumed: {severity: warning, meaning: "A label that may be a province's, or several labels, are taken to mean a country."}
  encoding_assumed: {severity: warning, meaning: "The file is not UTF-8, and a location's name may be misspelt."}
  column_ignored: {severity: warning, meaning: A column of your table has a name that is not known and is not read.}
  unit_in_title: {severity: warning, meaning: "The text above the header mentions a unit such as thousands, which is not applied since several measures could have it."}
  unknown_sex: {severity: warning, meaning: Rows of unknown sex are left out.}
  births_by_sex_of_child: {severity: warning, meaning: "The births on male rows are as many and as early as sons are, so boys and girls are added. Say `columns: {sex: child}` or `parent` to settle it."}
