# Antenna calibration. See docs/radiated.md.
rfpath: 1
measurements:
  three-antenna-factor:
    description: >-
      The antenna factor of antenna 1 in dB(1/m), from the site attenuations of three pairs.
      max_field is the site's greatest received field in dBuV/m.
    reference: M. Howard, Liberty Labs, on the uncertainty of antenna calibration.
    given: {max_field: , attenuation_12: , attenuation_13: , attenuation_23: }
    model: power_dB(f / 1 MHz) - 24.46 dB + (E - 0 dBuV/m + (A12 + common) + (A13 + common) - (A23 + common)) / 2
    inputs:
      - {name: E, value: max_field, needs: "the uncertainty of the site's calculated field, or 0"}
      - {name: A12, value: attenuation_12, needs: &own the errors that this site attenuation alone has}
      - {name: A13, value: attenuation_13, needs: *own}
      - {name: A23, value: attenuation_23, needs: *own}
      - {name: common, value: 0 dB, needs: "the errors that are the same in all three, or 0"}
