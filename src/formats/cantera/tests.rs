use std::path::Path;

use crate::control::Result;
use crate::kinetics::Network;
use crate::numerics::graph::Formula;

const BASE: &str = include_str!("../../../tests/scripts/surfaces/adsorption.yaml");
const THERMO: &str = "{model: constant-cp, h0: -60 kJ/mol, s0: 60 J/mol/K}";

type Edits = &'static [(&'static str, &'static str)];

/// With the rates that Cantera 3.2 gives where a quarter of the surface is covered.
#[rustfmt::skip]
const VARIANTS: &[(Edits, [f64; 2])] = &[
    (&[], [-1.724920004e+06, 1.494782472e+07]),
    (&[(THERMO, "{model: Shomate, temperature-ranges: [298, 600], data: [[28.9, 1.85, -9.6, 16.6, 0.3, -68.7, 96.4]]}")], [6.012803947e+06, 1.494782472e+07]),
    (&[(THERMO, "{model: NASA9, temperature-ranges: [200, 1000], data: [[22103, -381, 6, -8e-3, 1e-5, -9e-9, 2e-12, -6500, -26]]}")], [4.498039832e+06, 1.494782472e+07]),
    (&[("rate-constant: {A: 1e13, b: 0, Ea: 50}", "type: Blowers-Masel\n  rate-constant: {A: 1e13, b: 0, Ea0: 30, w: 1000}")], [-1.724920004e+06, 5.218738775e+05]),
    (&[("rate-constant: {A: 1e13, b: 0, Ea: 50}", "type: Blowers-Masel\n  rate-constant: {A: 1e13, b: 0, Ea0: 30, w: 1000}"), (THERMO, "{model: Shomate, temperature-ranges: [298, 600], data: [[28.9, 1.85, -9.6, 16.6, 0.3, -68.7, 96.4]]}")], [6.012803947e+06, 1.297019127e+06]),
    (&[("rate-constant: {A: 1e13, b: 0, Ea: 50}", "type: Blowers-Masel\n  rate-constant: {A: 1e13, b: 0, Ea0: 30, w: 1000}"), (THERMO, "{model: NASA9, temperature-ranges: [200, 1000], data: [[22103, -381, 6, -8e-3, 1e-5, -9e-9, 2e-12, -6500, -26]]}")], [4.498039832e+06, 1.229770536e+06]),
    (&[("Pt: 1, N: 2}", "Pt: 2, N: 2}, sites: 2"), ("A + Z", "A + 2 Z"), ("B + Z", "B + 2 Z")], [-5.190625742e+06, 7.473912360e+06]),
    (&[("rate-constant: {A: 1e13, b: 0, Ea: 50}", "type: Blowers-Masel\n  rate-constant: {A: 1e13, b: 0, Ea0: 30, w: 1000}"), ("ideal-surface", "coverage-dependent-surface"), (THERMO, "{model: constant-cp, h0: -60 kJ/mol, s0: 60 J/mol/K}, coverage-dependencies: {ZA: {model: linear, enthalpy: 10 kJ/mol}}")], [-1.457860101e+07, 8.084711502e+05]),
    (&[("ideal-surface", "coverage-dependent-surface"), (THERMO, "{model: constant-cp, h0: -60 kJ/mol, s0: 60 J/mol/K}, coverage-dependencies: {ZA: {model: polynomial, enthalpy-coefficients: [1e3, 2e4, 3e3, 9e3], entropy-coefficients: [1, 2, 0.0, 0]}}")], [-7.937657589e+06, 1.494782472e+07]),
    (&[("ideal-surface", "coverage-dependent-surface"), (THERMO, "{model: constant-cp, h0: -60 kJ/mol, s0: 60 J/mol/K}, coverage-dependencies: {ZA: {model: piecewise-linear, enthalpy-low: 5e3, enthalpy-change: 0.05, enthalpy-high: 3e4}}")], [-5.623483164e+07, 1.494782472e+07]),
    (&[("ideal-surface", "coverage-dependent-surface"), (THERMO, "{model: constant-cp, h0: -60 kJ/mol, s0: 60 J/mol/K}, coverage-dependencies: {ZA: {model: interpolative, enthalpy-coverages: [0, 0.1, 0.5, 1], enthalpies: [0, 1e3, 9e3, 1e4]}}")], [-2.693642864e+07, 1.494782472e+07]),
    (&[("ideal-surface", "coverage-dependent-surface"), (THERMO, "{model: constant-cp, h0: -60 kJ/mol, s0: 60 J/mol/K}, coverage-dependencies: {ZA: {model: linear, heat-capacity-a: 200, heat-capacity-b: -300}}")], [6.467597024e+06, 1.494782472e+07]),
    (&[("Pt: 1, N: 2}", "Pt: 2, N: 2}, sites: 2"), ("A + Z", "A + 2 Z"), ("B + Z", "B + 2 Z"), ("ideal-surface", "coverage-dependent-surface\n  reference-state-coverage: 0.11")], [8.682465488e+06, 7.473912360e+06]),
    (&[("[gas]", "[gas, solid]"), ("- name: surf", "- {name: solid, species: [D], thermo: fixed-stoichiometry, state: {T: 500, P: 30 bar}}\n- name: surf"), ("- {name: Q,", "- {name: D, composition: {N: 2}, thermo: {model: constant-cp, h0: -90 kJ/mol},\n   equation-of-state: {model: constant-volume, density: 20 kg/m^3}}\n- {name: Q,"), ("ZA => B", "ZA <=> D")], [-1.724920004e+06, -1.041364543e+08]),
    (&[("[gas]", "[gas, solid]"), ("- name: surf", "- {name: solid, species: [D], thermo: ideal-condensed, standard-concentration-basis: species-molar-volume, state: {T: 500, P: 1e5}}\n- name: surf"), ("- {name: Q,", "- {name: D, composition: {N: 2}, thermo: {model: constant-cp, h0: -90 kJ/mol},\n   equation-of-state: {model: constant-volume, density: 20 kg/m^3}}\n- {name: Q,"), ("ZA => B", "ZA <=> D")], [-1.724920004e+06, -2.987563428e+07]),
    (&[("P: 2 bar, X:", "density: 0.002 g/cm^3, Y:")], [4.984457232e+06, 1.494782472e+07]),
    (&[("2 bar", "2e6 dyn/cm^2"), ("Ea: 50", "Ea: 0.5 eV")], [-1.724920004e+06, 2.281191913e+07]),
    (&[("[A, B, Q]", "[A, B,\n  Q]")], [-1.724920004e+06, 1.494782472e+07]),
    (&[("ZA => B", "Za => B")], [-1.724920004e+06, 1.494782472e+07]),
    (&[("0.1, b: 0, Ea: 0", "0.1, b: -0.3")], [-2.673486267e+05, 1.494782472e+07]),
    (&[("A + Z <=> ZA", "A + Q + Z <=> ZA + Q\n  sticking-species: A")], [-5.174760013e+05, 1.494782472e+07]),
    (&[("Ea: 50}", "Ea: 50}\n  coverage-dependencies: {ZA: {a: 0.3, m: 0.5, E: [-5, 3, 1, 2]}}")], [-1.724920004e+06, 1.140501847e+07]),
    (&[("  species: [A,", "  elements: [{isotopes: [N]}, {default: [Ar]}]\n  species: [A,"), ("reactions:\n-", "isotopes: [{symbol: N, atomic-weight: 15.0}]\nreactions:\n-")], [-1.666847598e+06, 1.494782472e+07]),
];

