# A result given by a formula. rfpath finds the sensitivities. The values are illustrative.
#
#   rfpath budget FILE
#   rfpath simulate FILE
rfpath: 1
title: Power from a model function
measurements:
  power:
    unit: mW                    # or dBm
    model: (P + zero) / CF
    inputs:
      - {name: P, value: 1.02 mW, standard: 0.002 mW}
      - {name: zero, value: 0 W, limit: 1 uW}
      - {name: CF, value: 0.985, expanded: 0.012, k: 2}
    coverage: {k: 2}
