title: The Leslie matrix
summary: The matrix that carries the female population one step ahead.
needs: [nLx_female, fertility_female]
tables:
  indicators:
    columns:
      sex_ratio_at_birth: {label: Sex ratio at birth, unit: boys per girl, description: Boys born for each girl.}
      tfr: {label: Total fertility, unit: children per woman, digits: 2, description: Children that a woman would bear at the period's rates if she lived through all fertile ages.}
      grr: {label: Gross reproduction rate, unit: daughters per woman, description: The daughters among those children.}
      nrr: {label: Net reproduction rate, unit: daughters per girl born, description: "Daughters that a newborn girl can expect, allowing for her own death. At 1 a generation just replaces itself."}
  matrices:
    description: The female Leslie matrix, as its first row and its survival ratios.
    keys: [location, year, age]
    csv: true
    columns:
      width:
      fertility_rate: {label: Fertility rate, unit: per woman-year, digits: 5, description: Children of both sexes.}
      net_maternity: {label: Net maternity, unit: daughters per girl born, digits: 5, description: Daughters that a newborn girl can expect to bear in the class.}
      first_row: {label: First row, unit: girls per woman and step, digits: 5, description: Girls in the first class one step later for each woman in this one.}
      survival: {label: Survival ratio, unit: per step, digits: 5, description: Share of the class alive one step later; in the open class it is the corner of the matrix.}
methods:
  - name: Matrix
    formula: >-
      P[x] = L[x+n] / L[x]; the last two, the corner included, are T[ω] / T[ω−n] for the open age ω.
      F[x] = (L[0] / 2)(f[x] + P[x] f[x+n]) / (1 + sex ratio at birth), where L[0] covers the first n years.
    source: Keyfitz (1968), equations 2.1.1-2.1.9
  - name: Net maternity
    formula: φ = L f / (1 + sex ratio at birth); `nrr` = Σ φ.
    source: Keyfitz (1968), table 2.1
