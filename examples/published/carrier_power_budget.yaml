# ETSI TR 100 028-1 clause 6.4: the whole budget of the procedure in carrier_power.yaml.
rfpath: 1
title: Carrier power, the whole budget
frequency: 460 MHz
parts:
  gen: {kind: generator, vswr: 1.5}
  pad1: {kind: attenuator, loss: 6 dB, vswr: 1.2}
  pad2: {kind: attenuator, loss: 6 dB, vswr: 1.2}
  cable: {kind: cable, loss: 0.3 dB, vswr: 1.2}
  att10: {kind: attenuator, loss: 10 dB, vswr: 1.3}
  att20: {kind: attenuator, loss: 20 dB, vswr: 1.25}
  sensor: {kind: sensor, vswr: 1.15}
  meter_reference: {kind: generator, vswr: 1.05}
  eut: {kind: eut, rho: 0.2}
rows:
  transmitter:
    rows:
      - {use: eut-power-temperature, limit: 1 degC}
      - {use: eut-power-supply, limit: 0.1 V}
      - {name: random, readings: [21.8, 22.8, 23.0, 22.5, 22.1, 22.7, 21.7, 22.3, 22.7], unit: mW}
measurements:
  loss_10dB:
    stages:
      reference: &reference {weight: 1, from: gen, to: sensor, connect: [[gen, pad1, pad2, sensor]]}
      inserted: {weight: -1, from: gen, to: sensor, connect: [[gen, pad1, cable, att10, pad2, sensor]]}
    budget:
      - {name: receiver linearity, limit: 0.04 dB}
      - {name: power influence, limit: 0.025 dB}
  loss_20dB:
    stages:
      reference: *reference
      inserted: {weight: -1, from: gen, to: sensor, connect: [[gen, pad1, att20, pad2, sensor]]}
    budget:
      - {name: receiver linearity, limit: 0.04 dB}
      - {name: power influence, limit: 0.05 dB}
  reading:
    stages:
      calibration: {weight: -1, from: meter_reference, to: sensor, connect: [[meter_reference, sensor]]}
      test: {weight: 1, from: eut, to: sensor, connect: [[eut, cable, att10, att20, sensor]]}
    budget:
      - {name: meter reference, limit: 1.2 %P}
      - {name: calibration factor, limit: 2.3 %P}
      - {name: range, limit: 0.25 %P}
  # The three parts share cables and pads, so some terms cancel and others add.
  power:
    budget:
      - {name: reading, measurement: reading}
      - {name: 10 dB loss, measurement: loss_10dB}
      - {name: 20 dB loss, measurement: loss_20dB}
      - {use: transmitter}
    coverage: {k: 1.96}
  # The report takes them as independent.
  power_independent:
    budget:
      - {name: reading, measurement: reading, independent: true}
      - {name: 10 dB loss, measurement: loss_10dB, independent: true}
      - {name: 20 dB loss, measurement: loss_20dB, independent: true}
      - {use: transmitter}
    coverage: {k: 1.96}
