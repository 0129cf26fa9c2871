# R&S "Fundamentals of Spectrum Analysis" 5.10.2: the spreadsheet case.
rfpath: 1
title: Channel power on a spectrum analyser
given:
  absolute_level_error: 0.3 dB
  frequency_response_error: 0.2 dB
  attenuator_error: 0.2 dB
  if_gain_error: 0.2 dB
  linearity_error: 0.2 dB
  bandwidth_switching_error: 0.2 dB
  bandwidth_error: 10 %
  limited_samples_error: 0 dB
  source_vswr: 3.1
  analyser_vswr: 1.57
parts:
  source: {kind: generator, vswr: 3.1}
  analyser: {kind: receiver, vswr: 1.57}
measurements:
  channel_power: {use: analyser-channel-power}
  without_mismatch: {use: analyser-channel-power, fill: {mismatch: 0}}
  first_order:
    use: analyser-channel-power
    fill: {mismatch: 0}
    stages:
      test: {from: source, to: analyser, connect: [[source, analyser]]}
