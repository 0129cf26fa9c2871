# What to assume of equipment under test when nothing better is known. See docs/instruments.md.
rfpath: 1
parts:
  eut-carrier:
    description: The default reflection of a transmitter at its carrier.
    reference: ETSI TR 100 028-1 V1.4.1, quoting table F.1 of part 2.
    kind: eut
    rho: 0.5
  eut-spurious:
    description: The default reflection of a transmitter at a spurious frequency.
    reference: ETSI TR 100 028-1 V1.4.1, quoting table F.1 of part 2.
    kind: eut
    rho: 0.7
rows:
  eut-power-temperature:
    name: temperature
    description: The default dependency of a transmitter's power with temperature.
    reference: ETSI TR 100 028-1 V1.4.1, quoting table F.1 of part 2.
    needs: "the uncertainty of the temperature, such as limit: 1 degC"
    dependency: {mean: 4 %P/degC, sd: 1.2 %P/degC}
  eut-power-supply:
    name: supply voltage
    description: The default dependency of a transmitter's power with its supply voltage.
    reference: ETSI TR 100 028-1 V1.4.1, quoting table F.1 of part 2.
    needs: "the uncertainty of the supply voltage, such as limit: 0.1 V"
    dependency: {mean: 10 %P/V, sd: 3 %P/V}
  eut-frequency-temperature:
    name: temperature
    description: The default dependency of a transmitter's frequency with temperature.
    reference: ETSI TR 100 028-1 V1.4.1, quoting table F.1 of part 2.
    needs: "the uncertainty of the temperature, such as limit: 3 degC"
    dependency: {mean: 0.02 ppm/degC, sd: 0.01 ppm/degC}
  eut-adjacent-channel-deviation:
    name: deviation
    description: The default dependency of adjacent channel power with deviation.
    reference: ETSI TR 100 028-1 V1.4.1, quoting table F.1 of part 2.
    needs: "the uncertainty of the deviation, such as limit: 30 Hz"
    dependency: {mean: 0.05 %P/Hz, sd: 0.02 %P/Hz}
  eut-adjacent-channel-filter:
    name: filter position
    description: The default dependency of adjacent channel power with the filter's position.
    reference: ETSI TR 100 028-1 V1.4.1, quoting table F.1 of part 2.
    needs: "the uncertainty of the filter position, such as limit: 75 Hz"
    dependency: {mean: 15 dB/kHz, sd: 4 dB/kHz}
  eut-time-frequency:
    name: frequency
    description: The default dependency of attack or release time with frequency.
    reference: ETSI TR 100 028-1 V1.4.1, quoting table F.1 of part 2.
    needs: "the uncertainty of the frequency, such as limit: 100 Hz"
    dependency: {mean: 1 ms/kHz, sd: 0.3 ms/kHz}
  eut-time-level:
    name: level
    description: The default dependency of attack or release time with level.
    reference: ETSI TR 100 028-1 V1.4.1, quoting table F.1 of part 2.
    needs: "the uncertainty of the level, such as limit: 0.4 dB"
    dependency: {mean: 0.3 ms/%V, sd: 0.1 ms/%V}
  eut-sinad-above-knee:
    name: SINAD
    description: The default dependency of a receiver's RF level with SINAD, above the knee.
    reference: ETSI TR 100 028-1 V1.4.1, quoting table F.1 of part 2.
    needs: "the uncertainty of the SINAD, such as limit: 1 dB"
    dependency: {mean: 1 dB/dB, sd: 0.3 dB/dB}
  eut-sinad-below-knee:
    name: SINAD
    description: The default dependency of a receiver's RF level with SINAD, below the knee.
    reference: ETSI TR 100 028-1 V1.4.1, quoting table F.1 of part 2.
    needs: "the uncertainty of the SINAD, such as limit: 1 dB"
    dependency: {mean: 0.375 dB/dB, sd: 0.075 dB/dB}
  eut-duty-cycle:
    name: duty cycle
    description: The default effect of the duty cycle on a transmitter's power.
    reference: ETSI TR 100 028-1 V1.4.1, quoting table F.1 of part 2.
    standard: 2 %P
