# Every setting, at its default. A config needs only the ones that it changes.

# Files, folders, archives or URLs, recognised by their content, or named sources such as `bundled` and
# `wpp2024`. They add up. An entry may also describe its `file`, with the keys that docs/offices.md lists.
sources: [bundled]

# Facts for every table that lacks them, under the keys of a description, such as `{location: Iceland}`.
assume: {}

# The optional analyses to run, by name, or `all` or `none`. One that the input does not allow is passed over,
# with a word on what is missing.
analyses: [all]

# Draw the figures and write `report.html`. The tables are written in any case.
report: true

# Fail on any error or warning in `problems`. Notes do not count.
strict: false

# Ask each remote source whether it has changed since it was downloaded. Local files are compared on every
# run.
refresh: false

# Sources or file names with the SHA-256 that they must have, as the manifest gives it. Any other content is
# refused.
checksums: {}

# How many earlier builds keep their manifest and indicators, under `results/history/`.
keep_builds: 5

# Into how many parts the locations are split, each with its own jobs; `auto` or a number. `auto` follows the
# amount of input and the cores. The results do not depend on it.
shards: auto

# How remote sources are fetched.
download:
  # Seconds to wait for a server's next bytes.
  timeout: 60
  # Further attempts after a time-out, a server error or a cut-off transfer.
  retries: 3
  # Seconds before the first retry; the wait doubles each time.
  retry_wait: 1
  # Seconds that a server may keep one file waiting, in Eurostat's queue or by `Retry-After`. When empty, ten
  # times `timeout`.
  max_wait: null
  # Where downloads are kept. When empty, a run keeps them in `results/intermediate/fetch/`, and `analyse` and
  # `check` in the user's cache folder.
  folder: null

# Sources or file names, best first. Where several give a population's mortality, fertility or size, the best
# is used; unranked ones must agree. An entry that names no file is an error.
prefer: []

# The locations to compute, by ISO code, UN code, name or label. All when empty.
locations: null

# The years to compute, such as `1950-2020` or `1950,1980-1990`. A period counts as its first year. All when
# empty.
years: null

# Also compute a publisher's own totals, such as World or EU27. One that `locations` names is always computed.
aggregates: false

# Populations to pool from their members' counts, such as `Benelux: [BEL, NLD, LUX]`.
groups: {}

# Also pool each region from the counts of its countries in the input.
pool_regions: false

# Pool each run of this many neighbouring years into one period, for populations too small for a single year.
# With 3, the years 2015-2018 give the periods 2015 and 2016.
pool_years: 1

# `auto` is 1 year where every measure comes by single age, else 5. `5` forces groups; `1` splits five-year
# groups. One of: auto, 1, 5.
age_step: auto

# The multipliers with which `age_step: 1` splits five-year groups. One of: sprague, beers.
split_method: sprague

# Pool all ages from this one upward. Below 85, everything is computed first and only the life tables,
# matrices, age structures and Δ are pooled. The source's own open age when empty. Only `old_age_closure:
# kannisto` can raise it.
open_age: null

# `auto` extends an input that closes below 85 to 100+ by a fitted curve. `none` takes 1/m as the life
# expectancy of any open group. `kannisto` is `auto`, and also replaces the death rates from age 80 with a
# logistic curve fitted to them, up to `open_age` if that is higher. One of: auto, none, kannisto.
old_age_closure: auto

# Smooth every population's five-year groups below 85 by this method, against heaped ages. Rates from counts
# then rest on the smoothed population, and the step is five years. One of: none, arriaga, carrier_farrag,
# karup_king_newton, united_nations, strong.
smooth_ages: none

# Divide registered deaths at all ages by their completeness, as this method estimates it. `brass` needs one
# count of a stable population, and the others need two counts. One of: none, growth_balance,
# extinct_generations, combined, brass.
correct_deaths: none

# `correct_deaths` and the analysis `quality` fit the five-year groups that start from the first of these ages
# and below the second. The default leaves out the ages of most migration.
completeness_fit_ages: [30, 70]

# Years lived by infants who die. `auto` is the publisher's own rule, Coale-Demeny for WPP up to 2019 and
# Andreev-Kingkade otherwise. One of: auto, coale-demeny, andreev-kingkade.
infant_rule: auto

