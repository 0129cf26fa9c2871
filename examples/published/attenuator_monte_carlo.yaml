# NIST TN 1900 example E11: a step attenuator. One U-shaped input dominates, so run `rfpath simulate`.
# The inputs that the figures do not name are numbered.
rfpath: 1
title: Step attenuator by Monte Carlo
measurements:
  attenuation:
    model: observed + correction + u1 + u2 + u3 + r1 - r2 + n1 - n2
    inputs:
      - {name: observed, value: 30.0402 dB, standard: 0.0091 dB, distribution: student, dof: 3}
      - {name: correction, value: 0.003 dB, limit: 0.00433 dB}
      - {name: u1, limit: 0.02828 dB, distribution: u-shaped}
      - {name: u2, limit: 0.00198 dB, distribution: u-shaped}
      - {name: u3, limit: 0.00297 dB, distribution: u-shaped}
      - {name: r1, limit: 0.00052 dB}
      - {name: r2, limit: 0.00052 dB}
      - {name: n1, standard: 0.002 dB}
      - {name: n2, standard: 0.002 dB}
    coverage: {confidence: 95 %}
