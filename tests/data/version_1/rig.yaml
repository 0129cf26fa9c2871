# A rig file of format version 1 that uses every key. It is never edited: every later rfpath must
# open it and give the closed forms of tests/test_version_1.py. All values are illustrative.
rfpath: 1
title: Every feature of version 1
description: A fixture.
frequency: {start: 1 GHz, stop: 2 GHz, points: 2, spacing: log}
convention: first-order
limit_model: ring
com_per_position: false
libraries: [library]
given: {polarization: vertical}

rows:
  heat: {dependency: {mean: 0.03 dB/degC, sd: 0.04 dB/degC}, reference: Illustrative}

assemblies:
  section:
    description: A pad or a line.
    reference: Illustrative
    ports: {in: S1.com, out: S2.com}
    parts:
      S1: {kind: switch, throws: 2, loss: 0 dB, rho: 0, isolation: 30 dB, idle: terminated, default: 1}
      line: {use: line, length: 0 m}
      pad: {kind: attenuator, loss: 10 dB, rho: 0}
      S2: {kind: switch, throws: 2, loss: 0 dB, rho: 0, isolation: 30 dB, idle: {vswr: 1}, com_per_position: true}
    connections: [[S1.1, line, S2.1], [S1.2, pad, S2.2]]
    controls:
      state: {out: {S1: 1, S2: 1}, in: {S1: 2, S2: 2}}

parts:
  gen:
    kind: generator
    level: 0 dBm
    states:
      high: {vswr: 1.5:1}
      low: {return_loss: 20 dB}
    default: high
    errors:
      - {name: level, limit: 1 dB, same_at_all_frequencies: true}
      - {name: drift, standard: 0.01 dB, per_stage: true}
  rx: {kind: receiver, rho: {up to 1 GHz: 0.1, up to 5 GHz: 0.2}, range: [-90 dBm, 20 dBm], max_power: 1 W}
  quiet: &matched {kind: generator, rho: 0}
  meter: {<<: *matched, kind: sensor}
  eut: {kind: eut, rho: 0.5, limit_model: disc}
  antenna: {kind: antenna, gamma: 0.2 @ 0 deg}
  load: {kind: load, rho: 0.2, as_vswr: 1.5}
  unit: {use: section, parts: {pad: {loss: 20 dB}}}
  cable: {use: line, length: 50 cm, description: Half a metre.}
  adapter: {kind: adapter, loss: 0 dB, rho: {1: 0.3, 2: 0.1}, ideal: true}
  filter: {kind: filter, loss: {1 GHz: 1 dB, 3 GHz: 3 dB}, rho: 0}
  network: {kind: network, loss: 0.5 dB, rho: 0}
  joint: {kind: connector, loss: 0 dB, rho: 0}
  amplifier: {kind: amplifier, gain: 20 dB, isolation: 40 dB, rho: 0}
  isolator: {kind: isolator, loss: 1 dB, isolation: 20 dB, rho: 0}
  circulator: {kind: circulator, loss: 1 dB, isolation: 20 dB, rho: 0}
  splitter: {kind: splitter, ways: 2, loss: 4 dB, isolation: 20 dB, rho: 0}
  coupler: {kind: coupler, loss: 1 dB, coupling: 10 dB, directivity: 20 dB, rho: 0}
  dual: {kind: four-port-coupler, loss: 1 dB, coupling: 10 dB, directivity: 20 dB, rho: 0}
  transfer: {kind: transfer-switch, loss: 1 dB, rho: 0}
  air: {kind: link, distance: 3 m, gain: 10 dBi, rho: 0}
  measured: {touchstone: data/pad.s2p, phase: measured, vna: {reflection: 0.002, transmission: 0.04 dB, k: 2}}
  one_way: {touchstone: data\one_way.s2p, fill: {S12: S21, S22: 0}}
  ripple: {touchstone: data/ripple.s2p}
  relay:
    ports: [com, a, b]
    states: {1: {touchstone: data/switch1.s3p}, 2: {touchstone: data/switch2.s3p}}

