title: Fathers
summary: Reproduction and kin through men, from `births` or `fertility_rate` on the male rows of a table.
needs: [fertility_male, nLx_male, sex_ratio_at_birth]
uses: [split_method]
settings:
  fathers:
    type: object
    description: How the analysis `fathers` combines the sexes.
    properties:
      male_dominance:
        type: number
        minimum: 0
        maximum: 1
        default: 0.5
        description: The share of births that follows the men's numbers and rates. 0 is female dominance and 1 is male.
tables:
  fathers:
    description: One row per population with births by age of father. What needs the women's rates is empty without them.
    csv: true
    columns:
      tfr_male: {label: Male total fertility, unit: children per man, range: [0, .inf], digits: 2, description: Children that a man would have at the period's rates if he lived through all fertile ages.}
      nrr_male: {label: Male net reproduction rate, unit: sons per boy born, range: [0, .inf], description: "Sons that a newborn boy can expect, allowing for his own death."}
      r_male: {label: Male intrinsic rate, unit: per year, range: [-1, 1], digits: 5, description: The real root of Lotka's equation for men.}
      generation_time_male: {label: Male generation time, unit: years, range: [0, 130], digits: 1, description: Years in which the male stable population grows by its net reproduction rate.}
      birth_rate_intrinsic_male: {label: Male intrinsic birth rate, unit: per person-year, range: [0, .inf], digits: 5, description: Boys born per male in the men's own stable population.}
      death_rate_intrinsic_male: {label: Male intrinsic death rate, unit: per person-year, range: [0, .inf], digits: 5, description: Deaths per male in the men's own stable population.}
      r_mixed: {label: "Intrinsic rate, mixed dominance", unit: per year, range: [-1, 1], digits: 5, description: The growth rate of both sexes when births follow both by age.}
      r_joint: {label: Joint intrinsic rate, unit: per year, range: [-1, 1], digits: 5, description: "The mean of the two sexes' rates, weighted by dominance and generation time."}
      nrr_male_implied: {label: Implied male net reproduction, unit: sons per boy born, range: [0, .inf], description: The male net reproduction rate that would give the women's growth.}
      ultimate_ratio_fathers: {label: "Ultimate sex ratio, by fathers", unit: males per female, range: [0, .inf], digits: 4, description: The sex ratio of the stable population that grows at `r_male`.}
      ultimate_ratio_both: {label: "Ultimate sex ratio, by both parents", unit: males per female, range: [0, .inf], digits: 4, description: The same at `r_mixed`.}
      posthumous_share: {label: Posthumous births, unit: share, range: [0, 1], digits: 4, description: Share of children born after their father's death.}
      paternal_orphanhood: {label: Paternal orphanhood, unit: share, range: [0, 1], digits: 4, description: "Share of boys under 18 in the stable population whose father has died, before their birth or since."}
  paternal_kin:
    description: Expected living kin in the male line.
    keys: [location, year, focal_age, kin]
    csv: true
    columns:
      focal_age: {type: int, label: His age, unit: years, range: [0, 130], description: Age of the man whose kin are counted.}
      kin: {type: text, label: Kin, unit: label, description: "`father`, `grandfather`, `great_grandfather`, `sons`, `grandsons`, `brothers`, `nephews`, `uncles` or `cousins`, all related through men only."}
      living: {label: Living kin, unit: persons, range: [0, .inf], description: "Expected number alive, if every father is alive at the birth."}
      mean_age: {label: Mean age of kin, unit: years, range: [0, 130], digits: 1, description: "Mean of their completed years, the open class counting as its bound; empty where there are none."}
  paternal_orphanhood:
    description: The chance of having lost one's father, or both parents, by age.
    keys: [location, year, focal_age]
    csv: true
    columns:
      focal_age: {type: int, label: Age, unit: years, range: [0, 130], description: Age of the child.}
      paternal: {label: Father has died, unit: probability, range: [0, 1], digits: 4, description: Posthumous births are included.}
      both: {label: Both have died, unit: probability, range: [0, 1], digits: 4, description: "If parents died independently. They do not, so the true chance is higher."}
methods:
  - name: Male intrinsic rates
    formula: Lotka's equation with net paternity φ* = L* f* s / (1 + s), where f* is children of both sexes per man-year.
    source: Keyfitz (1968), section 13.1 and table 13.1
  - name: Mixed dominance by age
    formula: >-
      `r_mixed` is the real root for D φ* + (1 − D) φ. `r_joint` = [D T* r* + (1 − D) T r] / [D T* + (1 − D) T].
      The sex ratio at growth r is s Σ L* exp(−r a) / Σ L exp(−r a).
    source: Keyfitz (1968), equations 14.1.7 and 13.2.22
  - name: Paternal kin and orphanhood
    formula: The method of `kin` on the male matrix. Three quarters of the fathers' yearly death rate, Σ π m, are added for deaths before the birth.
    source: Caswell (2019); Lotka (1939), equations 304-308
panels:
  - title: Living kin through a man's life
    caption: Expected relatives in the male line, if this period's rates had always held.
    table: paternal_kin
    x: focal_age
    y: [living]
    by: kin
  - title: Loss of the father
    caption: The chance by each age that the father, or both parents, have died.
    table: paternal_orphanhood
    x: focal_age
    y: [paternal, both]
