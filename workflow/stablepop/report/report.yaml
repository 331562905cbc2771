title: Life table and fertility
summary: The schedules that everything else is computed from.
settings:
  page:
    type: object
    description: What the figures and the page show. The tables always hold everything.
    properties:
      projections:
        type: boolean
        default: false
        description: Show projected years beside the estimates. A location that has only projections is always shown.
      year:
        type: [integer, "null"]
        default: null
        description: The year that the report opens with, or the nearest in the results. When empty, the latest that most locations have.
      title:
        type: [string, "null"]
        default: null
        description: The page's heading. When empty, the question that the input can answer.
      map:
        type: [string, "null"]
        minLength: 1
        default: null
        description: A GeoJSON file of your locations, to take the place of the world map. Its features are joined to them by code or name.
problems:
  out_of_range: {severity: note, meaning: "A result was infinite or outside the range that its column declares, so the cell is empty."}
panels:
  - title: Death rates by age
    caption: The death rate of each age group, at its lower bound.
    table: life_tables
    x: age
    y: [mx]
    by: sex
    log: true
  - title: Survivors by age
    caption: The share of births that would reach each age at the period's death rates.
    table: life_tables
    x: age
    y: [lx]
    by: sex
  - title: Life expectancy over time
    caption: Years that a newborn would live at each period's death rates.
    table: indicators
    scope: location
    x: year
    y: [e0_female, e0_male, e0_both]
  - title: Fertility by age
    caption: Children of both sexes born in a year to 1,000 women, at the lower bound of their age class.
    table: matrices
    x: age
    y: [fertility_rate]
