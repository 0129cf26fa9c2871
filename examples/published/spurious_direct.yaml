# ETSI TR 100 028-1 clause 7.1.4.1: conducted spurious emission, read directly on a calibrated analyser.
# The rows that the figures do not name are numbered.
rfpath: 1
title: Spurious emission, direct reading
parts:
  calibrator: {kind: generator, rho: 0.2}
  lead: {kind: cable, loss: 0 dB, rho: 0.2}
  eut: {use: eut-spurious}
  cable: {kind: cable, loss: 0 dB, rho: 0.2}
  att: {kind: attenuator, loss: 30 dB, rho: 0.1}
  filter: {kind: filter, loss: 1 dB, rho: 0.3}
  analyser: {kind: receiver, rho: 0.1}
measurements:
  spurious:
    stages:
      calibration: {weight: -1, from: calibrator, to: analyser, connect: [[calibrator, lead, analyser]]}
      test: {weight: 1, from: eut, to: analyser, connect: [[eut, cable, att, filter, analyser]]}
    budget:
      - {name: instrument 1, limit: 0.3 dB}
      - {name: frequency response, limit: 2.5 dB}
      - {name: instrument 2, limit: 0.5 dB}
      - {name: log fidelity, limit: 1.5 dB}
      - {name: instrument 3, limit: 0.2 dB}
      - {name: instrument 4, limit: 0.15 dB}
      - {name: instrument 5, limit: 0.15 dB}
      - {name: instrument 6, limit: 0.3 dB}
      - {name: instrument 7, standard: 0.2 dB}
      - {name: random, standard: 0.2 dB}
      - {use: eut-power-supply, limit: 0.1 V}
    coverage: {k: 1.96}
