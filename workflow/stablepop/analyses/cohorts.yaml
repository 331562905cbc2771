title: Cohort life tables
summary: The mortality that those born in one year meet as they age, read along the diagonals of the period life tables.
also_needs: life tables of one location no more than `cohorts.max_gap` years apart
settings:
  cohorts:
    type: object
    description: Cohort life tables.
    properties:
      every: {type: integer, minimum: 1, default: 5, description: Follow one cohort in each span of this many years; 1 follows them all.}
      max_gap: {type: number, minimum: 1, default: 10, description: "The longest gap between two periods' midpoints, in years, over which rates are interpolated. A cohort is followed up to a longer one."}
tables:
  cohorts:
    description: One row per sex and cohort, born in the period that starts in `year`.
    keys: [location, year, sex]
    csv: true
    columns:
      followed_to: {type: optional int, label: Followed to, unit: years, range: [0, 130], description: The age at which the data end; empty for a cohort followed into the open group.}
      projected_from: {type: optional int, label: Projected from, unit: years, range: [0, 130], description: "The age from which its rates rest on the publisher's projection; empty if none do."}
      interpolated_from: {type: optional int, label: Interpolated from, unit: years, range: [0, 130], description: "The first age whose rate is interpolated across years that the input lacks; empty if none is. From there on the cohort's figures are a guess that misses any crisis in those years."}
      e0_cohort: {label: Cohort life expectancy, unit: years, range: [0, 130], digits: 1, description: Mean length of the cohort's lives; empty unless it is followed into the open group.}
      e0_period: {label: Period life expectancy, unit: years, range: [0, 130], digits: 1, description: Life expectancy at the rates of its period of birth.}
  cohort_life_tables:
    description: Each cohort's life table with radix 1, as far as it is followed.
    keys: [location, year, sex, age]
    columns:
      width:
      projected: {type: bool, label: Projected, unit: yes or no, description: "Whether the rate rests on the publisher's projection."}
      interpolated: {type: bool, label: Interpolated, unit: yes or no, description: "Whether the rate, or that of a younger age, is interpolated across years that the input lacks."}
      mx: {label: Death rate, unit: per person-year, range: [0, .inf], digits: 5, description: The period rate at the date when the cohort is in the group.}
      qx: {label: Probability of dying, unit: probability, range: [0, 1], digits: 5, description: Chance of dying in the group for those who enter it.}
      lx: {label: Survivors, unit: per birth, range: [0, 1], digits: 5, description: Share of the cohort that reaches the age.}
      nLx: {label: Person-years, unit: years per birth, range: [0, 130], digits: 5, description: Years lived in the group.}
      ex: {label: Life expectancy, unit: years, range: [0, 130], digits: 2, description: Mean years left; empty unless the cohort is followed into the open group.}
problems:
  years_interpolated: {severity: note, meaning: "The input lacks some of a location's years, so its cohorts' rates there are interpolated, and their rows are marked."}
methods:
  - name: Cohort life tables
    formula: >-
      A cohort born at mean date b takes m and a at age x from the period tables, interpolated in a straight line to the date b + x + n/2, and to b + a
      in the first group. For single years and ages that is the mean of the two Lexis squares it crosses. Across a gap, a crisis year is spread over its neighbours.
    source: The Lexis diagram; the life table of Keyfitz (1968), section 1.1
panels:
  - title: Period and cohort life expectancy
    caption: Girls by year of birth. Where mortality falls they outlive the life table of that year. Recent cohorts rest on projected rates, and years that the input lacks are interpolated.
    table: cohorts
    scope: location
    x: year
    y: [e0_period, e0_cohort]
    where: {sex: female}
