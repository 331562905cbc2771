title: Roots
summary: The growth rate that the period's rates imply, and the waves on the way to it.
needs: [first_row]
tables:
  indicators:
    columns:
      lambda: {label: Dominant root, unit: factor per step, digits: 5, range: [0, .inf], description: Factor by which the stable population grows in one step.}
      r_matrix: {label: Intrinsic growth (matrix), unit: per year, digits: 5, range: [-.inf, .inf], description: The dominant root as a yearly rate.}
      r_lotka: {label: Intrinsic growth, unit: per year, digits: 5, range: [-.inf, .inf], description: "Rate at which the population would come to grow if the period's rates lasted and nobody migrated: Lotka's r."}
      generation_time: {label: Generation time, unit: years, digits: 1, range: [0, 150], description: Time in which the stable population grows by its net reproduction rate.}
      damping_ratio: {label: Damping ratio, unit: ratio per step, range: [1, .inf], description: "The dominant root over the next largest. The higher it is, the sooner the population forgets its past."}
      wave_period: {label: Wave period, unit: years, digits: 1, range: [0, .inf], description: "Length of the longest-lasting wave of births, from the matrix's second root."}
  roots:
    description: Roots as yearly rates, one row per conjugate pair.
    keys: [location, year, method, rank]
    csv: true
    columns:
      method: {type: text, label: Method, unit: label, description: "`matrix`, `lotka`, or the approximation or fitted curve that was solved."}
      rank: {type: int, label: Rank, unit: position, range: [1, .inf], description: "1 is the real root; the others follow by falling real part."}
      real: {label: Real part, unit: per year, digits: 5, range: [-.inf, .inf], description: Growth rate of the wave's size.}
      imag: {label: Imaginary part, unit: radians per year, digits: 5, range: [0, .inf], description: "Frequency of the wave, 2π over its period; never negative."}
problems:
  no_births: {severity: warning, meaning: "Fertility is zero at every age that women reach, so there is no root and no stable population."}
  no_convergence: {severity: warning, meaning: "The fertile ages have a common period, so the waves never die out."}
methods:
  - name: Roots of the matrix
    formula: The eigenvalues λ of the fertile block; r = Log(λ) / n. `damping_ratio` = λ₁ / |λ₂| and `wave_period` = 2π / Im r₂.
    source: Keyfitz (1968), sections 3.2 and 3.4
  - name: Lotka's real root
    formula: Σ φ exp(−r (x + n/2)) = 1. It is near `r_matrix`, not equal to it.
    source: Keyfitz (1968), equation 5.3.2
  - name: Generation time
    formula: ln(`nrr`) / r, and the mean age of φ at r = 0.
    source: Keyfitz (1968), equation 5.6.6
