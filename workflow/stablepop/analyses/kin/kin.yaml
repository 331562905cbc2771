title: Kin
summary: The living relatives in the female line that a woman can expect at each age, if the period's rates always held. For `kin.years`, also the kin lost to death, those of both sexes, and those that the rates give as they changed.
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
        description: The kin in the tables. Among both sexes, `mother` stands for parents, and so on.
      years:
        type: [string, integer, array, "null"]
        pattern: "^(latest|all|[-–:, 0-9]+)$"
        items: {type: [string, integer]}
        minItems: 1
        default: null
        description: "The years of the tables `kin_lost`, `kin_both_sexes` and `kin_changing`: `latest` (each location's last estimate), `all`, or years such as `1950,2000-2020`. None when empty."
      fathers_older_by:
        type: integer
        minimum: 0
        maximum: 20
        default: 3
        description: "Where there is no fertility by age of father, men take the women's rates this many years later in life."
tables:
  indicators:
    columns:
      maternal_orphanhood: {label: Maternal orphanhood, unit: share, range: [0, 1], digits: 4, description: Share of girls under 18 in the stable population whose mother has died.}
  kin:
    description: Expected living kin in the female line.
    keys: [location, year, focal_age, kin]
    csv: true
    columns:
      focal_age: &focal_age {type: int, label: Her age, unit: years, range: [0, 130], description: Age of the woman whose kin are counted.}
      kin: &kin {type: text, label: Kin, unit: label, description: "The relatives, all related through women only: cousins are the daughters of the mother's sisters."}
      living: &living {label: Living kin, unit: persons, range: [0, .inf], description: "Expected number alive; for an ancestor, the chance that she is alive."}
      mean_age: &mean_age {label: Mean age of kin, unit: years, range: [0, 130], digits: 1, description: "Mean of their completed years, the open class counting as its bound; empty where there are none."}
  kin_lost:
    description: "Deaths among kin in the female line, if the period's rates always held. Only for `kin.years`."
    keys: [location, year, focal_age, kin]
    csv: true
    columns:
      focal_age: *focal_age
      kin: *kin
      deaths: &deaths {label: Kin who died in the year, unit: persons, range: [0, .inf], digits: 5, description: Expected deaths in the year before she reached this age.}
      lost: &lost {label: Kin lost so far, unit: persons, range: [0, .inf], description: Expected deaths since her birth.}
  kin_both_sexes:
    description: "A woman's kin of both sexes, through women and men, if the period's rates always held. Only for `kin.years`."
    keys: [location, year, focal_age, kin, sex]
    csv: true
    columns:
      focal_age: *focal_age
      kin: {type: text, label: Kin, unit: label, description: "The relatives, whose sex is in `sex`, where `both` is their sum. Siblings are the mother's children, so the father's by other women are left out."}
      living: {label: Living kin, unit: persons, range: [0, .inf], description: Expected number alive.}
      mean_age: *mean_age
      deaths: *deaths
      lost: *lost
  kin_changing:
    description: "Kin in the female line under the rates of all earlier years, at the start of the year, or of a period's middle year. Only for `kin.years`."
    keys: [location, year, focal_age, kin]
    csv: true
    columns:
      focal_age: *focal_age
      kin: *kin
      living: *living
      mean_age: *mean_age
      deaths: *deaths
      lost: *lost
      years_known: {type: int, label: Years of rates, unit: years, range: [0, .inf], description: "Years since the location's first rates in the run, which stand in for all time before. An older woman's kin rest partly on that."}
  orphanhood:
    description: The chance of having lost one's mother, by age.
    keys: [location, year, focal_age]
    csv: true
    columns:
      focal_age: {type: int, label: Age, unit: years, range: [0, 130], description: Age of the child.}
      maternal: {label: Mother has died, unit: probability, range: [0, 1], digits: 4, description: "One less the chance that the mother is alive on that birthday. She is taken to be alive at the birth."}
problems:
  fathers_assumed: {severity: note, meaning: "There is no fertility by age of father, so the men in `kin_both_sexes` take the women's rates, `kin.fathers_older_by` years later."}
  no_male_mortality: {severity: note, meaning: "The men have no death rates, so the population is not in `kin_both_sexes`."}
  no_kin_year: {severity: note, meaning: "None of a location's populations starts in `kin.years`."}
conditions:
  no_earlier_rates:
    holds: the run has rates of an earlier year, so `years` must not leave those out
    empties: {kin_changing: [living, mean_age, deaths, lost]}
methods:
  - name: Kin
    formula: >-
      Each kind is a population k(x+1) = U k(x) + F k*(x) over the woman's age x, with U the survival and F the first row of the
      single-age matrix, and k* the kin who bear it. At birth she has what her mother had then, one remove further; mothers' ages
      are the stable ones. Five-year rates are split first, the life table is `un`, and an open group that starts at 55 to 99 is spread up to 100+ by the curve that extends old ages,
      at the slope that gives the group's death rate among its counted persons, or else in the life table.
    source: Caswell (2019), the matrix form of the integrals in Keyfitz's article on age and sex
  - name: Kin under changing rates, and kin lost
    formula: >-
      k(x+1, t+1) = U(t) k(x, t) + F(t) k*(x, t), from the kin of the first year's fixed rates, with 100+ as the open class. Each year's matrix and women are interpolated between the middles
      of the periods. Mothers' ages follow the counted women times F, or a projection from the first stable ages where a year has no count. The deaths are Σ (1 − P) k, and nobody migrates.
    source: Caswell and Song (2021); Caswell (2019); as in DemoKin
  - name: Kin of both sexes
    formula: >-
      Each sex has its own U and its own fertility, and the children are girls and boys by the sex ratio at birth and their own infant survival. Fathers' ages are those of the men's life table
      at the women's λ. Siblings are counted through the mother alone, and all other kin through both parents.
    source: Caswell (2022), as in DemoKin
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
  - title: Living kin under the rates as they changed
    caption: Relatives in the female line of the women of each age in this year. Before the first year of data, its rates are taken to have held.
    table: kin_changing
    x: focal_age
    y: [living]
    by: kin
  - title: Living kin of both sexes
    caption: A woman's relatives through women and men, if this period's rates had always held.
    table: kin_both_sexes
    where: {sex: both}
    x: focal_age
    y: [living]
    by: kin
  - title: Kin lost to death
    caption: Relatives in the female line who have died since her birth, if this period's rates had always held.
    table: kin_lost
    x: focal_age
    y: [lost]
    by: kin
