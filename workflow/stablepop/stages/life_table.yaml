title: Life tables
summary: Period life tables for each sex, with radix 1.
settings:
  life_table:
    enum: [un, keyfitz]
    default: un
    description: "`un` is the United Nations' table. `keyfitz` is his iterated table, which allows for growth within age groups and needs the population by age."
tables:
  indicators:
    columns:
      e0_female: {label: Female life expectancy, unit: years, digits: 1, range: [0, 150], description: Years that a newborn girl would live at the period's death rates.}
      e0_male: {label: Male life expectancy, unit: years, digits: 1, range: [0, 150], description: Years that a newborn boy would live at the period's death rates.}
      e0_both: {label: Life expectancy of both sexes, unit: years, digits: 1, range: [0, 150], description: "The same for a newborn of either sex: from the table of both sexes, from the two sexes' pooled counts, or else their mean weighted by the sex ratio at birth."}
  life_tables:
    description: "The life table of each sex, with radix 1. The sex `both` is there only where the input lacks a sex."
    keys: [location, year, sex, age]
    csv: true
    columns:
      width:
      mx: {label: Death rate, unit: per person-year, digits: 5, range: [0, .inf], description: Deaths in the life table over its person-years.}
      ax: {label: Years lived by the dying, unit: years, range: [0, .inf], description: Mean years lived in the group by those who die in it.}
      qx: {label: Probability of dying, unit: probability, digits: 5, range: [0, 1], description: Chance of dying in the group for those who enter it.}
      lx: {label: Survivors, unit: per birth, digits: 5, range: [0, 1], description: Share of births that reach the age.}
      dx: {label: Deaths, unit: per birth, digits: 5, range: [0, 1], description: Share of births that die in the group.}
      nLx: {label: Person-years, unit: years per birth, digits: 5, range: [0, 150], description: Years lived in the group.}
      Tx: {label: Person-years above, unit: years per birth, digits: 5, range: [0, 150], description: Years lived from the age upward.}
      ex: {label: Life expectancy, unit: years, digits: 2, range: [0, .inf], description: Mean years left to those who reach the age.}
problems:
  constant_hazard: {severity: warning, meaning: "The method's years lived by the dying were unsound in some groups, which take a constant hazard. From age 95 it is a note."}
  not_iterated: {severity: warning, meaning: "The table `keyfitz` could not be made, for want of a population or of its age groups, or did not converge. `un` stands in."}
  old_ages_fitted: {severity: warning, meaning: "The oldest death rates are those of a fitted curve, because the input closes early or `old_age_closure` asks for it. From age 95 it is a note."}
  closure_failed: {severity: warning, meaning: "The oldest death rates do not rise with age, or admit no fit, so `old_age_closure` left them as given."}
  ages_split: {severity: note, meaning: "`age_step: 1` split five-year groups, so the single ages are estimates."}
methods:
  - name: Life table `un`
    formula: q = n m / (1 + (n − a) m); in the open group L = l / m.
    source: Keyfitz (1968), equation 1.1.9
  - name: Years lived by the dying, a
    formula: >-
      At 0 by the infant rule and at 1-4 by Coale and Demeny's; n/2 at 5-14 and at single ages; from 15,
      2.5 − (25/12)(m − k) with k = 0.1 ln(m[x+5] / m[x−5]), and at least 0.97 from 45. A constant hazard
      stands in where a or q leaves its range, and fades in as m[x+5] and m[x−5] go from 500 to 5,000 times apart.
    source: United Nations practice, after Greville; Coale and Demeny; Andreev and Kingkade (2015)
  - name: A first group of 0-4
    formula: a is the mean of the two rules, with infants taken to be 0.823 − 3.32 m of the deaths, and at least 0.3.
    source: least squares over the countries of WPP 2019, 1950-2019
  - name: Life table `keyfitz`
    formula: >-
      m is adjusted until [d − (n r / 24) Δd] / [L − (n r / 24) ΔL] is the observed rate, Δ being the next group less the one
      before. r = 0.1 ln[(K / L)[x−5] / (K / L)[x+5]] is held within 0 and 0.1, and is one mean from 60. L follows a hyperbola
      under 5, a trapezoid at 5-9 and a cubic from 10, in which the open group counts for no more deaths than the last closed group but one.
      The open rate is raised by the factor 1 + 5r/12. The first-order form and the rules at the ends are inferred from the book's printed tables.
    source: Keyfitz (1968), sections 1.2 and 10.4, and table 1.3
  - name: Life tables given as q or l
    formula: q = 1 − l[x+n] / l[x]; then m = q / (n − (n − a) q) is repeated until it agrees with the a of the table `un`.
    source: Keyfitz (1968), equation 1.1.9
  - name: Both sexes
    formula: >-
      a under 5 is the mean of the two sexes' rules. From two sexes with registered counts, `e0_both` is that of
      m = (D female + D male) / (E female + E male). Otherwise, or if that lies outside the two sexes' own, it is (e0 female + s e0 male) / (1 + s), s being the sex ratio at birth or 1.05.
    source: the definitions of a life table and of a birth cohort
  - name: Extension of the old ages
    formula: >-
      μ = z / (1 + z) with z = (7/3) exp(b (x − 110)), so that every curve has the hazard 0.7 at 110. One slope gives the deaths of the last five
      closed years of age (twenty, if those have 50 deaths or fewer). Another gives the open group's observed rate, its persons being
      L exp(−r x) at the r that matches its size to those five years'. b is a third of the first and two thirds of the second, each
      within 0.04 and 0.18. The open group's persons are spread in the same way.
    source: the curve of Thatcher, Kannisto and Vaupel (1998); its fixed point and the weights were chosen on WPP 2019 and five countries of HMD
  - name: Ten-year groups
    formula: Persons and deaths are each split by a monotone cubic through their running total. Both halves take the group's fertility rate.
    source: Fritsch and Butland (1984)
  - name: Kannisto's closure
    formula: >-
      μ = z / (1 + z) with z = a exp(b x), by Poisson likelihood on the closed groups from 80, or on the last twenty
      years of a table that closes below 100. The weights are exposures, or the life table's person-years without them.
      The open group's rate is 1 / e of the curve. A slope b under 0.01 counts as a failure.
    source: Thatcher, Kannisto and Vaupel (1998)
  - name: Single ages from five-year groups
    formula: >-
      Sprague's or Beers's multipliers, with their end panels, split counts, fertility rates and, from age 5, the hazard
      −ln(1 − q). A group that would get a negative part follows a monotone cubic instead. At 1-4 the hazard falls
      geometrically. Each group keeps its total, and the life table its survivors at the old bounds.
    source: Keyfitz (1968), section 10.3 and table 10.1; Fritsch and Butland (1984)
