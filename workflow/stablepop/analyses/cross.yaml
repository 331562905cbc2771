title: Why populations differ
summary: One population's mortality crossed with another's fertility, and the part of each in a difference or a change.
scope: all
needs: [r_lotka]
settings:
  cross:
    type: object
    properties:
      populations:
        type: array
        items: {type: [string, integer]}
        maxItems: 300
        default: []
        description: >-
          The populations to cross, such as `[Sweden 1950, VEN]`; without a year, the last estimate. When empty, Keyfitz's five
          countries if the input has them all, else five locations evenly spaced in the order of their growth, or five years of a single location.
      reference:
        type: [string, integer, "null"]
        default: null
        description: >-
          What every population is compared with, here and in `life_expectancy_gaps`: a location, taken in the same or the nearest year, or one year of it, such as
          `Japan 1990`. When empty, Sweden if the input has it, else the location with the most years.
tables:
  cross:
    description: The stable female population with the mortality of `location` and `year` and the fertility of another of the chosen set.
    keys: [location, year, fertility_location, fertility_year]
    csv: true
    columns:
      fertility_location: {type: text, label: Fertility of, unit: code, description: The location whose fertility and sex ratio at birth are used.}
      fertility_year: {type: int, label: Year of fertility, unit: year, range: [0, 9999], description: Its year.}
      under_15: {label: Under 15, unit: share, range: [0, 1], description: Share of the stable population.}
      over_65: {label: 65 and over, unit: share, range: [0, 1], description: Share of the stable population; empty if the mortality's ages close below 65.}
      dependency: {label: Dependency, unit: ratio, range: [0, .inf], description: Females under 15 or from 65 for each one between.}
      mean_age: {label: Mean age, unit: years, range: [0, 130], digits: 1, description: Mean age of the stable population.}
      r: {label: Intrinsic growth, unit: per year, range: [-1, 1], digits: 5, description: Lotka's r.}
  decomposition:
    description: How far each stable population is from the reference, and from its location's year before, and why.
    keys: [location, year, against, measure]
    csv: true
    columns:
      against: {type: text, label: Against, unit: label, description: "`reference`, or `previous` for the same location's last year before."}
      measure: {type: text, label: Measure, unit: label, description: "`under_15`, `over_65`, `dependency`, `mean_age` or `r`, as in `cross`."}
      base_location: {type: text, label: Base, unit: code, description: The location compared with.}
      base_year: {type: int, label: Base year, unit: year, range: [0, 9999], description: Its year.}
      value: {label: Value, unit: as the measure, range: [-.inf, .inf], digits: 5, description: The measure in this population's stable form.}
      base: {label: Base value, unit: as the measure, range: [-.inf, .inf], digits: 5, description: The measure in the base's stable form.}
      difference: {label: Difference, unit: as the measure, range: [-.inf, .inf], digits: 5, description: The value less the base value; the sum of the three parts.}
      fertility: {label: Fertility, unit: as the measure, range: [-.inf, .inf], digits: 5, description: Change in the base if it took only this population's fertility.}
      mortality: {label: Mortality, unit: as the measure, range: [-.inf, .inf], digits: 5, description: Change in the base if it took only this population's mortality.}
      interaction: {label: Interaction, unit: as the measure, range: [-.inf, .inf], digits: 5, description: The rest of the difference.}
problems:
  not_in_cross: {severity: warning, meaning: "A population that the setting `cross` names has no stable population in this run, so the comparisons with it are left out."}
methods:
  - name: Cross of mortality and fertility
    formula: >-
      Lotka's r and the stable ages of one population's L with another's daughters per woman, on the age classes of the L.
      Five-year fertility holds for each of its single ages, and single ages are averaged into groups.
    source: Keyfitz's article on age and sex, table 1
  - name: Decomposition
    formula: For a measure Y(mortality, fertility) and the base 0, fertility is Y(0, 1) − Y(0, 0), mortality is Y(1, 0) − Y(0, 0), and interaction is the rest of Y(1, 1) − Y(0, 0).
    source: Keyfitz (1968), section 7.4
panels:
  - title: What changed the intrinsic growth rate
    caption: The change in Lotka's r since the period before, and the parts due to fertility and to mortality.
    table: decomposition
    x: year
    y: [fertility, mortality, interaction]
    kind: bar
    scope: location
    where: {against: previous, measure: r}
    axis: Change in r (per 1,000 a year)
    unit: per year
  - title: What changed the stable mean age
    caption: The change in the stable population's mean age, in years, since the period before. Fertility usually counts for far more than mortality.
    table: decomposition
    x: year
    y: [fertility, mortality, interaction]
    kind: bar
    scope: location
    where: {against: previous, measure: mean_age}
    axis: Change (years)
    unit: years
