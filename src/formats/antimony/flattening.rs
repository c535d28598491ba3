//! Copies submodels into the main model, and gives synchronised elements one name.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::statement::{Assignment, Fact, Library, Module, Statement};
use crate::control::{Result, checkpoint, note};
use crate::formats::model::{Conversion, Factor, Tree};
use crate::formats::text::at_line;

/// Submodels within submodels can double the model at each level.
const MAX_STATEMENTS: usize = 200_000;
const MAX_SUBMODEL_DEPTH: usize = 64;

const DEFAULT_COMPARTMENT: &str = "default_compartment";

pub fn flatten(library: &Library) -> Result<Vec<Statement>> {
    let is_dynamic = |statement: &Statement| {
        matches!(
            statement.fact,
            Fact::Reaction { .. } | Fact::Submodel(..) | Fact::Set(Assignment::Rate, _)
        )
    };
    let loose = &library.loose;
    let main = match library.starred {
        Some(index) => &library.modules[index],
        None if loose.statements.iter().any(is_dynamic) => loose,
        None => library.modules.last().unwrap_or(loose),
    };
    if !std::ptr::eq(main, loose)
        && let Some(stray) = loose.statements.first()
    {
        let (line, name) = (stray.line, &main.name);
        note(format!(
            "line {line} and other statements outside the model `{name}` are no part of it"
        ));
    }
    let mut statements = Vec::new();
    expand(library, main, "", &mut statements)?;
    let mut statements = synchronised(statements);
    delete(&mut statements);
    place_species(&mut statements);
    simplify_names(&mut statements);
    Ok(statements)
}

fn expand(
    library: &Library,
    module: &Module,
    prefix: &str,
    flat: &mut Vec<Statement>,
) -> Result<()> {
    for statement in &module.statements {
        checkpoint();
        if !prefix.is_empty() && flat.len() > MAX_STATEMENTS
            || prefix.matches('.').count() > MAX_SUBMODEL_DEPTH
        {
            return Err(at_line(
                statement.line,
                "the submodels expand to too large a model",
            ));
        }
        let mut copy = statement.clone();
        copy.for_each_name(&mut |name| name.insert_str(0, prefix));
        let inner = format!("{}.", copy.subject);
        flat.push(copy.clone());
        if let Fact::Submodel(index, conversion) = copy.fact {
            let first = flat.len();
            expand(library, &library.modules[index], &inner, flat)?;
            convert(&mut flat[first..], &conversion);
        }
    }
    Ok(())
}

/// Puts the statements of a submodel in the units of the model that holds it.
fn convert(statements: &mut [Statement], conversion: &Conversion) {
    if conversion.time.0.is_none() && conversion.extent.0.is_none() {
        return;
    }
    let reactions: HashSet<String> = statements
        .iter()
        .filter(|own| matches!(own.fact, Fact::Reaction { .. }))
        .map(|own| own.subject.clone())
        .collect();
    let mut image = |node: Tree| {
        if matches!(&node, Tree::Name(name) if reactions.contains(name)) {
            conversion.inner_rate(node)
        } else {
            conversion.timed(node)
        }
    };
    for statement in statements {
        statement
            .formulas_mut()
            .into_iter()
            .for_each(|formula| formula.replace(|own| own.rewritten(&mut image)));
        match &mut statement.fact {
            Fact::Set(Assignment::Rate, Some(rate)) => {
                rate.replace(|rate| conversion.time.divides(rate))
            }
            Fact::Set(_, Some(rate)) if reactions.contains(&statement.subject) => {
                rate.replace(|rate| conversion.outer_rate(rate))
            }
            Fact::Event(event) => event
                .delay
                .iter_mut()
                .for_each(|delay| delay.formula.replace(|delay| conversion.time.times(delay))),
            _ => {}
        }
    }
}

/// The names that have become others, each with the factor that turns its value into theirs.
#[derive(Default)]
struct Successors(HashMap<String, (String, Factor)>);

impl Successors {
    fn follow(&self, name: &str) -> (String, Factor) {
        let mut last = (name.to_owned(), Factor::default());
        while let Some((next, factor)) = self.0.get(&last.0) {
            last = (next.clone(), last.1.and(factor));
        }
        last
    }
}

