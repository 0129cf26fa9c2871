# ETSI TR 100 028-1 clauses 6.8.2 to 6.8.4: an anechoic chamber with a ground plane.
# A chain that stands in both stages has opposite signs there, and so cancels.
rfpath: 1
title: Radiated tests in a chamber
convention: etsi
frequency: 200 MHz  # illustrative, like the height: the report says above 180 MHz, and below 1.25 wavelengths
given:
  height: 1.5 m
  range_length: 3 m
  antenna: ansi-dipole
  polarization: vertical
  ferrites: yes
  eut_size: 0.15 m
  offset: 0.01 m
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
measurements:
  direct: {stages: {chain: {from: gen, to: rx, connect: [[att1, adapter, att2]]}}}
  sending: {stages: {chain: {from: gen, to: tx_antenna, connect: [[att1, tx_antenna]]}}}
  receiving: {stages: {chain: {from: rx_antenna, to: rx, connect: [[rx_antenna, att2]]}}}
  verification:
    budget:
      - {use: direct-attenuation}
      - name: radiated attenuation
        rows:
          - {use: etsi-j36, measurement: sending, sensitivity: -1}
          - {use: etsi-j37, measurement: receiving, sensitivity: -1}
          - {use: etsi-j39, limit: 0.02 dB}
          - name: transmitting antenna
            rows: &antenna [{use: etsi-j19}, {use: etsi-j44}, {use: etsi-j46}, {use: etsi-j22}, {use: etsi-j07}]
          - {name: receiving antenna, rows: *antenna}
          - {use: etsi-j03, reflectivity: 15 dB}
          - {use: etsi-j47, limit: 1 dB}
          - {use: random}
    coverage: &k {k: 1.96}
  spurious:
    budget:
      - name: EUT
        rows:
          - {use: etsi-j37, measurement: receiving}
          - {use: etsi-j54, limit: 0.1 V}
          - {use: etsi-j51, limit: 1 degC}
          - {use: etsi-j55}
          - {use: etsi-j20}
          - {use: etsi-j21}
          - {use: etsi-j04}
          - {use: etsi-j13}
          - {use: etsi-j19t, test_cable_moves: yes}
          - {use: random}
      - name: substitution
        rows:
          - {use: etsi-j36, measurement: sending, sensitivity: -1}
          - {use: etsi-j37, measurement: receiving, sensitivity: -1}
          - {use: etsi-j38, limit: 1 dB}
          - name: substitution antenna
            rows:
              - {use: etsi-j41, limit: 0.5 dB}
              - {use: etsi-j19}
              - {use: etsi-j40, limit: 0.3 dB}
              - {use: etsi-j45}
              - {use: etsi-j46}
              - {use: etsi-j22}
              - {use: etsi-j06}
              - {use: etsi-j14, standard: 0.58 dB}  # as printed; the report's own rule gives 0
          - {use: etsi-j02}
          - name: test antenna
            rows:
              - {use: etsi-j06}
              - {use: etsi-j14t, standard: 0.5 dB}  # as printed; it is in no band of the table
              - {use: etsi-j18, distance_corrected: yes}
              - {use: etsi-j17, elevation_corrected: yes}
              - {use: etsi-j19t, test_cable_moves: yes}
          - use: random
            readings: [-20.1, -20.1, -20.2, -20.2, -20.1, -20.1, -20.2, -20.3, -20.3, -20.3]
            unit: dBm
    coverage: *k
  sensitivity:
    budget:
      - name: transform factor
        rows:
          - {use: etsi-j36, measurement: sending, sensitivity: -1}
          - {use: etsi-j37, measurement: receiving, sensitivity: -1}
          - {use: etsi-j38, limit: 1 dB}
          - {use: etsi-j06}
          - {use: etsi-j14, antenna: other}  # as printed: the table, with no exemption for the dipole
          - {use: etsi-j44}
          - {use: etsi-j46}
          - {use: etsi-j22}
          - {use: etsi-j40, limit: 0.3 dB}
          - {use: etsi-j41, limit: 0.5 dB}
          - {use: etsi-j19}
          - {use: etsi-j47, limit: 1 dB}
          - {use: random}
      - name: EUT
        rows:
          - {use: etsi-j36, measurement: sending}
          - {use: etsi-j38, limit: 1 dB}
          - {use: etsi-j04}
          - {use: etsi-j13}
          - {use: etsi-j01, reflectivity: 20 dB}
          - {use: etsi-j55}
          - {use: etsi-j20}
          - {use: etsi-j21}
          - {use: etsi-j52, standard: 0.68 dB}
          - {use: random}
    coverage: *k
