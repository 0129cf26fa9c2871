# The values are illustrative.
# Two switches select a 60 dB attenuator or a bypass cable. Their finite isolation lets
# signal round the attenuator.
rfpath: 1
title: Leakage round an attenuator
parts:
  gen: {kind: generator, vswr: 1.3}
  S1: {kind: switch, throws: 2, loss: 0.2 dB, vswr: 1.1, isolation: 45 dB}
  att: {kind: attenuator, loss: 60 dB, vswr: 1.1}
  bypass: {kind: cable, loss: 0.3 dB, vswr: 1.1}
  S2: {kind: switch, throws: 2, loss: 0.2 dB, vswr: 1.1, isolation: 45 dB}
  rx: {kind: receiver, vswr: 1.3}
connections:
  - [gen, S1.com]
  - [S1.1, att, S2.1]
  - [S1.2, bypass, S2.2]
  - [S2.com, rx]
measurements:
  level:
    stages:
      test: {weight: 1, from: gen, to: rx, set: {S1: 1, S2: 1}}
