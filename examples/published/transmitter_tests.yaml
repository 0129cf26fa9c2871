# ETSI TR 100 028-1 clause 7.1: conducted transmitter tests that need no network.
# The rows that the figures do not name are numbered.
rfpath: 1
title: Transmitter tests
convention: etsi
measurements:
  adjacent_channel_analyser:  # 7.1.3.2
    budget:
      - {name: instrument 1, limit: 1 dB}
      - {name: instrument 2, limit: 0.5 dB}
      - {name: instrument 3, standard: 0.33 dB}
      - {name: random, standard: 0.11 dB}
      - {use: eut-adjacent-channel-deviation, limit: 30 Hz}
      - {use: eut-duty-cycle}
    coverage: &k {k: 1.96}
  intermodulation_attenuation:  # 7.1.5
    budget:
      - {name: test signal, standard: 0.379 dB, sensitivity: 2}
      - {name: analyser, limit: 1.5 dB}
    coverage: *k
  attack_time_frequency:  # 7.1.6.1; the release time of 7.1.7.1 is the same
    unit: ms
    budget:
      - {use: eut-time-frequency, name: frequency 1, limit: 100 Hz}
      - {use: eut-time-frequency, name: frequency 2, limit: 100 Hz}
      - {use: eut-time-frequency, name: frequency 3, limit: 10 Hz}
      - {name: random, standard: 0.5 ms}
      - {name: time 1, limit: 1 ms}
      - {name: time 2, limit: 1 ms}
    coverage: *k
  attack_time_power:  # 7.1.6.2; the release time of 7.1.7.2 is the same
    unit: ms
    budget:
      - {use: eut-time-level, limit: 0.4 dB}
      - {name: random, standard: 0.5 ms}
      - {name: time 1, limit: 1 ms}
      - {name: time 2, limit: 1 ms}
    coverage: *k
  transient_frequency:  # 7.1.8.1
    unit: Hz
    budget:
      - {name: frequency 1, limit: 100 Hz}
      - {name: frequency 2, limit: 100 Hz}
      - {name: frequency 3, limit: 10 Hz}
    coverage: *k
  power_slope:  # 7.1.8.2
    unit: "%"
    budget:
      - {name: instrument 1, limit: 2.5 %}
      - {name: instrument 2, limit: 6.25 %}
      - {name: instrument 3, limit: 2 %}
      - {name: instrument 4, limit: 2 %}
      - {name: random, standard: 1 %}
    coverage: *k
  maximum_deviation:  # 7.1.9.1
    unit: "%"
    reading: 4 kHz
    budget:
      - {name: deviation meter, limit: 1 %}
      - {name: frequency 1, limit: 10 Hz}
      - {name: frequency 2, limit: 20 Hz}
    coverage: *k
  modulation_response:  # 7.1.9.2
    budget:
      - {name: instrument 1, limit: 0.7 %V}
      - {name: instrument 2, limit: 1 %V}
      - {name: instrument 3, limit: 2 %V}
      - {name: instrument 4, limit: 4 %V}
    coverage: *k