/// At `a is b`, what has been said of `b` overrides what has been said of `a`, and what is said later of either
/// overrides both. The name is the outer of the two, or else `b`.
fn synchronised(mut statements: Vec<Statement>) -> Vec<Statement> {
    let (mut successors, mut facts) = (Successors::default(), HashMap::<String, Vec<usize>>::new());
    let has_formula = |index: &usize| {
        matches!(
            statements[*index].fact,
            Fact::Set(Assignment::Value | Assignment::Rule, Some(_))
        )
    };
    for (index, statement) in statements.iter().enumerate() {
        let (own, own_factor) = successors.follow(&statement.subject);
        let Fact::Same(other, factor) = &statement.fact else {
            facts.entry(own).or_default().push(index);
            continue;
        };
        let (other, other_factor) = successors.follow(other);
        if own == other {
            continue;
        }
        let [mut weak, strong] = [&own, &other].map(|name| facts.remove(name).unwrap_or_default());
        if strong.iter().any(has_formula) {
            weak.retain(|index| !has_formula(index));
        }
        let factor = factor.and(&other_factor).and(&own_factor.inverse());
        let (old, new, factor) = if own.matches('.').count() < other.matches('.').count() {
            (other, own, factor.inverse())
        } else {
            (own, other, factor)
        };
        facts.insert(new.clone(), [weak, strong].concat());
        successors.0.insert(old, (new, factor));
    }
    if successors.0.is_empty() {
        return statements;
    }
    for statement in &mut statements {
        let mut image = |node: Tree| match &node {
            Tree::Name(name) => {
                let (name, factor) = successors.follow(name);
                factor.divides(Tree::Name(name))
            }
            _ => node,
        };
        match &mut statement.fact {
            Fact::Set(Assignment::Value | Assignment::Rule | Assignment::Rate, Some(value)) => {
                value.replace(|value| successors.follow(&statement.subject).1.times(value))
            }
            Fact::Event(event) => event.assignments.iter_mut().for_each(|(name, value)| {
                value
                    .formula
                    .replace(|value| successors.follow(name).1.times(value))
            }),
            _ => {}
        }
        statement
            .formulas_mut()
            .into_iter()
            .for_each(|formula| formula.replace(|own| own.rewritten(&mut image)));
        statement.formulas_mut().into_iter().for_each(|formula| {
            formula.for_each_name(&mut |name| *name = successors.follow(name).0)
        });
        statement
            .names_mut()
            .into_iter()
            .for_each(|name| *name = successors.follow(name).0);
    }
    // The statements about one name keep their places among the others.
    let mut order: Vec<(usize, usize)> = facts
        .into_values()
        .flat_map(|ranked| BTreeSet::from_iter(ranked.clone()).into_iter().zip(ranked))
        .collect();
    order.sort_unstable();
    order
        .into_iter()
        .map(|(_, index)| statements[index].clone())
        .collect()
}

/// A deleted name leaves the reactions that it is in, and takes with it the formulas that use it.
fn delete(statements: &mut Vec<Statement>) {
    let deletions = statements
        .iter()
        .filter(|own| matches!(own.fact, Fact::Deleted));
    let deleted: HashSet<String> = deletions.map(|own| own.subject.clone()).collect();
    let is_gone = |name: &str| {
        deleted.contains(name)
            || name
                .match_indices('.')
                .any(|(end, _)| deleted.contains(&name[..end]))
    };
    let is_spoilt = |formula: &mut Tree| {
        let mut is_hit = false;
        formula.for_each_name(&mut |name| is_hit |= is_gone(name));
        is_hit
    };
    statements.retain_mut(|statement| {
        match &mut statement.fact {
            Fact::Set(_, formula) => drop(formula.take_if(is_spoilt)),
            Fact::Reaction {
                reactants,
                products,
            } => [reactants, products].into_iter().for_each(|side| {
                side.retain_mut(|own| !is_gone(&own.species) && !is_spoilt(&mut own.coefficient))
            }),
            Fact::Event(event) => {
                event
                    .assignments
                    .retain_mut(|(name, value)| !is_gone(name) && !is_spoilt(&mut value.formula));
                [&mut event.trigger, &mut event.delay, &mut event.priority]
                    .into_iter()
                    .for_each(|part| drop(part.take_if(|math| is_spoilt(&mut math.formula))));
            }
            _ => {}
        }
        !statement.names_mut().into_iter().any(|name| is_gone(name))
    });
}

/// A species without a compartment is in that of its last reaction that has one, or else in `default_compartment`
/// if there is such. What is in a submodel has that submodel's compartment, for want of another.
fn place_species(statements: &mut Vec<Statement>) {
    let mut homes: HashMap<&str, &str> = HashMap::new();
    for statement in statements.iter() {
        if let Fact::Inside(compartment) = &statement.fact {
            homes.insert(&statement.subject, compartment);
        }
    }
    let home_of = |name: &str| {
        homes.get(name).or_else(|| {
            name.rmatch_indices('.')
                .find_map(|(end, _)| homes.get(&name[..end]))
        })
    };
    let mut by_reaction: HashMap<&str, &str> = HashMap::new();
    for statement in statements.iter() {
        if let (
            Fact::Reaction {
                reactants,
                products,
            },
            Some(home),
        ) = (&statement.fact, home_of(&statement.subject))
        {
            by_reaction.extend(
                reactants
                    .iter()
                    .chain(products)
                    .map(|participant| (&participant.species[..], *home)),
            );
        }
    }
    let usual = statements
        .iter()
        .any(|own| own.subject == DEFAULT_COMPARTMENT)
        .then_some(DEFAULT_COMPARTMENT);
    let placement = |species: &Statement| {
        let name = &species.subject[..];
        let home = by_reaction
            .get(name)
            .or_else(|| home_of(name))
            .copied()
            .or(usual)?;
        Some(Statement {
            fact: Fact::Inside(home.into()),
            ..species.clone()
        })
    };
    let homeless = statements
        .iter()
        .filter(|own| matches!(own.fact, Fact::Species) && !homes.contains_key(&own.subject[..]));
    let placements = Vec::from_iter(homeless.filter_map(placement));
    statements.extend(placements);
}

/// `A.x` becomes `A_x`, as in libAntimony's flat models.
fn simplify_names(statements: &mut [Statement]) {
    let mut taken = HashSet::new();
    for statement in statements.iter_mut() {
        statement.for_each_name(&mut |name| taken.extend([name.clone()]));
    }
    let mut simple: HashMap<String, String> = HashMap::new();
    for statement in statements {
        statement.for_each_name(&mut |name| {
            if name.contains('.') {
                let new = simple.entry(name.clone()).or_insert_with(|| {
                    let mut new = name.replace('.', "_");
                    while !taken.insert(new.clone()) {
                        new.push('_');
                    }
                    new
                });
                name.clone_from(new);
            }
        });
    }
}
