title: The sexes
summary: Men beside women, in the observed population and in the stable one that the women's rates lead to.
needs: [nLx_female, nLx_male]
uses: [dissimilarity_groups]
tables:
  sexes:
    description: One row per population on its two sexes. What needs counts or fertility is empty without them.
    csv: true
    columns:
      e0_gap: {label: Gap in life expectancy, unit: years, range: [-130, 130], digits: 1, description: Female less male life expectancy at birth.}
      mortality_ratio_mean_female: {label: "Mean mortality ratio, female weights", unit: ratio, range: [0, .inf], description: "Male over female death rates, averaged over the women's ages."}
      mortality_ratio_mean_male: {label: "Mean mortality ratio, male weights", unit: ratio, range: [0, .inf], description: The same over the men's ages.}
      mortality_ratio_aggregative_female: {label: "Aggregative mortality ratio, female standard", unit: ratio, range: [0, .inf], description: "Deaths of women if they had the men's rates, over their own."}
      mortality_ratio_aggregative_male: {label: "Aggregative mortality ratio, male standard", unit: ratio, range: [0, .inf], description: "Deaths of men, over those if they had the women's rates."}
      dissimilarity_male: {label: Male dissimilarity Δ, unit: percentage points, range: [0, 100], digits: 1, description: Share of men who would have to change age group to be stable at the women's growth rate.}
      sex_ratio: {label: Observed sex ratio, unit: males per female, range: [0, .inf], digits: 4, description: All males over all females.}
      boys_per_woman: {label: Boys born per female, unit: per person-year, range: [0, .inf], digits: 5, description: "In the stable population: Goodman's male birth rate."}
      birth_rate_stable_male: {label: Male stable birth rate, unit: per person-year, range: [0, .inf], digits: 5, description: "Boys born per male at the women's growth rate: Karmel's male birth rate."}
      death_rate_stable_male: {label: Male stable death rate, unit: per person-year, range: [0, .inf], digits: 5, description: Deaths per male at the women's growth rate.}
      ultimate_ratio_female: {label: "Ultimate sex ratio, female dominance", unit: males per female, range: [0, .inf], digits: 4, description: The limit if births follow the number of women.}
      ultimate_ratio_mixed: {label: "Ultimate sex ratio, mixed dominance", unit: males per female, range: [0, .inf], digits: 4, description: "The limit if births follow both sexes equally, at the same rates per parent."}
      ultimate_ratio_male: {label: "Ultimate sex ratio, male dominance", unit: males per female, range: [0, .inf], digits: 4, description: "The limit if births follow the number of men, at the same rates per parent."}
      marriage_squeeze: {label: Marriage squeeze, unit: men per woman, range: [0, .inf], description: Men aged 25-34 per woman aged 20-29.}
      karmel_gap: {label: Karmel's gap, unit: per year, range: [-1, 1], digits: 5, description: "A rough estimate of the male less the female intrinsic rate, from the sex ratios at the ages of childbearing."}
  sex_ratios:
    description: Sex ratios, and the observed and stable male population, by five-year group.
    keys: [location, year, age]
    csv: true
    columns:
      width:
      observed: {label: Observed, unit: males per female, range: [0, .inf], digits: 4, description: The observed sex ratio.}
      stable: {label: Stable, unit: males per female, range: [0, .inf], digits: 4, description: The sex ratio that births and the two life tables alone would give.}
      observed_over_stable: {label: Observed over stable, unit: ratio, range: [0, .inf], description: "Away from 1 where wars, migration, past mortality or miscounts have told on one sex."}
      marriage_squeeze: {label: Marriage squeeze, unit: men per woman, range: [0, .inf], description: Men of the next older group per woman of this one.}
      share_observed_male: {label: Observed males, unit: share, range: [0, 1], digits: 5, description: Share of the observed male population.}
      share_stable_male: {label: Stable males, unit: share, range: [0, 1], digits: 5, description: Share of the male population that is stable at the female matrix's root.}
  mortality_ratios:
    description: Male against female mortality at 0, 1-4, 5-9 and so on.
    keys: [location, year, age]
    csv: true
    columns:
      width:
      ratio: {label: Male over female death rate, unit: ratio, range: [0, .inf], digits: 2, description: The ratio of the two life tables' death rates in the group.}
      ex_gap: {label: Gap in life expectancy, unit: years, range: [-130, 130], digits: 2, description: Female less male life expectancy at the start of the group.}
conditions:
  too_few_deaths:
    holds: the two sexes' death rates in a group are less than tenfold apart, or the lower rests on ten deaths or more
    empties: {mortality_ratios: [ratio], sexes: [mortality_ratio_mean_female, mortality_ratio_mean_male]}
  few_survivors:
    holds: one in 10,000 of each sex lives to the age
    empties: {sex_ratios: [stable, observed_over_stable]}
methods:
  - name: Stable sex ratios
    formula: s L* / L by age, with s the sex ratio at birth and a star for males. Growth cancels, though not quite in the open group.
    source: Keyfitz, The demographic meaning of age and sex, tables 1a and 2
  - name: Indices of male to female mortality
    formula: The mean Σ P (M* / M) / Σ P over the five-year groups, and the aggregative Σ P M* / Σ P M, with either sex as P.
    source: Keyfitz, The demographic meaning of age and sex, table 3 and equation 1
  - name: Ultimate sex ratio
    formula: >-
      The positive root of D bf x² + [bf + dm − df − D (bm + bf)] x − (1 − D) bm, at male dominance D = 0, 1/2 and 1. bf and df are the
      women's intrinsic rates, bm = s bf, and dm is the men's stable death rate at the women's r.
    source: Keyfitz (1968), section 13.2 and tables 13.3 and 13.6
  - name: Karmel's gap
    formula: >-
      −ln H / T, where H is the harmonic mean of observed over stable sex ratios, weighted by net maternity. It takes parents to be of one
      age, and has the wrong sign in three of the book's seven populations.
    source: Keyfitz (1968), equation 13.1.3
panels:
  - title: Sex ratio by age
    caption: Where the observed ratio leaves the stable one, something other than present mortality has acted on one sex.
    table: sex_ratios
    x: age
    y: [observed, stable]
  - title: Male over female mortality
    caption: Above 1, men die at a higher rate than women of the same age.
    table: mortality_ratios
    x: age
    y: [ratio]
