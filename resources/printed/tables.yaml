# A table runs `down` and `across` some of: population, sex, age_group, measure and against.
# `needs` is what a population must have for its line; `against` is the role of the second population.
tables:
  keyfitz_1_1:
    title: Crude and standardised death rates
    source: Keyfitz (1968), table 1.1
    note: The life table's rate is 1 / e0. The standardisation is indirect, on the same sex of each standard.
    needs: mortality
    across: [measure, against]
    against: standard
  keyfitz_3_2:
    title: Observed and stable ages, and their dissimilarity
    source: Keyfitz (1968), table 3.2
    note: The stable ages are the matrix's. Δ is over the four groups, and stands beside the last.
    down: [population, sex, age_group]
  keyfitz_3_5:
    title: Reproductive value and stable equivalent
    source: Keyfitz (1968), table 3.5
    note: From the matrix. A newborn has the value 1, and the stable equivalent is V / A.
  keyfitz_3_10:
    title: The first two roots of the matrix
    source: Keyfitz (1968), table 3.10
    note: Each root λ of the matrix is given as r = Log(λ) / 5.
  keyfitz_5_4:
    title: Crude, standardised and intrinsic growth
    source: Keyfitz (1968), table 5.4
    note: Births of the same sex less deaths. The standardisation is direct, and r is the root of Lotka's equation.
    across: [measure, against]
    against: standard
  keyfitz_5_5:
    title: Cumulants of net maternity
    source: Keyfitz (1968), table 5.5
    note: The variance and the fourth cumulant have Sheppard's correction.
  keyfitz_6_1:
    title: Mean age of childbearing in the stable population
    source: Keyfitz (1968), table 6.1
    note: The normal curve gives the mean less r times the corrected variance; the last column uses net maternity as it is.
  keyfitz_6_3:
    title: Three mean ages and the period of the wave
    source: Keyfitz (1968), table 6.3
    note: The period is that of the second root of Lotka's equation, not of the matrix. The criterion is the square of κ3 μ over the squared corrected variance.
  keyfitz_6_7:
    title: The best of three curves for net maternity
    source: Keyfitz (1968), table 6.7
    note: The criterion is 0 for the normal curve, 4 for Wicksell's and 9 for Hadwiger's; the nearest in its square root wins.
  keyfitz_7_2:
    title: Intrinsic rates of birth, death and growth
    source: Keyfitz (1968), table 7.2
    note: At the root of Lotka's equation, with the open group at its lower bound plus 2.5 years.
  keyfitz_7_6:
    title: Change in the stable mean age, by cause
    source: Keyfitz (1968), table 7.6
    note: Each change runs to the next date of the same place. The total includes the interaction.
    against: next
  keyfitz_11_1:
    title: Growth by the matrix and by Lotka's equation
    source: Keyfitz (1968), table 11.1
    note: Methods A and B of the book. Their gap is predicted as 25 r² over 8 times the mean age of childbearing.
  keyfitz_13_3:
    title: The ultimate sex ratio under female dominance
    source: Keyfitz (1968), table 13.3
    note: Goodman's limit from the intrinsic rates, against a projection by age and sex over 100 years.
    needs: couple
    down: [measure]
    across: [population]
  article_1:
    title: One population's mortality with another's fertility
    source: Keyfitz, The demographic meaning of age and sex, table 1
    note: Stable female populations. Rows give the mortality and columns the fertility.
    down: [measure, population]
    across: [against]
    against: fertility
  article_1a:
    title: Observed and stable sex ratios
    source: Keyfitz, The demographic meaning of age and sex, table 1a
    note: The stable ratio is the sex ratio at birth times male over female person-years in the life tables.
    needs: both sexes
    down: [population, age_group]
  article_2:
    title: Observed over stable sex ratios
    source: Keyfitz, The demographic meaning of age and sex, table 2
    note: The quotient is away from 1 where war, migration or past mortality has told on one sex.
    needs: both sexes
    down: [population, age_group]
  article_3:
    title: Male over female death rates
    source: Keyfitz, The demographic meaning of age and sex, table 3
    note: The ratio of the observed rates in each age group.
    needs: both sexes
    down: [age_group]
    across: [population]
  article_dissimilarity:
    title: Dissimilarity between observed and stable ages
    source: Keyfitz, The demographic meaning of age and sex, text
    note: Δ of females over five-year groups to 85+. The article names the sex only for England and Wales.

