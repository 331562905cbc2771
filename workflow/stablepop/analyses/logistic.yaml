title: Logistic growth
summary: A logistic curve through each location's totals, given four dates that span 20 years or more, and the births that it implies. The ceiling describes the past; it is no forecast.
needs: [population_female]
also_needs: totals of one location at four dates that span 20 years or more, not counting projections
settings:
  logistic:
    type: object
    description: Logistic fits of total population.
    properties:
      use_projections: {type: boolean, default: false, description: "Also fit to the publisher's projected years, which then return the publisher's own assumptions."}
tables:
  logistic_fits:
    description: One row per location with four dates that span 20 years or more.
    keys: [location]
    csv: true
    columns:
      first_year: {type: int, label: First year, unit: year, range: [0, 9999], description: The first year fitted.}
      last_year: {type: int, label: Last year, unit: year, range: [0, 9999], description: The last year fitted.}
      dates: {type: int, label: Dates, unit: count, range: [0, .inf], description: How many totals were fitted.}
      sexes: {type: text, label: Sexes, unit: label, description: "`both`, or `female` where males are missing at some date."}
      ceiling: {label: Ceiling, unit: persons, range: [0, .inf], digits: 0, description: The size that the curve tends to.}
      ceiling_low: {label: "Ceiling, low", unit: persons, range: [0, .inf], digits: 0, description: "Lower end of a 95% interval that takes the errors as independent, and so is too narrow."}
      ceiling_high: {label: "Ceiling, high", unit: persons, range: [0, .inf], digits: 0, description: Its upper end.}
      rate: {label: Initial growth, unit: per year, range: [0, .inf], digits: 5, description: The curve's growth rate while the population is small.}
      midpoint: {label: Midpoint, unit: date, range: [-.inf, .inf], digits: 1, description: Date of half the ceiling and of the fastest increase.}
      relative_error: {label: Error of fit, unit: share, range: [0, .inf], digits: 4, description: Root mean square gap between totals and curve over the mean total.}
      reason: {type: text, label: Reason, unit: label, description: "Why there is no curve: `not_growing`, `no_ceiling`, or `ceiling_passed` where a total already reached lies above it. Empty where there is one."}
  logistic_paths:
    description: Totals and births beside those of the curve, for the sexes that were fitted.
    csv: true
    columns:
      in_fit: {type: bool, label: In the fit, unit: yes or no, description: Whether the year's total was fitted.}
      population: {label: Population, unit: persons, range: [0, .inf], digits: 0, description: The total at mid-period.}
      population_fitted: {label: Logistic curve, unit: persons, range: [0, .inf], digits: 0, description: The curve at that date.}
      births: {label: Births, unit: per year, range: [0, .inf], digits: 0, description: The period's fertility rates times its women.}
      births_implied: {label: Implied births, unit: per year, range: [0, .inf], digits: 0, description: "Births that would keep the population on the curve, had nobody migrated and the period's life table always held."}
problems:
  no_ceiling: {severity: note, meaning: "The totals up to this year do not identify a logistic ceiling, so the location has no curve."}
methods:
  - name: Logistic fit
    formula: >-
      Unweighted least squares of N = K / (1 + exp(−c (t − t₀))). The ceiling counts as identified if the totals rise, c is positive,
      the 95% interval of 1 / K lies above 0, and no total exceeds K.
    source: Keyfitz (1968), section 9.2
  - name: Births behind a total
    formula: N(t) = Σ B(t − a) L(a) over five-year groups, solved exactly for B. Roughly, B(t) = N(t + μ) / e₀ with μ the mean age of the stationary population.
    source: Keyfitz (1968), section 9.1; Lotka (1939), equations 100-110
panels:
  - title: Total population and its logistic
    caption: By default the curve is fitted to the estimates alone, so later years set it beside the publisher's projection.
    table: logistic_paths
    scope: location
    x: year
    y: [population, population_fitted]
  - title: Births behind the logistic
    caption: The gap comes from migration, falling mortality and the curve's errors.
    table: logistic_paths
    scope: location
    x: year
    y: [births, births_implied]
