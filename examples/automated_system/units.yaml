# The units of the automated system, and its instruments. All values are illustrative.
rfpath: 1
parts:
  link: {use: cable-semi-rigid, length: 15 cm}
  lead: {use: cable-low-loss, length: 1 m}
  harmonic-filter: {kind: filter, loss: 0.8 dB, vswr: 1.4}
  low-noise-amplifier: {kind: amplifier, gain: 20 dB, isolation: 35 dB, vswr: 1.8, max_power: 10 dBm}
  signal-generator:
    kind: generator
    vswr: 1.5
    level: 10 dBm
    errors:
      - {name: absolute level, limit: 1 dB}
      - {name: drift, limit: 0.02 dB, per_stage: true}

assemblies:
  # One part that is switched in or bypassed. Each use says what the part is.
  section:
    ports: {in: S1.com, out: S2.com}
    parts:
      S1: {use: switch-spdt, default: 1}
      part: {use: pad, loss: 10 dB}
      bypass: {use: link}
      S2: {use: switch-spdt, default: 1}
    connections:
      - [S1.1, bypass, S2.1]
      - [S1.2, part, S2.2]
    controls:
      state:
        out: {S1: 1, S2: 1}
        in: {S1: 2, S2: 2}

  step-attenuator:
    ports: {in: s10.in, out: s40.out}
    parts:
      s10: {use: section, parts: {part: {use: pad-precision, loss: 10 dB}}}
      link1: {use: link}
      s20: {use: section, parts: {part: {use: pad-precision, loss: 20 dB}}}
      link2: {use: link}
      s40: {use: section, parts: {part: {use: pad-precision, loss: 40 dB}}}
    connections:
      - [s10, link1, s20, link2, s40]
    controls:
      attenuation:
        0 dB: {s10: out, s20: out, s40: out}
        10 dB: {s10: in, s20: out, s40: out}
        20 dB: {s10: out, s20: in, s40: out}
        30 dB: {s10: in, s20: in, s40: out}
        40 dB: {s10: out, s20: out, s40: in}
        50 dB: {s10: in, s20: out, s40: in}
        60 dB: {s10: out, s20: in, s40: in}
        70 dB: {s10: in, s20: in, s40: in}

  generator-arm:
    ports: {in: panel.1, out: link3.2}
    parts:
      panel: {use: adapter}
      link1: {use: link}
      dc_block: {kind: adapter, loss: 0.2 dB, vswr: 1.1}
      link2: {use: link}
      lowpass: {use: section, parts: {part: {use: harmonic-filter}}}
      pad: {use: pad, loss: 6 dB}
      link3: {use: link}
    connections:
      - [panel, link1, dc_block, link2, lowpass, pad, link3]

  # The wanted signal has an isolated port to itself. The two unwanted ones share the other.
  combiner:
    ports: {wanted: hybrid.1, near: resistive.1, far: resistive.2, out: hybrid.com}
    parts:
      resistive: {use: splitter-resistive}
      link: {use: link}
      hybrid: {use: splitter-2-way}
    connections:
      - [resistive.com, link, hybrid.2]

  filter-bank:
    ports: {in: S1.com, out: S2.com}
    parts:
      S1: {use: switch-sp4t, default: 1}
      through: {use: link}
      notch: {kind: filter, loss: 1.5 dB, vswr: 1.5}
      highpass: {kind: filter, loss: 1 dB, vswr: 1.5}
      pad: {use: pad, loss: 10 dB}
      link1: {use: link}
      link2: {use: link}
      link3: {use: link}
      link4: {use: link}
      link5: {use: link}
      link6: {use: link}
      S2: {use: switch-sp4t, default: 1}
    connections:
      - [S1.1, through, S2.1]
      - [S1.2, link1, notch, link2, S2.2]
      - [S1.3, link3, highpass, link4, S2.3]
      - [S1.4, link5, pad, link6, S2.4]
    controls:
      filter: [S1, S2]

  # Sends the generators to the EUT, to the measuring side or to the calibration output.
  router:
    ports: {generators: link1.1, eut: eut_panel.2, calibration: cal_panel.2, measuring: link7.2}
    parts:
      link1: {use: link}
      source: {use: switch-sp4t, default: 4}
      parked: {use: load}
      link2: {use: link}
      direction: {use: switch-spdt, default: 1}
      link3: {use: link}
      eut_panel: {use: adapter}
      link4: {use: link}
      power_pad:
        use: pad-power
        loss: 20 dB
        errors: [{name: heating, limit: 0.05 dB, per_stage: true}]
      link5: {use: link}
      cal_pad: {use: pad-precision, loss: 6 dB}
      cal_panel: {use: adapter}
      link6: {use: link}
      measure: {use: switch-spdt, default: 1}
      link7: {use: link}
    connections:
      - [link1, source.com]
      - [source.1, link2, direction.1]
      - [direction.com, link3, eut_panel]
      - [direction.2, link4, power_pad, measure.1]
      - [source.2, link5, measure.2]
      - [source.3, link6, cal_pad, cal_panel]
      - [source.4, parked]
      - [measure.com, link7]

  detectors:
    ports: {in: link1.1, meter: meter_pad.2, analyser: panel.2}
    parts:
      link1: {use: link}
      S: {use: switch-spdt, default: 1}
      link2: {use: link}
      meter_pad: {use: pad-precision, loss: 3 dB}
      link3: {use: link}
      preamplifier: {use: section, parts: {part: {use: low-noise-amplifier}}}
      link4: {use: link}
      panel: {use: adapter}
    connections:
      - [link1, S.com]
      - [S.1, link2, meter_pad]
      - [S.2, link3, preamplifier, link4, panel]

  # The fix of docs/walkthrough.md: a pad that stays on the test cable, before its connector.
  padded-joint:
    ports: {1: pad.1, 2: connector.2}
    parts:
      pad: {use: pad-power, loss: 3 dB, vswr: 1.1}
      connector: {use: connector}
    connections:
      - [pad, connector]
