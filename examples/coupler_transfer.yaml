# The values are illustrative.
# A monitor sensor on a coupler is calibrated against a reference sensor, then sets the
# level into an EUT. The generator's match drops out; the coupler's directivity does not.
rfpath: 1
title: Levelling with a directional coupler
parts:
  gen: {kind: generator, vswr: 2}
  coupler: {kind: coupler, loss: 0.3 dB, coupling: 20 dB, directivity: 25 dB, vswr: 1.15}
  monitor: {kind: sensor, vswr: 1.15}
  reference: {kind: sensor, vswr: 1.1}
  eut: {kind: eut, rho: 0.3}
connections:
  - [gen, coupler.in]
  - [coupler.coupled, monitor]
measurements:
  level_at_eut:
    stages:
      calibrate_reference: {weight: -1, from: gen, to: reference, connect: [[coupler.out, reference]]}
      calibrate_monitor: {weight: 1, from: gen, to: monitor, connect: [[coupler.out, reference]]}
      test_monitor: {weight: -1, from: gen, to: monitor, connect: [[coupler.out, eut]]}
      test_eut: {weight: 1, from: gen, to: eut, connect: [[coupler.out, eut]]}
