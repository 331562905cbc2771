title: Life tables
summary: Period life tables for each sex, with radix 1.
tables:
  indicators:
    columns:
      e0_female: {label: Female life expectancy, unit: years, digits: 1, description: Years that a newborn girl would live at the period's death rates.}
      e0_male: {label: Male life expectancy, unit: years, digits: 1, description: Years that a newborn boy would live at the period's death rates.}
  life_tables:
    description: The life table of each sex, with radix 1.
    keys: [location, year, sex, age]
    csv: true
    columns:
      width:
      mx: {label: Death rate, unit: per person-year, digits: 5, description: Deaths in the life table over its person-years.}
      ax: {label: Years lived by the dying, unit: years, description: Mean years lived in the group by those who die in it.}
      qx: {label: Probability of dying, unit: probability, digits: 5, description: Chance of dying in the group for those who enter it.}
      lx: {label: Survivors, unit: per birth, digits: 5, description: Share of births that reach the age.}
      dx: {label: Deaths, unit: per birth, digits: 5, description: Share of births that die in the group.}
      nLx: {label: Person-years, unit: years per birth, digits: 5, description: Years lived in the group.}
      Tx: {label: Person-years above, unit: years per birth, digits: 5, description: Years lived from the age upward.}
      ex: {label: Life expectancy, unit: years, digits: 2, description: Mean years left to those who reach the age.}
problems:
  constant_hazard: {severity: warning, meaning: "The method's years lived by the dying were unsound in some groups, which take a constant hazard."}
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
