# ETSI TR 100 028-1 clause 7.1.2: carrier power through a 30 dB attenuator whose loss is measured first.
rfpath: 1
title: Carrier power through an attenuator
parts:
  gen: {kind: generator, rho: 0.07}
  meter_reference: {kind: generator, rho: 0.024}
  cable: {kind: cable, loss: 0 dB, rho: 0.14}
  att: {kind: attenuator, loss: 30 dB, rho: 0.13}
  sensor: {kind: sensor, rho: 0.07}
  eut: {use: eut-carrier}
measurements:
  power:
    stages:
      calibration: {weight: -1, from: meter_reference, to: sensor, connect: [[meter_reference, sensor]]}
      reference: {weight: 1, from: gen, to: sensor, connect: [[gen, sensor]]}
      inserted: {weight: -1, from: gen, to: sensor, connect: [[gen, cable, att, sensor]]}
      test: {weight: 1, from: eut, to: sensor, connect: [[eut, cable, att, sensor]]}
    budget:
      - {name: meter reference, limit: 1.2 %P}
      - {name: calibration factor, limit: 2.3 %P}
      - {name: range for the loss, limit: 0.5 %P}
      - {name: linearity for the loss, limit: 0.5 %P}
      - {name: range for the test, limit: 0.5 %P}
      - {name: linearity for the test, limit: 0.5 %P}
      - {name: power influence, limit: 0.75 dB}
      - {use: eut-power-temperature, limit: 1 degC}
      - {use: eut-power-supply, limit: 0.1 V}
      - {use: eut-duty-cycle}
      - {name: random, readings: [21.8, 22.8, 23.0, 22.5, 22.1, 22.7, 21.7, 22.3, 22.7], unit: mW, result: mean}
    coverage: {k: 1.96}