# `un` is the United Nations' table. `keyfitz` is his iterated table, which allows for growth within age
# groups and needs the population by age. One of: un, keyfitz.
life_table: un

# Lower bounds of the age groups over which `dissimilarity` is taken; the last group is open.
dissimilarity_groups: [0, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75, 80, 85]

# The indicators that each get a table of locations by year.
by_year: [dissimilarity, dissimilarity_broad, r_lotka, nrr, momentum, e0_female, e0_male, e0_both]

# Start every CSV file with a byte-order mark, without which Excel shows accented names wrongly.
csv_for_excel: false

# Your own tables by name, such as `nordic: {columns: [dissimilarity, nrr], locations: [SWE, NOR], years:
# 2020, order: -nrr}`. Each takes `columns`, and may take `title`, `locations`, `regions`, `years`, `order`,
# `top` and `years_across`.
comparisons: {}

# The sources `eurostat:countries` and `eurostat:regions`.
eurostat:
  # The address of Eurostat's dissemination API, or of a mirror.
  base_url: https://ec.europa.eu/eurostat/api/dissemination/

# The sources `hmd:SWE,NOR` and `hmd:all`. Your account comes from `HMD_USER` and `HMD_PASSWORD`, or from
# `.netrc`.
hmd:
  # The address of the Human Mortality Database. Your password is sent there.
  base_url: https://www.mortality.org/

# The sources `hfd:SWE,NOR` and `hfd:all`. Your account comes from `HFD_USER` and `HFD_PASSWORD`, or from
# `.netrc`.
hfd:
  # The address of the Human Fertility Database. Your password is sent there.
  base_url: https://www.humanfertility.org/

# The source `wpp2024`. It takes single ages with `age_step` 1, else five-year groups.
wpp2024:
  # The address of the folder that holds the UN's bulk CSV files, or of a mirror.
  base_url: https://population.un.org/wpp/assets/Excel%20Files/1_Indicator%20(Standard)/CSV_FILES/

# What the figures and the page show. The tables always hold everything.
page:
  # Show projected years beside the estimates. A location that has only projections is always shown.
  projections: false
  # The year that the report opens with, or the nearest in the results. When empty, the latest that most
  # locations have.
  year: null
  # The page's heading. When empty, the question that the input can answer.
  title: null
  # A GeoJSON file of your locations, to take the place of the world map. Its features are joined to them by
  # code or name.
  map: null

# Cohort life tables.
cohorts:
  # Follow one cohort in each span of this many years; 1 follows them all.
  every: 5
  # The longest gap between two periods' midpoints, in years, over which rates are interpolated. A cohort is
  # followed up to a longer one.
  max_gap: 10

cross:
  # The populations to cross, such as `[Sweden 1950, VEN]`; without a year, the last estimate. When empty,
  # Keyfitz's five countries if the input has them all, else five locations evenly spaced in the order of
  # their growth, or five years of a single location.
  populations: []
  # What every population is compared with, here and in `life_expectancy_gaps`: a location, taken in the same
  # or the nearest year, or one year of it, such as `Japan 1990`. When empty, Sweden if the input has it, else
  # the location with the most years.
  reference: null

# Family size and the extinction of a line, from the columns `children_ever_born` and `women`. Give women past
# childbearing, such as those aged 45-49.
families:
  # Mean number of children above its bound in an open last group: 2 values 7+ at 9. If empty, it is
  # extrapolated from the last two groups.
  open_group_excess: null
  # Age that a daughter must reach, in the female life table of the same year, to carry on the line. The mean
  # age of mothers suits; Keyfitz takes 25 or 35.
  survival_age: 30
  # Share of daughters who grow up, for all populations, in place of their life tables.
  survival: null
  # Generations shown in `line_extinction`.
  generations: 13

# How the analysis `fathers` combines the sexes.
fathers:
  # The share of births that follows the men's numbers and rates. 0 is female dominance and 1 is male.
  male_dominance: 0.5

# What the analysis `kin` lists.
kin:
  # The kin in the tables. Among both sexes, `mother` stands for parents, and so on.
  kinds: [mother, grandmother, great_grandmother, daughters, granddaughters, sisters, nieces, aunts, cousins]
  # The years of the tables `kin_lost`, `kin_both_sexes` and `kin_changing`: `latest` (each location's last
  # estimate), `all`, or years such as `1950,2000-2020`. None when empty.
  years: null
  # Where there is no fertility by age of father, men take the women's rates this many years later in life.
  fathers_older_by: 3

