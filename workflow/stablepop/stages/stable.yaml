title: The stable population
summary: The age structure that the period's rates lead to, and how far the observed one is from it.
needs: [lambda]
settings:
  dissimilarity_groups:
    type: array
    items: {type: integer, minimum: 0}
    minItems: 2
    default: [0, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75, 80, 85]
    description: Lower bounds of the age groups over which `dissimilarity` is taken; the last group is open.
tables:
  indicators:
    columns:
      dissimilarity: {label: Dissimilarity Δ, unit: percentage points, digits: 1, range: [0, 100], description: "Share of women who would have to change age group for the population to be stable: Keyfitz's index. 0 is stable."}
      dissimilarity_broad: {label: Dissimilarity Δ (broad groups), unit: percentage points, digits: 1, range: [0, 100], description: "The same over the ages 0-14, 15-29, 30-44 and 45+."}
      momentum: {label: Momentum, unit: ratio, range: [0, .inf], description: Final over present female population if fertility moved to replacement at once.}
      stable_equivalent: {label: Stable equivalent, unit: persons, digits: 0, range: [0, .inf], description: Size of the stable female population that has the same long-run future as the observed one.}
      birth_rate_intrinsic: {label: Intrinsic birth rate, unit: per person-year, digits: 5, range: [0, .inf], description: Girls born per female in the stable population.}
      death_rate_intrinsic: {label: Intrinsic death rate, unit: per person-year, digits: 5, range: [-.inf, .inf], description: Deaths per female in the stable population.}
      birth_rate_observed: {label: Observed birth rate, unit: per person-year, digits: 5, range: [0, .inf], description: Girls born per female in the observed population.}
      death_rate_observed: {label: Observed death rate, unit: per person-year, digits: 5, range: [0, .inf], description: Deaths per female in the observed population.}
      r_observed: {label: Observed natural growth, unit: per year, digits: 5, range: [-.inf, .inf], description: Observed female birth rate less death rate; migration is left out.}
  age_structure:
    description: The observed and the stable female population by age.
    keys: [location, year, age]
    csv: true
    columns:
      width:
      population: {label: Female population, unit: persons, digits: 0, range: [0, .inf], description: Women and girls in the class at mid-year or mid-period.}
      observed: {label: Observed, unit: share, digits: 5, range: [0, 1], description: Share of the observed female population.}
      stable: {label: Stable, unit: share, digits: 5, range: [0, 1], description: Share of the stable female population.}
      reproductive_value: {label: Reproductive value, unit: ratio, range: [0, .inf], description: "Discounted daughters still to come, against those of the first class."}
problems:
  low_open_age: {severity: warning, meaning: "The ages close below the last group of the dissimilarity index, which is taken over fewer groups."}
  groups_merged: {severity: note, meaning: "A bound of `dissimilarity_groups` falls inside an age class, so its two groups are merged."}
  open_group_dominates: {severity: warning, meaning: "Survival in the open class is at least the dominant root, so there is no stable population."}
methods:
  - name: Stable ages and reproductive value
    formula: The right and left vectors of λ, by recurrence; w sums to 1, and v is 1 in the first class.
    source: Keyfitz (1968), equations 3.2.5 and 3.2.14
  - name: Dissimilarity index
    formula: Δ = 50 Σ |observed share − w| over the age groups, for females.
    source: Keyfitz (1968), table 3.2
  - name: Stable equivalent and momentum
    formula: v·K / v·w for the observed population K. `momentum` is the same with the first row divided by `nrr`, over ΣK.
    source: Keyfitz (1968), table 3.5
  - name: Intrinsic rates
    formula: b = 1 / Σ L exp(−r a) and d = b − r, with Lotka's r; a is the midpoint, and ω + e(ω) in the open class. They are empty where no age structure is stable.
    source: Keyfitz (1968), equations 7.2.3-7.2.8
