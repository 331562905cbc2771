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
      closed_within:
        type: number
        exclusiveMinimum: 0
        default: 0.04
        description: "A population counts as closed if migration and miscounts change its cohorts' sizes by no more than this share, on the whole. Raise it to see the estimates from rough censuses."
tables:
  variable_r:
    description: One row per interval and sex. An interval is a period between its two counts, or else runs from one mid-period population to the next. Dates that are closer than an age group is wide are paired one group apart, so those intervals overlap.
    keys: [location, year, sex]
    csv: true
    columns:
      start: {label: Start, unit: date, range: [0, 11000], digits: 1, description: Date of the first count.}
      end: {label: End, unit: date, range: [0, 11000], digits: 1, description: Date of the second count.}
      kind: {type: text, label: Kind, unit: label, description: "`estimate`, or `projection` where the publisher projected either count."}
      registered_deaths: {type: bool, label: Registered deaths, unit: yes or no, description: "Whether the deaths are registered counts. If not, they are death rates times the population."}
      years_unknown: {label: Years unknown, unit: years, range: [0, .inf], digits: 1, description: "Years of the interval for which the input has no mortality. The rates of the other years stand in for them, and a crisis on either side misleads."}
      dissimilarity_variable_r: {label: Variable-r Δ, unit: percentage points, range: [0, 100], digits: 1, description: "Δ between the population and the ages that its life table and growth rates imply: the part that migration and error leave."}
      dissimilarity_stable: {label: Stable Δ, unit: percentage points, range: [0, 100], digits: 1, description: Δ between the same population and the stable one; females only.}
      nrr: {label: Net reproduction rate, unit: daughters per girl born, range: [0, .inf], description: "The ordinary rate, from the life table."}
      nrr_variable_r: {label: Net reproduction from growth, unit: daughters per girl born, range: [0, .inf], description: "From the growth rates and the mothers' ages alone. Immigrant girls and young women count as if born here."}
      nrr_with_migration: {label: Net reproduction from growth and migration, unit: daughters per girl born, range: [0, .inf], description: "The same with the residual migration allowed for. That rests on the life table, so its gap from `nrr` tests only the births against the counts of children."}
      e10: {label: Life expectancy at 10, unit: years, range: [0, 130], digits: 1, description: From the ordinary life table.}
      e10_from_counts: {label: Life expectancy at 10 from counts, unit: years, range: [0, 130], digits: 1, description: "From the two counts alone. Immigration, or a fuller second count, passes for longer life."}
      e0: {label: Life expectancy, unit: years, range: [0, 130], digits: 1, description: "At birth, from the ordinary life table."}
      e0_from_deaths: {label: Life expectancy from deaths, unit: years, range: [0, 130], digits: 1, description: "At birth, from the ages of the dead and the growth rates. Missing a fixed share of deaths does not change it."}
      completeness: {label: Completeness of deaths, unit: ratio, range: [0, 2], description: "Share of deaths recorded, relative to the share of persons counted, if nobody migrated. Immigration raises it."}
      net_migrants: {label: Net migrants, unit: persons per year, range: [-.inf, .inf], digits: 0, description: "Arrivals less departures below the open age, as a residual that also holds every error. Of a modelled source it returns the model's migration."}
      net_migration_rate: {label: Net migration rate, unit: per person-year, range: [-.inf, .inf], digits: 5, description: Net migrants over the mean population.}
  variable_r_ages:
    description: The same intervals by age. The open group starts where the input's does, and at 90 at most unless `dissimilarity_groups` go higher.
    keys: [location, year, sex, age]
    columns:
      width:
      population: {label: Population, unit: persons, range: [0, .inf], digits: 0, description: Geometric mean of the two counts.}
      growth_rate: {label: Growth rate, unit: per year, range: [-.inf, .inf], digits: 5, description: Growth of the number in the age group between the counts.}
      population_implied: {label: Implied by growth, unit: persons, range: [0, .inf], digits: 0, description: "The same total, spread as the life table and the growth rates imply without migration."}
      population_from_deaths: {label: Implied by deaths, unit: persons, range: [0, .inf], digits: 0, description: The number that the deaths at this age and above imply.}
      ex_from_counts: {label: Life expectancy from counts, unit: years, range: [0, 130], digits: 2, description: "From the two counts alone. Empty at birth."}
      ex_from_deaths: {label: Life expectancy from deaths, unit: years, range: [0, 130], digits: 2, description: From the ages of the dead and the growth rates.}
      net_migration_rate: {label: Net migration rate, unit: per person-year, range: [-.inf, .inf], digits: 5, description: Arrivals less departures as a residual; empty in the open group.}
