title: Quality of the data
summary: >-
  Whether ages were rounded and deaths missed, since both go straight into Δ. Ages are judged before any smoothing, and deaths before any
  correction. A modelled source, such as WPP, has been evened out already and has no registered deaths to judge.
also_needs: a population by age
uses: [completeness_fit_ages]
settings:
  quality:
    type: object
    description: When the analysis `quality` flags a population.
    properties:
      heaping_above:
        type: number
        minimum: 100
        maximum: 500
        default: 125
        description: "Flag `age_heaping` from this value of Whipple's index. The United Nations call data approximate from 110, and rough from 125."
      incomplete_below:
        type: number
        minimum: 0
        maximum: 1
        default: 0.8
        description: "Flag `deaths_incomplete` where the methods of two censuses all give a completeness below this."
tables:
  quality:
    description: "How well ages were reported, in the population of each year or the middle of each period. A census needs no deaths to be here."
    keys: [location, year, sex]
    csv: true
    columns:
      whipple: {label: Whipple's index, unit: index, range: [0, 500], digits: 1, description: "Preference for ages that end in 0 or 5, at ages 23-62. It is 100 without preference, and 500 if no other age is reported."}
      whipple_se: {label: Error of Whipple's index, unit: index, range: [0, .inf], digits: 1, description: "Its standard error by chance alone, in a population of this size without preference."}
      myers: {label: Myers's index, unit: percentage points, range: [0, 90], digits: 2, description: "The least share of persons whose age would have to move for all ten digits to be equally common. Some authors give twice this."}
      myers_last_age: {type: optional int, label: Last age of Myers's index, unit: years, range: [69, 89], description: "The index runs from age 10 to 89, or to 79 or 69 where the single ages end earlier. Compare only like ranges."}
      bachi: {label: Bachi's index, unit: percentage points, range: [0, 100], digits: 2, description: "The same idea at ages 23-77, with each digit in the middle of its own range."}
      age_ratio_score: {label: Age ratio score, unit: percent, range: [0, .inf], digits: 1, description: "How far the five-year groups from 5-9 to 65-69 lie from the mean of their two neighbours, on average."}
      sex_ratio_score: {label: Sex ratio score, unit: males per 100 females, range: [0, .inf], digits: 1, description: "The mean step in the sex ratio from group to group, at ages 0-74. The same in the row of each sex."}
      age_sex_accuracy: {label: Age-sex accuracy index, unit: index, range: [0, .inf], digits: 1, description: "Three times the sex ratio score, plus both age ratio scores. Real swings in births and migration raise it as errors do, so it flags nothing."}
      age_sex_accuracy_adjusted: {label: Age-sex accuracy beyond chance, unit: index, range: [-.inf, .inf], digits: 1, description: "The same, less the UN's allowance for populations of under a million. Below 0, the groups are smoother than chance would leave them."}
  digit_preference:
    description: The last digits of ages, as Myers blends them.
    keys: [location, year, sex, digit]
    columns:
      digit: {type: int, label: Last digit of age, unit: 0 to 9, range: [0, 9], description: The digit in which an age ends.}
      percent: {label: Blended share, unit: percent, range: [0, 100], digits: 1, description: 10 for each digit where there is no preference.}
  completeness:
    description: >-
      The share of adults' deaths that is registered, relative to the share of persons counted. Only deaths that are registered counts by sex have
      rows, and only with five groups to fit. The methods of two censuses cover the interval that starts in the year, with yearly counts paired five years apart.
    keys: [location, year, sex]
    csv: true
    columns:
      start: {label: Start, unit: date, range: [0, 11000], digits: 1, description: "Date of the first count; empty where no interval starts in this year."}
      end: {label: End, unit: date, range: [0, 11000], digits: 1, description: Date of the second count.}
      first_age: {type: optional int, label: First age fitted, unit: years, range: [5, 60], description: "The first age that enters the fits."}
      last_age: {type: optional int, label: Last age fitted, unit: years, range: [29, 84], description: "The last age that enters them, which an early open group lowers. Where an interval starts, it is the interval's."}
      growth_balance: {label: Growth balance, unit: ratio, range: [0, 2], description: "By the general growth balance, relative to the fuller of the two counts."}
      extinct_generations: {label: Extinct generations, unit: ratio, range: [0, 2], description: "By synthetic extinct generations, which take the two counts to be equally full. Immigration raises it."}
      combined: {label: Both combined, unit: ratio, range: [0, 2], description: "By extinct generations after dividing the first count by `census_ratio`. It is relative to the second count."}
      census_ratio: {label: Coverage of the first count, unit: ratio, range: [0, .inf], description: "The first count's coverage over the second's. Emigration raises it."}
      intercept: {label: Intercept, unit: per year, range: [-.inf, .inf], digits: 5, description: Of the growth balance's line.}
      slope: {label: Slope, unit: ratio, range: [0, .inf], description: "Of the same line: true deaths over registered ones."}
      brass: {label: Brass's growth balance, unit: ratio, range: [0, 2], description: "From this year's count alone, if the population is stable. Falling mortality or fertility lowers it, so prefer two censuses."}
      preston_coale: {label: Preston and Coale, unit: ratio, range: [0, 2], description: "Extinct generations at Brass's growth rate, as a check on it."}
      brass_growth: {label: Brass's growth rate, unit: per year, range: [-.inf, .inf], digits: 5, description: The intercept of Brass's line.}
  completeness_by_age:
    description: "The points behind `completeness`, by five-year group. They stay where an estimate is empty, to show why. The open group starts at 85 at most."
    keys: [location, year, sex, age]
    columns:
      death_rate: {label: Registered death rate from this age up, unit: per year, range: [0, .inf], digits: 5, description: Between the two counts.}
      entry_less_growth: {label: Observed, unit: per year, range: [-.inf, .inf], digits: 5, description: "The rate at which persons reach this age, less the growth rate of all who have: the death rate that the counts imply."}
      line: {label: Fitted, unit: per year, range: [-.inf, .inf], digits: 5, description: "The growth balance's line; empty outside the ages fitted."}
      extinct_generations: {label: Extinct generations, unit: ratio, range: [0, .inf], description: "The persons that the deaths at higher ages imply in this group, over those counted."}
      combined: {label: Both combined, unit: ratio, range: [0, .inf], description: "The same, after dividing the first count by `census_ratio`."}
      brass_death_rate: {label: Registered death rate from this age up, unit: per year, range: [0, .inf], digits: 5, description: In this year or period alone.}
      brass_entry_rate: {label: Observed, unit: per year, range: [0, .inf], digits: 5, description: "The rate at which persons reach this age, among all who have."}
      brass_line: {label: Fitted, unit: per year, range: [-.inf, .inf], digits: 5, description: "Brass's line; empty outside the ages fitted."}
      preston_coale: {label: Preston and Coale, unit: ratio, range: [0, .inf], description: "Persons implied over persons counted, at Brass's growth rate."}
problems:
  age_heaping: {severity: warning, meaning: "Adults' ages heap on a pair of digits five apart, beyond `quality.heaping_above` and beyond chance."}
  deaths_incomplete: {severity: warning, meaning: "The methods of two censuses find that registered deaths fall below `quality.incomplete_below` of all, and the deaths are not corrected."}
conditions:
  ages_not_single:
    holds: the input gives the population by single age up to 62 at least, and some are aged 23-62
    empties: {quality: [whipple, whipple_se, myers, bachi]}
  single_ages_short:
    holds: the single ages reach 77; Myers's index needs them up to 69
    empties: {quality: [bachi]}
  groups_unfit:
    holds: the input gives five-year groups up to 70-74, and no group lies between two empty ones
    empties: {quality: [age_ratio_score, sex_ratio_score, age_sex_accuracy, age_sex_accuracy_adjusted]}
  sexes_not_paired:
    holds: both sexes are given in five-year groups, with women in each
    empties: {quality: [age_sex_accuracy, age_sex_accuracy_adjusted]}
  few_deaths_between:
    holds: 500 deaths or more are registered between the counts at the ages fitted
    empties: &two_censuses {completeness: [growth_balance, extinct_generations, combined, census_ratio, intercept, slope]}
  counts_too_close:
    holds: the counts are two years apart or more
    empties: *two_censuses
  counts_unlike:
    holds: the coverage of the two counts differs by 15% at most, since more is rather migration
    empties: {completeness: [growth_balance, extinct_generations, combined]}
  off_the_line:
    holds: the growth balance's points lie near their line, which migration and misreported ages prevent; other `completeness_fit_ages` may do
    empties: {completeness: [growth_balance, combined, census_ratio]}
  ratios_not_level:
    holds: the ratios of extinct generations vary by 8% at most over the ages fitted, which migration and a change of coverage prevent
    empties: {completeness: [extinct_generations]}
  combined_not_level:
    holds: the same is true once the counts are brought to one coverage
    empties: {completeness: [combined]}
  few_deaths_in_year:
    holds: 500 deaths or more are registered in the year or period at the ages fitted
    empties: &one_census {completeness: [brass, preston_coale, brass_growth]}
  not_stable:
    holds: the ages fitted look stable, roughly if 35% are under 15 and else exactly, and a later count does not contradict it; a fall in fertility passes for missed deaths
    empties: *one_census
methods:
  - name: Whipple's index and heaping
    formula: >-
      500 times the share of the ages 23-62 that end in 0 or 5. Its standard error among N persons is 200 / √N. The flag tries the digits 1 and 6, and so on,
      too, with the range shifted by up to two years. It needs an index five standard errors above 100, and six of the eight ages above the mean of the five around them.
    source: United Nations (1955), Manual II; the flag is this project's
  - name: Myers's and Bachi's indices
    formula: >-
      Each is ½ Σ |p − 10| over the percentages p of the ten digits. Myers weighs age x by min(x − first + 1, last − x, 10). Bachi takes a digit's mean
      percentage in two ranges of 50 ages, which start at the age of 23-27 that ends in it or five from it, and one year later.
    source: Myers (1940); Bachi (1951); both as in DemoTools
  - name: Age and sex scores
    formula: >-
      The age ratio score is the mean of |200 N(x) / (N(x−5) + N(x+5)) − 100|, and the sex ratio score the mean absolute step in 100 males / females.
      For P persons under a million, the adjusted index is lower by 3500 / √P − 3.5.
    source: United Nations (1952), as in DemoTools
  - name: General growth balance
    formula: >-
      With E = √(P₁(x+) P₂(x+)) for counts t years apart, X = D(x+) / E and Y = [√(P₁(x−5) P₂(x)) / 5 − (P₂(x+) − P₁(x+)) / t] / E. The line Y = a + b X runs
      through the means, with b the ratio of the standard deviations. `census_ratio` is exp(a t), and the completeness exp(−|a| t / 2) / b. The points are near
      the line if the residuals' standard deviation is at most a fifth of Y's.
    source: Hill (1987), as in the R package DDM
  - name: Synthetic extinct generations
    formula: >-
      With the growth rates r and mean population G of variable-r, N = D (exp z − z² / 6) reach the open age, where z is r times the life expectancy that the counts give there.
      Below it N(x) = N(x+5) exp(5 r) + D(x) exp(2.5 r). The completeness is the mean of 2.5 (N(x) + N(x+5)) / G, and their variation is the standard deviation over the mean.
    source: Bennett and Horiuchi (1981); combined, Hill, You and Choi (2009); as in DDM
  - name: Completeness from one census
    formula: >-
      The same line with one count for both, so that a is the stable growth rate and the completeness 1 / b. Preston and Coale's ratios are those of extinct generations
      at r = a. The ages look stable if the points are near the line, and the ratios vary by at most 15% in a young population and in any other by 1% from age 5 on. Where an interval starts in the year, its slope must also be within 15% of Brass's.
    source: Brass (1975); Preston, Coale, Trussell and Weinstein (1980)
panels:
  - title: Preference for last digits of age
    caption: Without rounding, each digit has 10%. Peaks at 0 and 5 are guessed ages.
    table: digit_preference
    kind: bar
    x: digit
    y: [percent]
    by: sex
  - title: Heaping on ages that end in 0 or 5
    caption: Whipple's index is 100 without preference. The UN calls data approximate from 110, and rough from 125.
    table: quality
    scope: location
    x: year
    y: [whipple]
    axis: Whipple's index
    by: sex
  - title: Unevenness of the age groups
    caption: The UN's index for both sexes. Wars, baby booms and migration raise it as misreported ages do.
    table: quality
    scope: location
    x: year
    y: [age_sex_accuracy]
    axis: Age-sex accuracy index
    where: {sex: female}
  - title: Share of deaths that is registered
    caption: Adults' deaths, by each method where its conditions hold; 1 is complete. Migration moves it by a tenth or so.
    table: completeness
    scope: location
    x: year
    y: [growth_balance, extinct_generations, combined, brass]
    by: sex
    axis: Registered over all deaths
  - title: Growth balance between two counts
    caption: Each point stands for all persons above one age, and the line spans the ages fitted. A slope of 2 means that half the deaths are registered.
    table: completeness_by_age
    x: death_rate
    y: [entry_less_growth, line]
    by: sex
    axis: Implied death rate (per 1,000 a year)
  - title: Extinct generations by age
    caption: Persons that the deaths imply, over those counted. A level line is the completeness; a slope is migration or a change of coverage.
    table: completeness_by_age
    x: age
    y: [extinct_generations, combined]
    by: sex
    axis: Implied over counted
  - title: Brass's growth balance from one count
    caption: In a stable population the points lie on a line, whose slope is all deaths over those registered. It spans the ages fitted.
    table: completeness_by_age
    x: brass_death_rate
    y: [brass_entry_rate, brass_line]
    by: sex
    axis: Reaching the age (per 1,000 a year)
