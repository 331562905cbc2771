title: Input
summary: Which populations are read, and how their measures are brought onto one set of age groups.
uses: [sources, assume]
settings:
  prefer:
    type: array
    items: {type: string}
    default: []
    description: Sources or file names, best first. Where several give a population's mortality, fertility or size, the best is used; unranked ones must agree. An entry that names no file is an error.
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
  pool_years:
    type: integer
    minimum: 1
    maximum: 20
    default: 1
    description: "Pool each run of this many neighbouring years into one period, for populations too small for a single year. With 3, the years 2015-2018 give the periods 2015 and 2016."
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
    description: "Pool all ages from this one upward. Below 85, everything is computed first and only the life tables, matrices, age structures and Δ are pooled. The source's own open age when empty. Only `old_age_closure: kannisto` can raise it."
  old_age_closure:
    enum: [auto, none, kannisto]
    default: auto
    description: "`auto` extends an input that closes below 85 to 100+ by a fitted curve. `none` takes 1/m as the life expectancy of any open group. `kannisto` is `auto`, and also replaces the death rates from age 80 with a logistic curve fitted to them, up to `open_age` if that is higher."
  smooth_ages:
    enum: [none, arriaga, carrier_farrag, karup_king_newton, united_nations, strong]
    default: none
    description: "Smooth every population's five-year groups below 85 by this method, against heaped ages. Rates from counts then rest on the smoothed population, and the step is five years."
  correct_deaths:
    enum: [none, growth_balance, extinct_generations, combined, brass]
    default: none
    description: "Divide registered deaths at all ages by their completeness, as this method estimates it. `brass` needs one count of a stable population, and the others need two counts."
  completeness_fit_ages:
    type: array
    items: {type: integer, minimum: 0}
    minItems: 2
    maxItems: 2
    default: [30, 70]
    description: "`correct_deaths` and the analysis `quality` fit the five-year groups that start from the first of these ages and below the second. The default leaves out the ages of most migration."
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
      period_years: {type: int, label: Period, unit: years, range: [1, .inf], description: Length of the period that the rates cover.}
      age_step: {type: int, label: Age step, unit: years, range: [1, 5], description: "Width of the matrix's age classes, and the length of one step."}
      kind: {type: text, label: Kind, unit: label, description: "`estimate`, or `projection` where the publisher projected the input."}
      population_female: {label: Female population, unit: persons, digits: 0, range: [0, .inf], description: Women and girls at mid-year or mid-period.}
      population_male: {label: Male population, unit: persons, digits: 0, range: [0, .inf], description: Men and boys at mid-year or mid-period.}
      mortality_from: {type: text, label: Mortality from, unit: label, description: "What the death rates rest on: `deaths`, `death_rate`, or a publisher's `life_table_rate`, `qx` or `lx`."}
      fertility_from: {type: text, label: Fertility from, unit: label, description: "What fertility rests on: `births` or `fertility_rate`; empty where there is none."}
      flags: {type: text, label: Flags, unit: codes, description: "Codes of this population's warnings in `problems`, joined by commas."}
  problems:
    description: One row per finding. Every requested population is in `indicators`, or here with an error.
    keys: [location, year, severity, code, sex, age, message]
    csv: true
    columns:
      year: {type: optional int, label: Year, unit: year, range: [0, 9999], description: "The year concerned; empty for all of the location's years."}
      severity: {type: text, label: Severity, unit: label, description: "`error`: the population is set aside. `warning`: it is computed and flagged. `note`: a method does not apply, or something was done as a matter of course; nothing is flagged."}
      code: {type: text, label: Code, unit: label, description: The kind of finding.}
      sex: {type: text, label: Sex, unit: label, description: "The sex concerned, if one is."}
      age: {type: optional int, label: Age, unit: years, range: [0, 150], description: "Lower bound of the first age group concerned, if one is."}
      message: {type: text, label: Message, unit: text, description: "What was found, where, and what was done or is to be mended."}
