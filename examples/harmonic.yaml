# The values are illustrative.
# A harmonic read relative to its carrier: the same path at two frequencies, so nothing cancels.
rfpath: 1
title: Second harmonic
frequency: 900 MHz
parts:
  eut: {kind: eut, rho: 0.5}
  pad: {kind: attenuator, loss: 20 dB, vswr: 1.2}
  analyser: {kind: receiver, vswr: 1.5}
connections:
  - [eut, pad, analyser]
measurements:
  second_harmonic:
    stages:
      carrier: {weight: -1, from: eut, to: analyser}
      harmonic: {weight: 1, from: eut, to: analyser, frequency_factor: 2}
