title: The Leslie matrix
summary: The matrix that carries the female population one step ahead.
needs: [tfr]
tables:
  indicators:
    columns:
      sex_ratio_at_birth: {label: Sex ratio at birth, unit: boys per girl, range: [0, .inf], description: Boys born for each girl.}
      tfr: {label: Total fertility, unit: children per woman, digits: 2, range: [0, .inf], description: Children that a woman would bear at the period's rates if she lived through all fertile ages.}
      grr: {label: Gross reproduction rate, unit: daughters per woman, range: [0, .inf], description: The daughters among those children.}
      nrr: {label: Net reproduction rate, unit: daughters per girl born, range: [0, .inf], description: "Daughters that a newborn girl can expect, allowing for her own death. At 1 a generation just replaces itself."}
  matrices:
    description: The female Leslie matrix, as its first row and its survival ratios.
    keys: [location, year, age]
    csv: true
    columns:
      width:
      fertility_rate: {label: Fertility rate, unit: per woman-year, digits: 5, range: [0, .inf], description: Children of both sexes.}
      net_maternity: {label: Net maternity, unit: daughters per girl born, digits: 5, range: [0, .inf], description: Daughters that a newborn girl can expect to bear in the class.}
      first_row: {label: First row, unit: girls per woman and step, digits: 5, range: [0, .inf], description: Girls in the first class one step later for each woman in this one.}
      survival: {label: Survival ratio, unit: per step, digits: 5, range: [0, 1], description: Share of the class alive one step later; in the open class it is the corner of the matrix.}
methods:
  - name: Matrix
    formula: >-
      P[x] = L[x+n] / L[x]; the last two, the corner included, are T[ω] / T[ω−n] for the open age ω.
      F[x] = (L[0] / 2)(f[x] + P[x] f[x+n]) / (1 + sex ratio at birth), where L[0] covers the first n years.
      With an `open_age` below 85, the last two are λ w[ω] / (w[ω−n] + w[ω]), w being the stable population of all ages.
    source: Keyfitz (1968), equations 2.1.1-2.1.9
  - name: Net maternity
    formula: φ = L f / (1 + sex ratio at birth); `nrr` = Σ φ.
    source: Keyfitz (1968), table 2.1
