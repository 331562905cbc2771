title: Model life tables
summary: >-
  How the chance of dying at each age goes with life expectancy at 10 over a group of populations, and which tables depart from it.
  Where a publisher filled gaps with model life tables, as WPP does, a close fit is partly circular.
scope: all
also_needs: three life tables that differ, of one sex and not projected
settings:
  model_life_tables:
    type: object
    description: Regressions of q on e10. The group `all` is always fitted.
    properties:
      by_region: {type: boolean, default: true, description: Also fit each region.}
      groups:
        type: object
        default: {}
        description: "Further groups by name, such as `Nordic: {locations: [DNK, FIN, NOR, SWE], years: 1950-1990}`."
        additionalProperties:
          type: object
          properties:
            locations: {type: array, items: {type: [string, integer]}, default: [], description: Locations or regions of the run. All when empty.}
            years: {type: [string, integer, array, "null"], default: null, description: "Its years, written as for `years`. All when empty."}
      scale: {enum: [linear, log], default: linear, description: "`linear` regresses q, as Keyfitz does. `log` regresses ln q, which stays positive and fits better over a wide range of e10."}
      use_projections: {type: boolean, default: false, description: "Also fit to the publisher's projected years."}
      outlier_threshold: {type: number, exclusiveMinimum: 0, default: 4, description: A table is an outlier if a residual exceeds this many standard errors.}
tables:
  model_life_table_fits:
    description: The regression of q, or of ln q, on e10 for each group, sex and age below 85.
    keys: [group, sex, age]
    csv: true
    columns:
      group: &group {type: text, label: Group, unit: label, description: "`all`, a region, or a group of the settings."}
      width:
      tables: {type: int, label: Tables, unit: count, range: [0, .inf], description: Life tables that have this age group.}
      intercept: {label: Intercept, unit: q or ln q, range: [-.inf, .inf], digits: 4, description: A in A + B e10.}
      slope: {label: Slope, unit: per year of e10, range: [-.inf, .inf], digits: 5, description: B in A + B e10.}
      correlation: {label: Correlation, unit: correlation, range: [-1, 1], digits: 4, description: Pearson's correlation with e10.}
      intercept_se: {label: Standard error of the intercept, unit: q or ln q, range: [0, .inf], digits: 4, description: "Its standard error, were the tables independent; years of one location are not."}
      slope_se: {label: Standard error of the slope, unit: per year of e10, range: [0, .inf], digits: 5, description: The same for the slope.}
      residual_deviation: {label: Residual deviation, unit: q or ln q, range: [0, .inf], digits: 5, description: Standard deviation of the tables about the line.}
  model_life_tables:
    description: The model tables at every 2.5 years of e10 within the group's range.
    keys: [group, sex, e10, age]
    csv: true
    columns:
      group: *group
      e10: &e10 {label: Life expectancy at 10, unit: years, range: [0, 130], digits: 1, description: The level of mortality.}
      width:
      qx: {label: Probability of dying, unit: probability, range: [0, 1], digits: 5, description: The model's q.}
      lx: {label: Survivors, unit: per birth, range: [0, 1], digits: 5, description: Share of births that reach the age; empty above an empty q.}
  model_life_table_outliers:
    description: Each table's largest departure from its group's model.
    keys: [location, year, sex, group]
    csv: true
    columns:
      group: *group
      e10: *e10
      largest_residual: {label: Largest residual, unit: standard errors, range: [-.inf, .inf], digits: 1, description: The residual farthest from 0; positive for more deaths than the model's.}
      at_age: {type: optional int, label: At age, unit: years, range: [0, 130], description: Lower bound of its age group.}
      outlier: {type: bool, label: Outlier, unit: yes or no, description: Whether it exceeds `outlier_threshold`.}
  model_life_table_residuals:
    description: Each table beside its group's model, by age.
    keys: [location, year, sex, group, age]
    columns:
      group: *group
      width:
      qx: {label: Probability of dying, unit: probability, range: [0, 1], digits: 5, description: The table's own q.}
      qx_model: {label: Model, unit: probability, range: [0, 1], digits: 5, description: "The line at the table's e10."}
      residual: {label: Residual, unit: standard errors, range: [-.inf, .inf], digits: 1, description: The table's distance from the line through the others.}
conditions:
  line_leaves_range:
    holds: "the line gives a q between 0 and 1; `model_life_tables.scale: log` keeps it positive"
    empties: {model_life_tables: [qx], model_life_table_residuals: [qx_model]}
methods:
  - name: Model life tables
    formula: q(x) = A(x) + B(x) e₁₀ by least squares, for each sex. Residuals are studentised, each table being left out of its own yardstick. Outliers stay in the fit, and rates from a curve fitted to old ages stay out.
    source: Keyfitz (1968), section 4.2 and tables 4.4-4.6
panels:
  - title: How well e10 predicts each age
    caption: Correlation of q with life expectancy at 10 over all tables.
    table: model_life_table_fits
    scope: all
    x: age
    y: [correlation]
    by: sex
    where: {group: all}
  - title: Departure from the model life table
    caption: Each year's largest residual against the model of all tables. Wars, famines and epidemics stand out.
    table: model_life_table_outliers
    scope: location
    x: year
    y: [largest_residual]
    by: sex
    where: {group: all}
