rfpath: 1
parts:
  line: {kind: cable, given: {length: }, loss: 1 dB * length / 1 m, rho: 0, reference: Illustrative}
measurements:
  form:
    valid: {f: 1 GHz to 2 GHz}
    given: {size: }
    budget:
      - {name: a1 known, standard: size}
      - {name: a2 open, needs: a figure}
