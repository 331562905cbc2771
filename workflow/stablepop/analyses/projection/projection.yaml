title: Projection
summary: Where each population goes at its own rates or under a scenario, and how its Δ dies away. These are consequences of stated rates, not forecasts.
scope: all
needs: [population_female, lambda]
also_needs: a population in `projection.base_years`
uses: [dissimilarity_groups]
settings:
  projection:
    type: object
    description: Projections of both sexes, with births following the women.
    properties:
      base_years:
        type: [string, integer, array]
        pattern: "^(latest|all|[-–:, 0-9]+)$"
        items: {type: [string, integer]}
        minItems: 1
        default: latest
        description: "The years to start from: `latest` (each location's last estimate), `all`, or years such as `1950,2000-2020`."
      horizon: {type: integer, minimum: 5, maximum: 1000, multipleOf: 5, default: 200, description: "Years to project, a multiple of 5."}
      every: {type: integer, minimum: 5, multipleOf: 5, default: 5, description: "Years between the rows of `projections`, a multiple of 5."}
      ages_every: {type: integer, minimum: 5, multipleOf: 5, default: 50, description: "Years between the age distributions of `projection_ages`, a multiple of 5."}
      scenarios:
        type: object
        minProperties: 1
        description: Scenarios by name; yours replace these. `{}` keeps the rates fixed.
        default:
          fixed: {}
          replacement: {target: replacement}
          gradual_replacement: {target: replacement, transition: 30}
        additionalProperties:
          type: object
          properties:
            target:
              type: [string, integer, "null"]
              default: null
              description: The rates to move to. `replacement` divides fertility by `nrr`; anything else names a location of the run.
            target_year: {type: [integer, "null"], minimum: 0, maximum: 9999, default: null, description: The year of that location's rates. Its last estimate when empty.}
            target_rates: {enum: [both, fertility, mortality], default: both, description: Which of that location's rates to take. Men keep their own mortality where it has none.}
            transition: {type: number, minimum: 0, maximum: 1000, default: 0, description: Years that the move takes; 0 is at once.}
            fertility_change: &change
              type: [number, array]
              exclusiveMinimum: -100
              maximum: 1000
              items: {type: number, exclusiveMinimum: -100, maximum: 1000}
              default: 0
              description: Percentage change of fertility in every five years, or a list for the first few such periods. Changes compound.
            mortality_change:
              <<: *change
              description: The same for the chances of dying from one class to the next.
            migrants: {type: number, minimum: -1000000000, maximum: 1000000000, default: 0, description: "Net arrivals a year, half of each sex; negative for departures."}
            migration_rate: {type: number, minimum: -1, maximum: 1, default: 0, description: "Further net arrivals a year, as a share of the base population. Their number stays constant."}
            migration_change:
              <<: *change
              description: Percentage change of the number of migrants, given as for `fertility_change`.
tables:
  projections:
    description: Each scenario's path from the base `year`. Shares are of both sexes where men are projected, else of women.
    keys: [location, year, scenario, years_ahead]
    csv: true
    columns:
      scenario: &scenario {type: text, label: Scenario, unit: label, description: Its name in the settings.}
      years_ahead: &ahead {type: int, label: Years ahead, unit: years, range: [0, 1000], description: Years since the middle of the base period.}
      date: {label: Date, unit: date, range: [0, 11000], digits: 1, description: The date reached.}
      population_female: &women {label: Female population, unit: persons, range: [0, .inf], digits: 0, description: Women and girls.}
      population_male: &men {label: Male population, unit: persons, range: [0, .inf], digits: 0, description: Men and boys; empty without their population and mortality.}
      relative_size: {label: Relative size, unit: ratio, range: [0, .inf], description: The female population over that of the base. Under immediate replacement it tends to `momentum`.}
      dissimilarity: {label: Dissimilarity Δ, unit: percentage points, range: [0, 100], digits: 2, description: "Women's distance from the stable population of the rates that led to the date. It tends to 0 once the rates are fixed, unless people migrate."}
      under_15: {label: Under 15, unit: share, range: [0, 1], description: Share aged under 15.}
      over_65: {label: 65 and over, unit: share, range: [0, 1], description: Share aged 65 and over.}
      dependency: {label: Dependency, unit: ratio, range: [0, .inf], description: Those two groups over the ages 15-64.}
      sex_ratio: {label: Sex ratio, unit: males per female, range: [0, .inf], description: Males over females at all ages.}
  projection_ages:
    description: The projected population by age.
    keys: [location, year, scenario, years_ahead, age]
    columns:
      scenario: *scenario
      years_ahead: *ahead
      width:
      population_female: *women
      population_male: *men
problems:
  emigration_empties_class: {severity: note, meaning: "A scenario's departures exceed an age class, which is left empty."}
  unusual_base_year: {severity: note, meaning: "A projection starts from a year whose rates are unusual, as in a war or an epidemic, and so carries them on. `projection.base_years` chooses another."}
conditions:
  died_out:
    holds: women, and persons aged 15-64, are left, each numbering at least one or over 1% of all
    empties: {projections: [dissimilarity, under_15, over_65, dependency, sex_ratio]}
methods:
  - name: Two sexes under female dominance
    formula: K′ = M K + b for women. Men survive by their own ratios, and their first class is the women's times the sex ratio at birth times L*[0] / L[0].
    source: Keyfitz (1968), equations 14.1.3 and 14.1.4
  - name: Transition to other rates
    formula: >-
      Step i = 0, 1, ... of s uses (1 − w) M₀ + w M₁, with w = i (i + 1)(3s − 2i + 2) / (s (s + 1)(s + 2)). Where the two populations'
      age classes differ, the projection runs on those they share.
    source: Keyfitz (1968), equation 4.1.1
  - name: Percentage changes
    formula: The first row, each 1 − P and the migrants are multiplied by the change compounded to the middle of the step.
    source: Keyfitz (1968), equation 4.3.2
  - name: Ages of migrants
    formula: b is spread as the base population times 0.02 exp(−0.1 x) + 0.06 exp(−0.1 (x − 20) − exp(−0.4 (x − 20))) + 0.003, and joins at the end of each step.
    source: Rogers and Castro (1981), fundamental parameters
  - name: An unusual base year
    formula: >-
      A sex's life expectancy is over 2 years below the median of the last three periods within ten years; without any, of the next three, less a
      year for each year between. Or total fertility is over 20% from the median of those within three years. Or men of 15-34 die at over 8 times the women's rate.
    source: This project
panels:
  - title: The way to stability
    caption: Δ from the stable population of the rates in force. A change of rates moves the goal; then the waves die out.
    table: projections
    x: years_ahead
    y: [dissimilarity]
    by: scenario
  - title: Projected size
    caption: The female population against that of the base year. Under immediate replacement it settles at the momentum.
    table: projections
    x: years_ahead
    y: [relative_size]
    by: scenario
    log: true
