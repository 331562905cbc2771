title: Death rates and lifespans
summary: Each sex's death rate with and without the effect of its ages, how fast mortality rises with age, how unequal lifespans are, and the ages behind a gap in life expectancy.
scope: all
also_needs: deaths or death rates by age
uses: [cross]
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
  lifespan_disparity:
    description: How unequal the remaining lives are of those who reach the ages 0, 10 and 65.
    keys: [location, year, sex, age]
    csv: true
    columns:
      e_dagger: {label: Years lost at death (e†), unit: years, range: [0, 130], digits: 2, description: "The life expectancy that is left at the moment of death, on average."}
      entropy: {label: Keyfitz's entropy, unit: ratio, range: [0, .inf], description: "e† over life expectancy: the percentage by which that rises if all death rates fall by 1%."}
      gini: {label: Gini coefficient, unit: ratio, range: [0, 1], description: "The mean difference between two remaining lives, over twice their mean. 0 if all die at one age."}
  life_expectancy_gaps:
    description: >-
      The years that mortality at 0, 1-4, 5-9 and so on adds to a life expectancy at birth less that of three bases. Each column sums to its gap.
      Where a base has wider groups, or closes lower, the part of such a group stands in its first row and the others are empty.
    keys: [location, year, sex, age]
    csv: true
    columns:
      width:
      other_sex: {label: Against the other sex, unit: years, range: [-130, 130], digits: 2, description: The base is the other sex of the same population.}
      previous: {label: Against the year before, unit: years, range: [-130, 130], digits: 2, description: "The base is the same sex in `previous_year`; empty in a location's first."}
      reference: {label: Against the reference, unit: years, range: [-130, 130], digits: 2, description: The base is the same sex in `reference_location` and `reference_year`.}
      previous_year: {type: optional int, label: Year before, unit: year, range: [0, 9999], description: The location's last earlier year with a life table of that sex.}
      reference_location: {type: text, label: Reference, unit: code, description: The location of the setting `cross.reference`.}
      reference_year: {type: optional int, label: Year of the reference, unit: year, range: [0, 9999], description: Its same or nearest year.}
problems:
  no_reference: {severity: note, meaning: "The population that `cross.reference` names has no life table in this run, so `reference` in `life_expectancy_gaps` is empty."}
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
  - name: Lifespan disparity
    formula: >-
      With d the deaths of those alive at the starting age, as shares: e† = Σ d [e(x) + (a / n)(e(x+n) − e(x))], with e(x) alone in the open group.
      The entropy is e† / e. Gini's coefficient is Σ Σ d d′ |y − y′| / 2e, where y = x + a.
    source: Vaupel and Canudas-Romo (2003), Keyfitz (1977), and Shkolnikov, Andreev and Begun (2003), as in the R package LifeIneq
  - name: A gap in life expectancy by age
    formula: l′ (L / l − L′ / l′) + T(x+n) [l′(x) / l(x) − l′(x+n) / l(x+n)], with a prime for the base. The open group has the first term alone.
    source: Arriaga (1984), as in the R package LEdecomp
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
  - title: Where women outlive men
    caption: The years that each age group, at its lower bound, adds to female less male life expectancy. The bars sum to the gap.
    table: life_expectancy_gaps
    kind: bar
    x: age
    y: [other_sex]
    where: {sex: female}
    axis: Part of the gap (years)
  - title: Where life expectancy changed
    caption: The years that each age group, at its lower bound, has added to life expectancy since the year or period before.
    table: life_expectancy_gaps
    kind: bar
    x: age
    y: [previous]
    by: sex
    axis: Part of the change (years)
  - title: Women's life expectancy against the reference
    caption: The years that each age group, at its lower bound, adds to the lead over the reference, or below zero to the lag. The setting `cross.reference` chooses it.
    table: life_expectancy_gaps
    kind: bar
    x: age
    y: [reference]
    by: reference_location
    where: {sex: female}
    axis: Part of the gap (years)
  - title: Years lost at death
    caption: e†, the life expectancy that a death cuts off on average. It falls as deaths move from youth into old age.
    table: lifespan_disparity
    scope: location
    x: year
    y: [e_dagger]
    by: sex
    where: {age: 0}
  - title: Inequality of lifespans
    caption: Keyfitz's entropy and Gini's coefficient, from birth. Both are 0 if all die at one age.
    table: lifespan_disparity
    scope: location
    x: year
    y: [entropy, gini]
    by: sex
    where: {age: 0}
