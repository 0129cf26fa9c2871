# EA-4/02 example S6: a power sensor's calibration factor at 18 GHz, by comparison with a standard.
rfpath: 1
title: Power sensor calibration
frequency: 18 GHz
parts:
  gen: {kind: generator, rho: {50 MHz: 0.02, 18 GHz: 0.07}}
  standard: {kind: sensor, rho: {50 MHz: 0.02, 18 GHz: 0.10}}
  unknown: {kind: sensor, rho: {50 MHz: 0.02, 18 GHz: 0.12}}
measurements:
  # The four mismatch factors, (Msr Mxc) / (Msc Mxr), in dB.
  mismatch:
    stages:
      standard_reference: {weight: 1, from: gen, to: standard, frequency: 50 MHz, connect: [[gen, standard]]}
      unknown_reference: {weight: -1, from: gen, to: unknown, frequency: 50 MHz, connect: [[gen, unknown]]}
      standard: {weight: -1, from: gen, to: standard, connect: [[gen, standard]]}
      unknown: {weight: 1, from: gen, to: unknown, connect: [[gen, unknown]]}
  calibration_factor:
    unit: "1"
    model: (Ks + drift) * power_ratio(M) * pr * pc * p
    inputs:
      - {name: Ks, value: 0.957, expanded: 0.011, k: 2}
      - {name: drift, value: -0.001, limit: 0.002}
      - {name: M, measurement: mismatch}
      - {name: pr, value: 1, standard: 0.00142}
      - {name: pc, value: 1, standard: 0.000142}
      - {name: p, readings: [0.9772, 0.9671, 0.9836], result: mean}
    coverage: {k: 2}
