# An automated radio test system, laid out like those of ETSI TR 100 028-1 clause 6.10.
# All values are illustrative. docs/walkthrough.md takes `transmitter_power` from a failed
# requirement to a met one.
#
# External compensation, done now and then, ties the internal meter to a reference meter at the
# EUT's connector. Internal compensation, done before each test, ties each generator and the
# analyser to the internal meter. No stage sets a routing switch: rfpath finds the positions.
rfpath: 1
title: Automated radio test system
libraries: [units.yaml]
frequency: {start: 100 MHz, stop: 3 GHz, step: 100 MHz}

parts:
  gen1: {use: signal-generator}
  gen2: {use: signal-generator}
  gen3: {use: signal-generator}
  lead1: {use: lead}
  lead2: {use: lead}
  lead3: {use: lead}
  arm1: {use: generator-arm}
  arm2: {use: generator-arm}
  arm3: {use: generator-arm}
  attenuator: {use: step-attenuator}
  combiner: {use: combiner}
  router: {use: router}
  filters: {use: filter-bank}
  detectors: {use: detectors}
  analyser_lead: {use: lead}
  test_cable: {use: cable-flexible, length: 1.5 m}
  joint: {use: connector}
  cal_cable: {use: cable-low-loss, length: 1 m}
  cal_load: {use: load}
  internal_meter:
    kind: sensor
    vswr: 1.15
    range: [-67 dBm, 20 dBm]
    errors:
      - {name: calibration, expanded: 0.15 dB, k: 2}
      - {name: linearity, limit: 0.02 dB, per_stage: true}
  reference_meter:
    kind: sensor
    vswr: 1.1
    range: [-60 dBm, 20 dBm]
    errors:
      - {name: calibration, expanded: 0.08 dB, k: 2, same_at_all_frequencies: true}
  analyser:
    kind: receiver
    vswr: 1.5
    max_power: 30 dBm
    errors:
      - {name: absolute level, limit: 0.5 dB}
      - {name: linearity, limit: 0.05 dB, per_stage: true}
  transmitter: {kind: eut, rho: 0.5, level: 2 W}
  receiver: {kind: eut, rho: 0.2}

connections:
  - [gen1, lead1, arm1, attenuator, combiner.wanted]
  - [gen2, lead2, arm2, combiner.near]
  - [gen3, lead3, arm3, combiner.far]
  - [combiner.out, router.generators]
  - [router.eut, test_cable, joint]
  - [router.calibration, cal_cable]
  - [router.measuring, filters, detectors.in]
  - [detectors.meter, internal_meter]
  - [detectors.analyser, analyser_lead, analyser]

measurements:
  transmitter_power:
    description: Carrier power, read on the analyser.
    stages:
      external_reference:
        {weight: 1, from: gen1, to: reference_meter, connect: [[cal_cable, reference_meter], [joint, transmitter]]}
      external_meter: {weight: -1, from: gen1, to: internal_meter, via: [cal_cable], connect: [[cal_cable, joint.2]]}
      internal_meter: {weight: 1, from: gen1, to: internal_meter, connect: &to_transmitter [[joint, transmitter], [cal_cable, cal_load]]}
      internal_analyser: {weight: -1, from: gen1, to: analyser, connect: *to_transmitter}
      test: {weight: 1, from: transmitter, to: analyser, connect: *to_transmitter}
    budget:
      - {name: supply voltage, limit: 0.1 V, dependency: {mean: 10 %P/V, sd: 3 %P/V}}
      - {name: temperature, limit: 1 degC, dependency: {mean: 4 %P/degC, sd: 1.2 %P/degC}}
      - {name: switch repeatability, standard: 0.02 dB}
      - {name: interpolation, interpolation: {spacing: 10 MHz, ripple: 0.3 dB, period: 70 MHz}}
    requirement: 0.8 dB

  wanted_level:
    description: The level of generator 1 at the receiver, through 60 dB of the step attenuator.
    stages:
      external_reference:
        {weight: -1, from: gen1, to: reference_meter, connect: &to_reference [[joint, reference_meter], [cal_cable, cal_load]]}
      external_meter: {weight: 1, from: gen1, to: internal_meter, connect: *to_reference}
      internal: {weight: -1, from: gen1, to: internal_meter, connect: &to_receiver [[joint, receiver], [cal_cable, cal_load]]}
      test: {weight: 1, from: gen1, to: receiver, set: {attenuator: 60 dB}, connect: *to_receiver}

  near_level:
    description: The level of generator 2 at the receiver.
    use: wanted_level
    stages:
      internal: {weight: -1, from: gen2, to: internal_meter, connect: *to_receiver}
      test: {weight: 1, from: gen2, to: receiver, connect: *to_receiver}

  far_level:
    description: The level of generator 3 at the receiver.
    use: wanted_level
    stages:
      internal: {weight: -1, from: gen3, to: internal_meter, connect: *to_receiver}
      test: {weight: 1, from: gen3, to: receiver, connect: *to_receiver}

  receiver_sensitivity:
    budget:
      - {name: level, measurement: wanted_level}
      - {name: SINAD meter, limit: 1 dB, dependency: {mean: 1 dB/dB, sd: 0.3 dB/dB}}
    requirement: 1.5 dB

  intermodulation:
    description: Third-order intermodulation response, with the weights of clause 6.5.5.
    budget:
      - {name: near signal, measurement: near_level, sensitivity: 2/3, frequency_offset: -50 kHz}
      - {name: far signal, measurement: far_level, sensitivity: 1/3, frequency_offset: -100 kHz}
      - {name: wanted signal, measurement: wanted_level, sensitivity: -1/3}
      - {name: SINAD meter, limit: 1 dB, dependency: {mean: 1 dB/dB, sd: 0.3 dB/dB}, sensitivity: 1/3}
    requirement: 1.5 dB
