# The contributions to radiated tests of ETSI TR 100 028-1 V1.4.1, by code. See docs/radiated.md.
rfpath: 1
rows:
  etsi-i01:
    name: i01 random
    description: "Radiated tests, random."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "repeated readings, as in {readings: [...], linear: true} for levels, or a `standard`"
  etsi-j01:
    name: "j01 absorber reflectivity: EUT to test antenna"
    description: "Radiated tests, absorber reflectivity: EUT to test antenna."
    reference: ETSI TR 100 028-1 V1.4.1, table 18.
    given: {reflectivity: }
    standard: &T3
      by: reflectivity
      0 dB to below 10 dB: 4.76 dB
      10 dB to below 15 dB: 3.92 dB
      15 dB to below 20 dB: 2.56 dB
      20 dB to below 30 dB: 1.24 dB
      from 30 dB: 0.74 dB
  etsi-j02:
    name: "j02 absorber reflectivity: substitution or measuring antenna to test antenna"
    description: "Radiated tests, absorber reflectivity: substitution or measuring antenna to test antenna."
    reference: ETSI TR 100 028-1 V1.4.1, the value that its examples use.
    standard: 0.5 dB
  etsi-j03:
    name: "j03 absorber reflectivity: transmitting to receiving antenna"
    description: "Radiated tests, absorber reflectivity: transmitting to receiving antenna."
    reference: ETSI TR 100 028-1 V1.4.1, table 10.
    given: {reflectivity: }
    standard: *T3
  etsi-j04:
    name: "j04 coupling: EUT to absorber images"
    description: "Radiated tests, coupling: EUT to absorber images."
    reference: ETSI TR 100 028-1 V1.4.1, the value that its examples use.
    standard: 0.5 dB
  etsi-j05:
    name: "j05 coupling: absorber detuning the EUT"
    description: "Radiated tests, coupling: absorber detuning the EUT."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the laboratory's own figure in Hz, as `standard` or `limit`"
  etsi-j06:
    name: "j06 coupling: substitution, measuring or test antenna to absorber images"
    description: "Radiated tests, coupling: substitution, measuring or test antenna to absorber images."
    reference: ETSI TR 100 028-1 V1.4.1, the value that its examples use.
    standard: 0.5 dB
  etsi-j07:
    name: "j07 coupling: transmitting or receiving antenna to absorber images"
    description: "Radiated tests, coupling: transmitting or receiving antenna to absorber images."
    reference: ETSI TR 100 028-1 V1.4.1, the value that its examples use.
    standard: 0.5 dB
  etsi-j08:
    name: "j08 coupling: test antenna on EUT, amplitude"
    description: "Radiated tests, coupling: test antenna on EUT, amplitude."
    reference: ETSI TR 100 028-1 V1.4.1, table 16.
    given: {range_length: , size_1: , size_2: }
    standard:
      by: &range range_length * wavelength / (size_1 + size_2)^2
      from 2: 0 dB
      below 2: {by: range_length / sqrt((size_1 + size_2)^3 / wavelength), from 0.62: 0.5 dB}
  etsi-j09:
    name: "j09 coupling: test antenna detuning the EUT"
    description: "Radiated tests, coupling: test antenna detuning the EUT."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the laboratory's own figure in Hz, as `standard` or `limit`"
  etsi-j10:
    name: "j10 coupling: transmitting to receiving antenna"
    description: "Radiated tests, coupling: transmitting to receiving antenna."
    reference: ETSI TR 100 028-1 V1.4.1, table 7.
    given: {antenna: , range_length: }
    standard: &T6
      by: antenna
      ansi-dipole: 0 dB
      other:
        by: range_length
        3 m: {by: f, 30 MHz to below 80 MHz: 1.73 dB, 80 MHz to below 180 MHz: 0.6 dB, from 180 MHz: 0 dB}
        10 m: {by: f, 30 MHz to below 80 MHz: 0.6 dB, from 80 MHz: 0 dB}
  etsi-j11:
    name: "j11 coupling: substitution or measuring antenna to test antenna"
    description: "Radiated tests, coupling: substitution or measuring antenna to test antenna."
    reference: ETSI TR 100 028-1 V1.4.1, table 23.
    given: {antenna: , range_length: }
    standard: *T6
  etsi-j12:
    name: j12 interpolation of coupling and mismatch-loss corrections
    description: "Radiated tests, interpolation of coupling and mismatch-loss corrections."
    reference: ETSI TR 100 028-1 V1.4.1, table 8.
    given: {antenna: , spot_frequency: }
    standard:
      by: antenna
      other: 0 dB
      ansi-dipole:
        by: spot_frequency
        yes: 0 dB
        no: {by: f, 30 MHz to below 80 MHz: 0.58 dB, 80 MHz to below 180 MHz: 0.17 dB, from 180 MHz: 0 dB}
  etsi-j13:
    name: "j13 coupling: EUT to ground-plane image"
    description: "Radiated tests, coupling: EUT to ground-plane image."
    reference: ETSI TR 100 028-1 V1.4.1, table 17.
    given: {polarization: , height: }
    standard: &T7
      by: polarization
      vertical: {by: height / wavelength, above 0 to 1.25: 0.15 dB, above 1.25: 0.06 dB}
      horizontal:
        by: height / wavelength
        above 0 to below 0.5: 1.15 dB
        0.5 to below 1.5: 0.58 dB
        1.5 to below 3: 0.29 dB
        from 3: 0.15 dB
  etsi-j14:
    name: "j14 coupling: substitution or measuring antenna to ground-plane image"
    description: "Radiated tests, coupling: substitution or measuring antenna to ground-plane image."
    reference: ETSI TR 100 028-1 V1.4.1, table 22.
    given: {antenna: , polarization: , height: }
    standard: {by: antenna, ansi-dipole: 0 dB, other: *T7}
  etsi-j14t:
    name: "j14t coupling: test antenna to ground-plane image"
    description: "Radiated tests, coupling: test antenna to ground-plane image."
    reference: ETSI TR 100 028-1 V1.4.1, table 22.
    given: {mast_height_changed: , polarization: , height: }
    standard: {by: mast_height_changed, no: 0 dB, yes: *T7}
  etsi-j15:
    name: "j15 coupling: transmitting or receiving antenna to ground-plane image"
    description: "Radiated tests, coupling: transmitting or receiving antenna to ground-plane image."
    reference: ETSI TR 100 028-1 V1.4.1, table 6.
    given: {antenna: , polarization: , height: }
    standard: {by: antenna, ansi-dipole: 0 dB, other: *T7}
  etsi-j16:
    name: j16 range length
    description: "Radiated tests, range length."
    reference: ETSI TR 100 028-1 V1.4.1, table 9.
    given: {antenna: , range_length: , size_1: , size_2: }
    standard:
      by: antenna
      ansi-dipole: 0 dB
      other:
        by: *range
        0.25 to below 0.5: 1.26 dB
        0.5 to below 1: 0.3 dB
        1 to below 2: 0.1 dB
        from 2: 0 dB
  etsi-j17:
    name: "j17 correction: off-boresight elevation angle"
    description: "Radiated tests, correction: off-boresight elevation angle."
    reference: ETSI TR 100 028-1 V1.4.1.
    given: {elevation_corrected: }
    standard: {by: elevation_corrected, yes: 0.1 dB, no: 0 dB}
  etsi-j18:
    name: "j18 correction: measurement distance"
    description: "Radiated tests, correction: measurement distance."
    reference: ETSI TR 100 028-1 V1.4.1.
    given: {distance_corrected: }
    standard: {by: distance_corrected, yes: 0.1 dB, no: 0 dB}
  etsi-j19:
    name: j19 cable factor
    description: "Radiated tests, cable factor."
    reference: ETSI TR 100 028-1 V1.4.1.
    given: {ferrites: }
    standard: &cable {by: ferrites, yes: 0.5 dB, no: 4 dB}
  etsi-j19t:
    name: "j19t cable factor: test antenna"
    description: "Radiated tests, cable factor: test antenna."
    reference: ETSI TR 100 028-1 V1.4.1.
    given: {test_cable_moves: , ferrites: }
    standard: {by: test_cable_moves, no: 0 dB, yes: *cable}
  etsi-j20:
    name: j20 phase centre within the EUT volume
    description: "Radiated tests, phase centre within the EUT volume."
    reference: ETSI TR 100 028-1 V1.4.1.
    given: {eut_size: , range_length: }
    limit: eut_size / (2 * range_length) * 100 %V
  etsi-j21:
    name: j21 EUT phase centre over the turntable axis
    description: "Radiated tests, EUT phase centre over the turntable axis."
    reference: ETSI TR 100 028-1 V1.4.1.
    given: {offset: , range_length: }
    limit: offset / range_length * 100 %V
  etsi-j22:
    name: j22 antenna phase centre position
    description: "Radiated tests, antenna phase centre position."
    reference: ETSI TR 100 028-1 V1.4.1.
    given: {offset: , range_length: }
    limit: offset / range_length * 100 %V
  etsi-j23:
    name: j23 LPDA phase centre
    description: "Radiated tests, LPDA phase centre."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the laboratory's own figure, as `standard` or `limit`"
  etsi-j24:
    name: "j24 stripline: EUT to plate images"
    description: "Radiated tests, stripline: EUT to plate images."
    reference: ETSI TR 100 028-1 V1.4.1, table 42.
    given: {eut_size: , plate_separation: }
    standard:
      by: eut_size / plate_separation
      above 0 % to below 33 %: 1.15 dB
      33 % to below 50 %: 1.73 dB
      50 % to below 70 %: 2.89 dB
      70 % to 87.5 %: 5.77 dB
  etsi-j25:
    name: "j25 stripline: 3-axis probe to plate images"
    description: "Radiated tests, stripline: 3-axis probe to plate images."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the laboratory's own figure, as `standard` or `limit`; the report's example has a standard uncertainty of 0.29 dB"
  etsi-j26:
    name: "j26 stripline: characteristic impedance"
    description: "Radiated tests, stripline: characteristic impedance."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the laboratory's own figure, as `standard` or `limit`; the report's example has a standard uncertainty of 0.58 dB"
  etsi-j27:
    name: "j27 stripline: non-planar field"
    description: "Radiated tests, stripline: non-planar field."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the laboratory's own figure, as `standard` or `limit`; the report's example has a standard uncertainty of 0.29 dB"
  etsi-j28:
    name: "j28 stripline: 3-axis probe field reading"
    description: "Radiated tests, stripline: 3-axis probe field reading."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the data sheet's figure, as in {limit: 1 dB}"
  etsi-j29:
    name: "j29 stripline: transform factor"
    description: "Radiated tests, stripline: transform factor."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the laboratory's own figure, as `standard` or `limit`"
  etsi-j30:
    name: "j30 stripline: transform factor interpolation"
    description: "Radiated tests, stripline: transform factor interpolation."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the laboratory's own figure, as `standard` or `limit`; the report's example has a standard uncertainty of 0.29 dB"
  etsi-j31:
    name: "j31 stripline: monopole antenna factor"
    description: "Radiated tests, stripline: monopole antenna factor."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the laboratory's own figure, as `standard` or `limit`; the report's example has a standard uncertainty of 1.15 dB"
  etsi-j32:
    name: "j32 stripline: EUT size correction"
    description: "Radiated tests, stripline: EUT size correction."
    reference: ETSI TR 100 028-1 V1.4.1, table 43.
    given: {eut_size_in_e_plane: }
    standard: {by: eut_size_in_e_plane, above 0 m to below 0.2 m: 0.3 dB, 0.2 m to below 0.4 m: 0.6 dB, 0.4 m to 0.7 m: 1.2 dB}
  etsi-j33:
    name: "j33 stripline: site effects"
    description: "Radiated tests, stripline: site effects."
    reference: ETSI TR 100 028-1 V1.4.1, the value that its examples use.
    standard: 3 dB
  etsi-j34:
    name: j34 ambient effect
    description: "Radiated tests, ambient effect."
    reference: ETSI TR 100 028-1 V1.4.1, table 5.
    given: {noise_margin: }
    standard:
      by: noise_margin
      0 dB to below 3 dB: 1.57 dB
      3 dB to below 6 dB: 0.8 dB
      6 dB to below 10 dB: 0.3 dB
      10 dB to below 20 dB: 0.1 dB
      from 20 dB: 0 dB
  etsi-j35:
    name: "j35 mismatch: direct attenuation"
    description: "Radiated tests, mismatch: direct attenuation."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the measurement that holds this chain, as in {measurement: chain, mismatch_only: true}"
  etsi-j36:
    name: "j36 mismatch: transmitting part"
    description: "Radiated tests, mismatch: transmitting part."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the measurement that holds this chain, as in {measurement: chain, mismatch_only: true}"
  etsi-j37:
    name: "j37 mismatch: receiving part"
    description: "Radiated tests, mismatch: receiving part."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the measurement that holds this chain, as in {measurement: chain, mismatch_only: true}"
  etsi-j38:
    name: "j38 generator: absolute level"
    description: "Radiated tests, generator: absolute level."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the data sheet's figure, such as {limit: 1 dB}, or 0 if it cancels between the stages"
  etsi-j39:
    name: "j39 generator: level stability"
    description: "Radiated tests, generator: level stability."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the data sheet's figure, such as {limit: 0.02 dB}, or 0 if j38 counts"
  etsi-j40:
    name: "j40 insertion loss: attenuator"
    description: "Radiated tests, insertion loss: attenuator."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the data sheet's figure, such as {limit: 0.3 dB}, or 0 if it cancels between the stages"
  etsi-j41:
    name: "j41 insertion loss: cable"
    description: "Radiated tests, insertion loss: cable."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the data sheet's figure, such as {limit: 0.5 dB}, or 0 if it cancels between the stages"
  etsi-j42:
    name: "j42 insertion loss: adapter"
    description: "Radiated tests, insertion loss: adapter."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the data sheet's figure, such as {limit: 0.1 dB}, or 0 if it cancels between the stages"
  etsi-j43:
    name: "j43 insertion loss: balun"
    description: "Radiated tests, insertion loss: balun."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the laboratory's own figure, as `standard` or `limit`"
  etsi-j44:
    name: j44 antenna factor
    description: "Radiated tests, antenna factor."
    reference: ETSI TR 100 028-1 V1.4.1, table 4.
    given: {antenna: }
    standard:
      by: antenna
      ansi-dipole: {by: f, 30 MHz to below 80 MHz: 1.73 dB, 80 MHz to below 180 MHz: 0.6 dB, from 180 MHz: 0.3 dB}
      other: 1 dB
  etsi-j45:
    name: j45 antenna gain
    description: "Radiated tests, antenna gain."
    reference: ETSI TR 100 028-1 V1.4.1, table 20.
    given: {antenna: }
    standard:
      by: antenna
      ansi-dipole: {by: f, 30 MHz to 80 MHz: 1.73 dB, above 80 MHz to 180 MHz: 0.6 dB, above 180 MHz: 0.3 dB}
      other: 1 dB
  etsi-j46:
    name: j46 antenna tuning
    description: "Radiated tests, antenna tuning."
    reference: ETSI TR 100 028-1 V1.4.1, the value that its examples use.
    standard: 0.06 dB
  etsi-j47:
    name: "j47 receiver: absolute level"
    description: "Radiated tests, receiver: absolute level."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the data sheet's figure, such as {limit: 1 dB}, or 0 if it cancels between the stages"
  etsi-j48:
    name: "j48 receiver: linearity"
    description: "Radiated tests, receiver: linearity."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the data sheet's figure, or 0 if j47 counts"
  etsi-j49:
    name: "j49 receiver: power measuring receiver"
    description: "Radiated tests, receiver: power measuring receiver."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the laboratory's own figure, as `standard` or `limit`"
  etsi-j50:
    name: "j50 EUT: temperature on carrier ERP"
    description: "Radiated tests, EUT: temperature on carrier ERP."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the laboratory's own figure, as `standard` or `limit`, or a default such as {use: eut-power-temperature, limit: 1 degC}"
  etsi-j51:
    name: "j51 EUT: temperature on spurious level"
    description: "Radiated tests, EUT: temperature on spurious level."
    reference: ETSI TR 100 028-1 V1.4.1.
    use: eut-power-temperature
  etsi-j52:
    name: "j52 EUT: degradation measurement"
    description: "Radiated tests, EUT: degradation measurement."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the laboratory's own figure, as `standard` or `limit`; the report's example has a standard uncertainty of 0.68 dB"
  etsi-j53:
    name: "j53 EUT: supply setting on carrier ERP"
    description: "Radiated tests, EUT: supply setting on carrier ERP."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the laboratory's own figure, as `standard` or `limit`, or a default such as {use: eut-power-supply, limit: 0.1 V}"
  etsi-j54:
    name: "j54 EUT: supply setting on spurious level"
    description: "Radiated tests, EUT: supply setting on spurious level."
    reference: ETSI TR 100 028-1 V1.4.1.
    use: eut-power-supply
  etsi-j55:
    name: "j55 EUT: coupling to power leads"
    description: "Radiated tests, EUT: coupling to power leads."
    reference: ETSI TR 100 028-1 V1.4.1.
    given: {ferrites: }
    standard: {by: ferrites, yes: 0.5 dB, no: 2 dB}
  etsi-j56:
    name: "j56 frequency counter: absolute reading"
    description: "Radiated tests, frequency counter: absolute reading."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the laboratory's own figure in Hz, as `standard` or `limit`"
  etsi-j57:
    name: "j57 frequency counter: estimating the average"
    description: "Radiated tests, frequency counter: estimating the average."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the laboratory's own figure in Hz, as `standard` or `limit`"
  etsi-j58:
    name: "j58 Salty-man or Salty-lite: human simulation"
    description: "Radiated tests, Salty-man or Salty-lite: human simulation."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the laboratory's own figure, as `standard` or `limit`"
  etsi-j59:
    name: "j59 Salty-man or Salty-lite: field enhancement and EUT detuning"
    description: "Radiated tests, Salty-man or Salty-lite: field enhancement and EUT detuning."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the laboratory's own figure, as `standard` or `limit`"
  etsi-j60:
    name: "j60 test fixture: effect on EUT"
    description: "Radiated tests, test fixture: effect on EUT."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the laboratory's own figure, as `standard` or `limit`"
  etsi-j61:
    name: "j61 test fixture: climatic facility effect on EUT"
    description: "Radiated tests, test fixture: climatic facility effect on EUT."
    reference: ETSI TR 100 028-1 V1.4.1.
    needs: "the laboratory's own figure, as `standard` or `limit`"
