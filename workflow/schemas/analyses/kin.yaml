title: Kin
summary: The living relatives in the female line that a woman can expect at each age, if the period's rates always held.
needs: [lambda]
uses: [split_method]
settings:
  kin:
    type: object
    description: What the analysis `kin` lists.
    properties:
      kinds:
        type: array
        items: {enum: &kinds [mother, grandmother, great_grandmother, daughters, granddaughters, sisters, nieces, aunts, cousins]}
        minItems: 1
        uniqueItems: true
        default: *kinds
        description: The kin in the table `kin`.
tables:
  indicators:
    columns:
      maternal_orphanhood: {label: Maternal orphanhood, unit: share, range: [0, 1], digits: 4, description: Share of girls under 18 in the stable population whose mother has died.}
  kin:
    description: Expected living kin in the female line.
    keys: [location, year, focal_age, kin]
    csv: true
    columns:
      focal_age: {type: int, label: Her age, unit: years, range: [0, 130], description: Age of the woman whose kin are counted.}
      kin: {type: text, label: Kin, unit: label, description: "The relatives, all related through women only: cousins are the daughters of the mother's sisters."}
      living: {label: Living kin, unit: persons, range: [0, .inf], description: "Expected number alive; for an ancestor, the chance that she is alive."}
      mean_age: {label: Mean age of kin, unit: years, range: [0, 130], digits: 1, description: "Mean of their completed years, the open class counting as its bound; empty where there are none."}
  orphanhood:
    description: The chance of having lost one's mother, by age.
    keys: [location, year, focal_age]
    csv: true
    columns:
      focal_age: {type: int, label: Age, unit: years, range: [0, 130], description: Age of the child.}
      maternal: {label: Mother has died, unit: probability, range: [0, 1], digits: 4, description: "One less the chance that the mother is alive on that birthday. She is taken to be alive at the birth."}
methods:
  - name: Kin
    formula: >-
      Each kind is a population k(x+1) = U k(x) + F k*(x) over the woman's age x, with U the survival and F the first row of the
      single-age matrix, and k* the kin who bear it. At birth she has what her mother had then, one remove further; mothers' ages
      are the stable ones. Five-year rates are split first, the life table is `un`, and an open group that starts at 55 to 99 is spread up to 100+ by the curve that extends old ages,
      at the slope that gives the group's death rate among its counted persons, or else in the life table.
    source: Caswell (2019), the matrix form of the integrals in Keyfitz's article on age and sex
  - name: The article's ancestors
    formula: >-
      The grandmother and older columns of its table 5 are too high, and are not reproduced. They behave as if each mother gave birth
      at the start of her five-year group, which makes every generation 2.5 years too short: a newborn's great-grandmother is alive with
      chance 0.62 in print, and about 0.48 with mid-group ages and the rates of 1964.
    source: Keyfitz, The demographic meaning of age and sex, table 5
  - name: Maternal orphanhood
    formula: >-
      At exact age x it is 1 − Σ π[a] L[a+x] / L[a] over the mothers' single ages, with π = φ exp(−r (a + ½)) and the r of those single ages. Under 18 it is the mean of
      1 − Σ π[a] l[a+x+1] / L[a], weighted by L[x] exp(−r x). The matrix behind the table `kin` makes a mother half a year younger, so she survives slightly longer there.
    source: Lotka (1939), equations 297-303
panels:
  - title: Living kin through a woman's life
    caption: Expected relatives in the female line, if this period's rates had always held.
    table: kin
    x: focal_age
    y: [living]
    by: kin
  - title: Girls who have lost their mother
    caption: Share of those under 18, in the stable population of each period.
    table: indicators
    scope: location
    x: year
    y: [maternal_orphanhood]