connections:
  - [cable, adapter, filter, network, joint, amplifier, isolator, air, circulator.1]
  - [circulator.2, transfer.1]
  - [transfer.3, dual.in]
  - [dual.coupled, coupler.in]
controls:
  both: [transfer, relay]

measurements:
  harmonic:
    description: Nothing but the generator's level cancels.
    stages:
      carrier: {weight: -1, from: gen, to: rx, connect: [[gen, rx]], level: -3 dBm, description: The carrier.}
      harmonic: {weight: 1, from: gen, to: rx, connect: [[gen, rx]], frequency_factor: 2, set: {gen: low}}
    coverage: {k: 2}
    requirement: 1 dB
  leakage:
    frequency: {start: 1 GHz, stop: 2 GHz, step: 1 GHz}
    convention: etsi
    stages:
      test: {from: quiet, to: meter, via: [unit/pad], connect: [[quiet, unit, meter]], frequency_offset: 1 kHz}
  kinds:
    stages:
      test: {from: quiet, to: meter, set: {both: 2}, frequency: 1 GHz, connect: [[quiet, cable], [coupler.coupled, meter]]}
  echo:
    stages:
      test: {from: quiet, to: meter, connect: [[quiet, splitter.com], [splitter.1, meter], [splitter.2, load]]}
  phases:
    frequency: 1 GHz
    stages:
      test: {from: antenna, to: meter, connect: [[antenna, measured, meter]]}
  files:
    frequency: [1 GHz, 2 GHz]
    stages:
      filled: {weight: 1, from: eut, to: meter, connect: [[eut, one_way, meter]]}
      switched: {weight: 1, from: eut, to: meter, connect: [[eut, relay.com], [relay.b, meter]]}
      rippled: {weight: 1, from: quiet, to: meter, connect: [[quiet, ripple, meter]]}
    budget:
      - {name: measured ripple, interpolation: {stage: rippled, spacing: 1 GHz, start: 1 GHz}}
      - {name: typed ripple, interpolation: {spacing: 10 MHz, ripple: 0.1 dB, period: 20 MHz}}
  rows:
    unit: dBm
    reading: 0 dBm
    reference: Illustrative
    coverage: {confidence: 99 %}
    budget:
      - {name: limit, limit: 0.6 dB, distribution: triangular, sensitivity: 2, description: Triangular.}
      - {name: standard, standard: 0.1 dB, dof: 9}
      - {name: expanded, expanded: {table: data/certificate.csv, frequency: Point, column: Uncertainty, unit: dB}, k: 2}
      - {name: confidence, expanded: 0.196 dB, confidence: 95 %}
      - {name: limits, limits: [-0.1 dB, 0.3 dB]}
      - {name: resolution, resolution: 0.1 dB}
      - {name: readings, readings: {table: data/readings.csv, column: Power, unit: mW}, result: mean, of: 10 mW}
      - {name: levels, readings: [0, 0], unit: dBm, linear: true}
      - {name: outcomes, outcomes: {0 dB: 0.5, 0.2 dB: 0.5}}
      - {name: watts, standard: 10 uW}
      - {name: temperature, use: heat, standard: 2 degC}
      - {name: look-up, standard: {by: polarization, vertical: 0.15 dB, horizontal: 1 dB}}
      - {name: formula, given: {span: 20 dB}, standard: 0.01 dB + 0.005 dB per 10 dB * span}
      - {table: data/rows.xlsx, sheet: Rows, ignore: [checked]}
      - {name: group, rows: [{name: inner, standard: 0.07 dB}]}
  template: {use: form, size: 0.3 dB, fill: {a2: {standard: 0.4 dB}}}
  nested:
    budget:
      - {name: once, measurement: echo}
      - {name: again, measurement: echo, sensitivity: -1, mismatch_only: true}
      - {name: apart, measurement: echo, independent: true}
      - {name: tuned, measurement: echo, frequency_factor: 2, frequency_offset: 1 MHz}
  model:
    unit: W
    model: U^2 / R
    inputs:
      - {name: U, value: 10 V, standard: 0.1 V}
      - {name: R, value: 50 ohm, standard: 0.5 ohm}
    correlations: [{rows: [U, R], r: 0.5}]