conditions:
  short_interval:
    holds: the two counts are at least one age group's width apart
    empties: &growth
      variable_r: [dissimilarity_variable_r, nrr_variable_r, nrr_with_migration, e10_from_counts, e0_from_deaths, completeness, net_migrants, net_migration_rate]
      variable_r_ages: [population_implied, population_from_deaths, ex_from_counts, ex_from_deaths, net_migration_rate]
  wide_groups:
    holds: the persons were counted in groups of at most five years, since groups that were split do not show the sizes of their cohorts
    empties: *growth
  uneven_interval:
    holds: the two counts are a whole number of age groups apart, since uneven cohorts within a group would pass for migrants
    empties: &migration
      variable_r: [nrr_with_migration, net_migrants, net_migration_rate]
      variable_r_ages: [net_migration_rate]
  years_between_unknown:
    holds: the input has the mortality of all but four of the years between the counts, since the deaths of the others would pass for migrants
    empties: *migration
  deaths_not_registered:
    holds: deaths are registered counts, not rates or a model's
    empties: {variable_r: [completeness]}
  open_population:
    holds: the population is closed, in that migration and miscounts change a cohort's size by no more than `variable_r.closed_within`
    empties:
      variable_r: [e10_from_counts, e0_from_deaths]
      variable_r_ages: [population_from_deaths, ex_from_counts, ex_from_deaths]
  adults_migrate:
    holds: the population is closed at `variable_r.completeness_ages`, which may be set to start above the ages of migration
    empties: {variable_r: [completeness]}
  mass_migration:
    holds: migration and miscounts neither double nor halve a cohort before age 40
    empties: {variable_r: [nrr_variable_r]}
  uneven_cohorts:
    holds: the cohorts that pass an age between the two counts grow evenly, to within 3% of the survivors to that age
    empties: {variable_r: [e10_from_counts], variable_r_ages: [ex_from_counts]}
  life_too_long:
    holds: the counts imply lives that end by age 120
    empties: {variable_r: [e10_from_counts], variable_r_ages: [ex_from_counts]}
methods:
  - name: Growth rates by age
    formula: >-
      r = ln(N₂ / N₁) / t and N = √(N₁ N₂) for counts t years apart; beside a zero, N is their plain mean and r = (N₂ − N₁) / (N t).
      S(a) = ∫ r from birth to a. The life table, `nrr` and the stable shares are the mean over the periods that have them, each weighted by its
      years within the interval; death and fertility rates are weighted by its persons too.
    source: Preston and Coale (1982), equations 3-5
  - name: Ages and reproduction from growth
    formula: N(a) ∝ L(a) exp(−S(a)), and nrr = Σ v(a) exp(S(a)) with v the share of births by age of mother. With migration i, r − i stands for r.
    source: Preston and Coale (1982), equations 3 and 9
  - name: Life expectancy from two counts
    formula: >-
      L(a) ∝ N(a) exp(S(a)), and l is the mean of L over the two groups that meet at an age. The open group's expectancy is that of
      Gompertz's law with slope 0.1 which fits its size against the five years below. Uneven cohorts distort l by the mean of ln(N₂ / L)
      at the ages a and a + t, less its mean over all the ages between.
    source: Preston and Coale (1982)
  - name: Population, life table and completeness from deaths
    formula: d(a) ∝ D(a) exp(S(a)). The population of that life table, over the counted one at `completeness_ages`, is the completeness.
    source: Preston and Coale (1982), equations 10, 11 and 17
  - name: Net migration as a residual
    formula: i = r + d ln(N / L) / da, summed along each cohort that is in both counts and placed at its mean age. Younger and older ages take the nearest cohort's rate.
    source: Preston and Coale (1982), equation 20
  - name: Whether a population is closed
    formula: >-
      M(a) = ∫ i and H(a) = ∫ m from birth to the end of each group below 75, or over `completeness_ages`. It is closed if the root mean square of
      M + k H is at most `closed_within`. For registered deaths, k is fitted by least squares and is at least −0.2, so that missed deaths do not count as
      emigration; otherwise it is 0. Without mortality, L is level and only a positive M counts.
    source: This project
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
    where: {sex: female}
