title: Input
summary: Which populations are read, and how their measures are brought onto one set of age groups.
settings:
  sources:
    type: array
    items: {type: string, minLength: 1}
    minItems: 1
    default: [bundled]
    description: Files, folders, archives or URLs, recognised by their content, or the names `bundled` and `wpp2024`. They add up.
  prefer:
    type: array
    items: {type: string}
    default: []
    description: Sources or file names, best first. Where several give a population's mortality, fertility or size, the best is used; unranked ones must agree.
  locations:
    type: [array, "null"]
    items: {type: string}
    default: null
    description: The locations to compute, by ISO code, UN code, name or label. All when empty.
  years:
    type: [string, integer, array, "null"]
    default: null
    description: "The years to compute, such as `1950-2020` or `1950,1980-1990`. A period counts as its first year. All when empty."
  aggregates:
    type: boolean
    default: false
    description: Also compute a publisher's own totals, such as World or EU27. One that `locations` names is always computed.
  groups:
    type: object
    additionalProperties: {type: array, items: {type: [string, integer]}, minItems: 1}
    default: {}
    description: "Populations to pool from their members' counts, such as `Benelux: [BEL, NLD, LUX]`."
  pool_regions:
    type: boolean
    default: false
    description: Also pool each region from the counts of its countries in the input.
  age_step:
    enum: [auto, 1, 5]
    default: auto
    description: "`auto` is 1 year where every measure comes by single age, else 5. `5` forces groups; `1` splits five-year groups."
  split_method:
    enum: [sprague, beers]
    default: sprague
    description: "The multipliers with which `age_step: 1` splits five-year groups."
  open_age:
    type: [integer, "null"]
    minimum: 55
    maximum: 130
    default: null
    description: Pool all ages from this one upward. The source's own open age when empty. Only `old_age_closure` can raise it.
  old_age_closure:
    enum: [none, kannisto]
    default: none
    description: "`kannisto` replaces the death rates from age 80 with a logistic curve fitted to them, up to `open_age` if that is higher."
  infant_rule:
    enum: [auto, coale-demeny, andreev-kingkade]
    default: auto
    description: Years lived by infants who die. `auto` is the publisher's own rule, Coale-Demeny for WPP up to 2019 and Andreev-Kingkade otherwise.
tables:
  indicators:
    description: One row per location and year, with everything that is one number.
    csv: true
    columns:
      name: {type: text, label: Name, unit: text, description: "The location's name."}
      region: {type: text, label: Region, unit: text, description: Its region; empty where none is known.}
      aggregate: {type: bool, label: Aggregate, unit: yes or no, description: "Whether the location is a total of others, such as a region. Rankings leave these out."}
      period_years: {type: int, label: Period, unit: years, description: Length of the period that the rates cover.}
      age_step: {type: int, label: Age step, unit: years, description: "Width of the matrix's age classes, and the length of one step."}
      kind: {type: text, label: Kind, unit: label, description: "`estimate`, or `projection` where the publisher projected the input."}
      population_female: {label: Female population, unit: persons, digits: 0, description: Women and girls at mid-year or mid-period.}
      population_male: {label: Male population, unit: persons, digits: 0, description: Men and boys at mid-year or mid-period.}
      flags: {type: text, label: Flags, unit: codes, description: "Codes of this population's warnings in `problems`, joined by commas."}
  problems:
    description: One row per finding. Every requested population is in `indicators`, or here with an error.
    keys: [location, year, severity, code, sex, age, message]
    csv: true
    columns:
      year: {type: optional int, label: Year, unit: year, description: "The year concerned; empty for all of the location's years."}
      severity: {type: text, label: Severity, unit: label, description: "`error`: the population is set aside. `warning`: it is computed and flagged."}
      code: {type: text, label: Code, unit: label, description: The kind of finding.}
      sex: {type: text, label: Sex, unit: label, description: "The sex concerned, if one is."}
      age: {type: optional int, label: Age, unit: years, description: "Lower bound of the first age group concerned, if one is."}
      message: {type: text, label: Message, unit: text, description: "What was found, where, and what was done or is to be mended."}
