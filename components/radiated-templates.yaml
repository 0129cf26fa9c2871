# The budget templates of ETSI TR 100 028-1 V1.4.1, clause 7.2, by test and site. See docs/radiated.md.
rfpath: 1
measurements:
  etsi-frequency-error-anechoic:
    description: Radiated frequency error in an anechoic chamber.
    reference: ETSI TR 100 028-1 V1.4.1, clause 7.2, table 49.
    unit: Hz
    convention: etsi
    coverage: {k: 1.96}
    valid: {f: 30 MHz to 1000 MHz}
    budget:
      - {use: etsi-i01}
      - {use: etsi-j56}
      - {use: etsi-j05}
      - {use: etsi-j09}
  etsi-frequency-error-ground-plane:
    description: Radiated frequency error in an anechoic chamber with a ground plane.
    reference: ETSI TR 100 028-1 V1.4.1, clause 7.2, table 50.
    unit: Hz
    convention: etsi
    coverage: {k: 1.96}
    valid: {f: 30 MHz to 1000 MHz}
    budget:
      - {use: etsi-i01}
      - {use: etsi-j56}
      - {use: etsi-j05}
      - {use: etsi-j09}
  etsi-frequency-error-open-area:
    description: Radiated frequency error on an open area test site.
    reference: ETSI TR 100 028-1 V1.4.1, clause 7.2, table 51.
    unit: Hz
    convention: etsi
    coverage: {k: 1.96}
    valid: {f: 30 MHz to 1000 MHz}
    budget:
      - {use: etsi-i01}
      - {use: etsi-j09}
      - {use: etsi-j56}
  etsi-frequency-error-fixture:
    description: Radiated frequency error in a test fixture.
    reference: ETSI TR 100 028-1 V1.4.1, clause 7.2, table 52.
    unit: Hz
    convention: etsi
    coverage: {k: 1.96}
    valid: {f: 30 MHz to 1000 MHz}
    budget:
      - {use: etsi-i01}
      - {use: etsi-j56}
      - {use: etsi-j60}
      - {use: etsi-j61}
  etsi-erp-anechoic:
    description: Effective radiated power in an anechoic chamber.
    reference: ETSI TR 100 028-1 V1.4.1, clause 7.2, tables 53 and 54.
    convention: etsi
    coverage: {k: 1.96}
    valid: {f: 30 MHz to 1000 MHz}
    given:
      eut_offset:
      eut_size:
      ferrites:
      range_length:
      substitution_offset:
      test_antenna_size:
      test_cable_moves:
    budget:
      - name: EUT stage
        rows:
          - {use: etsi-j37}
          - {use: etsi-j19t}
          - {use: etsi-j47}
          - {use: etsi-j53}
          - {use: etsi-j20}
          - {use: etsi-j21, offset: eut_offset}
          - {use: etsi-j50}
          - {use: etsi-j55}
          - {use: etsi-j08, size_1: eut_size, size_2: test_antenna_size}
          - name: "j04 coupling: EUT to absorber images"
            needs: "a figure, or {use: etsi-j04} for the report's 0.5 dB"
          - name: "j06t coupling: test antenna to absorber images"
            needs: "a figure, or 0 if it is counted in the substitution stage"
          - {use: etsi-i01}
          - {name: "j41t insertion loss: test antenna's cable", standard: 0 dB}
          - {name: "j40t insertion loss: test antenna's attenuator", standard: 0 dB}
          - {name: "j16 range length", standard: 0 dB}
          - {name: "j01 absorber reflectivity: EUT to test antenna", standard: 0 dB}
          - {name: "j45t antenna gain: test antenna", standard: 0 dB}
          - {name: "j46t antenna tuning: test antenna", standard: 0 dB}
      - name: substitution stage
        rows:
          - {use: etsi-j36, sensitivity: -1}
          - {use: etsi-j37, sensitivity: -1}
          - {use: etsi-j38}
          - {use: etsi-j39}
          - {use: etsi-j19, name: "j19s cable factor: substitution antenna"}
          - {use: etsi-j19t}
          - {use: etsi-j41, name: "j41s insertion loss: substitution antenna's cable"}
          - {use: etsi-j40, name: "j40s insertion loss: substitution antenna's attenuator"}
          - {name: "j45s antenna gain: substitution antenna", standard: 0.5 dB}
          - use: etsi-j22
            name: "j22s antenna phase centre position: substitution antenna"
            offset: substitution_offset
          - name: "j06s coupling: substitution antenna to absorber images"
            needs: "a figure, or {use: etsi-j06} for the report's 0.5 dB"
          - {name: "j06t coupling: test antenna to absorber images", standard: 0.5 dB}
          - {use: etsi-i01}
          - {name: "j41t insertion loss: test antenna's cable", standard: 0 dB}
          - {name: "j40t insertion loss: test antenna's attenuator", standard: 0 dB}
          - {name: "j47 receiver: absolute level", standard: 0 dB}
          - {name: "j16 range length", standard: 0 dB}
          - {name: "j02 absorber reflectivity: substitution or measuring antenna to test antenna", standard: 0 dB}
          - {name: "j45t antenna gain: test antenna", standard: 0 dB}
          - {name: "j46t antenna tuning: test antenna", standard: 0 dB}
          - {name: "j11 coupling: substitution or measuring antenna to test antenna", standard: 0 dB}
          - {name: "j12 interpolation of coupling and mismatch-loss corrections", standard: 0 dB}
  etsi-erp-ground-plane:
    description: Effective radiated power in an anechoic chamber with a ground plane.
    reference: ETSI TR 100 028-1 V1.4.1, clause 7.2, tables 55 and 56.
    convention: etsi
    coverage: {k: 1.96}
    valid: {f: 30 MHz to 1000 MHz}
    given:
      distance_corrected:
      elevation_corrected:
      eut_height:
      eut_offset:
      eut_size:
      ferrites:
      mast_height_changed:
      polarization:
      range_length:
      spot_frequency:
      substitution_antenna:
      substitution_height:
      substitution_offset:
      test_antenna_height:
      test_antenna_size:
      test_cable_moves:
    budget:
      - name: EUT stage
        rows:
          - {use: etsi-j37}
          - {use: etsi-j53}
          - {use: etsi-j20}
          - {use: etsi-j21, offset: eut_offset}
          - {use: etsi-j50}
          - {use: etsi-j16, antenna: other, size_1: eut_size, size_2: test_antenna_size}
          - name: "j01 absorber reflectivity: EUT to test antenna"
            needs: "0, as in any substitution test, or {use: etsi-j01, reflectivity: 20 dB} with the absorber's figure"
          - {use: etsi-j55}
          - {use: etsi-j08, size_1: eut_size, size_2: test_antenna_size}
          - name: "j04 coupling: EUT to absorber images"
            needs: "a figure, or {use: etsi-j04} for the report's 0.5 dB"
          - {use: etsi-j13, height: eut_height}
          - name: "j06t coupling: test antenna to absorber images"
            needs: "a figure, or 0 if it is counted in the substitution stage"
          - name: "j14t coupling: test antenna to ground-plane image"
            needs: "a figure, or 0 if it is counted in the substitution stage"
          - {use: etsi-i01}
          - {name: "j19t cable factor: test antenna", standard: 0 dB}
          - {name: "j41t insertion loss: test antenna's cable", standard: 0 dB}
          - {name: "j40t insertion loss: test antenna's attenuator", standard: 0 dB}
          - {name: "j47 receiver: absolute level", standard: 0 dB}
          - {name: "j45t antenna gain: test antenna", standard: 0 dB}
          - {name: "j46t antenna tuning: test antenna", standard: 0 dB}
          - {name: "j17 correction: off-boresight elevation angle", standard: 0 dB}
      - name: substitution stage
        rows:
          - {use: etsi-j36, sensitivity: -1}
          - {use: etsi-j37, sensitivity: -1}
          - {use: etsi-j38}
          - {use: etsi-j39}
          - {use: etsi-j19, name: "j19s cable factor: substitution antenna"}
          - {use: etsi-j19t}
          - {use: etsi-j41, name: "j41s insertion loss: substitution antenna's cable"}
          - {use: etsi-j40, name: "j40s insertion loss: substitution antenna's attenuator"}
          - {use: etsi-j18}
          - name: "j02 absorber reflectivity: substitution or measuring antenna to test antenna"
            needs: "a figure, or {use: etsi-j02} for the report's 0.5 dB"
          - {use: etsi-j45, name: "j45s antenna gain: substitution antenna", antenna: substitution_antenna}
          - name: "j46s antenna tuning: substitution antenna"
            needs: "a figure, or {use: etsi-j46} for the report's 0.06 dB"
          - use: etsi-j22
            name: "j22s antenna phase centre position: substitution antenna"
            offset: substitution_offset
          - {use: etsi-j17}
          - name: "j06s coupling: substitution antenna to absorber images"
            needs: "a figure, or {use: etsi-j06} for the report's 0.5 dB"
          - name: "j06t coupling: test antenna to absorber images"
            needs: "a figure, or {use: etsi-j06} for the report's 0.5 dB"
          - use: etsi-j14
            name: "j14s coupling: substitution antenna to ground-plane image"
            antenna: substitution_antenna
            height: substitution_height
          - {use: etsi-j14t, height: test_antenna_height}
          - {use: etsi-j11, antenna: substitution_antenna}
          - {use: etsi-j12, antenna: substitution_antenna}
          - {use: etsi-i01}
          - {name: "j41t insertion loss: test antenna's cable", standard: 0 dB}
          - {name: "j40t insertion loss: test antenna's attenuator", standard: 0 dB}
          - {name: "j47 receiver: absolute level", standard: 0 dB}
          - {name: "j16 range length", standard: 0 dB}
          - {name: "j45t antenna gain: test antenna", standard: 0 dB}
          - {name: "j46t antenna tuning: test antenna", standard: 0 dB}
  etsi-erp-open-area:
    description: Effective radiated power on an open area test site.
    reference: ETSI TR 100 028-1 V1.4.1, clause 7.2, tables 57 and 58.
    convention: etsi
    coverage: {k: 1.96}
    valid: {f: 30 MHz to 1000 MHz}
    given:
      distance_corrected:
      elevation_corrected:
      eut_height:
      eut_offset:
      eut_size:
      ferrites:
      mast_height_changed:
      polarization:
      range_length:
      spot_frequency:
      substitution_antenna:
      substitution_height:
      substitution_offset:
      test_antenna_height:
      test_antenna_size:
      test_cable_moves:
    budget:
      - name: EUT stage
        rows:
          - {use: etsi-j37}
          - {use: etsi-j53}
          - {use: etsi-j20}
          - {use: etsi-j21, offset: eut_offset}
          - {use: etsi-j50}
          - {use: etsi-j16, antenna: other, size_1: eut_size, size_2: test_antenna_size}
          - {use: etsi-j55}
          - {use: etsi-j08, size_1: eut_size, size_2: test_antenna_size}
          - {use: etsi-j13, height: eut_height}
          - name: "j14t coupling: test antenna to ground-plane image"
            needs: "a figure, or 0 if it is counted in the substitution stage"
          - {use: etsi-i01}
          - {name: "j19t cable factor: test antenna", standard: 0 dB}
          - {name: "j41t insertion loss: test antenna's cable", standard: 0 dB}
          - {name: "j40t insertion loss: test antenna's attenuator", standard: 0 dB}
          - {name: "j47 receiver: absolute level", standard: 0 dB}
          - {name: "j45t antenna gain: test antenna", standard: 0 dB}
          - {name: "j46t antenna tuning: test antenna", standard: 0 dB}
          - {name: "j17 correction: off-boresight elevation angle", standard: 0 dB}
      - name: substitution stage
        rows:
          - {use: etsi-j36, sensitivity: -1}
          - {use: etsi-j37, sensitivity: -1}
          - {use: etsi-j38}
          - {use: etsi-j39}
          - {use: etsi-j19, name: "j19s cable factor: substitution antenna"}
          - {use: etsi-j19t}
          - {use: etsi-j41, name: "j41s insertion loss: substitution antenna's cable"}
          - {use: etsi-j40, name: "j40s insertion loss: substitution antenna's attenuator"}
          - {use: etsi-j18}
          - {use: etsi-j45, name: "j45s antenna gain: substitution antenna", antenna: substitution_antenna}
          - name: "j46s antenna tuning: substitution antenna"
            needs: "a figure, or {use: etsi-j46} for the report's 0.06 dB"
          - use: etsi-j22
            name: "j22s antenna phase centre position: substitution antenna"
            offset: substitution_offset
          - {use: etsi-j17}
          - use: etsi-j14
            name: "j14s coupling: substitution antenna to ground-plane image"
            antenna: substitution_antenna
            height: substitution_height
          - {use: etsi-j14t, height: test_antenna_height}
          - {use: etsi-j11, antenna: substitution_antenna}
          - {use: etsi-j12, antenna: substitution_antenna}
          - {use: etsi-i01}
          - {name: "j41t insertion loss: test antenna's cable", standard: 0 dB}
          - {name: "j40t insertion loss: test antenna's attenuator", standard: 0 dB}
          - {name: "j47 receiver: absolute level", standard: 0 dB}
          - {name: "j16 range length", standard: 0 dB}
          - {name: "j45t antenna gain: test antenna", standard: 0 dB}
          - {name: "j46t antenna tuning: test antenna", standard: 0 dB}
  etsi-spurious-anechoic:
    description: Radiated spurious emissions in an anechoic chamber.
    reference: ETSI TR 100 028-1 V1.4.1, clause 7.2, tables 60 and 61.
    convention: etsi
    coverage: {k: 1.96}
    given:
      eut_offset:
      eut_size:
      ferrites:
      range_length:
      substitution_antenna:
      substitution_offset:
      test_cable_moves:
    budget:
      - name: EUT stage
        rows:
          - {use: etsi-j19t}
          - {name: "j54 EUT: supply setting on spurious level", standard: 0.03 dB}
          - {use: etsi-j20}
          - {use: etsi-j21, offset: eut_offset}
          - {name: "j51 EUT: temperature on spurious level", standard: 0.03 dB}
          - {use: etsi-j55}
          - name: "j04 coupling: EUT to absorber images"
            needs: "a figure, or {use: etsi-j04} for the report's 0.5 dB"
          - {use: etsi-i01}
          - {name: "j37 mismatch: receiving part", standard: 0 dB}
          - {name: "j40t insertion loss: test antenna's attenuator", standard: 0 dB}
          - {name: "j41t insertion loss: test antenna's cable", standard: 0 dB}
          - {name: "j47 receiver: absolute level", standard: 0 dB}
          - {name: "j16 range length", standard: 0 dB}
          - {name: "j01 absorber reflectivity: EUT to test antenna", standard: 0 dB}
          - {name: "j45t antenna gain: test antenna", standard: 0 dB}
          - {name: "j46t antenna tuning: test antenna", standard: 0 dB}
          - {name: "j08 coupling: test antenna on EUT, amplitude", standard: 0 dB}
          - {name: "j06t coupling: test antenna to absorber images", standard: 0 dB}
      - name: substitution stage
        rows:
          - {use: etsi-j36, sensitivity: -1}
          - {use: etsi-j37, sensitivity: -1}
          - {use: etsi-j38}
          - {use: etsi-j39}
          - {use: etsi-j19, name: "j19s cable factor: substitution antenna"}
          - {use: etsi-j19t}
          - {use: etsi-j41, name: "j41s insertion loss: substitution antenna's cable"}
          - {use: etsi-j40, name: "j40s insertion loss: substitution antenna's attenuator"}
          - {use: etsi-j45, name: "j45s antenna gain: substitution antenna", antenna: substitution_antenna}
          - use: etsi-j22
            name: "j22s antenna phase centre position: substitution antenna"
            offset: substitution_offset
          - name: "j06s coupling: substitution antenna to absorber images"
            needs: "a figure, or {use: etsi-j06} for the report's 0.5 dB"
          - name: "j06t coupling: test antenna to absorber images"
            needs: "a figure, or {use: etsi-j06} for the report's 0.5 dB"
          - {use: etsi-i01}
          - {name: "j41t insertion loss: test antenna's cable", standard: 0 dB}
          - {name: "j40t insertion loss: test antenna's attenuator", standard: 0 dB}
          - {name: "j47 receiver: absolute level", standard: 0 dB}
          - {name: "j16 range length", standard: 0 dB}
          - {name: "j02 absorber reflectivity: substitution or measuring antenna to test antenna", standard: 0 dB}
          - {name: "j45t antenna gain: test antenna", standard: 0 dB}
          - {name: "j46t antenna tuning: test antenna", standard: 0 dB}
          - {name: "j11 coupling: substitution or measuring antenna to test antenna", standard: 0 dB}
          - {name: "j12 interpolation of coupling and mismatch-loss corrections", standard: 0 dB}
  etsi-spurious-ground-plane:
    description: Radiated spurious emissions in an anechoic chamber with a ground plane.
    reference: ETSI TR 100 028-1 V1.4.1, clause 7.2, tables 62 and 63.
    convention: etsi
    coverage: {k: 1.96}
    given:
      distance_corrected:
      elevation_corrected:
      eut_height:
      eut_offset:
      eut_size:
      ferrites:
      mast_height_changed:
      polarization:
      range_length:
      spot_frequency:
      substitution_antenna:
      substitution_height:
      substitution_offset:
      test_antenna_height:
      test_antenna_size:
      test_cable_moves:
    budget:
      - name: EUT stage
        rows:
          - {use: etsi-j37}
          - name: "j54 EUT: supply setting on spurious level"
            needs: "a figure, or a default such as {use: etsi-j54, limit: 0.1 V}"
          - {use: etsi-j20}
          - {use: etsi-j21, offset: eut_offset}
          - name: "j51 EUT: temperature on spurious level"
            needs: "a figure, or a default such as {use: etsi-j51, limit: 1 degC}"
          - {use: etsi-j16, antenna: other, size_1: eut_size, size_2: test_antenna_size}
          - name: "j18 correction: measurement distance"
            needs: "a figure, or 0 if it is counted in the substitution stage"
          - name: "j01 absorber reflectivity: EUT to test antenna"
            needs: "0, as in any substitution test, or {use: etsi-j01, reflectivity: 20 dB} with the absorber's figure"
          - {use: etsi-j55}
          - {use: etsi-j08, size_1: eut_size, size_2: test_antenna_size}
          - name: "j04 coupling: EUT to absorber images"
            needs: "a figure, or {use: etsi-j04} for the report's 0.5 dB"
          - {use: etsi-j13, height: eut_height}
          - name: "j06t coupling: test antenna to absorber images"
            needs: "a figure, or 0 if it is counted in the substitution stage"
          - name: "j14t coupling: test antenna to ground-plane image"
            needs: "a figure, or 0 if it is counted in the substitution stage"
          - {use: etsi-i01}
          - {name: "j19t cable factor: test antenna", standard: 0 dB}
          - {name: "j41t insertion loss: test antenna's cable", standard: 0 dB}
          - {name: "j40t insertion loss: test antenna's attenuator", standard: 0 dB}
          - {name: "j47 receiver: absolute level", standard: 0 dB}
          - {name: "j45t antenna gain: test antenna", standard: 0 dB}
          - {name: "j46t antenna tuning: test antenna", standard: 0 dB}
      - name: substitution stage
        rows:
          - {use: etsi-j36, sensitivity: -1}
          - {use: etsi-j37, sensitivity: -1}
          - {use: etsi-j38}
          - {use: etsi-j39}
          - {use: etsi-j19, name: "j19s cable factor: substitution antenna"}
          - {use: etsi-j19t}
          - {use: etsi-j41, name: "j41s insertion loss: substitution antenna's cable"}
          - {use: etsi-j40, name: "j40s insertion loss: substitution antenna's attenuator"}
          - {use: etsi-j18}
          - name: "j02 absorber reflectivity: substitution or measuring antenna to test antenna"
            needs: "a figure, or {use: etsi-j02} for the report's 0.5 dB"
          - {use: etsi-j45, name: "j45s antenna gain: substitution antenna", antenna: substitution_antenna}
          - name: "j46s antenna tuning: substitution antenna"
            needs: "a figure, or {use: etsi-j46} for the report's 0.06 dB"
          - use: etsi-j22
            name: "j22s antenna phase centre position: substitution antenna"
            offset: substitution_offset
          - {use: etsi-j17}
          - name: "j06s coupling: substitution antenna to absorber images"
            needs: "a figure, or {use: etsi-j06} for the report's 0.5 dB"
          - name: "j06t coupling: test antenna to absorber images"
            needs: "a figure, or {use: etsi-j06} for the report's 0.5 dB"
          - use: etsi-j14
            name: "j14s coupling: substitution antenna to ground-plane image"
            antenna: substitution_antenna
            height: substitution_height
          - {use: etsi-j14t, height: test_antenna_height}
          - {use: etsi-j11, antenna: substitution_antenna}
          - {use: etsi-j12, antenna: substitution_antenna}
          - {use: etsi-i01}
          - {name: "j41t insertion loss: test antenna's cable", standard: 0 dB}
          - {name: "j40t insertion loss: test antenna's attenuator", standard: 0 dB}
          - {name: "j47 receiver: absolute level", standard: 0 dB}
          - {name: "j16 range length", standard: 0 dB}
          - {name: "j45t antenna gain: test antenna", standard: 0 dB}
          - {name: "j46t antenna tuning: test antenna", standard: 0 dB}
  etsi-spurious-open-area:
    description: Radiated spurious emissions on an open area test site.
    reference: ETSI TR 100 028-1 V1.4.1, clause 7.2, tables 64 and 65.
    convention: etsi
    coverage: {k: 1.96}
    given:
      distance_corrected:
      elevation_corrected:
      eut_height:
      eut_offset:
      eut_size:
      ferrites:
      mast_height_changed:
      polarization:
      range_length:
      spot_frequency:
      substitution_antenna:
      substitution_height:
      substitution_offset:
      test_antenna_height:
      test_antenna_size:
      test_cable_moves:
    budget:
      - name: EUT stage
        rows:
          - {use: etsi-j37}
          - name: "j54 EUT: supply setting on spurious level"
            needs: "a figure, or a default such as {use: etsi-j54, limit: 0.1 V}"
          - {use: etsi-j20}
          - {use: etsi-j21, offset: eut_offset}
          - name: "j51 EUT: temperature on spurious level"
            needs: "a figure, or a default such as {use: etsi-j51, limit: 1 degC}"
          - {use: etsi-j16, antenna: other, size_1: eut_size, size_2: test_antenna_size}
          - name: "j18 correction: measurement distance"
            needs: "a figure, or 0 if it is counted in the substitution stage"
          - {use: etsi-j55}
          - {use: etsi-j08, size_1: eut_size, size_2: test_antenna_size}
          - {use: etsi-j13, height: eut_height}
          - name: "j14t coupling: test antenna to ground-plane image"
            needs: "a figure, or 0 if it is counted in the substitution stage"
          - {use: etsi-i01}
          - {name: "j19t cable factor: test antenna", standard: 0 dB}
          - {name: "j41t insertion loss: test antenna's cable", standard: 0 dB}
          - {name: "j40t insertion loss: test antenna's attenuator", standard: 0 dB}
          - {name: "j47 receiver: absolute level", standard: 0 dB}
          - {name: "j45t antenna gain: test antenna", standard: 0 dB}
          - {name: "j46t antenna tuning: test antenna", standard: 0 dB}
      - name: substitution stage
        rows:
          - {use: etsi-j36, sensitivity: -1}
          - {use: etsi-j37, sensitivity: -1}
          - {use: etsi-j38}
          - {use: etsi-j39}
          - {use: etsi-j19, name: "j19s cable factor: substitution antenna"}
          - {use: etsi-j19t}
          - {use: etsi-j41, name: "j41s insertion loss: substitution antenna's cable"}
          - {use: etsi-j40, name: "j40s insertion loss: substitution antenna's attenuator"}
          - {use: etsi-j18}
          - {use: etsi-j45, name: "j45s antenna gain: substitution antenna", antenna: substitution_antenna}
          - name: "j46s antenna tuning: substitution antenna"
            needs: "a figure, or {use: etsi-j46} for the report's 0.06 dB"
          - use: etsi-j22
            name: "j22s antenna phase centre position: substitution antenna"
            offset: substitution_offset
          - {use: etsi-j17}
          - use: etsi-j14
            name: "j14s coupling: substitution antenna to ground-plane image"
            antenna: substitution_antenna
            height: substitution_height
          - {use: etsi-j14t, height: test_antenna_height}
          - {use: etsi-j11, antenna: substitution_antenna}
          - {use: etsi-j12, antenna: substitution_antenna}
          - {use: etsi-i01}
          - {name: "j41t insertion loss: test antenna's cable", standard: 0 dB}
          - {name: "j40t insertion loss: test antenna's attenuator", standard: 0 dB}
          - {name: "j47 receiver: absolute level", standard: 0 dB}
          - {name: "j16 range length", standard: 0 dB}
          - {name: "j45t antenna gain: test antenna", standard: 0 dB}
          - {name: "j46t antenna tuning: test antenna", standard: 0 dB}
  etsi-erp-fixture:
    description: Effective radiated power in a test fixture.
    reference: ETSI TR 100 028-1 V1.4.1, clause 7.2, table 59.
    convention: etsi
    coverage: {k: 1.96}
    valid: {f: 30 MHz to 1000 MHz}
    budget:
      - {use: etsi-j48}
      - {use: etsi-j50}
      - {use: etsi-j53}
      - {use: etsi-j60}
      - {use: etsi-j61}
      - {use: etsi-i01}
      - {name: site measurement, needs: "the free-field measurement, as in {measurement: erp}, or its `standard`"}
  etsi-adjacent-channel-fixture:
    description: Radiated adjacent channel power in a test fixture, relative to the carrier.
    reference: ETSI TR 100 028-1 V1.4.1, clause 7.2, table 66.
    convention: etsi
    coverage: {k: 1.96}
    budget:
      - {use: etsi-j48}
      - {use: etsi-j49}
      - {use: etsi-j50}
      - {use: etsi-j53}
      - {use: etsi-j60}
      - {use: etsi-j61}
      - {use: etsi-i01}
  etsi-adjacent-channel-absolute-fixture:
    description: Radiated adjacent channel power in a test fixture, as a level.
    reference: ETSI TR 100 028-1 V1.4.1, clause 7.2, table 66.
    convention: etsi
    coverage: {k: 1.96}
    budget:
      - {use: etsi-j48}
      - {use: etsi-j49}
      - {use: etsi-j50}
      - {use: etsi-j53}
      - {use: etsi-j60}
      - {use: etsi-j61}
      - {use: etsi-i01}
      - {name: site measurement, needs: "the free-field measurement, as in {measurement: erp}, or its `standard`"}
