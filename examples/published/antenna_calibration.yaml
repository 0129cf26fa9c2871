# M. Howard, Liberty Labs: antenna calibration. The biconical antenna is in plain_budgets.yaml.
rfpath: 1
title: Antenna calibration
# Illustrative. With errors of 1 dB, u is the sensitivity of the three-antenna method.
given: {max_field: 10 dBuV/m, attenuation_12: 30 dB, attenuation_13: 31 dB, attenuation_23: 32 dB}
measurements:
  horn:  # 1 to 18 GHz; the rows that the figures do not name are numbered
    budget:
      - {name: repeatability, standard: 0.3 dB}
      - {name: mismatch, limit: 0.036 dB, distribution: u-shaped}
      - {name: limit 1, limit: 0.02 dB}
      - {name: limit 2, limit: 0.2 dB}
      - {name: limit 3, limit: 0.46 dB}
      - {name: limit 4, limit: 0.12 dB}
      - {name: limit 5, limit: 0.1 dB}
      - {name: limit 6, limit: 0.15 dB}
      - {name: limit 7, limit: 0.11 dB}
      - {name: limit 8, limit: 0.15 dB}
      - {name: limit 9, limit: 0.5 dB}
      - {name: limit 10, limit: 0.17 dB}
    coverage: {k: 2}
  common_error:
    use: three-antenna-factor
    frequency: 100 MHz
    fill: {E: 0, A12: 0, A13: 0, A23: 0, common: {standard: 1 dB}}
  independent_errors:
    use: three-antenna-factor
    frequency: 100 MHz
    fill: {E: 0, A12: {standard: 1 dB}, A13: {standard: 1 dB}, A23: {standard: 1 dB}, common: 0}
