title: Standard errors
summary: >-
  How much the results would vary by chance, where the source has real counts of deaths or births. A modelled rate, such as the
  United Nations', has no count behind it and its error is not one of chance, so there the columns stay empty.
scope: all
uses: [mortality]
also_needs: registered deaths, or registered births with mortality
tables:
  indicators:
    columns:
      e0_female_se: {label: Standard error of female life expectancy, unit: years, range: [0, .inf], description: From the counted deaths; empty where mortality is given as rates.}
      e0_male_se: {label: Standard error of male life expectancy, unit: years, range: [0, .inf], description: From the counted deaths; empty where mortality is given as rates.}
      nrr_se: {label: Standard error of the net reproduction rate, unit: daughters per girl born, range: [0, .inf], digits: 4, description: "From the counted births, and the deaths if they are counted too; empty where fertility is given as rates."}
      r_lotka_se: {label: Standard error of intrinsic growth, unit: per year, range: [0, .inf], digits: 6, description: "From the counted births, and the deaths if they are counted too; empty where fertility is given as rates."}
      birth_rate_intrinsic_se: {label: Standard error of the intrinsic birth rate, unit: per person-year, range: [0, .inf], digits: 6, description: "From the counted births, and the deaths if they are counted too; empty where fertility is given as rates."}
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
methods:
  - name: Variance of the life table
    formula: >-
      Var q = q² (1 − q) / D for D deaths. Var e[x] = Σ (l[y] / l[x])² (n − a[y] + e[y+n])² Var q[y] over y ≥ x,
      and the open group adds (l[ω] / l[x])² e[ω]² / D[ω].
    source: Keyfitz (1968), equations 15.1.12 and 15.1.15, which leave out the open group
  - name: Variance of standardised rates
    formula: "Direct: Σ w² D / K², with the standard's shares w and person-years K. Crude and indirect: rate² / Σ D."
    source: Keyfitz (1968), section 15.1
  - name: Variance of reproduction
    formula: >-
      For B daughters by age of mother, Var `nrr` = Σ φ² / B, Var r = Σ (φ exp(−r a))² / (B A_r²) and Var b = (b Ā)² Var r,
      Ā being the stable mean age. Counted deaths add Σ (∂/∂q)² Var q to each.
    source: Keyfitz (1968), equations 15.2.1-4, which take the life table as exact
panels:
  - title: Chance error of life expectancy
    caption: The standard error at each age, in years. It covers chance alone, not deaths that went unregistered.
    table: life_table_errors
    x: age
    y: [ex_se]
    by: sex
