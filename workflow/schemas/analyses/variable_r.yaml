title: Growth rates by age
summary: >-
  Preston and Coale's variable-r: with a growth rate for each age, the stable relations hold in any closed population.
  What is left over is migration or error. Where counts and deaths come out of one model, as in WPP, the results are
  circular: they return the model's own assumptions and say nothing of registration.
also_needs: counts of one location at two dates
uses: [dissimilarity_groups]
settings:
  variable_r:
    type: object
    description: Growth rates by age between successive dates.
    properties:
      completeness_ages:
        type: array
        items: {type: integer, minimum: 0}
        minItems: 2
        maxItems: 2
        default: [15, 75]
        description: Completeness is judged from the first of these ages to just below the second. Start at 35 or so where young adults migrate.
tables:
  variable_r:
    description: One row per interval and sex. An interval is a period between its two counts, or else runs from one mid-period population to the next.
    keys: [location, year, sex]
    csv: true
    columns:
      start: {label: Start, unit: date, digits: 1, description: Date of the first count.}
      end: {label: End, unit: date, digits: 1, description: Date of the second count.}
      kind: {type: text, label: Kind, unit: label, description: "`estimate`, or `projection` where the publisher projected either count."}
      registered_deaths: {type: bool, label: Registered deaths, unit: yes or no, description: "Whether the deaths are registered counts. If not, they are death rates times the population."}
      dissimilarity_variable_r: {label: Variable-r Δ, unit: percentage points, digits: 1, description: "Δ between the population and the ages that its life table and growth rates imply: the part that migration and error leave."}
      dissimilarity_stable: {label: Stable Δ, unit: percentage points, digits: 1, description: Δ between the same population and the stable one; females only.}
      nrr: {label: Net reproduction rate, unit: daughters per girl born, description: "The ordinary rate, from the life table."}
      nrr_variable_r: {label: Net reproduction from growth, unit: daughters per girl born, description: "From the growth rates and the mothers' ages alone. Immigrant girls and young women count as if born here."}
      nrr_with_migration: {label: Net reproduction from growth and migration, unit: daughters per girl born, description: "The same with the residual migration allowed for. That rests on the life table, so its gap from `nrr` tests only the births against the counts of children."}
      e10: {label: Life expectancy at 10, unit: years, digits: 1, description: From the ordinary life table.}
      e10_from_counts: {label: Life expectancy at 10 from counts, unit: years, digits: 1, description: "From the two counts alone. Immigration, or a fuller second count, passes for longer life; empty where that would end above age 120."}
      e0: {label: Life expectancy, unit: years, digits: 1, description: "At birth, from the ordinary life table."}
      e0_from_deaths: {label: Life expectancy from deaths, unit: years, digits: 1, description: "At birth, from the ages of the dead and the growth rates. Missing a fixed share of deaths does not change it."}
      completeness: {label: Completeness of deaths, unit: ratio, description: "Share of deaths recorded, relative to the share of persons counted, if nobody migrated. Immigration raises it. Circular where the deaths are modelled."}
      net_migrants: {label: Net migrants, unit: persons per year, digits: 0, description: "Arrivals less departures below the open age, as a residual that also holds every error. Of a modelled source it returns the model's migration."}
      net_migration_rate: {label: Net migration rate, unit: per person-year, digits: 5, description: Net migrants over the mean population.}
  variable_r_ages:
    description: The same intervals by age. The open group starts at 90 at most, unless `dissimilarity_groups` go higher.
    keys: [location, year, sex, age]
    columns:
      width:
      population: {label: Population, unit: persons, digits: 0, description: Geometric mean of the two counts.}
      growth_rate: {label: Growth rate, unit: per year, digits: 5, description: Growth of the number in the age group between the counts.}
      population_implied: {label: Implied by growth, unit: persons, digits: 0, description: "The same total, spread as the life table and the growth rates imply without migration."}
      population_from_deaths: {label: Implied by deaths, unit: persons, digits: 0, description: The number that the deaths at this age and above imply.}
      ex_from_counts: {label: Life expectancy from counts, unit: years, digits: 2, description: "From the two counts alone. Empty at birth, and where life would end above age 120."}
      ex_from_deaths: {label: Life expectancy from deaths, unit: years, digits: 2, description: From the ages of the dead and the growth rates.}
      net_migration_rate: {label: Net migration rate, unit: per person-year, digits: 5, description: Arrivals less departures as a residual; empty in the open group.}
methods:
  - name: Growth rates by age
    formula: >-
      r = ln(N₂ / N₁) / t and N = √(N₁ N₂) for counts t years apart; beside a zero, N is their plain mean and r = (N₂ − N₁) / (N t).
      S(a) = ∫ r from birth to a. Between two mid-period populations, the rates and life table are the mean of those dates that have them.
    source: Preston and Coale (1982), equations 3-5
  - name: Ages and reproduction from growth
    formula: N(a) ∝ L(a) exp(−S(a)), and nrr = Σ v(a) exp(S(a)) with v the share of births by age of mother. With migration i, r − i stands for r.
    source: Preston and Coale (1982), equations 3 and 9
  - name: Life expectancy from two counts
    formula: >-
      L(a) ∝ N(a) exp(S(a)), and l is the mean of L over the two groups that meet at an age. The open group's expectancy is that of
      Gompertz's law with slope 0.1 which fits its size against the five years below.
    source: Preston and Coale (1982)
  - name: Population, life table and completeness from deaths
    formula: d(a) ∝ D(a) exp(S(a)). The population of that life table, over the counted one at `completeness_ages`, is the completeness.
    source: Preston and Coale (1982), equations 10, 11 and 17
  - name: Net migration as a residual
    formula: i = r + d ln(N / L) / da, summed along each cohort that is in both counts and placed at its mean age. Younger and older ages take the nearest cohort's rate.
    source: Preston and Coale (1982), equation 20
panels:
  - title: How much of Δ past growth explains
    caption: Women's distance from the stable ages, and from the ages that their own growth rates imply. What remains is migration and error.
    table: variable_r
    scope: location
    x: year
    y: [dissimilarity_stable, dissimilarity_variable_r]
    where: {sex: female}
  - title: Growth and net migration by age
    caption: Women, in the interval that starts in this year. A stable population would have one growth rate at all ages.
    table: variable_r_ages
    x: age
    y: [growth_rate, net_migration_rate]
    axis: Per year
    where: {sex: female}
