use std::path::Path;

use super::export::code::{self, Language, Shape};
use super::export::csv::{self, Cell};
use super::{Content, load, sbml};
use crate::control::Result;
use crate::kinetics::Network;
use crate::symbolic::expression::{Expression, Symbol};

const SURFACE: &str = include_str!("../../examples/models/co_oxidation.yaml");

fn read(text: &str) -> Result<Network> {
    match load(text, Path::new("model"), super::Reading::default())? {
        Content::Model(network) => Ok(network),
        _ => panic!("a model was read as something else"),
    }
}

fn antimony_network(text: &str) -> Network {
    read(text).unwrap()
}

/// Each species with its initial value, and its rate of change there.
fn start(network: &Network) -> Vec<(String, f64, f64)> {
    let state = network.initial_state().unwrap();
    let at_start = |rate: &Expression| {
        rate.substitute(&mut |name| Some(state[network.index_of(name)?].clone()))
    };
    let rates = network
        .odes()
        .into_iter()
        .map(|rate| at_start(&rate).unwrap().to_f64().unwrap());
    let rows = network.species().iter().zip(state).zip(rates);
    rows.map(|((name, value), rate)| (name.spelling(), value.to_f64().unwrap(), rate))
        .collect()
}

#[track_caller]
fn assert_starts(network: &Network, wanted: &[(&str, f64, f64)]) {
    let (found, is_close) = (start(network), |a: f64, b: f64| {
        (a - b).abs() <= 1e-9 * b.abs()
    });
    let agrees = |(a, b): (&(String, f64, f64), &(&str, f64, f64))| {
        a.0 == b.0 && is_close(a.1, b.1) && is_close(a.2, b.2)
    };
    assert!(
        found.len() == wanted.len() && found.iter().zip(wanted).all(agrees),
        "{found:?}"
    );
}

#[track_caller]
fn assert_refused(text: &str, words: &str) {
    let message = read(text).unwrap_err().message;
    assert!(message.contains(words), "{message}");
}

fn with(network: &Network, name: &str, value: i64) -> Network {
    network.set(&[(Symbol::new(name), value.into())]).unwrap()
}

fn has_note(network: &Network, words: &str) -> bool {
    let later = crate::control::Token::new(Default::default());
    later.run(|| network.note_timeless_reading()).unwrap();
    network
        .notes()
        .iter()
        .chain(&later.take_notes())
        .any(|note| note.contains(words))
}

const LEVEL_3: &str = r#"<?xml version="1.0"?>
<s:sbml xmlns:s="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"><s:model conversionFactor="two">
<s:listOfFunctionDefinitions><s:functionDefinition id="twice"><math><lambda><bvar><ci>k</ci></bvar>
  <apply><times/><cn type="e-notation">0.2<sep/>1</cn><ci>k</ci></apply></lambda></math></s:functionDefinition></s:listOfFunctionDefinitions>
<s:listOfCompartments><s:compartment id="small" size="2"/><s:compartment id="large" size="5"/></s:listOfCompartments>
<s:listOfSpecies><s:species id="A" compartment="small" initialAmount="6" hasOnlySubstanceUnits="true"/>
  <s:species id="B" compartment="large" initialConcentration="9" conversionFactor="one"/>
  <s:species id="E" compartment="small" initialAmount="14" constant="true"/></s:listOfSpecies>
<s:listOfParameters><s:parameter id="k" value="100"/><s:parameter id="one" value="1"/><s:parameter id="two" value="2"/></s:listOfParameters>
<s:listOfInitialAssignments><s:initialAssignment symbol="B"><math><ci>A</ci></math></s:initialAssignment>
  <s:initialAssignment symbol="n"><math><cn type="rational">3<sep/>2</cn></math></s:initialAssignment></s:listOfInitialAssignments>
