# A table runs `down` and `across` some of: population, sex, age_group, measure and against.
# `needs` is what a population must have for its line; `against` is the role of the second population.
# `reach` is how many years before and after its own a line draws on. `unprinted` measures are added for chosen populations.
tables:
  keyfitz_1_1:
    title: Crude and standardised death rates
    source: Keyfitz (1968), table 1.1
    note: The life table's rate is 1 / e0. The standardisation is indirect, on the same sex of each standard.
    needs: mortality
    across: [measure, against]
    against: standard
  keyfitz_1_2:
    title: Period and cohort life tables
    source: Keyfitz (1968), table 1.2
    note: The cohort is aged 0-4 in the period, and meets each later age group in the period five years on. The book does not state its rule.
    needs: mortality
    reach: [0, 85]
  keyfitz_2_4:
    title: The projection matrix and its population
    source: Keyfitz (1968), table 2.4
    note: The subdiagonal is survival to the next group. The first row is the girls under 5 whom a woman leaves five years later.
    down: [population, sex, age_group]
  keyfitz_3_1:
    title: The condensed matrix and its roots
    source: Keyfitz (1968), table 3.1
    note: Births after the last group are moved into its last five years. The roots stand down the lines by falling modulus, and belong to no age.
    down: [population, sex, age_group]
  keyfitz_3_2:
    title: Observed and stable ages, and their dissimilarity
    source: Keyfitz (1968), table 3.2
    note: The stable ages are the matrix's. Δ is over the four groups, and stands beside the last.
    down: [population, sex, age_group]
  keyfitz_3_3:
    title: The nine roots of the matrix
    source: Keyfitz (1968), table 3.3
    note: Births after 45 are moved to 40-44. The conjugate pairs go by falling real part.
    down: [measure]
    across: [population]
  keyfitz_3_4:
    title: Reproductive value by age
    source: Keyfitz (1968), table 3.4
    note: From the matrix. A newborn has the value 1.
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
  keyfitz_6_4:
    title: Net maternity and its three curves
    source: Keyfitz (1968), table 6.4
    note: Each curve has the total, the mean and the corrected variance in the population's last line.
    down: [population, sex, age_group]
  keyfitz_6_5:
    title: Skewness and kurtosis of net maternity
    source: Keyfitz (1968), table 6.5
    note: From the corrected cumulants. The normal curve's are always 0 and 3, and are left out.
  keyfitz_6_7:
    title: The best of three curves for net maternity
    source: Keyfitz (1968), table 6.7
    note: The criterion is 0 for the normal curve, 4 for Wicksell's and 9 for Hadwiger's; the nearest in its square root wins.
  keyfitz_6_8:
    title: The second root under the three curves
    source: Keyfitz (1968), table 6.8
    note: The curves have the variance without Sheppard's correction. The last root uses net maternity as it is.
    down: [measure]
    across: [population]
  keyfitz_7_2:
    title: Intrinsic rates of birth, death and growth
    source: Keyfitz (1968), table 7.2
    note: At the root of Lotka's equation, with the open group at its lower bound plus 2.5 years.
  keyfitz_7_3:
    title: Cumulants of the life table
    source: Keyfitz (1968), table 7.3
    note: Of the ages of the stationary population, with the open group at its lower bound plus 2.5 years.
    needs: mortality
  keyfitz_7_6:
    title: Change in the stable mean age, by cause
    source: Keyfitz (1968), table 7.6
    note: Each change runs to the next date of the same place. The total includes the interaction.
    against: next
  keyfitz_7_7:
    title: Change in the stable mean age, over longer spans
    source: Keyfitz (1968), table 7.7
    note: As table 7.6. Each change runs to the next date of the same place.
    against: next
  keyfitz_7_8:
    title: Death rates by age, and their change
    source: Keyfitz (1968), table 7.8
    note: Each change runs to the next date of the same place.
    needs: mortality
    down: [sex, age_group]
    across: [population, measure]
    against: next
  keyfitz_10_7:
    title: Deaths under 5, with births or the census as exposure
    source: Keyfitz (1968), table 10.7
    note: The first column sets a year's deaths against the births of that year and the five before it.
    needs: mortality
    reach: [-5, 0]
  keyfitz_11_1:
    title: Growth by the matrix and by Lotka's equation
    source: Keyfitz (1968), table 11.1
    note: Methods A and B of the book. Their gap is predicted as 25 r² over 8 times the mean age of childbearing.
  keyfitz_11_3:
    title: The stable population by the matrix and by Lotka's equation
    source: Keyfitz (1968), table 11.3
    note: Methods A and B of the book. Only the growth rate differs between them.
    down: [measure, age_group]
    across: [population, sex]
  keyfitz_13_2:
    title: Growth of each sex under female dominance
    source: Keyfitz (1968), table 13.2
    note: Each sex's total over that five years before, in a projection at fixed rates.
    needs: couple
    down: [measure]
    across: [population]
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
  article_marriage_market:
    title: The marriage market
    source: Keyfitz, The demographic meaning of age and sex, text
    note: The article sets women against the men of the next group, which overstates the usual gap of 2.5 years.
    needs: both sexes
    down: [population, age_group]
    unprinted: [older_men_per_woman]
  article_dissimilarity:
    title: Dissimilarity between observed and stable ages
    source: Keyfitz, The demographic meaning of age and sex, text
    note: Δ of females over five-year groups to 85+. The article names the sex only for England and Wales.

