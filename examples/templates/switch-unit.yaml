# A small switch unit that sends a generator to a monitor sensor or to the EUT, with a filter that can
# be switched in. The values are illustrative: put in those of your own data sheets.
#
#   rfpath path FILE                  which way the signal goes, and what arrives
#   rfpath budget FILE                the uncertainty budget
#   rfpath report FILE -o report.html
rfpath: 1
title: Switch unit
frequency: {start: 100 MHz, stop: 3 GHz, points: 30}

assemblies:                     # described once, and used like a part
  unit:
    ports: {in: S1.com, eut: S3.1, monitor: S3.2}       # outer name: inner port
    parts:
      S1: {use: switch-spdt, default: 1}                # from the library: see `rfpath parts`
      bypass: {use: cable-semi-rigid, length: 15 cm}
      filter: {kind: filter, loss: 1 dB, vswr: 1.4}
      S2: {use: switch-spdt, default: 1}
      link: {use: cable-semi-rigid, length: 10 cm}
      S3: {use: switch-spdt}
    connections:
      - [S1.1, bypass, S2.1]
      - [S1.2, filter, S2.2]
      - [S2.com, link, S3.com]
    controls:                   # switches that move together
      filtering:
        out: {S1: 1, S2: 1}
        in: {S1: 2, S2: 2}

parts:
  gen:
    kind: generator
    vswr: 1.5
    level: 0 dBm
    errors:
      - {name: absolute level, limit: 1 dB}
      - {name: drift, limit: 0.02 dB, per_stage: true}
  unit: {use: unit}
  cable: {use: cable-flexible, length: 1 m}
  monitor: {kind: sensor, vswr: 1.15, errors: [{name: calibration, expanded: 0.15 dB, k: 2}]}
  reference: {kind: sensor, vswr: 1.1, errors: [{name: calibration, expanded: 0.08 dB, k: 2}]}
  eut: {kind: eut, rho: 0.2}

connections:
  - [gen, unit.in]
  - [unit.monitor, monitor]
  - [unit.eut, cable]

measurements:
  level_at_eut:
    stages:                     # S3 is not set: rfpath finds its position from `from` and `to`
      external_reference: {weight: -1, from: gen, to: reference, connect: [[cable, reference]]}
      external_monitor: {weight: 1, from: gen, to: monitor, connect: [[cable, reference]]}
      internal: {weight: -1, from: gen, to: monitor, set: {unit: in}, connect: [[cable, eut]]}
      test: {weight: 1, from: gen, to: eut, set: {unit: in}, connect: [[cable, eut]]}
    requirement: 1 dB           # the largest U allowed: the exit status is 1 if it is not met
