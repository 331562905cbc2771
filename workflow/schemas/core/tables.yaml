title: Sources
summary: What is read, and what a table does not say of itself.
settings:
  sources:
    type: array
    items: {type: [string, object], minLength: 1, required: [file]}
    minItems: 1
    default: [bundled]
    description: Files, folders, archives or URLs, recognised by their content, or a named source such as `bundled` or `wpp2024`. They add up.
  assume:
    type: object
    default: {}
    description: Facts for every table that lacks them, under the keys of a description.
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
  user:
    title: Your own table
    citation: Supplied by the user.
    licence: that of its source
problems:
  unreadable_cell: {severity: error, meaning: "A cell of your table is not a number, an age or a sex. The message gives its line."}
  age_bounds_unclear: {severity: error, meaning: "Ages are given as lower bounds alone, and a row or value seems to be missing among them."}
  sexes_combined: {severity: error, meaning: A measure is given for both sexes together only.}
  open_age_assumed: {severity: warning, meaning: "A lower bound is taken as the open age, although other rows go on to higher ages."}
  period_assumed: {severity: warning, meaning: "A period such as 2018-2020 is taken to end as its last year begins, and nothing confirms that."}
  country_assumed: {severity: warning, meaning: "A label that may be a province's, or several labels, are taken to mean a country."}
  encoding_assumed: {severity: warning, meaning: "The file is not UTF-8, and a location's name may be misspelt."}
  column_ignored: {severity: warning, meaning: A column of your table has a name that is not known and is not read.}
  unit_in_title: {severity: warning, meaning: "The text above the header mentions a unit such as thousands, which is not applied."}
  unknown_sex: {severity: warning, meaning: Rows of unknown sex are left out.}
  births_by_sex_of_child: {severity: warning, meaning: "The births on male rows look like sons, so those on female rows may be daughters only."}
