# A power measurement with a model function, from training slides.
rfpath: 1
title: Power by a model function
measurements:
  power: &power
    unit: mW
    model: (P0 + d_acc + d_ref) / CF * M
    inputs:
      - {name: P0, value: 0.9558 mW, standard: 8.8e-8 W}
      - {name: d_acc, value: 0, limit: 2.39e-6 W}
      - {name: d_ref, value: 0, expanded: 4.78e-6 W, k: 2}
      - {name: CF, value: 1.0034, expanded: 0.011, k: 2}
      - {name: M, value: 1, limit: 1.22e-6, distribution: u-shaped}
    coverage: {k: 2}
  level: {<<: *power, unit: dBm}
