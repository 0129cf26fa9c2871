# Made up: one measurement for each thing that a report must get right.
rfpath: 1
title: One of everything
frequency: {start: 1 GHz, stop: 3 GHz, points: 3}
parts:
  gen: {kind: generator, rho: 0.2, level: 0 dBm}
  pad: {kind: attenuator, loss: 6 dB, rho: 0.05}
  sensor: {kind: sensor, rho: 0.1}
  eut: {kind: eut, rho: {1 GHz: 0.2, 3 GHz: 0.4}}
connections:
  - [gen, pad]
measurements:
  level:
    stages:
      calibrate: {weight: -1, from: gen, to: sensor, connect: [[pad, sensor]]}
      test: {weight: 1, from: gen, to: eut, connect: [[pad, eut]]}
    budget:
      - {name: drift, limit: 0.1 dB}
      - {name: repeatability, standard: 0.2 dB, dof: 3}
    requirement: 0.6 dB
  etsi:
    convention: etsi
    stages:
      test: {weight: 2, from: gen, to: eut, connect: [[pad, eut]]}
    coverage: {k: 1.96}
  limit:
    convention: limit
    unit: "%P"
    stages:
      test: {weight: 1, from: gen, to: eut, connect: [[pad, eut]]}
  watts:
    unit: W
    reading: 2 uW
    stages:
      test: {weight: 1, from: gen, to: sensor, connect: [[pad, sensor]]}
    budget:
      - {name: zero, limit: 5 nW, distribution: triangular}
  hertz:
    unit: Hz
    budget:
      - name: counter
        rows:
          - {name: time base, standard: 3 Hz, dof: 8}
          - {name: gate, standard: 4 Hz, sensitivity: -1, dof: 5}
      - {name: noise, standard: 2 Hz, dof: 4}
    correlations:
      - {rows: [time base, gate], r: 0.5}
  nested:
    budget:
      - {name: first, measurement: level}
      - {name: second, measurement: etsi, sensitivity: 0.25}