# Logistic fits of total population.
logistic:
  # Also fit to the publisher's projected years, which then return the publisher's own assumptions.
  use_projections: false

# Regressions of q on e10. The group `all` is always fitted.
model_life_tables:
  # Also fit each region.
  by_region: true
  # Further groups by name, such as `Nordic: {locations: [DNK, FIN, NOR, SWE], years: 1950-1990}`.
  groups: {}
  # `linear` regresses q, as Keyfitz does. `log` regresses ln q, which stays positive and fits better over a
  # wide range of e10. One of: linear, log.
  scale: linear
  # Also fit to the publisher's projected years.
  use_projections: false
  # A table is an outlier if a residual exceeds this many standard errors.
  outlier_threshold: 4

# The standards and the fitted ages of the analysis `mortality`.
mortality:
  # The ages for direct standardisation: `who` (WHO World Standard 2000-2025), `keyfitz` (United States males,
  # 1964), or a population of the run such as `SWE 2015`, each sex on its own.
  direct_standard: who
  # The rates and ages for indirect standardisation: `keyfitz` (United States males, 1964), or a population of
  # the run such as `SWE 2015`, each sex on its own.
  indirect_standard: keyfitz
  # The exact ages between which the curves of Gompertz and Makeham are fitted. The open group, and rates that
  # come from a fitted curve, are never used.
  fit_ages: [30, 90]

# Projections of both sexes, with births following the women.
projection:
  # The years to start from: `latest` (each location's last estimate), `all`, or years such as
  # `1950,2000-2020`.
  base_years: latest
  # Years to project, a multiple of 5.
  horizon: 200
  # Years between the rows of `projections`, a multiple of 5.
  every: 5
  # Years between the age distributions of `projection_ages`, a multiple of 5.
  ages_every: 50
  # Scenarios by name; yours replace these. `{}` keeps the rates fixed.
  scenarios:
    fixed: {target: null, target_year: null, target_rates: both, transition: 0, fertility_change: 0, mortality_change: 0,
      migrants: 0, migration_rate: 0, migration_change: 0}
    replacement: {target: replacement, target_year: null, target_rates: both, transition: 0, fertility_change: 0,
      mortality_change: 0, migrants: 0, migration_rate: 0, migration_change: 0}
    gradual_replacement: {target: replacement, target_year: null, target_rates: both, transition: 30, fertility_change: 0,
      mortality_change: 0, migrants: 0, migration_rate: 0, migration_change: 0}

published:
  # The locations for the tables in the books' layout. When empty, all of them if there are at most eight;
  # else those of Keyfitz's usual countries that the input has, made up to six with the largest.
  locations: []
  # Their years, such as `1990,2020` or `2000-2020`. When empty, each location's last estimate and the one
  # nearest to ten years before.
  years: null
  # How many years from a printed period the input's nearest may lie and still be set beside it.
  near_years: 5

# When the analysis `quality` flags a population.
quality:
  # Flag `age_heaping` from this value of Whipple's index. The United Nations call data approximate from 110,
  # and rough from 125.
  heaping_above: 125
  # Flag `deaths_incomplete` where the methods of two censuses all give a completeness below this.
  incomplete_below: 0.8

relations:
  # The growth rates, per year, at which `stable_at_rate` gives each life table's stable population. One per
  # cent is 0.01.
  rates: [-0.01, 0, 0.01, 0.02, 0.03]
  # The first and the last age of Bourgeois-Pichat's regression.
  regression_ages: [30, 64]

# Growth rates by age between successive dates.
variable_r:
  # Completeness is judged from the first of these ages to just below the second. Start at 35 or so where
  # young adults migrate.
  completeness_ages: [15, 75]
  # A population counts as closed if migration and miscounts change its cohorts' sizes by no more than this
  # share, on the whole. Raise it to see the estimates from rough censuses.
  closed_within: 0.04

waves:
  # How many conjugate pairs of Lotka's roots the table `waves` describes, from the largest real part down.
  # `roots` lists them all: about 5 at five-year steps and 25 at single ages.
  pairs: 5
  # How many pairs join the real root in the column `leading_roots` of `births_ahead`.
  leading_pairs: 2