# Where `wpp2024`, with today's countries from 1950, is no help: the code in HMD and HFD, and the first year of each.
registers:
  Canada: [CAN, 1921, 1921]
  East Germany: [DEUTE, 1956, 1956]
  England and Wales: [GBRTENW, 1841, 1938]
  France: [FRATNP, 1816, 1946]
  Scotland: [GBR_SCO, 1855, 1945]
  Sweden: [SWE, 1751, 1891]
  United States: [USA, 1933, 1933]
  West Germany: [DEUTW, 1956, 1956]

# Units are the printed ones. The digits are for chosen populations; a printed figure keeps its own.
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
  cohort_e0: {label: "Life expectancy, cohort", unit: years, digits: 2, description: "At birth, along the diagonal of the periods."}
  survival_to_50: {label: Survival to 50, unit: ratio, digits: 4, description: The share of the newborn who reach 50 at the period's rates.}
  cohort_survival_to_50: {label: "Survival to 50, cohort", unit: ratio, digits: 4, description: The same along the diagonal of the periods.}
  subdiagonal: {label: Subdiagonal, unit: ratio, digits: 5, description: The share of the group that is alive five years later.}
  first_row: {label: First row, unit: ratio, digits: 4, description: "Girls under 5, five years later, for each female of the group."}
  group_population: {label: Population, unit: thousands, digits: 0, description: Persons of the one sex in the group.}
  condensed_first_row: {label: First row, unit: ratio, digits: 4, description: "Girls in the first group, one wide step later, for each female of this group."}
  condensed_subdiagonal: {label: Subdiagonal, unit: ratio, digits: 4, description: The share of the group that is alive one wide step later.}
  condensed_root_real: {label: "Root, real part", unit: per step, digits: 4, description: A root of the condensed matrix. Only the first is a root of the full matrix's power.}
  condensed_root_imag: {label: "Root, imaginary part", unit: per step, digits: 4, description: The imaginary part of that root.}
  condensed_r: {label: Growth, unit: per year, digits: 5, description: The condensed matrix's dominant root as a yearly rate.}
  lambda1: {label: λ1, unit: ratio, digits: 5, description: The growth factor over five years of the matrix of nine groups.}
  lambda2_real: {label: "λ2 and λ3, real part", unit: ratio, digits: 4, description: Of the first conjugate pair of that matrix.}
  lambda2_imag: {label: "λ2 and λ3, imaginary part", unit: ratio, digits: 4, description: "Of the first conjugate pair, without its sign."}
  lambda4_real: {label: "λ4 and λ5, real part", unit: ratio, digits: 4, description: Of the second conjugate pair of that matrix.}
  lambda4_imag: {label: "λ4 and λ5, imaginary part", unit: ratio, digits: 4, description: "Of the second conjugate pair, without its sign."}
  lambda6_real: {label: "λ6 and λ7, real part", unit: ratio, digits: 4, description: Of the third conjugate pair of that matrix.}
  lambda6_imag: {label: "λ6 and λ7, imaginary part", unit: ratio, digits: 4, description: "Of the third conjugate pair, without its sign."}
  lambda8_real: {label: "λ8 and λ9, real part", unit: ratio, digits: 4, description: Of the fourth conjugate pair of that matrix.}
  lambda8_imag: {label: "λ8 and λ9, imaginary part", unit: ratio, digits: 4, description: "Of the fourth conjugate pair, without its sign."}
  reproductive_value: {label: Reproductive value, unit: per person, digits: 3, description: The newborn who would leave as many descendants as one person of the group.}
  group_value: {label: Aggregate value, unit: thousands, digits: 0, description: The reproductive value of the whole group.}
  phi_normal: {label: Normal, unit: ratio, digits: 4, description: Net maternity in the group under the normal curve.}
  phi_wicksell: {label: Wicksell, unit: ratio, digits: 4, description: Net maternity in the group under Wicksell's curve.}
  phi_hadwiger: {label: Hadwiger, unit: ratio, digits: 4, description: Net maternity in the group under Hadwiger's curve.}
  phi: {label: Observed, unit: ratio, digits: 4, description: The daughters whom a newborn girl can expect to bear in the group.}
  beta1: {label: β1, unit: ratio, digits: 3, description: The skewness κ3² / κ2³ of net maternity.}
  beta1_wicksell: {label: "β1, Wicksell", unit: ratio, digits: 3, description: The skewness κ3² / κ2³ of Wicksell's curve.}
  beta1_hadwiger: {label: "β1, Hadwiger", unit: ratio, digits: 3, description: The skewness κ3² / κ2³ of Hadwiger's curve.}
  beta2: {label: β2, unit: ratio, digits: 3, description: The kurtosis 3 + κ4 / κ2² of net maternity.}
  beta2_wicksell: {label: "β2, Wicksell", unit: ratio, digits: 3, description: The kurtosis 3 + κ4 / κ2² of Wicksell's curve.}
  beta2_hadwiger: {label: "β2, Hadwiger", unit: ratio, digits: 3, description: The kurtosis 3 + κ4 / κ2² of Hadwiger's curve.}
  normal_r2_real: {label: "Normal, real part", unit: per year, digits: 4, description: "Growth rate of the first wave of Lotka's equation, with the normal curve."}
  normal_r2_imag: {label: "Normal, imaginary part", unit: radians per year, digits: 4, description: "Frequency of the first wave, with the normal curve."}
  wicksell_r2_real: {label: "Wicksell, real part", unit: per year, digits: 4, description: "Growth rate of the first wave of Lotka's equation, with Wicksell's curve."}
  wicksell_r2_imag: {label: "Wicksell, imaginary part", unit: radians per year, digits: 4, description: "Frequency of the first wave, with Wicksell's curve."}
  hadwiger_r2_real: {label: "Hadwiger, real part", unit: per year, digits: 4, description: "Growth rate of the first wave of Lotka's equation, with Hadwiger's curve."}
  hadwiger_r2_imag: {label: "Hadwiger, imaginary part", unit: radians per year, digits: 4, description: "Frequency of the first wave, with Hadwiger's curve."}
  lotka_r2_real: {label: "Observed, real part", unit: per year, digits: 4, description: "Growth rate of the first wave of Lotka's equation, with net maternity as it is."}
  lotka_r2_imag: {label: "Observed, imaginary part", unit: radians per year, digits: 4, description: "Frequency of the first wave, with net maternity as it is."}
  life_kappa1: {label: κ1, unit: years, digits: 2, description: The mean of the stationary population's ages.}
  life_kappa2: {label: κ2, unit: years², digits: 1, description: The variance of the stationary population's ages.}
  life_kappa3: {label: κ3, unit: years³, digits: 0, description: The third cumulant of the stationary population's ages.}
  life_kappa4: {label: κ4, unit: years⁴, digits: 0, description: The fourth cumulant of the stationary population's ages.}
  age_death_rate: {label: Death rate, unit: "per 1,000", digits: 2, description: Deaths per person-year in the group.}
  death_rate_change: {label: Change, unit: "%", digits: 0, description: Change in the group's death rate by the next date.}
  under_5_by_births: {label: By births, unit: "per 100,000", digits: 0, description: "The life table's deaths under 5, with births as the exposure."}
  under_5_by_census: {label: By the census, unit: "per 100,000", digits: 0, description: "The life table's deaths under 5, with the population as the exposure."}
  birth_rate_matrix: {label: Birth rate by the matrix, unit: "per 1,000", digits: 2, description: "The stable birth rate, at the matrix's root."}
  birth_rate_lotka: {label: Birth rate by Lotka's equation, unit: "per 1,000", digits: 2, description: "The stable birth rate, at the root of Lotka's equation."}
  stable_group_matrix: {label: Persons by the matrix, unit: per yearly birth, digits: 4, description: "Persons of the group in the stable population, at the matrix's root."}
  stable_group_lotka: {label: Persons by Lotka's equation, unit: per yearly birth, digits: 4, description: "Persons of the group in the stable population, at the root of Lotka's equation."}
  mean_age_matrix: {label: Mean age by the matrix, unit: years, digits: 2, description: "The mean age of the stable population, at the matrix's root."}
  mean_age_lotka: {label: Mean age by Lotka's equation, unit: years, digits: 2, description: "The mean age of the stable population, at the root of Lotka's equation."}
  generation_time_matrix: {label: Generation time by the matrix, unit: years, digits: 2, description: "The logarithm of net reproduction over growth, at the matrix's root."}
  generation_time_lotka: {label: Generation time by Lotka's equation, unit: years, digits: 2, description: "The logarithm of net reproduction over growth, at the root of Lotka's equation."}
  male_growth_5: {label: "Males, year 5 over year 0", unit: ratio, digits: 4, description: Growth of all males in the five years to year 5 of the projection.}
  male_growth_50: {label: "Males, year 50 over year 45", unit: ratio, digits: 4, description: Growth of all males in the five years to year 50 of the projection.}
  male_growth_100: {label: "Males, year 100 over year 95", unit: ratio, digits: 4, description: Growth of all males in the five years to year 100 of the projection.}
  female_growth_5: {label: "Females, year 5 over year 0", unit: ratio, digits: 4, description: Growth of all females in the five years to year 5 of the projection.}
  female_growth_50: {label: "Females, year 50 over year 45", unit: ratio, digits: 4, description: Growth of all females in the five years to year 50 of the projection.}
  female_growth_100: {label: "Females, year 100 over year 95", unit: ratio, digits: 4, description: Growth of all females in the five years to year 100 of the projection.}
  men: {label: Men, unit: persons, digits: 0, description: Males in the group.}
  women: {label: Women, unit: persons, digits: 0, description: Females in the group.}
  older_men_per_woman: {label: Men five years older per woman, unit: ratio, digits: 2, description: Males of the next group over females of this one.}
