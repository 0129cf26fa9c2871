# ETSI TR 100 028-1 clause 6.5.5: third-order intermodulation of a receiver. Each signal has its own
# path through one combiner, at its own frequency. The weights are the report's; the values are illustrative.
rfpath: 1
title: Receiver intermodulation
frequency: 460 MHz
parts:
  wanted: &generator {kind: generator, vswr: 1.3, errors: [{name: absolute level, limit: 1 dB}]}
  near: *generator
  far: *generator
  combiner: {kind: splitter, ways: 3, loss: 5.3 dB, isolation: 25 dB, vswr: 1.2}
  eut: {kind: eut, rho: 0.2}
connections:
  - [wanted, combiner.1]
  - [near, combiner.2]
  - [far, combiner.3]
  - [combiner.com, eut]
measurements:
  wanted_level: {stages: {wanted: {from: wanted, to: eut}}}
  near_level: {stages: {near: {from: near, to: eut}}}
  far_level: {stages: {far: {from: far, to: eut}}}
  adjusted_levels:
    use: intermodulation-adjusted-levels
    fill: &signals
      near: {measurement: near_level, frequency_offset: 25 kHz}
      far: {measurement: far_level, frequency_offset: 50 kHz}
      wanted: {measurement: wanted_level}
      response: {use: eut-sinad-above-knee, limit: 1 dB}
  fixed_levels:
    use: intermodulation-fixed-levels
    fill: *signals