<s:listOfReactions><s:reaction id="r"><s:listOfReactants><s:speciesReference species="A"/></s:listOfReactants>
  <s:listOfProducts><s:speciesReference id="n" species="B"/></s:listOfProducts>
  <s:kineticLaw><math><apply><times/><apply><ci>twice</ci><ci>A</ci></apply><ci>k</ci><ci>E</ci></apply></math>
  <s:listOfLocalParameters><s:localParameter id="k" value="0.5"/></s:listOfLocalParameters></s:kineticLaw></s:reaction></s:listOfReactions>
</s:model></s:sbml>"#;

#[test]
fn sbml_rates_are_amounts_and_species_are_concentrations() {
    let network = read(LEVEL_3).unwrap();
    assert_starts(&network, &[("A", 3.0, -42.0), ("B", 6.0, 12.6)]);
    assert_starts(
        &with(&network, "r_k", 1),
        &[("A", 3.0, -84.0), ("B", 6.0, 25.2)],
    );
}

#[test]
fn sbml_level_1_has_its_own_spelling_and_precedence() {
    let text = r#"<sbml level="1" version="1"><model><listOfCompartments><compartment name="c"/></listOfCompartments>
        <listOfSpecies><specie name="A" compartment="c" initialAmount="3"/></listOfSpecies>
        <listOfReactions><reaction name="r"><listOfProducts><specieReference specie="A" stoichiometry="1" denominator="2"/>
        </listOfProducts><kineticLaw formula="-A^2 + 2^1^2"/></reaction></listOfReactions></model></sbml>"#;
    assert_starts(&read(text).unwrap(), &[("A", 3.0, 6.5)]);
}

#[test]
fn bad_xml_gets_its_line_and_cause() {
    assert_refused(
        &LEVEL_3[..LEVEL_3.find("<s:listOfReactions").unwrap()],
        "line 11: the XML ends",
    );
    assert_refused(
        &LEVEL_3.replace("<ci>E</ci>", "<ci>F</ci>"),
        "line 14: `F` is not defined",
    );
    assert_refused(
        &LEVEL_3.replace("size=\"5\"", "size=\"5,0\""),
        "line 5: `5,0` is not a number",
    );
    assert_refused("<html><body/></html>", "this is a web page");
    assert_refused("<cellml/>", "line 1: this XML is not SBML");
    assert_refused(
        "<!DOCTYPE s [\n<!ENTITY a SYSTEM \"secret\">]><sbml>&a;</sbml>",
        "line 2: the file declares XML entities",
    );
    assert_refused("\nDear reader,", "line 2: the format is not recognised");
}

#[test]
fn written_sbml_reads_back() {
    let switched =
        antimony_network("A -> 1.5 B; piecewise(A^0.5, on > 0, exp(B))/3; A = 4; B = 1/3; on = 1");
    for network in [read(LEVEL_3).unwrap(), read(SURFACE).unwrap(), switched] {
        let numbers = |network: &Network| {
            start(network)
                .into_iter()
                .map(|row| (row.1, row.2))
                .collect::<Vec<_>>()
        };
        assert_eq!(
            numbers(&read(&sbml::write(&network).unwrap()).unwrap()),
            numbers(&network)
        );
    }
}

#[test]
fn antimony_as_people_write_it() {
    let network = antimony_network(
        "/* a comment */ function hill(x, n) x^n/(1 + x^n) end
         compartment cell = 2; species A in cell, $S
         J: S + 2E => A; k*hill(S, 2)   # another
         A -> ; total; total := A + \\
           E
         y' = J; y = 0; A is \"a name\"; k has per_second
         A = 1; E = 3 mM; S = 2; k = 1; k = 5
         A identity \"one\",
                    \"two\"
         at (time > 5): k = 0,
            S = 1",
    );
    assert_starts(
        &network,
        &[("A", 1.0, 0.0), ("E", 3.0, -8.0), ("y", 0.0, 4.0)],
    );
    assert!(has_note(&network, "events are never fired"));
}

