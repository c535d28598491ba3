description: CO oxidation on a model surface. The numbers are made up, and of a usual size.
units: {length: cm, quantity: mol, activation-energy: kJ/mol}

phases:
- name: gas
  thermo: ideal-gas
  species: [CO, O2, CO2]
  state: {T: 500, P: 100 Pa, X: {CO: 0.1, O2: 0.9}}
- name: surface
  thermo: ideal-surface
  adjacent-phases: [gas]
  species: [M(s), CO(s), O(s)]
  kinetics: surface
  state: {T: 500, coverages: {M(s): 1}}
  site-density: 2.5e-9

species:
- name: CO
  composition: {C: 1, O: 1}
  thermo: {model: constant-cp, h0: -110.5 kJ/mol, s0: 197.7 J/mol/K, cp0: 29.1 J/mol/K}
- name: O2
  composition: {O: 2}
  thermo: {model: constant-cp, s0: 205.2 J/mol/K, cp0: 29.4 J/mol/K}
- name: CO2
  composition: {C: 1, O: 2}
  thermo: {model: constant-cp, h0: -393.5 kJ/mol, s0: 213.8 J/mol/K, cp0: 37.1 J/mol/K}
- name: M(s)
  composition: {Pt: 1}
  thermo: {model: constant-cp}
- name: CO(s)
  composition: {Pt: 1, C: 1, O: 1}
  thermo: {model: constant-cp, h0: -240 kJ/mol, s0: 50 J/mol/K, cp0: 30 J/mol/K}
- name: O(s)
  composition: {Pt: 1, O: 1}
  thermo: {model: constant-cp, h0: -110 kJ/mol, s0: 30 J/mol/K}

reactions:
- equation: CO + M(s) <=> CO(s)
  sticking-coefficient: {A: 0.8, b: 0, Ea: 0}
- equation: O2 + 2 M(s) <=> 2 O(s)
  sticking-coefficient: {A: 0.2, b: 0, Ea: 0}
- equation: CO(s) + O(s) => CO2 + 2 M(s)
  rate-constant: {A: 4e21, b: 0, Ea: 60}