problems:
  no_data: {severity: error, meaning: The input has no values for a location or year that was asked for.}
  no_mortality: {severity: error, meaning: "There are no death rates, and no deaths with a population to divide them by."}
  conflict: {severity: error, meaning: "Rows or sources disagree about a cell, a subtotal or the length of the period, and `prefer` does not rank them."}
  impossible_value: {severity: error, meaning: "A value is negative or infinite, or an age group cannot exist."}
  missing_age: {severity: error, meaning: An age group or its value is missing.}
  overlapping_ages: {severity: error, meaning: Two age groups overlap.}
  empty_age: {severity: error, meaning: "Nobody is at risk in a five-year group below 55, and neither sex has a life table."}
  no_deaths: {severity: error, meaning: "The old ages have no deaths with which to close the life table of either sex."}
  wrong_unit: {severity: error, meaning: "Rates or counts are off by a large factor, as with rates per 1,000 or a population in thousands."}
  group_incomplete: {severity: error, meaning: "A member of one of `groups`, or every country of a region, has no usable counts in this period."}
  region_incomplete: {severity: warning, meaning: A pooled region lacks usable counts for some of its countries in the input.}
  years_incomplete: {severity: note, meaning: "Some years of a location have only a population, only births or only deaths, and give no life table. A year that `years` names by itself gets `no_mortality` instead."}
  series_replaced: {severity: note, meaning: "A file's series lacks ages, so another file's complete one is used."}
  last_age_closed: {severity: warning, meaning: "The last age would be open, but its value fits a single year of age, so the ages above it are estimated."}
  population_extended: {severity: warning, meaning: "The population stops or closes below 85, so its oldest ages are estimated with the life table. From age 95 it is a note."}
  one_count: {severity: warning, meaning: "One count, on another date, stands for the population at mid-period."}
  population_interpolated: {severity: warning, meaning: "The population is interpolated between counts that lie over a year further apart than the period is long."}
  unknown_age: {severity: warning, meaning: Persons or events of unknown age were spread over the ages in proportion.}
  open_age_lowered: {severity: warning, meaning: "The open age group starts lower than in the input or in `open_age`, mostly because the top ages have no persons or no deaths. From age 95 it is a note."}
  ages_smoothed: {severity: warning, meaning: "The population's ages were smoothed, as `smooth_ages` asks. That evens out real swings in births too."}
  deaths_corrected: {severity: warning, meaning: "The registered deaths were divided by their estimated completeness, as `correct_deaths` asks."}
  not_adjusted: {severity: warning, meaning: "`smooth_ages` or `correct_deaths` is set, but its method does not hold here, and the counts are used as given."}
  sex_set_aside: {severity: warning, meaning: "One sex has an empty age group below 55 or no deaths from 55, and has no life table. The other is computed."}
  ages_grouped: {severity: warning, meaning: "A single age below 85 is empty, so the population is computed in five-year groups."}
  wide_groups_split: {severity: warning, meaning: "Groups of up to ten years were split into the five-year classes of the matrix."}
  rates_like_probabilities: {severity: warning, meaning: "The open group's death rate is exactly 1, as it is in a column of probabilities."}
  births_disagree: {severity: warning, meaning: "The girls of the first age group are over 1.7 times more or fewer than fertility gives, as when daughters are given for births."}
  births_swing: {severity: warning, meaning: "The children aged 0 or 1 differ by over a fifth between the two counts, so their mean is a poor exposure."}
  events_missing: {severity: warning, meaning: "Adult mortality and fertility all lie over a quarter below those of every neighbouring year, as in a year that is only partly registered."}
  infants_pooled: {severity: warning, meaning: "The first age group holds older children too, so the infants' share of its deaths is modelled."}
  irregular_ages: {severity: warning, meaning: An age group does not fit the five-year classes of the matrix.}
  life_tables_only: {severity: note, meaning: "The matrix cannot be built, mostly for lack of fertility by age of mother."}
  no_population: {severity: note, meaning: There is no observed female population to compare the stable one with.}
  sex_ratio_assumed: {severity: warning, meaning: "No sex ratio at birth is given, so 1.05 is used. It is a note where the boys and girls under 5 bear that out within 2%."}
  fertility_ages_short: {severity: warning, meaning: Fertility does not cover all of the ages 15-44 and is taken as 0 at the others.}
  fertility_spread: {severity: warning, meaning: "A group of fertility is wider than the matrix's classes, each of which takes its rate."}
  measure_unused: {severity: warning, meaning: "A measure of the input could not be used, or is disputed and was not needed."}
  measures_disagree: {severity: warning, meaning: "Rates given beside counts differ from them by more than 5% on the whole, and the counts are used; or two measures of a population's size do."}
  implausible: {severity: warning, meaning: "Life expectancy is outside 15-100, total fertility outside 0.5-10 or the sex ratio at birth outside 0.9-1.25, a death rate at ages 1-69 is over 0.5, the open group would live past 110 on average (with counts, a curve then closes the table), an open group below 85 dies at the rate of a closed one, or parents are of an unlikely age. An open group too small to add a year to life expectancy is flagged if it would live past 123, and noted if past 115."}
  jump: {severity: warning, meaning: "Mortality differs fivefold from a neighbouring year's, fertility twofold or the population by half; more is allowed between distant years."}
