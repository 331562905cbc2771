title: Waves of births
summary: Lotka's complex roots, and the echoes that today's age structure sends through the births of the next century.
needs: [r_lotka, lambda]
settings:
  waves:
    type: object
    properties:
      pairs:
        type: integer
        minimum: 1
        default: 5
        description: "How many conjugate pairs of Lotka's roots the table `waves` describes, from the largest real part down. `roots` lists them all: about 5 at five-year steps and 25 at single ages."
      leading_pairs:
        type: integer
        minimum: 1
        default: 2
        description: How many pairs join the real root in the column `leading_roots` of `births_ahead`.
tables:
  indicators:
    columns:
      wave_period_lotka: {label: Wave period (Lotka), unit: years, range: [0, .inf], digits: 1, description: "Length of the longest-lasting wave of births, from the second root of Lotka's equation."}
      wave_amplitude: {label: Wave height, unit: share of the trend, range: [0, .inf], description: "Height of that wave today, against the stable trend of births. Near 0 in a stable population."}
      years_to_converge: {label: Years to converge, unit: years, range: [0, .inf], digits: 0, description: "Time in which that wave shrinks to a hundredth of its height, measured against the trend."}
  waves:
    description: The leading roots of Lotka's equation, each with its constant Q in B(t) = Σ Q exp(r t).
    keys: [location, year, rank]
    csv: true
    columns:
      rank: {type: int, label: Rank, unit: position, range: [1, .inf], description: "1 is the real root; the others follow by falling real part, one row per conjugate pair."}
      real: {label: Real part, unit: per year, range: [-.inf, 1], digits: 5, description: Growth rate of the wave's size.}
      imag: {label: Imaginary part, unit: radians per year, range: [0, 3.15], digits: 5, description: Frequency of the wave.}
      period: {label: Period, unit: years, range: [0, .inf], digits: 1, description: Time from one crest to the next.}
      residual: {label: Residual, unit: relative, range: [0, 1], digits: 16, description: "|ψ(r) − 1| over the sum of the sizes of ψ's terms."}
      amplitude: {label: Height, unit: share of the trend, range: [0, .inf], description: "2 |Q| / Q₁: the wave's height today, against the stable trend."}
      q_real: {label: "Q, real part", unit: girls per year, range: [-.inf, .inf], digits: 0, description: "For the observed population. Q₁ is the stable trend of births today."}
      q_imag: {label: "Q, imaginary part", unit: girls per year, range: [-.inf, .inf], digits: 0, description: For the observed population.}
      q_newborn_real: {label: "Q of one birth, real part", unit: girls per year, range: [-.inf, .inf], digits: 5, description: For the descendants of one girl born today.}
      q_newborn_imag: {label: "Q of one birth, imaginary part", unit: girls per year, range: [-.inf, .inf], digits: 5, description: For the descendants of one girl born today.}
  births_ahead:
    description: Girls born per year if the period's rates lasted and nobody migrated.
    keys: [location, year, years_ahead]
    csv: true
    columns:
      years_ahead: {type: int, label: Years ahead, unit: years, range: [0, 100], description: Time from the middle of the year or period.}
      direct: {label: Direct solution, unit: girls per year, range: [0, .inf], digits: 0, description: The renewal equation run forward from the observed population.}
      leading_roots: {label: Leading roots, unit: girls per year, range: [0, .inf], digits: 0, description: "The stable trend and the slowest waves. It meets the direct solution after about a generation."}
      stable_trend: {label: Stable trend, unit: girls per year, range: [0, .inf], digits: 0, description: The term of the real root alone.}
      daughters: {label: Daughters, unit: girls per year, range: [0, .inf], digits: 0, description: The part of the direct solution born to the women and girls alive today.}
      granddaughters: {label: Granddaughters, unit: girls per year, range: [0, .inf], digits: 0, description: The part born to those daughters.}
      great_granddaughters: {label: Great-granddaughters, unit: girls per year, range: [0, .inf], digits: 0, description: The part born to those granddaughters.}
      later_generations: {label: Later generations, unit: girls per year, range: [0, .inf], digits: 0, description: The rest of the direct solution.}
  age_components:
    description: The observed female population under 55, split by the matrix's roots, in five-year groups.
    keys: [location, year, age]
    columns:
      width:
      population: {label: Observed, unit: persons, range: [0, .inf], digits: 0, description: Women and girls in the group; the sum of the three parts.}
      stable: {label: Stable part, unit: persons, range: [0, .inf], digits: 0, description: The part that grows by the dominant root.}
      first_wave: {label: First wave, unit: persons, range: [-.inf, .inf], digits: 0, description: The part of the second root and its conjugate.}
      remainder: {label: Remainder, unit: persons, range: [-.inf, .inf], digits: 0, description: "The parts of all other roots, which fade sooner."}
  condensed_matrices:
    description: The matrix for 15-year groups and steps, with the same stable population and growth.
    keys: [location, year, age]
    columns:
      width:
      first_row: {label: First row, unit: girls per woman and 15 years, range: [0, .inf], digits: 4, description: Girls under 15 fifteen years later for each woman in the group.}
      survival: {label: Survival ratio, unit: per 15 years, range: [0, 1], digits: 4, description: Share of the group alive 15 years later; in the open group it is the corner of the matrix.}
  approximations:
    description: The intrinsic growth rate by each finite approximation. Their complex roots are in `roots`, as `matrix`, `lotka` and `histogram`.
    csv: true
    columns:
      r_matrix: {label: "A: matrix", unit: per year, range: [-1, 1], digits: 6, description: From the dominant root of the Leslie matrix.}
      r_lotka: {label: "B: midpoints", unit: per year, range: [-1, 1], digits: 6, description: With each class's births at its midpoint.}
      r_histogram: {label: "C: histogram", unit: per year, range: [-1, 1], digits: 6, description: With each class's births spread evenly over it.}
      r_grouped: {label: B with Sheppard's correction, unit: per year, range: [-1, 1], digits: 6, description: With midpoints and the correction for grouping.}
      gap: {label: A less B, unit: per year, range: [-1, 1], digits: 6, description: Excess of the matrix's rate over Lotka's.}
      gap_predicted: {label: "A less B, predicted", unit: per year, range: [-1, 1], digits: 6, description: The same to second order in r.}
problems:
  undamped_wave: {severity: note, meaning: "A complex root of Lotka's equation has the real root's real part, as with a single fertile class. `years_to_converge` stays empty."}
  no_complex_root: {severity: note, meaning: "The complex roots of Lotka's equation failed their check by residual, and are left out."}
conditions:
  waves_exceed_trend:
    holds: the leading waves are together no deeper than the trend of births is high
    empties: {births_ahead: [leading_roots]}
methods:
  - name: Lotka's complex roots
    formula: >-
      ψ(r) = Σ φ exp(−r (x + n/2)) = 1 is a polynomial in exp(r n/2). All its roots are found by Aberth's iteration and checked by
      their residuals and their sum. Those at or beyond |Im r| = π/n are aliases of the age grid, and are dropped before ranking.
    source: Keyfitz (1968), equation 5.2.3
  - name: Years to converge
    formula: ln(100) / (r₁ − Re r₂).
    source: Keyfitz (1968), section 3.4
  - name: Approximations A, B and C
    formula: >-
      ψ(r) cosh(rn/2) = 1; ψ(r) = 1; ψ(r) sinh(rn/2) / (rn/2) = 1. With Sheppard's correction, ψ(r) = sinh(rn/2) / (rn/2).
      A exceeds B by about (rn)² / (8 A_r). C's complex root is followed from B's.
    source: Keyfitz (1968), section 11.1
  - name: Births ahead
    formula: >-
      B(t) = G(t) + Σ φ B(t − a), run forward in half steps, where G(t) = Σ K[x] φ[x+t] / L[x] is born to today's women.
      Each generation is the one before, convolved with φ.
    source: Keyfitz (1968), equations 5.1.1-3 and 11.4.1; Lotka (1939), equations 188-213
  - name: The constants Q
    formula: Q = ∫ exp(−r t) G(t) dt / Σ a φ exp(−r a), by the trapezoid rule in half steps; for one birth the integral is 1.
    source: Keyfitz (1968), equations 5.2.21-23
  - name: Stable part, first wave and remainder
    formula: Z₁K, (Z₂ + Z₃)K and the rest, where Z = k h / h·k for a root's right and left vectors k and h.
    source: Keyfitz (1968), table 3.8
  - name: Condensed matrix
    formula: The matrix's power for 15 years, summed over the rows of each group and averaged over its columns with stable weights.
    source: Keyfitz (1968), equations 2.2.1-3
panels:
  - title: Births ahead
    caption: Girls born each year if the period's rates lasted. Today's age structure echoes once a generation, and fades into the stable trend.
    table: births_ahead
    x: years_ahead
    y: [direct, leading_roots, stable_trend]
  - title: The stable part and the wave
    caption: Today's women by age, as a stable population, the longest-lasting wave and a remainder that fades sooner.
    table: age_components
    x: age
    y: [population, stable, first_wave, remainder]
