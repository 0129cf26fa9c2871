# The level at an EUT, behind a cable and a pad that were measured on a VNA, each on its own grid.
# The files are models made by make_files.py, and all values are illustrative.
#
# Try it with the phases thrown away:
#   rfpath compare rig.yaml --with cable.phase=unknown --with pad.phase=unknown --with sensor.phase=unknown
rfpath: 1
title: Level through measured parts
frequency: {start: 100 MHz, stop: 3 GHz, step: 20 MHz}
parts:
  gen:
    kind: generator
    vswr: 1.5
    level: 0 dBm
    errors:
      - {name: absolute level, limit: 1 dB}
      - {name: drift, limit: 0.02 dB, per_stage: true}
  cable:
    touchstone: data/cable.s2p
    phase: measured
    vna: &vna
      reflection: {up to 2 GHz: 0.004, up to 6 GHz: 0.008}
      transmission: {up to 2 GHz: 0.03 dB, up to 6 GHz: 0.06 dB}
      k: 2
  pad: {touchstone: data/pad.s2p, phase: measured, vna: *vna}
  sensor:
    kind: sensor
    touchstone: data/sensor.s1p
    phase: measured
    vna: *vna
    errors:
      - {name: calibration, expanded: 0.08 dB, k: 2}
  eut: {kind: eut, rho: 0.3}
connections:
  - [gen, cable, pad]
measurements:
  level_at_eut:
    stages:
      compensation: {weight: -1, from: gen, to: sensor, connect: [[pad, sensor]]}
      test: {weight: 1, from: gen, to: eut, connect: [[pad, eut]]}
    budget:
      - {name: interpolation, interpolation: {stage: compensation, spacing: 50 MHz}}