fn read(edits: Edits) -> Result<Network> {
    let text = edits
        .iter()
        .fold(BASE.to_owned(), |text, (old, new)| text.replace(old, new));
    super::read(&text, Path::new("model.yaml"), None)?.network(&[])
}

#[test]
fn rates_agree_with_cantera() {
    let coverages = [3, 1].map(|count| Formula::from(count) / Formula::from(4));
    for (edits, wanted) in VARIANTS {
        let network = read(edits).unwrap();
        for (rate, wanted) in Formula::at(&network.numbered(network.rate_formulas()), &coverages)
            .iter()
            .zip(wanted)
        {
            assert!(
                (rate.to_f64() / wanted - 1.0).abs() < 1e-8,
                "{edits:?}: {}",
                rate.to_f64()
            );
        }
    }
}

#[test]
fn mistakes_are_refused_with_their_lines() {
    let mistakes: [(Edits, &str); 6] = [
        (
            &[("Pt: 1, N: 2}", "Pt: 1, N: 2}, sites: 2")],
            "line 22: the sites are not balanced",
        ),
        (
            &[("Pt: 1, N: 2", "Pt: 1, N: 3")],
            "line 22: the atoms of N are not balanced",
        ),
        (&[("A: 1e13", "A: -1e13")], "line 25: a negative factor"),
        (
            &[(
                "Ea: 50}",
                "Ea: 50}\n- {equation: 2 ZA => 2 B + 2 Z, rate-constant: [1, 0, 0]}",
            )],
            "line 26: this reaction repeats that of line 24",
        ),
        (
            &[("Ea: 50", "EA: 50")],
            "line 25: `EA` is none of the fields",
        ),
        (
            &[("T: 500, P: 2 bar", "H: 500, P: 2 bar")],
            "line 6: give the state by its temperature",
        ),
    ];
    for (edits, message) in mistakes {
        let error = read(edits).unwrap_err().message;
        assert!(error.starts_with(message), "{error}");
    }
}
