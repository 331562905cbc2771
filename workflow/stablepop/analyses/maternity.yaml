title: Net maternity
summary: At what ages a newborn girl can expect to bear her daughters, and the three classical curves fitted to that.
needs: [r_lotka]
tables:
  indicators:
    columns:
      mean_age_net_maternity: {label: Mean age of net maternity, unit: years, range: [0, 130], digits: 1, description: "Mean age of mothers in a cohort that lives by the period's rates: μ."}
      mean_age_mothers_stable: {label: Mean age of mothers (stable), unit: years, range: [0, 130], digits: 1, description: "Mean age at childbearing in the stable population: A_r."}
  maternity:
    description: Moments and cumulants of net maternity, and how well each curve fits it.
    csv: true
    columns:
      moment_0: {label: R₀, unit: daughters per girl born, range: [0, .inf], description: "Σ φ, the net reproduction rate."}
      moment_1: {label: R₁, unit: years, range: [0, .inf], digits: 2, description: "Σ a φ, a being the midpoints."}
      moment_2: {label: R₂, unit: years², range: [0, .inf], digits: 1, description: Σ a² φ.}
      moment_3: {label: R₃, unit: years³, range: [0, .inf], digits: 0, description: Σ a³ φ.}
      moment_4: {label: R₄, unit: years⁴, range: [0, .inf], digits: 0, description: Σ a⁴ φ.}
      mean: {label: Mean, unit: years, range: [0, 130], digits: 2, description: "The first cumulant, μ."}
      variance_raw: {label: Raw variance, unit: years², range: [0, .inf], digits: 2, description: "The second cumulant, from midpoints."}
      variance: {label: Variance, unit: years², range: [0, .inf], digits: 2, description: The second cumulant with Sheppard's correction.}
      kappa3: {label: Third cumulant, unit: years³, range: [-.inf, .inf], digits: 1, description: It needs no correction.}
      kappa4_raw: {label: Raw fourth cumulant, unit: years⁴, range: [-.inf, .inf], digits: 0, description: From midpoints.}
      kappa4: {label: Fourth cumulant, unit: years⁴, range: [-.inf, .inf], digits: 0, description: With Sheppard's correction.}
      beta1: {label: Skewness β₁, unit: ratio, range: [0, .inf], description: "Pearson's κ₃² / κ₂³, corrected."}
      beta2: {label: Kurtosis β₂, unit: ratio, range: [1, .inf], description: "Pearson's 3 + κ₄ / κ₂², corrected."}
      mean_age_mothers_normal: {label: Mean age of mothers (normal curve), unit: years, range: [0, 130], digits: 2, description: "A_r under the normal curve: μ − r × variance."}
      skew_criterion: {label: Criterion g, unit: ratio, range: [-.inf, .inf], digits: 2, description: "κ₃ μ / κ₂²: 0 for the normal curve, 2 for Wicksell's, 3 for Hadwiger's. Keyfitz prints its square."}
      best_fit: {type: text, label: Best fit, unit: label, description: "`normal`, `wicksell` or `hadwiger`: the curve with the nearest g, and so the nearest growth rate."}
      misfit_normal: {label: Misfit of the normal curve, unit: percentage points, range: [0, 100], digits: 1, description: Dissimilarity Δ between the curve and net maternity over the groups of `maternity_fits`.}
      misfit_wicksell: {label: Misfit of Wicksell's curve, unit: percentage points, range: [0, 100], digits: 1, description: The same for Wicksell's curve.}
      misfit_hadwiger: {label: Misfit of Hadwiger's curve, unit: percentage points, range: [0, 100], digits: 1, description: The same for Hadwiger's curve.}
  maternity_fits:
    description: Net maternity and its three fitted curves, in five-year groups from 10 to 55.
    keys: [location, year, age]
    columns:
      width:
      observed: {label: Observed, unit: daughters per girl born, range: [0, .inf], digits: 4, description: Net maternity in the group.}
      normal: {label: Normal (Lotka), unit: daughters per girl born, range: [0, .inf], digits: 4, description: Area under the normal curve.}
      wicksell: {label: Wicksell, unit: daughters per girl born, range: [0, .inf], digits: 4, description: Area under the gamma curve.}
      hadwiger: {label: Hadwiger, unit: daughters per girl born, range: [0, .inf], digits: 4, description: Area under the inverse Gaussian curve.}
problems:
  narrow_maternity: {severity: note, meaning: "Births fall in so few age classes that Sheppard's correction leaves no variance, or a β₂ under β₁ + 1. The corrected cumulants and the fitted curves stay empty."}
methods:
  - name: Cumulants of net maternity
    formula: From φ at the midpoints. Sheppard's correction takes n²/12 from the second and adds n⁴/120 to the fourth. A_r = Σ a φ exp(−r a).
    source: Keyfitz (1968), section 5.6
  - name: Fitted curves
    formula: The normal, gamma and inverse Gaussian with the total, mean and corrected variance of φ. `best_fit` cuts g at 1 and 2.5.
    source: Keyfitz (1968), sections 6.2-6.5
  - name: Roots of the fitted curves
    formula: >-
      With z = ln(`nrr`), plus 2πi for the first wave, and the raw variance σ²: `normal` (μ − √(μ² − 2σ²z)) / σ²;
      `wicksell` (μ/σ²)(exp(σ²z/μ²) − 1); `hadwiger` z/μ + σ²z² / (2μ³).
    source: Keyfitz (1968), exhibit 6.1
panels:
  - title: Net maternity and its curves
    caption: Daughters that a newborn girl can expect in each age group, with three curves of the same total, mean and variance.
    table: maternity_fits
    x: age
    y: [observed, normal, wicksell, hadwiger]
  - title: Which curve fits
    caption: Share of births that each curve puts in the wrong age group. Lower is better.
    table: maternity
    x: year
    y: [misfit_normal, misfit_wicksell, misfit_hadwiger]
    scope: location
