title: Standard errors
summary: >-
  How much the results would vary by chance, where the source has real counts of deaths or births. A modelled rate, such as the
  United Nations', has no count behind it and its error is not one of chance, so there the columns stay empty.
scope: all
uses: [mortality, dissimilarity_groups]
also_needs: registered deaths, or registered births with mortality
tables:
  indicators:
    columns:
      e0_female_se: {label: Standard error of female life expectancy, unit: years, range: [0, .inf], description: From the counted deaths; empty where mortality is given as rates.}
      e0_male_se: {label: Standard error of male life expectancy, unit: years, range: [0, .inf], description: From the counted deaths; empty where mortality is given as rates.}
      nrr_se: {label: Standard error of the net reproduction rate, unit: daughters per girl born, range: [0, .inf], digits: 4, description: "From the counted births, and the deaths if they are counted too; empty where fertility is given as rates."}
      r_lotka_se: {label: Standard error of intrinsic growth, unit: per year, range: [0, .inf], digits: 6, description: "From the counted births, and the deaths if they are counted too; empty where fertility is given as rates."}
      birth_rate_intrinsic_se: {label: Standard error of the intrinsic birth rate, unit: per person-year, range: [0, .inf], digits: 6, description: "From the counted births, and the deaths if they are counted too; empty where fertility is given as rates."}
      dissimilarity_se: {label: Standard error of Δ, unit: percentage points, range: [0, 100], digits: 1, description: "How much Δ would vary by chance in the counted births, and in the deaths if they are counted too. The women's ages are taken as exact. With under 50 births it can be a third too low."}
      dissimilarity_by_chance: {label: Δ by chance alone, unit: percentage points, range: [0, 100], digits: 1, description: "The mean Δ of a stable population with as many women and these rates, from chance in its ages, births and deaths. A Δ near this is no sign of instability."}
  life_table_errors:
    description: Standard errors of the life tables that come from counted deaths.
    keys: [location, year, sex, age]
    csv: true
    columns:
      qx_se: {label: Standard error of the probability of dying, unit: probability, range: [0, 1], digits: 6, description: "0 in a group without deaths, which understates it."}
      ex_se: {label: Standard error of life expectancy, unit: years, range: [0, .inf], description: From the deaths at this age and above.}
  death_rate_errors:
    description: Standard errors of the death rates in `mortality` that come from counted deaths. The standards are taken as exact.
    keys: [location, year, sex]
    csv: true
    columns:
      death_rate_crude_se: {label: Crude, unit: per person-year, range: [0, .inf], digits: 6, description: Standard error of the crude death rate.}
      death_rate_direct_se: {label: Directly standardised, unit: per person-year, range: [0, .inf], digits: 6, description: Standard error of the directly standardised death rate.}
      death_rate_indirect_se: {label: Indirectly standardised, unit: per person-year, range: [0, .inf], digits: 6, description: Standard error of the indirectly standardised death rate.}
conditions:
  births_not_registered:
    holds: births are registered counts, not rates or a model's
    empties: {indicators: [nrr_se, r_lotka_se, birth_rate_intrinsic_se, dissimilarity_se, dissimilarity_by_chance]}
  too_few_events:
    holds: three or more births are counted, and chance alone gives a Δ of 50 at most
    empties: {indicators: [dissimilarity_se, dissimilarity_by_chance]}
  deaths_fitted:
    holds: an age's deaths were counted among one person or more, not split from a wider group or taken from a fitted curve
    empties: {life_table_errors: [qx_se, ex_se]}
methods:
  - name: Variance of the life table
    formula: >-
      Var q = q² (1 − q) / D for D deaths. Var e[x] = Σ (l[y] / l[x])² (n − a[y] + e[y+n])² Var q[y] over y ≥ x,
      and the open group adds (l[ω] / l[x])² e[ω]² / D[ω]. On a fitted curve with no deaths counted, D is the deaths that it expects.
    source: Keyfitz (1968), equations 15.1.12 and 15.1.15, which leave out the open group
  - name: Variance of standardised rates
    formula: "Direct: Σ w² D / K², with the standard's shares w and person-years K; groups on a fitted curve count as one. Crude and indirect: rate² / Σ D."
    source: Keyfitz (1968), section 15.1
  - name: Variance of reproduction
    formula: >-
      For B births of both sexes by age of mother, Var `nrr` = Σ φ² / B, Var r = Σ (φ exp(−r a))² / (B A_r²) and Var b = (b Ā)² Var r,
      Ā being the stable mean age. Counted deaths add Σ (∂/∂q)² Var q to each. A sex ratio at birth s with up to three decimals is taken as exact.
      Any other is taken to be that of the same births, and adds `nrr`² s / ΣB to Var `nrr` and s / (ΣB A_r²) to Var r.
    source: Keyfitz (1968), equations 15.2.1-4, which count daughters and take the life table as exact
  - name: Standard error of Δ
    formula: >-
      On five-year groups, a stable share is proportional to L exp(−r a), with a the group's mean age in the stable population. Its first-order changes with each
      group's deaths and with r give the covariances of the gaps between observed and stable shares. In the open group a = ω + e / (1 + r e), and ln L answers to its deaths
      divided by 1 + r e. Rates on a fitted curve move together, in proportion to 110 − a, with the sum of their deaths. The gaps are taken as normal. The variance of each absolute gap is
      then exact, and the covariance of two is their Hermite series to the fourth power of the correlation.
    source: This project; checked against Poisson copies of the counts
  - name: Δ by chance alone
    formula: >-
      50 √(2/π) Σ √(w (1 − w) / N + Var w) over the groups of Δ, for N women. Var w is as for the standard error, with the births and deaths
      that the rates give when the same person-years have the stable ages.
    source: This project; checked against stable populations drawn at random
panels:
  - title: Chance error of life expectancy
    caption: The standard error at each age, in years. It covers chance alone, not deaths that went unregistered.
    table: life_table_errors
    x: age
    y: [ex_se]
    by: sex
