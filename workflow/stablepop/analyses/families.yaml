title: Families and their lines
summary: "Laws fitted to the number of children of women who have completed their families, and the chance that a woman's female line dies out."
needs: [women_by_parity]
settings:
  families:
    type: object
    description: "Family size and the extinction of a line, from the columns `children_ever_born` and `women`. Give women past childbearing, such as those aged 45-49."
    properties:
      open_group_excess:
        type: [number, "null"]
        minimum: 0
        maximum: 20
        default: null
        description: "Mean number of children above its bound in an open last group: 2 values 7+ at 9. If empty, it is extrapolated from the last two groups."
      survival_age:
        type: integer
        minimum: 0
        maximum: 50
        default: 30
        description: "Age that a daughter must reach, in the female life table of the same year, to carry on the line. The mean age of mothers suits; Keyfitz takes 25 or 35."
      survival:
        type: [number, "null"]
        minimum: 0
        maximum: 1
        default: null
        description: "Share of daughters who grow up, for all populations, in place of their life tables."
      generations:
        type: integer
        minimum: 1
        maximum: 100
        default: 13
        description: Generations shown in `line_extinction`.
tables:
  families:
    description: Family size and the extinction of the female line, for each population with women by children ever born.
    csv: true
    columns:
      women: {label: Women, unit: persons, range: [0, .inf], digits: 0, description: Women in the table by children ever born.}
      childless: {label: Childless, unit: share, range: [0, 1], description: Share of women with no child.}
      mean_children: {label: Mean family size, unit: children per woman, range: [0, .inf], digits: 2, description: Mean number of children ever born.}
      variance_children: {label: Variance of family size, unit: children squared, range: [0, .inf], digits: 2, description: Variance of the number of children ever born.}
      open_group_children: {label: Children in the open group, unit: children per woman, range: [0, .inf], digits: 2, description: "Mean number of children taken for the women of an open last group; empty if there are none."}
      negative_binomial_shape: {label: Negative binomial k, unit: ratio, range: [0, .inf], description: "Shape of the law; the lower it is, the more women differ. Empty unless the variance exceeds the mean."}
      negative_binomial_rate: {label: Negative binomial a/t, unit: ratio, range: [0, .inf], description: The shape over the mean family size.}
      geometric_ratio: {label: Geometric ratio, unit: ratio, range: [0, .inf], description: "Chance that a mother has another child under Lotka's geometric law."}
      misfit_poisson: {label: Misfit (Poisson), unit: percentage points, range: [0, 100], digits: 1, description: Share of women who would have to change group for the Poisson law to hold.}
      misfit_negative_binomial: {label: Misfit (negative binomial), unit: percentage points, range: [0, 100], digits: 1, description: The same for the negative binomial law.}
      misfit_geometric: {label: Misfit (geometric), unit: percentage points, range: [0, 100], digits: 1, description: The same for the geometric law.}
      daughter_survival: {label: Survival of daughters, unit: share, range: [0, 1], digits: 4, description: Share of girls taken to grow up.}
      mean_daughters: {label: Surviving daughters, unit: daughters per woman, range: [0, .inf], description: "Mean number of daughters who grow up. At 1 or less, every line dies out."}
      extinction: {label: Extinction, unit: probability, range: [0, 1], digits: 4, description: "Chance that a woman's line through daughters dies out in the end."}
      extinction_geometric: {label: Extinction (short cut), unit: probability, range: [0, 1], digits: 4, description: "The same by Lotka's short cut, from the shares with no surviving daughter and with one."}
      extinction_at_most: {label: Extinction (upper bound), unit: probability, range: [0, 1], digits: 4, description: The same if no woman of an open last group had more children than its bound.}
  family_sizes:
    description: Women by children ever born, observed and fitted.
    keys: [location, year, children]
    csv: true
    columns:
      children: {type: int, label: Children ever born, unit: children, range: [0, .inf], description: Number of children of both sexes.}
      or_more: {type: bool, label: Or more, unit: yes or no, description: Whether the group also holds all larger families.}
      women: {label: Women, unit: persons, range: [0, .inf], digits: 0, description: Women in the group.}
      observed: {label: Observed, unit: share, range: [0, 1], digits: 4, description: Share of the women.}
      progression_ratio: {label: Parity progression ratio, unit: share, range: [0, 1], digits: 4, description: "Of women with at least this many children, the share who had another."}
      poisson: {label: Poisson, unit: share, range: [0, 1], digits: 4, description: Share under the Poisson law with the observed mean.}
      negative_binomial: {label: Negative binomial, unit: share, range: [0, 1], digits: 4, description: "Share under the negative binomial law with the observed mean and variance, where there is one."}
      geometric: {label: Geometric, unit: share, range: [0, 1], digits: 4, description: "Share under Lotka's geometric law with the observed mean and share childless."}
  line_extinction:
    description: The extinction of the female line, generation by generation.
    keys: [location, year, generation]
    csv: true
    columns:
      generation: {type: int, label: Descent, unit: generations, range: [1, 100], description: "1 for daughters, 2 for their daughters, and so on."}
      extinct: {label: Line extinct, unit: probability, range: [0, 1], digits: 4, description: Chance that a woman has no grown descendant through daughters in this generation.}
problems:
  daughters_all_survive: {severity: warning, meaning: "Women by children ever born come without female mortality, so the extinction of a line is understated."}
  large_open_parity: {severity: warning, meaning: "Over a tenth of the women are in an open group of children ever born, whose mean size is extrapolated."}
  no_family_sizes: {severity: warning, meaning: "The table by children ever born is empty, or so is the group before its open one; `families` has no row for it."}
methods:
  - name: Open group of children ever born
    formula: "Each number n in it holds c / n times the women of n − 1, a Poisson tail, with c such that the group has its observed size."
    source: This project; Keyfitz (1968), table 18.5, gives the group one value, as `open_group_excess` does
  - name: Family size
    formula: "Poisson with the mean m; negative binomial with k = m² / (v − m) and a/t = m / (v − m) for the variance v; geometric p[n] = p[1] γ^(n−1) for n ≥ 1, with γ = 1 − (1 − p[0]) / m."
    source: Keyfitz (1968), equations 17.2.8-17.2.13; Lotka (1939), equations 310-312
  - name: Surviving daughters
    formula: "Each child is a daughter who grows up with the chance g = l(survival_age) / (1 + sex ratio at birth), so the shares π by such daughters are a mixture of binomial laws."
    source: Keyfitz (1968), exhibit 18.1
  - name: Extinction of a line
    formula: "The smallest root of s = f(s) = Σ π[i] s^i; by generation n, f applied n times to 0. The short cut is π[0] / (1 − π[1] / (1 − π[0])), at most 1."
    source: Keyfitz (1968), equations 18.1.1-18.1.3 and 18.2.10; Lotka (1939), equation 335
panels:
  - title: Family size
    caption: Women by children ever born, beside the fitted laws. The last group may be open.
    table: family_sizes
    x: children
    y: [observed, poisson, negative_binomial, geometric]
  - title: Extinction of the female line
    caption: "The chance that a woman's line through daughters has died out, if every generation had these families."
    table: line_extinction
    x: generation
    y: [extinct]
