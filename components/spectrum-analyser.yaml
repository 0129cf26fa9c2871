# A spectrum analyser's level errors. The kind of measurement selects them. See docs/instruments.md.
rfpath: 1
rows:
  analyser-absolute-level-error:
    name: absolute level
    description: A spectrum analyser's absolute level error, as a limit in dB.
    reference: Rohde & Schwarz, Fundamentals of Spectrum Analysis, 5.10.2.
    given: {absolute_level_error: }
    limit: absolute_level_error
  analyser-frequency-response-error:
    name: frequency response
    description: A spectrum analyser's frequency response error, as a limit in dB.
    reference: Rohde & Schwarz, Fundamentals of Spectrum Analysis, 5.10.2.
    given: {frequency_response_error: }
    limit: frequency_response_error
  analyser-attenuator-error:
    name: attenuator
    description: A spectrum analyser's attenuator error, as a limit in dB.
    reference: Rohde & Schwarz, Fundamentals of Spectrum Analysis, 5.10.2.
    given: {attenuator_error: }
    limit: attenuator_error
  analyser-if-gain-error:
    name: IF gain
    description: A spectrum analyser's IF gain error, as a limit in dB.
    reference: Rohde & Schwarz, Fundamentals of Spectrum Analysis, 5.10.2.
    given: {if_gain_error: }
    limit: if_gain_error
  analyser-linearity-error:
    name: linearity
    description: A spectrum analyser's linearity error, as a limit in dB.
    reference: Rohde & Schwarz, Fundamentals of Spectrum Analysis, 5.10.2.
    given: {linearity_error: }
    limit: linearity_error
  analyser-bandwidth-switching-error:
    name: bandwidth switching
    description: A spectrum analyser's bandwidth switching error, as a limit in dB.
    reference: Rohde & Schwarz, Fundamentals of Spectrum Analysis, 5.10.2.
    given: {bandwidth_switching_error: }
    limit: bandwidth_switching_error
  analyser-mismatch-error:
    name: mismatch
    description: The mismatch of a source and a spectrum analyser, from two VSWRs.
    reference: Rohde & Schwarz, Fundamentals of Spectrum Analysis, 5.10.2.
    given: {source_vswr: , analyser_vswr: }
    limit: -voltage_dB(1 - rho(source_vswr) * rho(analyser_vswr))
    distribution: u-shaped
  analyser-bandwidth-error:
    name: bandwidth
    description: A spectrum analyser's bandwidth error in %, as the limit of a noise-like level.
    reference: Rohde & Schwarz, Fundamentals of Spectrum Analysis, 5.10.2.
    given: {bandwidth_error: }
    limit: {by: bandwidth_error, 0 % to below 100 %: power_dB(1 + bandwidth_error)}
  analyser-limited-samples-error:
    name: limited samples
    description: A spectrum analyser's limited samples error, as a limit in dB.
    reference: Rohde & Schwarz, Fundamentals of Spectrum Analysis, 5.10.2.
    given: {limited_samples_error: }
    limit: limited_samples_error
measurements:
  analyser-cw-level:
    description: The absolute level of a CW signal on a spectrum analyser.
    reference: Rohde & Schwarz, Fundamentals of Spectrum Analysis, 5.10.2.
    given:
      absolute_level_error:
      frequency_response_error:
      attenuator_error:
      if_gain_error:
      linearity_error:
      bandwidth_switching_error:
      source_vswr:
      analyser_vswr:
    budget:
      - {use: analyser-absolute-level-error}
      - {use: analyser-frequency-response-error}
      - {use: analyser-attenuator-error}
      - {use: analyser-if-gain-error}
      - {use: analyser-linearity-error}
      - {use: analyser-bandwidth-switching-error}
      - {use: analyser-mismatch-error}
  analyser-third-order-intercept:
    description: The third-order intercept on a spectrum analyser.
    reference: Rohde & Schwarz, Fundamentals of Spectrum Analysis, 5.10.2.
    given:
      absolute_level_error:
      frequency_response_error:
      attenuator_error:
      if_gain_error:
      linearity_error:
      bandwidth_switching_error:
      source_vswr:
      analyser_vswr:
    budget:
      - {use: analyser-absolute-level-error}
      - {use: analyser-frequency-response-error}
      - {use: analyser-attenuator-error}
      - {use: analyser-if-gain-error}
      - {use: analyser-linearity-error}
      - {use: analyser-bandwidth-switching-error}
      - {use: analyser-mismatch-error}
  analyser-channel-power:
    description: Channel power on a spectrum analyser.
    reference: Rohde & Schwarz, Fundamentals of Spectrum Analysis, 5.10.2.
    given:
      absolute_level_error:
      frequency_response_error:
      attenuator_error:
      if_gain_error:
      linearity_error:
      bandwidth_switching_error:
      source_vswr:
      analyser_vswr:
      bandwidth_error:
      limited_samples_error:
    budget:
      - {use: analyser-absolute-level-error}
      - {use: analyser-frequency-response-error}
      - {use: analyser-attenuator-error}
      - {use: analyser-if-gain-error}
      - {use: analyser-linearity-error}
      - {use: analyser-bandwidth-switching-error}
      - {use: analyser-mismatch-error}
      - {use: analyser-bandwidth-error}
      - {use: analyser-limited-samples-error}
  analyser-harmonic-distortion:
    description: Harmonic distortion on a spectrum analyser.
    reference: Rohde & Schwarz, Fundamentals of Spectrum Analysis, 5.10.2.
    given:
      frequency_response_error:
      linearity_error:
      source_vswr:
      analyser_vswr:
    budget:
      - {use: analyser-frequency-response-error}
      - {use: analyser-linearity-error}
      - {use: analyser-mismatch-error}
  analyser-close-intermodulation:
    description: Close-in intermodulation products on a spectrum analyser.
    reference: Rohde & Schwarz, Fundamentals of Spectrum Analysis, 5.10.2.
    given:
      linearity_error:
    budget:
      - {use: analyser-linearity-error}
  analyser-power-against-time:
    description: Relative power against time on a spectrum analyser.
    reference: Rohde & Schwarz, Fundamentals of Spectrum Analysis, 5.10.2.
    given:
      linearity_error:
    budget:
      - {use: analyser-linearity-error}
  analyser-adjacent-channel-ratio:
    description: The adjacent-channel power ratio on a spectrum analyser.
    reference: Rohde & Schwarz, Fundamentals of Spectrum Analysis, 5.10.2.
    given:
      linearity_error:
      bandwidth_error:
      limited_samples_error:
    budget:
      - {use: analyser-linearity-error}
      - {use: analyser-bandwidth-error}
      - {use: analyser-limited-samples-error}
  analyser-phase-noise-close:
    description: Phase noise close to the carrier on a spectrum analyser.
    reference: Rohde & Schwarz, Fundamentals of Spectrum Analysis, 5.10.2.
    given:
      linearity_error:
      bandwidth_error:
    budget:
      - {use: analyser-linearity-error}
      - {use: analyser-bandwidth-error}
  analyser-phase-noise-far:
    description: Phase noise far from the carrier, with the settings changed, on a spectrum analyser.
    reference: Rohde & Schwarz, Fundamentals of Spectrum Analysis, 5.10.2.
    given:
      attenuator_error:
      if_gain_error:
      linearity_error:
      bandwidth_error:
    budget:
      - {use: analyser-attenuator-error}
      - {use: analyser-if-gain-error}
      - {use: analyser-linearity-error}
      - {use: analyser-bandwidth-error}
