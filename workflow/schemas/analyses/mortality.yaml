title: Death rates
summary: Each sex's death rate with and without the effect of its ages, and how fast mortality rises with age.
scope: all
also_needs: deaths or death rates by age
settings:
  mortality:
    type: object
    description: The standards and the fitted ages of the analysis `mortality`.
    properties:
      direct_standard:
        type: string
        pattern: '^(who|keyfitz|.+ [0-9]{1,4})$'
        default: who
        description: "The ages for direct standardisation: `who` (WHO World Standard 2000-2025), `keyfitz` (United States males, 1964), or a population of the run such as `SWE 2015`, each sex on its own."
      indirect_standard:
        type: string
        pattern: '^(keyfitz|.+ [0-9]{1,4})$'
        default: keyfitz
        description: "The rates and ages for indirect standardisation: `keyfitz` (United States males, 1964), or a population of the run such as `SWE 2015`, each sex on its own."
      fit_ages:
        type: array
        items: {type: integer, minimum: 0, maximum: 130}
        minItems: 2
        maxItems: 2
        default: [30, 90]
        description: The exact ages between which the curves of Gompertz and Makeham are fitted. The open group, and rates that come from a fitted curve, are never used.
tables:
  mortality:
    description: Summary death rates and fitted curves for each sex.
    keys: [location, year, sex]
    csv: true
    columns:
      death_rate_crude: {label: Crude, unit: per person-year, range: [0, .inf], digits: 5, description: Deaths per person in the observed population.}
      death_rate_life_table: {label: Life table, unit: per person-year, range: [0, .inf], digits: 5, description: "Deaths per person in the stationary population: one over life expectancy."}
      death_rate_direct: {label: Directly standardised, unit: per person-year, range: [0, .inf], digits: 5, description: The death rate if the population had the ages of the direct standard.}
      death_rate_indirect: {label: Indirectly standardised, unit: per person-year, range: [0, .inf], digits: 5, description: The indirect standard's crude rate times observed deaths over those that its rates would give.}
      gompertz_level: {label: Gompertz level, unit: per year, range: [0, .inf], digits: 7, description: "a in the hazard a exp(b x): the curve carried back to age 0."}
      gompertz_slope: {label: Gompertz slope, unit: per year of age, range: [0, 1], digits: 4, description: "b in the hazard a exp(b x): the rate of ageing."}
      doubling_time: {label: Mortality doubling time, unit: years, range: [0, 35], digits: 1, description: Years of age in which Gompertz's hazard doubles.}
      makeham_level: {label: Makeham level, unit: per year, range: [0, .inf], digits: 7, description: a in the hazard c + a exp(b x).}
      makeham_slope: {label: Makeham slope, unit: per year of age, range: [0, 1], digits: 4, description: b in the hazard c + a exp(b x).}
      makeham_constant: {label: Makeham constant, unit: per year, range: [0, .inf], digits: 5, description: "c in the hazard c + a exp(b x): the risk that does not depend on age, at least 0."}
conditions:
  no_ageing:
    holds: four or more closed groups lie within `mortality.fit_ages`, and their death rates rise by at least 2% with each year of age
    empties: &curves {mortality: [gompertz_level, gompertz_slope, doubling_time, makeham_level, makeham_slope, makeham_constant]}
  too_few_to_fit:
    holds: registered deaths number at least 20 within `mortality.fit_ages`
    empties: *curves
methods:
  - name: Standardised death rates
    formula: >-
      Direct: Σ K′ M / Σ K′. Indirect: d′ D / Σ K M′. A prime marks the standard, d′ is its crude rate, and the groups are
      0-4, 5-9, ... up to the lower of the two open ages.
    source: Keyfitz (1968), section 1.1 and table 1.1; standards from Ahmad and others (WHO, 2001) and Keyfitz's table 1.3
  - name: Gompertz and Makeham
    formula: >-
      μ = a exp(b x), and the same plus c ≥ 0, at the midpoints of the groups, by Poisson likelihood with the life table's
      person-years as weights. Makeham's is empty where its likelihood has no maximum.
    source: Keyfitz (1968), equation 10.4.7
panels:
  - title: Female death rate, crude and standardised
    caption: The crude rate also follows the population's ages. The standardised and life-table rates follow mortality alone.
    table: mortality
    scope: location
    x: year
    y: [death_rate_crude, death_rate_direct, death_rate_life_table]
    where: {sex: female}
  - title: Years in which adult mortality doubles
    caption: From Gompertz's curve. A shorter time means that deaths are more concentrated in old age.
    table: mortality
    scope: location
    x: year
    y: [doubling_time]
    by: sex