# Units and digits are the printed ones.
measures:
  crude_death_rate: {label: Crude, unit: "per 1,000", digits: 2, description: Deaths per person-year.}
  life_table_death_rate: {label: Life table, unit: "per 1,000", digits: 2, description: The death rate of the stationary population.}
  indirect_death_rate: {label: Standardised, unit: "per 1,000", digits: 2, description: The standard's crude death rate times observed over expected deaths.}
  observed_percent: {label: Observed, unit: "%", digits: 1, description: Share of the observed population.}
  stable_percent: {label: Stable, unit: "%", digits: 1, description: Share of the stable population.}
  stable_less_observed: {label: Stable less observed, unit: percentage points, digits: 1, description: The difference between the two shares.}
  dissimilarity_broad: {label: Δ, unit: percentage points, digits: 1, description: "The sum of the positive differences over 0-14, 15-29, 30-44 and 45+."}
  dissimilarity: {label: Δ, unit: percentage points, digits: 1, description: The sum of the positive differences over five-year groups.}
  population: {label: Population, unit: thousands, digits: 0, description: Persons of the one sex.}
  total_value: {label: Reproductive value V, unit: thousands, digits: 0, description: The newborn who would leave as many descendants as the population.}
  stable_value: {label: Stable value A, unit: per person, digits: 2, description: The mean reproductive value in the stable population.}
  stable_equivalent: {label: Stable equivalent, unit: thousands, digits: 0, description: Size of the stable population that has the same long-run future.}
  r1: {label: First root, unit: per year, digits: 5, description: The matrix's dominant root as a yearly rate.}
  r2_real: {label: "Second root, real part", unit: per year, digits: 4, description: Growth rate of the longest-lasting wave.}
  r2_imag: {label: "Second root, imaginary part", unit: radians per year, digits: 4, description: Frequency of that wave.}
  crude_growth: {label: Crude, unit: "per 1,000", digits: 2, description: Birth rate less death rate on the observed ages.}
  standardised_growth: {label: Standardised, unit: "per 1,000", digits: 2, description: Birth rate less death rate on the standard's ages.}
  r: {label: Intrinsic growth r, unit: "per 1,000", digits: 2, description: The real root of Lotka's equation.}
  nrr: {label: Net reproduction rate, unit: ratio, digits: 3, description: Children of the same sex that a newborn can expect.}
  mean: {label: Mean μ, unit: years, digits: 2, description: The mean age of net maternity.}
  variance: {label: Variance, unit: years², digits: 2, description: "The variance of net maternity, with Sheppard's correction."}
  kappa3: {label: κ3, unit: years³, digits: 1, description: The third cumulant of net maternity.}
  kappa4: {label: κ4, unit: years⁴, digits: 0, description: "The fourth cumulant, with Sheppard's correction."}
  mothers_age_normal: {label: "Age of childbearing, normal curve", unit: years, digits: 2, description: The stable mean age of childbearing if net maternity were normal.}
  mothers_age: {label: Age of childbearing, unit: years, digits: 2, description: The mean age of childbearing in the stable population.}
  generation_time: {label: Generation time T, unit: years, digits: 2, description: Time in which the stable population grows by its net reproduction rate.}
  wave_period: {label: Wave period, unit: years, digits: 2, description: 2π over the imaginary part of the second root of Lotka's equation.}
  criterion: {label: Criterion, unit: ratio, digits: 0, description: "The skew of net maternity: 0 for the normal curve, 4 for Wicksell's and 9 for Hadwiger's."}
  best_fit: {label: Best curve, unit: label, type: text, description: The curve whose skew is nearest.}
  birth_rate: {label: Intrinsic birth rate, unit: "per 1,000", digits: 2, description: Girls born per female in the stable population.}
  death_rate: {label: Intrinsic death rate, unit: "per 1,000", digits: 2, description: Deaths per female in the stable population.}
  e0: {label: Life expectancy, unit: years, digits: 2, description: At birth.}
  by_mortality: {label: Change by mortality, unit: years, digits: 3, description: Change in the stable mean age if only mortality moved to the next date's.}
  by_fertility: {label: Change by fertility, unit: years, digits: 3, description: Change in the stable mean age if only fertility moved to the next date's.}
  by_both: {label: Total change, unit: years, digits: 3, description: Change in the stable mean age by the next date.}
  r_matrix: {label: Growth by the matrix, unit: "per 1,000", digits: 3, description: The matrix's dominant root as a yearly rate.}
  r_lotka: {label: Growth by Lotka's equation, unit: "per 1,000", digits: 3, description: The real root of Lotka's equation.}
  gap: {label: Gap, unit: "per 1,000", digits: 3, description: The matrix's rate less Lotka's.}
  predicted_gap: {label: Predicted gap, unit: "per 1,000", digits: 3, description: The gap to second order in r.}
  male_death_rate: {label: Male stable death rate, unit: "per 1,000", digits: 2, description: Deaths per male at the women's growth rate.}
  goodman_birth_rate: {label: Goodman's male birth rate, unit: "per 1,000", digits: 2, description: Boys born per female in the stable population.}
  karmel_birth_rate: {label: Karmel's male birth rate, unit: "per 1,000", digits: 2, description: Boys born per male at the women's growth rate.}
  sex_ratio: {label: Observed sex ratio, unit: males per female, digits: 4, description: All males over all females.}
  ultimate_sex_ratio: {label: Ultimate sex ratio, unit: males per female, digits: 4, description: The limit if births follow the number of women.}
  projected_sex_ratio: {label: Sex ratio after 100 years, unit: males per female, digits: 4, description: From a projection by age and sex at fixed rates.}
  under_15: {label: Under 15, unit: "%", digits: 1, description: Share of the stable population.}
  dependency: {label: Dependency, unit: "%", digits: 1, description: Those under 15 or from 65 against those between.}
  over_65: {label: 65 and over, unit: "%", digits: 1, description: Share of the stable population.}
  mean_age: {label: Mean age, unit: years, digits: 1, description: Mean age of the stable population.}
  crossed_r: {label: Intrinsic growth r, unit: "per 1,000", digits: 1, description: The real root of Lotka's equation.}
  observed_ratio: {label: Observed, unit: males per female, digits: 4, description: The observed sex ratio.}
  stable_ratio: {label: Stable, unit: males per female, digits: 4, description: The sex ratio that births and the two life tables alone would give.}
  observed_over_stable: {label: Observed over stable, unit: ratio, digits: 2, description: The quotient of the two sex ratios.}
  mortality_ratio: {label: Male over female death rate, unit: ratio, digits: 2, description: The ratio of the observed rates.}
