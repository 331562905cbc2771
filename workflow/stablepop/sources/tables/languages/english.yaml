# Phrases are separated by commas. Case, accents, spaces and the words of `filler` do not count.
# docs/contributing.md says what each entry is for.
keys:
  location: >-
    location, loc, place, area, geo, ref area, reference area, territory, geography, entity, location code,
    geographic area, geographical area, geopolitical entity, geo labels, place of residence, residence, usual residence, area name, geo name,
    region subregion country or area, major area region country or area
  province: >-
    province, provinces, state, states, district, districts, county, counties, department, municipality, municipalities, city,
    canton, prefecture, administrative district, local authority, council area, local government area,
    state or territory, province or territory, governorate, oblast, parish, division, nuts, health board
  code: iso, iso3, iso2, iso3c, iso code, iso3 code, iso2 code, iso3 alpha code, m49, country code, un code, loc id
  country: country, countries, country name, country or area, country area name, nation
  name: name, location name
  region: region, regions, continent
  year: >-
    year, yr, period, time, time period, calendar year, reference year, year or period, ref date, reference date,
    reference period, census year, year of death, year of registration, year of occurrence, quarter
  date: date
  period_years: period years, period length
  sex: sex, gender
  child: sex of child, child sex, sex of infant, infant sex, sex of baby, sex of newborn, sex at birth
  parent: sex of parent, parent
  age: >-
    age, ages, aged, age group, age groups, age grp, age class, age band, age range, age interval, age start, age years,
    age group years, x, age x, exact age, age at death, age at time of death, age last birthday, age in completed years,
    single year of age, single year ages, single age, five year age group, five year age groups
  width: width
  kind: kind
  children_ever_born: children ever born, parity, ceb
  measure: measure, measures, indicator, indicators, variable, statistic, statistics, statistic label, characteristics, item, concept, concepts, contents, series, function
  unit: unit, units, uom, unit of measure, unit measure, scalar factor, powercode
  power: unit mult, unit multiplier, multiplier, powercode code
  value: value, values, obs value, observation value, count, counts, number, numbers, numeric, data, figure, estimate, persons, people, n
  further: >-
    marital status, civil status, status, nationality, citizenship, country of citizenship, country of birth, place of birth, origin,
    background, ethnicity, ethnic group, race, religion, education, cause, cause of death, birth order, order,
    year of birth, birth year, region of birth, variant, scenario, place of death, place of occurrence
  month: month
  identifier: code, codes, cd, cve
  remark: >-
    note, notes, comment, comments, remark, remarks, source, sources, footnote, footnotes, id, index, row, unnamed, sort, file,
    flag, flags, obs flag, obs status, observation status, obs comment, conf status, symbol, value footnotes, source year,
    decimals, dataflow, structure, structure id, structure name, action, last update, vector, coordinate, terminated, dguid,
    uom id, scalar id, series id, age interval n, age span
measures:
  population: >-
    population, pop, pops, populations, mean population, average population, population size, inhabitants, residents,
    pop estimate, pop est, population estimate, population estimates, population stock, erp
  exposure: exposure, exposures, person years, py, population at risk, risk time, exposure to risk
  deaths: deaths, deceased
  death_rate: death rate, death rates, mortality rate, mortality rates, central death rate, mx, nmx, asdr, asmr
  births: births, live births, live birth, liveborn, live born, live born children, children born
  fertility_rate: fertility rate, fertility rates, birth rate, birth rates, asfr, fx, nfx
  birth_exposure: birth exposure
  women_by_parity: women by parity
  sex_ratio_at_birth: sex ratio at birth, srb
  qx: >-
    qx, nqx, probability of dying, probabilities of dying, probability of death, probabilities of death, death probability,
    death probabilities, probability of dying between ages, risk of death, mortality probability
  lx: survivors, number of lives, number surviving, left alive, alive
  rate: rate, rates
  other: >-
    life expectancy, expectation of life, expectancy, person years lived, years lived, stationary population, number dying,
    probability of surviving, probability of survival, survival probability, survival ratio, ratio, ratios, rate ratio, sex ratio, percent,
    percentage, pct, share, proportion, weight, distribution, density, change, growth, increase, median, median age, mean age, average age,
    total fertility, total fertility rate, tfr, reproduction rate, crude rate, crude birth rate, crude death rate, standardised, standardized,
    adjusted, infant deaths, infant mortality, neonatal, stillbirths, still births, fetal deaths, foetal deaths, abortions, marriages,
    divorces, migration, migrants, immigration, emigration, immigrants, emigrants, households, employed, unemployed, cases, cohort,
    generation, margin of error, standard error, confidence, upper, lower, hundreds, dependency, cumulative
topics:
  deaths: death
  births: birth
  death_rate: mortality
  fertility_rate: fertility
sexes:
  female: female, females, fem, woman, women, girls, girl, fmle
  male: male, males, masc, man, men, boys, boy, mle
  both: both, both sexes, sexes, all sexes, all persons, btsx, mf, combined, both sexes combined
parents:
  female: mother, mothers, maternal
  male: father, fathers, paternal
total: total, totals, grand total, sub total
all: all, sum, _t, tot, overall
unknown: unk, unknown, not stated, not known, not specified, not reported, unspecified, ns, n.s, unstated, not available, data not available, missing
missing: na, n/a, nan, null, none, missing, not applicable, not available, suppressed, unreliable, confidential
parts: >-
  urban, rural, single, married, never married, widowed, divorced, separated, foreign, foreigners, nationals, native,
  citizens, white, black, indigenous
ages:
  years: years, year, yrs, yr, y, old, olds, together, of age, ages, age, aged, from, between, group
  to: to, t, through, and
  until: to under, and under, to less than, to below
  under: under, below, less than, younger than, lt
  up_to: up to, le
  and_under: and under, or under, and less, or less, and younger, or younger
  over: over, above, more than, older than
  from: ge
  and_over: >-
    and over, or over, and older, or older, and above, or above, and up, and more, or more, and plus, and upwards, over,
    plus, p
  one: one
  infant: infant, infants, in 1st year, in first year, in the first year
  shorter: days, day, weeks, week, months, month, hours
  reached: age reached, age attained during the year, age at end of year, age at the end of the year
units:
  per: per
  hundred: cent, hundred
  thousand: thousand, one thousand, a thousand
  hundred_thousand: hundred thousand, one hundred thousand
  thousands: thousands, thousand
  millions: millions, million
  of: women, woman, females, men, males, persons, person, person-years, person years, woman-years, girls, girl, female births, population, inhabitants, people
months: january, february, march, april, may, june, july, august, september, october, november, december
days:
  start: start of year, start of the year, beginning of the year, beginning of period, first day of the quarter
  middle: mid-year, midyear, mid year, mid
  last: end, end of, end-
  end: end of year, end of the year, year-end, year end, end of period
projection: projection, projections, projected, medium, medium variant, forecast
stamp: >-
  source, sources, release, released, published, updated, update, extracted, downloaded, accessed, copyright, citation, contact,
  revision, edition, query date, latest
filler: >-
  of, the, in, at, by, for, on, as, and, s, number, no, count, counts, persons, person, people, age specific, specific,
  resident, usually, estimated, estimate, estimates, registered, annual, observed, actual, label, display, units
