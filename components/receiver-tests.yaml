# Tests of a receiver: bit errors, messages and intermodulation. See docs/instruments.md.
rfpath: 1
rows:
  ber-counting:
    name: bit errors counted
    description: The level uncertainty from counting a bit error ratio over so many bits. White noise only.
    reference: ETSI TR 100 028-1 V1.4.1, clause 6.6.
    given: {ber: , bits: , modulation: , sub_carrier: }
    standard: {by: ber * bits, from 10: sqrt(ber * (1 - ber) / bits)}  # fewer errors are far from normal
    sensitivity: &slope
      by: modulation
      coherent: 100 %P / coherent_ber_slope(ber)
      non-coherent: 100 %P / noncoherent_ber_slope(ber)
    dependency: &sub-carrier
      mean: {by: sub_carrier, no: 1, yes: 0.375}
      sd: {by: sub_carrier, no: 0, yes: 0.075}
  ber-resolution:
    name: BER meter resolution
    description: The level uncertainty from the step of a bit error meter's display. White noise only.
    reference: ETSI TR 100 028-1 V1.4.1, clause 6.6.
    given: {ber: , ber_step: , modulation: , sub_carrier: }
    resolution: ber_step
    sensitivity: *slope
    dependency: *sub-carrier
  up-down-messages:
    name: up-down method
    description: The uncertainty of the mean level that the up-down method finds for messages. White noise only.
    reference: ETSI TR 100 028-1 V1.4.1, clause 6.7.
    given: {message_bits: , correctable: , level_step: , samples: , modulation: , snr_on_a_step: 8}
    standard:
      by: modulation
      coherent: coherent_up_down(message_bits, correctable, level_step, snr_on_a_step) / sqrt(samples)
      non-coherent: noncoherent_up_down(message_bits, correctable, level_step, snr_on_a_step) / sqrt(samples)
  up-down-two-levels:
    name: level step
    description: The up-down method on a receiver that flips between two levels. Half a step is the limit.
    reference: ETSI TR 100 028-1 V1.4.1, clause 6.7.
    given: {level_step: }
    limit: level_step / 2
measurements:
  intermodulation-adjusted-levels:
    description: Third-order intermodulation of a receiver, with the unwanted levels adjusted to a set response.
    reference: ETSI TR 100 028-1 V1.4.1, clause 6.5.5.
    budget:
      - name: near unwanted signal
        needs: &level "its level's uncertainty, or its path, as in {measurement: level, frequency_offset: 25 kHz}"
        sensitivity: -2/3
      - {name: far unwanted signal, needs: *level, sensitivity: -1/3}
      - {name: wanted signal, needs: *level, sensitivity: 1/3}
      - name: response
        needs: &response "the SINAD or bit errors as a level, as in {use: eut-sinad-above-knee, limit: 1 dB}"
        sensitivity: 1/3
  intermodulation-fixed-levels:
    description: Third-order intermodulation of a receiver, as the signal-to-noise ratio at fixed levels.
    reference: ETSI TR 100 028-1 V1.4.1, clause 6.5.5.
    budget:
      - {name: near unwanted signal, needs: *level, sensitivity: -2}
      - {name: far unwanted signal, needs: *level, sensitivity: -1}
      - {name: wanted signal, needs: *level}
      - {name: response, needs: *response}