#[test]
fn antimony_submodels_are_flattened() {
    let network = antimony_network(
        "model decay(S)\n J: S -> P; k*S\n extra: P -> ; 7\n k = 1; S = 100; P = 0\n end
         model whole\n X = 2\n one: decay(X)\n two: decay()\n two.S is X\n two.k = 3\n delete two.extra\n end",
    );
    assert_starts(
        &network,
        &[("X", 2.0, -8.0), ("one_P", 0.0, -5.0), ("two_P", 0.0, 6.0)],
    );
}

#[test]
fn bad_antimony_gets_its_line_and_cause() {
    assert_refused("model m\nA -> B; k*A", "line 1: the model `m` has no `end`");
    assert_refused("A -> B; k*A\nk = (1 +", "line 2: expected a number");
    assert_refused(
        "A -> B; f(A)",
        "line 1: there is no function `f` of 1 argument",
    );
    assert_refused("A -> B; x\nx := y\ny := x", "defined in terms of itself");
    assert_refused(
        "A -> B; A/k\nk = 0",
        "line 1: in the rate of step 1: division by zero",
    );

    let doubling = (1..40).map(|n| format!("model m{n}\na: m{0}()\nb: m{0}()\nend\n", n - 1));
    assert_refused(
        &format!("model m0\nA -> ; A\nend\n{}", doubling.collect::<String>()),
        "too large",
    );
}

#[test]
fn a_parameter_can_switch_a_piecewise_formula() {
    let network = antimony_network(
        "-> A; piecewise(2, on == 1 && A < 5, 3) + piecewise(0, K == 0, 1/K); A = 0; on = 1; K = 0",
    );
    assert_starts(&network, &[("A", 0.0, 2.0)]);
    assert_starts(&with(&network, "on", 0), &[("A", 0.0, 3.0)]);
    assert_starts(&with(&network, "K", 2), &[("A", 0.0, 2.5)]);
}

#[test]
fn rules_delays_and_growing_compartments() {
    let algebraic = antimony_network("A -> ; A*free; 0 = free + A - 5; A = 2");
    assert_starts(&algebraic, &[("A", 2.0, -6.0)]);
    let delayed = antimony_network("A -> ; delay(A, 3) + time; A = 2");
    assert!(has_note(&delayed, "delay") && has_note(&delayed, "depends on time"));
    let growing = antimony_network("compartment V = 2; species A in V = 3; V' = 1; A -> ; A");
    assert_starts(&growing, &[("V", 2.0, 1.0), ("A", 6.0, -3.0)]);
    assert!(has_note(&growing, "are amounts"));
}

const NET: &str = "begin parameters\n 1 k 2\n 2 K 2*k # ConstantExpression\nend parameters
begin functions\n 1 f() if(Total>1,k,0)\nend functions
begin species\n 1 $S() 4\n 2 @c::A(x~0) K\n 3 B() 0\nend species
begin reactions\n 1 2,2 3 0.5*k #Rule1\n 2 1 2 Sat k K\n 3 0 3 f\n 4 2 0 Hill k K 2\nend reactions
begin groups\n 1 Total 2,2*3\nend groups";

#[test]
fn bionetgen_has_fixed_species_groups_and_special_laws() {
    assert_starts(
        &read(NET).unwrap(),
        &[("@c::A(x~0)", 4.0, -32.0), ("B()", 0.0, 18.0)],
    );
    assert_refused(
        &NET.replace("3 0 3 f", "3 0 9 f"),
        "line 16: no species has the index `9`",
    );
    assert_refused(
        &NET[..NET.find("end reactions").unwrap()],
        "line 13: `begin reactions` has no `end",
    );
}

