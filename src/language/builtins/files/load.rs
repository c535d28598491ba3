//! Reading models and systems from files.

use crate::control::note;
use crate::formats::text::read_text;
use crate::formats::{self, Content, Reading};
use crate::language::builtins::ideals::NamedIdeal;
use crate::language::{Builtin, Call, Outcome, Value};
use crate::symbolic::expression::{Atom, Expression, Symbol, Variables};

pub const BUILTINS: &[Builtin] = &[Builtin {
    signature: "load(path: string, phase = name)",
    help: "The network in a model file, the ideal in a system file, or the rows of a CSV table as lists of `name = value`. The format is recognised by the content: \
        SBML, Antimony, BioNetGen `.net` or Cantera YAML; msolve or PHCpack. Notes say what was left out. \
        A model's parameters keep their values as `defaults`. `phase` names the surface to read from a Cantera file.",
    examples: &[(
        "try load(\"no such model.xml\") catch: \"missing\" end try",
        "\"missing\"",
    )],
    run: load,
}];

fn load(call: &Call) -> Outcome<Value> {
    let (path, phase) = (
        call.path(&call[0])?,
        call.option("phase").map(|name| name.word()).transpose()?,
    );
    let value = match call[0].blame(read_text(&path).and_then(|text| {
        formats::load(
            &text,
            &path,
            Reading {
                phase,
                settings: &[],
            },
        )
    }))? {
        Content::Model(network) => {
            network.notes().iter().for_each(note);
            network.into()
        }
        Content::Table(table) => Value::list(table.conditions().into_iter().map(Value::point)),
        Content::System(system) => {
            let unknowns: Vec<Symbol> = system
                .variables
                .iter()
                .map(|name| Symbol::new(name))
                .collect();
            let unit = Expression::imaginary_unit();
            let variables = Variables::new(
                unknowns
                    .iter()
                    .map(Atom::from)
                    .chain(unit.as_atom().cloned()),
            );
            let generators: Vec<_> = system
                .polynomials
                .iter()
                .map(|p| variables.expression(p))
                .collect();
            Value::object(NamedIdeal::new(&generators, &unknowns, system.modulus)?)
        }
    };
    call.adopt_names(&value);
    Ok(value)
}
