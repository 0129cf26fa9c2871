# ETSI TR 100 028-1 clauses 6.6 and 6.7: what counting bit errors or messages does to the level.
rfpath: 1
title: Bit errors and messages
given: {ber: 0.01, sub_carrier: no}
measurements:
  coherent_25000:
    budget: [{use: ber-counting, modulation: coherent, bits: 25000}]
  coherent_2500:
    budget: [{use: ber-counting, modulation: coherent, bits: 2500}]
  meter_resolution:
    budget: [{use: ber-resolution, modulation: coherent, ber_step: 0.001}]
  non_coherent:
    budget: [{use: ber-counting, modulation: non-coherent, bits: 2500}]
  sub_carrier:
    budget: [{use: ber-counting, modulation: non-coherent, bits: 2500, sub_carrier: yes}]
  up_down:
    budget:
      - {use: up-down-messages, modulation: non-coherent, message_bits: 50, correctable: 1, level_step: 1 dB, samples: 10}
  two_levels:
    budget:
      - {name: generator level, limit: 1 dB}
      - {use: up-down-two-levels, level_step: 1 dB}
