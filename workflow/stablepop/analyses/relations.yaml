title: Stable relations
summary: Mean ages and dependency, growth inferred from the age structure, and the ages at which a change matters most.
needs: [r_lotka, lambda]
settings:
  relations:
    type: object
    properties:
      rates:
        type: array
        items: {type: number, minimum: -0.2, maximum: 0.2}
        minItems: 1
        default: [-0.01, 0, 0.01, 0.02, 0.03]
        description: The growth rates, per year, at which `stable_at_rate` gives each life table's stable population. One per cent is 0.01.
      regression_ages:
        type: array
        items: {type: integer, minimum: 0}
        minItems: 2
        maxItems: 2
        default: [30, 64]
        description: The first and the last age of Bourgeois-Pichat's regression.
tables:
  indicators:
    columns:
      mean_age_stable: &mean_age_stable {label: Mean age (stable), unit: years, range: [0, 130], digits: 1, description: Mean age of the stable female population.}
      mean_age_observed: &mean_age_observed {label: Mean age (observed), unit: years, range: [0, 130], digits: 1, description: Mean age of the observed female population.}
      dependency_stable: &dependency_stable {label: Dependency (stable), unit: ratio, range: [0, .inf], description: Females under 15 or from 65 for each one between in the stable population.}
      dependency_observed: &dependency_observed {label: Dependency (observed), unit: ratio, range: [0, .inf], description: Females under 15 or from 65 for each one between in the observed population.}
      replacement_index: &replacement_index {label: Replacement index, unit: ratio, range: [0, .inf], description: "Girls under 5 per woman of 20-44, over the same ratio in the life table. Near the net reproduction rate if the population is stable."}
  stable_relations:
    description: The stable and the observed female population in a few numbers, and what stable theory infers from the observed one.
    csv: true
    columns:
      under_15_stable: {label: Under 15 (stable), unit: share, range: [0, 1], description: Share of the stable population.}
      under_15_observed: {label: Under 15 (observed), unit: share, range: [0, 1], description: Share of the observed population.}
      over_65_stable: {label: 65 and over (stable), unit: share, range: [0, 1], description: Share of the stable population; empty if the ages close below 65.}
      over_65_observed: {label: 65 and over (observed), unit: share, range: [0, 1], description: Share of the observed population; empty if the ages close below 65.}
      dependency_stable: *dependency_stable
      dependency_observed: *dependency_observed
      mean_age_stable: *mean_age_stable
      mean_age_observed: *mean_age_observed
      replacement_index: *replacement_index
      reproductive_value_total: {label: Total reproductive value, unit: newborn girls, range: [0, .inf], digits: 0, description: The number of newborn girls who would leave as many descendants as the observed population.}
      r_from_under_25: {label: Growth from the share under 25, unit: per year, range: [-1, 1], digits: 5, description: The rate at which the life table's stable population has the observed share under 25.}
      r_regression: {label: Growth by regression, unit: per year, range: [-1, 1], digits: 5, description: "By Bourgeois-Pichat's regression of the observed ages on the life table."}
      birth_rate_regression: {label: Birth rate by regression, unit: per person-year, range: [0, 0.2], digits: 5, description: From the same regression.}
      life_table_kappa1: {label: Stationary mean age, unit: years, range: [0, 130], digits: 2, description: First cumulant of the female life table's person-years.}
      life_table_kappa2: {label: Stationary variance, unit: years², range: [0, .inf], digits: 1, description: Their second cumulant.}
      life_table_kappa3: {label: Stationary third cumulant, unit: years³, range: [-.inf, .inf], digits: 0, description: Their third cumulant.}
      life_table_kappa4: {label: Stationary fourth cumulant, unit: years⁴, range: [-.inf, .inf], digits: 0, description: Their fourth cumulant.}
      life_table_kappa5: {label: Stationary fifth cumulant, unit: years⁵, range: [-.inf, .inf], digits: 0, description: "Their fifth cumulant, which depends much on the open age."}
  stable_at_rate:
    description: The stable female population of each life table at given growth rates.
    keys: [location, year, r]
    csv: true
    columns:
      r: {label: Growth rate, unit: per year, range: [-1, 1], digits: 4, description: The given rate.}
      birth_rate: {label: Birth rate, unit: per person-year, range: [0, .inf], digits: 5, description: Girls born per female.}
      death_rate: {label: Death rate, unit: per person-year, range: [0, .inf], digits: 5, description: Deaths per female.}
      under_15: {label: Under 15, unit: share, range: [0, 1], description: Share of the population.}
      over_65: {label: 65 and over, unit: share, range: [0, 1], description: Share of the population.}
      dependency: {label: Dependency, unit: ratio, range: [0, .inf], description: Females under 15 or from 65 for each one between.}
      mean_age: {label: Mean age, unit: years, range: [0, 130], digits: 1, description: Mean age of the population.}
  sensitivities:
    description: How λ and Lotka's r answer to a small change in one class, up to the last fertile class.
    keys: [location, year, age]
    columns:
      width:
      lambda_fertility: {label: Sensitivity of λ to fertility, unit: ratio, range: [0, .inf], digits: 4, description: "∂λ/∂F, F being the class's entry in the first row."}
      lambda_survival: {label: Sensitivity of λ to survival, unit: ratio, range: [0, .inf], digits: 4, description: "∂λ/∂P, P being the class's survival ratio, with the first row held fixed."}
      lambda_fertility_elasticity: {label: Elasticity to fertility, unit: ratio, range: [0, 1], digits: 4, description: Per cent change in λ for one per cent in F. The two elasticities sum to 1 over all classes.}
      lambda_survival_elasticity: {label: Elasticity to survival, unit: ratio, range: [0, 1], digits: 4, description: Per cent change in λ for one per cent in P.}
      r_fertility: {label: Sensitivity of r to fertility, unit: ratio, range: [0, .inf], digits: 4, description: "∂r/∂f, f being the class's children of both sexes per woman-year."}
      r_survival: {label: Sensitivity of r to survival, unit: per year, range: [0, .inf], digits: 4, description: ∂r/∂P.}
      r_fertility_elasticity: {label: Effect on r of relative fertility, unit: per year, range: [0, 1], digits: 4, description: "∂r/∂ln f. It is not divided by r, which may be 0."}
      r_survival_elasticity: {label: Effect on r of relative survival, unit: per year, range: [0, 1], digits: 4, description: ∂r/∂ln P.}
conditions:
  far_from_stable:
    holds: the ages of the regression follow a stable population, in that none is empty and the fitted line, carried over all ages, gives 80% to 125% of the women
    empties: {stable_relations: [r_regression, birth_rate_regression]}
  rate_too_low:
    holds: the open class dies off faster than the given rate lets births fall
    empties: {stable_at_rate: [birth_rate, death_rate, under_15, over_65, dependency, mean_age]}
methods:
  - name: The stable population at any r
    formula: Shares are b L exp(−r a), with a as for the intrinsic rates. Mean ages and the life table's cumulants use the same a, which overstates the ages in the open class, and so the mean age where that class starts early.
    source: Keyfitz (1968), sections 7.2 and 7.4; Lotka (1939), equations 31-49
  - name: Growth from the age structure
    formula: The r at which the stable share under 25 is the observed one; and least squares on ln(observed share / L) = ln b − r a.
    source: Keyfitz's article on age and sex; Keyfitz (1968), equations 7.3.1-2
  - name: Replacement index
    formula: J = (K[0-4] / K[20-44]) / (L[0-4] / L[20-44]).
    source: Lotka (1939), equations 259-266
  - name: Total reproductive value
    formula: V = (n √λ / L[0]) v·K.
    source: Keyfitz (1968), table 3.4
  - name: Sensitivity and elasticity
    formula: ∂λ/∂m[i, j] = v[i] w[j] / v·w. ∂r/∂ln f[x] = φ[x] exp(−r a) / A_r, and ∂r/∂ln P[x] is the sum of those above x.
    source: Caswell (2001), chapter 9; for r, the derivative of Lotka's equation
panels:
  - title: Where a change matters
    caption: Per cent change in the growth factor λ for a change of one per cent in the fertility or the survival of each age class.
    table: sensitivities
    x: age
    y: [lambda_fertility_elasticity, lambda_survival_elasticity]
  - title: Mean age, observed and stable
    caption: The mean age of women and girls, and the one that each period's rates would lead to.
    table: stable_relations
    x: year
    y: [mean_age_observed, mean_age_stable]
    scope: location
