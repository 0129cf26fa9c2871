# A budget with no network: rows alone. The values are illustrative.
#
#   rfpath budget FILE
rfpath: 1
title: Plain budget
measurements:
  level:
    unit: dB
    budget:
      - {name: reference, expanded: 0.1 dB, k: 2}                 # from a certificate
      - {name: linearity, limit: 0.15 dB}                         # rectangular unless it says otherwise
      - {name: mismatch, limit: 0.2 dB, distribution: u-shaped}
      - {name: calibration factor, limit: 2.3 %P}                 # percent of power
      - {name: display, resolution: 0.01 dB}
      - {name: repeatability, readings: [10.02, 10.05, 9.98, 10.01, 10.04], unit: dBm, result: mean}
    coverage: {confidence: 95 %}
