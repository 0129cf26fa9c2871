# ETSI TR 100 028-1 clauses 6.9.2 and 6.9.3: a two-plate stripline in a shielded room.
# tx_antenna is the stripline's input, and rx_antenna the monopole.
rfpath: 1
title: Radiated tests in a stripline
convention: etsi
given:
  ferrites: yes
  eut_size: 0.22 m
  eut_size_in_e_plane: 0.22 m
  plate_separation: 0.8 m  # illustrative: the report says that the EUT is under 33 % of it
parts:
  gen: {kind: generator, rho: 0.2}
  cable1: {kind: cable, loss: 1 dB, rho: 0.07}
  att1: {kind: attenuator, loss: 10 dB, rho: 0.05}
  adapter: {kind: adapter, loss: 0.1 dB, rho: 0.02}
  att2: {kind: attenuator, loss: 10 dB, rho: 0.05}
  cable2: {kind: cable, loss: 1 dB, rho: 0.07}
  rx: {kind: receiver, rho: 0.2}
  tx_antenna: {kind: antenna, rho: 0.333}
  rx_antenna: {kind: antenna, rho: 0.333}
connections:
  - [gen, cable1, att1]
  - [att2, cable2, rx]
rows:
  random:
    use: etsi-i01
    readings: [65.4, 63.4, 66.0, 65.3, 63.0, 64.9, 65.2, 66.8, 65.5, 63.7]
    unit: dBuV
    linear: true
    name: i01 random
  direct-attenuation:
    name: direct attenuation
    rows:
      - {use: etsi-j35, measurement: direct}
      - {use: etsi-j39, limit: 0.02 dB}
      - {use: etsi-j42, limit: 0.1 dB}
      - {use: random, readings: [106.8, 107.2, 106.7, 107.0, 107.2, 106.7, 107.1, 106.8, 107.1, 107.0]}
  stripline-attenuation:
    name: stripline attenuation
    rows:
      - {use: etsi-j36, measurement: sending, sensitivity: -1}
      - {use: etsi-j37, measurement: receiving, sensitivity: -1}
      - {use: etsi-j39, limit: 0.02 dB}
      - {use: etsi-j19, name: "j19 cable factor: generator"}
      - {use: etsi-j33}
      - {use: etsi-j31, standard: 1.15 dB}
      - {use: etsi-j19, name: "j19 cable factor: receiver"}
      - {use: etsi-j47, limit: 0.5 dB}
      - {use: random}
  EUT:
    rows:
      - {use: etsi-j36, measurement: sending}
      - {use: etsi-j38, limit: 1 dB}
      - {use: etsi-j19}
      - {use: etsi-j24}
      - {use: etsi-j26, standard: 0.58 dB}
      - {use: etsi-j32}
      - {use: etsi-j55}
      - {use: etsi-j27, standard: 0.29 dB}
      - {use: etsi-j52, standard: 0.68 dB}
      - {use: random}
measurements:
  direct: {stages: {chain: {from: gen, to: rx, connect: [[att1, adapter, att2]]}}}
  sending: {stages: {chain: {from: gen, to: tx_antenna, connect: [[att1, tx_antenna]]}}}
  receiving: {stages: {chain: {from: rx_antenna, to: rx, connect: [[rx_antenna, att2]]}}}
  verification:
    budget: [{use: direct-attenuation}, {use: stripline-attenuation}]
    coverage: &k {k: 1.96}
  # The verification as the report reuses it: without the direct stage's level errors.
  transform_factor:
    budget: [{use: etsi-j35, measurement: direct}, {use: stripline-attenuation}]
    coverage: *k
  sensitivity_by_verification:
    budget:
      - use: EUT
        rows: [{use: etsi-j41, standard: 0.2 dB}, {use: etsi-j40, standard: 0.2 dB}, {use: etsi-j33}]
      - {use: etsi-j29, measurement: transform_factor, independent: true}
      - {use: etsi-j30, standard: 0.29 dB}
    coverage: *k
  sensitivity_by_monopole:
    budget:
      - {use: EUT}
      - name: field
        rows:
          - {use: etsi-j36, measurement: sending, sensitivity: -1}
          - {use: etsi-j37, measurement: receiving, sensitivity: -1}
          - {use: etsi-j38, limit: 1 dB}
          - {use: etsi-j19, name: "j19 cable factor: generator"}
          - {use: etsi-j31, standard: 1.15 dB}
          - {use: etsi-j40, standard: 0.1 dB}
          - {use: etsi-j41, standard: 0.15 dB}
          - {use: etsi-j19, name: "j19 cable factor: receiver"}
          - {use: etsi-j47, limit: 0.5 dB}
          - {use: random}
    coverage: *k
  sensitivity_by_probe:
    budget:
      - {use: EUT}
      - name: field
        rows:
          - {use: etsi-j36, measurement: sending, sensitivity: -1}
          - {use: etsi-j38, limit: 1 dB}
          - {use: etsi-j19}
          - {use: etsi-j26, standard: 0.58 dB}
          - {use: etsi-j25, limit: 0.5 dB}
          - {use: etsi-j28, limit: 1 dB}
          - {use: random}
    coverage: *k