/// The rates are those that Cantera 3.2 computes for the same files.
#[test]
fn cantera_rates_follow_the_temperature() {
    let covered = SURFACE.replace("{M(s): 1}", "'M(s):2, CO(s):1, O(s):1'");
    let network = read(&covered).unwrap();
    assert_starts(
        &network,
        &[
            ("M(s)", 0.5, 6.5601279882e5),
            ("CO(s)", 0.25, -3.3129766379e5),
            ("O(s)", 0.25, -3.2471513503e5),
        ],
    );
    assert_starts(
        &with(&network, "T", 900),
        &[
            ("M(s)", 0.5, 4.4546652738e8),
            ("CO(s)", 0.25, -2.3958410634e8),
            ("O(s)", 0.25, -2.0588242104e8),
        ],
    );
    let varied = covered
        .replace(
            "Ea: 60}",
            "Ea: 0.6 eV}\n  orders: {O(s): 1.5}\n  coverage-dependencies: {CO(s): [0.5, 1, -20]}",
        )
        .replace("kinetics: surface", "kinetics: surface\n  Motz-Wise: true")
        .replace("{Pt: 1, O: 1}", "{Pt: 2, O: 1}\n  sites: 2")
        .replace(": O2 + 2 M(s)", ": O2 + 4 M(s)")
        .replace("CO2 + 2 M(s)", "CO2 + 3 M(s)");
    assert_starts(
        &read(&varied).unwrap(),
        &[
            ("M(s)", 0.5, -1.6684384067e4),
            ("CO(s)", 0.25, 9.7774341084e3),
            ("O(s)", 0.25, 6.9069499591e3),
        ],
    );
}

#[test]
fn bad_yaml_gets_its_line_and_cause() {
    assert_refused(
        &SURFACE.replace("100 Pa", "100 kJ"),
        "line 8: the unit of `100 kJ` does not fit",
    );
    assert_refused(
        &SURFACE.replace("=> CO2", "=> CO3"),
        "line 42: `CO3` is a species of no phase",
    );
    assert_refused(
        &SURFACE.replace("[CO, O2, CO2]", "[{absent.yaml/species: all}]"),
        "line 7: cannot find absent.yaml",
    );
    assert_refused(&SURFACE[..SURFACE.len() - 8], "truncated");
}

#[test]
fn a_model_copied_from_a_page_is_the_same_model() {
    let copied = format!("\n```yaml\n{}```\n", SURFACE.replace(": ", ":\u{a0}"));
    assert_eq!(read(&copied).unwrap(), read(SURFACE).unwrap());
    assert_refused(&copied.replace("100 Pa", "100 kJ"), "line 10:");
}

#[test]
fn yaml_aliases_are_shared_and_never_expanded() {
    let levels = (1..60).map(|n| format!("a{n}: &a{n} [*a{0}, *a{0}, *a{0}]\n", n - 1));
    let text = format!(
        "a0: &a0 500\n{}{}",
        levels.collect::<String>(),
        SURFACE.replace("T: 500", "T: *a0")
    );
    assert_eq!(read(&text).unwrap(), read(SURFACE).unwrap());
}

#[test]
fn a_name_stays_text_in_what_is_written() {
    let name = "=1+\"x\"\n*/</ci>";
    assert_eq!(
        csv::write(&[vec![Cell::Text(name.into()), Cell::Number("-1".into())]]),
        "\"'=1+\"\"x\"\"\n*/</ci>\",-1\n"
    );
    let inputs = [Symbol::new(name), Symbol::new("lambda")];
    let [x, y] = inputs.clone().map(Expression::from);
    let function = code::Function {
        name: "rate law",
        inputs: &inputs,
        outputs: &[&x / (&x + &y), (&x + &y).sqrt()],
        shape: Shape::Vector,
    };
    let wanted = r#"import math


def rate_law(x1_x_ci, lambda_2):
    # x1_x_ci is "=1+\"x\"\n*/</ci>"
    # lambda_2 is "lambda"
    t1 = x1_x_ci + lambda_2
    return [
        x1_x_ci / t1,
        math.sqrt(t1)
    ]
"#;
    assert_eq!(code::write(&function, Language::Python).unwrap(), wanted);
    let renamed = antimony_network("A -> ; A")
        .substitute(&[(Symbol::new("A"), x)])
        .unwrap();
    assert_eq!(
        read(&sbml::write(&renamed).unwrap())
            .unwrap()
            .species()
            .len(),
        1
    );
}
