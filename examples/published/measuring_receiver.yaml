# R&S application note 1MA92, spreadsheets 1 to 6: a generator's level from 0 to -110 dBm.
# The note takes the receiver's reflection as one with 50 and with 10 dB of attenuation, so one state
# stands for both. At -60 dBm the level is read twice: before and after the change to 0 dB.
rfpath: 1
title: Level calibration with a measuring receiver
frequency: 1 GHz
parts:
  gen:
    kind: generator
    states:
      high: {vswr: 1.5, level: 0 dBm}
      middle: {vswr: 1.5, level: -60 dBm}
      low: {vswr: 1.5, level: -110 dBm}
  sensor: {use: nrp-z51, measuring_time: 1 s}
  module_sensor: {use: nrp-z27, measuring_time: 1 s}
  # The module's way to the receiver. Its input reflection counts once, in the sensor's stage, and its
  # output reflection cancels.
  module: {kind: network, loss: 13 dB, rho: 0}
  pad: {kind: attenuator, loss: 10 dB, vswr: 1.1}
  # The note's signal-to-noise ratio at -110 dBm, and its averages.
  rx:
    use: fsmr
    snr: 31.61 dB + (level - -110 dBm)
    averages: {by: level, up to -110 dBm: 64, above -110 dBm: 1}
measurements:
  sheet_1:
    stages:
      sensor: {from: gen, to: sensor, set: {gen: high}, connect: [[gen, sensor]]}
    coverage: &k {k: 2}
  sheet_1_at_10GHz:
    frequency: 10 GHz
    stages:
      sensor: {from: gen, to: sensor, set: {gen: high}, level: -10 dBm, connect: [[gen, sensor]]}
    coverage: *k
  sheet_2:
    stages:
      reference: &reference {weight: -1, from: gen, to: rx, set: {gen: high, rx: 10 dB}, connect: [[gen, rx]]}
      before: &before {<<: *reference, weight: 1, set: {gen: middle, rx: 10 dB}}
      after: &after {<<: *reference, weight: -1, set: {gen: middle, rx: 0 dB}}
      test: &test {<<: *reference, weight: 1, set: {gen: low, rx: 0 dB}}
    budget: [{use: fsmr-relative-level, first_level: 0 dBm, last_level: -110 dBm}]
    coverage: *k
  sheet_3:
    stages:
      reference: {<<: *reference, connect: &padded [[gen, pad, rx]]}
      before: {<<: *before, connect: *padded}
      after: {<<: *after, connect: *padded}
      test: {<<: *test, connect: *padded}
    budget: [{use: fsmr-relative-level, first_level: -10 dBm, last_level: -120 dBm}]
    coverage: *k
  sheet_4:
    budget:
      - {name: reference level, measurement: sheet_1}
      - {name: relative level, measurement: sheet_2}
    coverage: *k
  sheet_5:
    budget:
      - {name: reference level, measurement: sheet_1}
      - {name: relative level, measurement: sheet_3}
    coverage: *k
  sheet_6:
    stages:
      sensor: {weight: 1, from: gen, to: module_sensor, set: {gen: high}, connect: [[gen, module_sensor]]}
      reference: {<<: *reference, connect: &through [[gen, module, rx]]}
      before: {<<: *before, connect: *through}
      after: {<<: *after, connect: *through}
      test: {<<: *test, connect: *through}
    budget: [{use: fsmr-relative-level, first_level: -13 dBm, last_level: -123 dBm}]
    coverage: *k
