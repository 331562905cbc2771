title: Causes of Δ and of momentum
summary: The parts of Δ that come from past fertility, past mortality, migration and the ages at the start, which the profile draws; the two parts of momentum; and Cohen's distance.
needs: [population_female, stable]
uses: [dissimilarity_groups]
tables:
  causes:
    description: >-
      Each population's Δ as the sum of four parts. A negative part has brought it nearer to its stable form.
      The first year of a series has inherited all.
    csv: true
    columns:
      dissimilarity: {label: Dissimilarity Δ, unit: percentage points, range: [0, 100], digits: 1, description: The sum of the four parts.}
      fertility: &fertility {label: Fertility, unit: percentage points, range: [-100, 100], digits: 1, description: The part of Δ that is there because fertility used to differ from the period's own. A negative part brings the ages nearer to stable.}
      mortality: &mortality {label: Mortality, unit: percentage points, range: [-100, 100], digits: 1, description: The part of Δ that is there because mortality used to differ from the period's own. A negative part brings the ages nearer to stable.}
      migration: &migration {label: Migration, unit: percentage points, range: [-100, 100], digits: 1, description: "The part of Δ that past births and deaths do not explain. It is a residual: beside migration it holds errors in the data, and crises and swings in births between the dates."}
      inherited: &inherited {label: Inherited, unit: percentage points, range: [-100, 100], digits: 1, description: "The part of Δ that is left from the ages at the start of the series, or 100 years before: the work of all that came earlier. It is all of Δ in the first year."}
      since: {type: optional int, label: Since, unit: year, range: [0, 9999], description: The year that the projections start from.}
      longest_gap: {type: optional int, label: Longest gap, unit: years, range: [0, 100], description: "The most years between two of the dates used. The longer it is, the more of fertility and mortality passes for migration."}
  causes_by_age:
    description: The observed less the stable share of each of Δ's age groups, as the sum of four parts. A part of Δ is half the sum of its column, each row taken with the sign of `excess`.
    keys: [location, year, age]
    csv: true
    columns:
      width:
      excess: {label: Observed less stable, unit: percentage points, range: [-100, 100], digits: 2, description: The group's share of all women less its stable share.}
      fertility: {<<: *fertility, digits: 2, description: The part of past fertility.}
      mortality: {<<: *mortality, digits: 2, description: The part of past mortality.}
      migration: {<<: *migration, digits: 2, description: "The part of migration, and of all else that the rates do not explain."}
      inherited: {<<: *inherited, digits: 2, description: The part of the ages at the start.}
  indicators:
    columns:
      dissimilarity_fertility: {<<: *fertility, label: Δ from fertility}
      dissimilarity_mortality: {<<: *mortality, label: Δ from mortality}
      dissimilarity_migration: {<<: *migration, label: Δ from migration}
      dissimilarity_inherited: {<<: *inherited, label: Δ inherited}
      momentum_stable: {label: Stable momentum, unit: ratio, range: [0, .inf], description: The momentum that the population would have if its ages were the stable ones.}
      momentum_nonstable: {label: Non-stable momentum, unit: ratio, range: [0, .inf], description: "The stable equivalent over the population: what its gap from the stable ages adds. The two momenta multiply to nearly `momentum`."}
      cohen_d1: {label: Cohen's distance D1, unit: shares × steps, range: [0, .inf], description: "The gaps from the stable population, added over all the steps to come. It is about five times as large by single ages as by five-year groups, and empty where the ages do not converge."}
conditions:
  no_history:
    holds: the location has another year within 100 years, a whole number of the matrix's steps away, with age groups no wider
    empties:
      causes: [dissimilarity, fertility, mortality, migration, inherited, since, longest_gap]
      indicators: [dissimilarity_fertility, dissimilarity_mortality, dissimilarity_migration, dissimilarity_inherited]
methods:
  - name: The past of a population
    formula: >-
      Its location's earlier years that lie a whole number of steps before it, and at most 100 years. Mortality is the survival ratios P and
      the person-years L₀ of the first class; fertility is the first row over L₀. In step i = 0, ..., m − 1 between two years, each takes the
      later year with the weight (i + ½) / m. Migration is the factor by age that then turns the projected population into the observed one;
      arrivals in an empty class are a share of the whole population instead. Earlier years are put on the population's own classes, a lower
      open class being spread by its survival ratio.
    source: stablepop's own, on the projection of Keyfitz (1968), section 2.1
  - name: Causes of Δ
    formula: >-
      The past is projected in 16 ways, with each of fertility, mortality, migration and the starting ages either as it was or as in the
      population's stable form. All four as they were give the observed shares, and none the stable ones. A cause's part of a share is its
      Shapley value: the change that it makes, averaged over the 24 orders of the four. Its part of Δ is 50 Σ sign(observed − stable) × that value.
    source: stablepop's own; it is not in the books
  - name: Stable and non-stable momentum
    formula: "`momentum` with the stable ages w in place of the observed shares n; and v·n / v·w. Their product is close to `momentum`, not equal to it."
    source: Espenshade, Olgiati and Levin (2011)
  - name: Cohen's distance
    formula: D1 adds the absolute values of the elements of Σ [(A / λ)^t n − (v·n / v·w) w], over t = 0, 1, ...
    source: Cohen (1979), as in the R package popdemo
panels:
  - title: The two parts of momentum
    caption: The stable part follows the period's rates, and the non-stable part the ages that the past has left. Their product is nearly the momentum.
    table: indicators
    scope: location
    x: year
    y: [momentum, momentum_stable, momentum_nonstable]
  - title: Cohen's distance over time
    caption: Δ measures today's gap from the stable ages. D1 adds up the gaps of all the steps to come.
    table: indicators
    scope: location
    x: year
    y: [cohen_d1]
