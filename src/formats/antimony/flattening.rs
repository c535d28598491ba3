//! Copies submodels into the main model, and gives synchronised elements one name.

use std::collections::{HashMap, HashSet};

use super::statement::{Assignment, Fact, Library, Module, Statement};
use crate::control::{Result, checkpoint, note};
use crate::formats::text::at_line;

/// Submodels within submodels can double the model at each level.
const MAX_STATEMENTS: usize = 200_000;
const MAX_SUBMODEL_DEPTH: usize = 64;

pub fn flatten(library: &Library) -> Result<Vec<Statement>> {
    let is_dynamic = |statement: &Statement| {
        matches!(
            statement.fact,
            Fact::Reaction { .. } | Fact::Submodel(_) | Fact::Set(Assignment::Rate, _)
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
    synchronise(&mut statements);
    delete(&mut statements);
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
        flat.push(copy);
        if let Fact::Submodel(index) = statement.fact {
            expand(library, &library.modules[index], &inner, flat)?;
        }
    }
    Ok(())
}

/// After `a is b` the name is `b`, and what is said of `b` overrides what is said of `a`.
fn synchronise(statements: &mut [Statement]) {
    let mut successors: HashMap<String, String> = HashMap::new();
    let follow = |successors: &HashMap<String, String>, name: &String| {
        let chain: Vec<_> = std::iter::successors(Some(name), |n| successors.get(*n)).collect();
        (chain[chain.len() - 1].clone(), chain.len())
    };
    for statement in statements.iter() {
        if let Fact::Same(other) = &statement.fact {
            let old = follow(&successors, &statement.subject).0;
            let new = follow(&successors, other).0;
            if old != new {
                successors.insert(old, new);
            }
        }
    }
    if successors.is_empty() {
        return;
    }
    statements.sort_by_cached_key(|s| std::cmp::Reverse(follow(&successors, &s.subject).1));
    for statement in statements {
        statement.for_each_name(&mut |name| *name = follow(&successors, name).0);
    }
}

/// A deleted name takes with it the reactions and formulas that use it.
fn delete(statements: &mut Vec<Statement>) {
    let deletions = statements
        .iter()
        .filter(|s| matches!(s.fact, Fact::Deleted));
    let mut deleted: HashSet<String> = deletions.map(|s| s.subject.clone()).collect();
    let mut count = 0;
    while count < deleted.len() {
        count = deleted.len();
        statements.retain_mut(|statement| {
            let mut is_hit = false;
            statement.for_each_name(&mut |name| {
                is_hit |= deleted.contains(name.as_str())
                    || name
                        .match_indices('.')
                        .any(|(end, _)| deleted.contains(&name[..end]));
            });
            if is_hit && matches!(statement.fact, Fact::Reaction { .. }) {
                deleted.insert(statement.subject.clone());
            }
            !is_hit
        });
    }
}

/// `A.x` becomes `A_x`, as in libAntimony's flat models. A species of a submodel that has a
/// compartment is in it, unless something else is said.
fn simplify_names(statements: &mut Vec<Statement>) {
    let submodels = statements
        .iter()
        .filter(|s| matches!(s.fact, Fact::Submodel(_)));
    let submodels: HashSet<&String> = submodels.map(|s| &s.subject).collect();
    let mut inherited = Vec::new();
    for placement in statements.iter() {
        if matches!(placement.fact, Fact::Inside(_)) && submodels.contains(&placement.subject) {
            let prefix = format!("{}.", placement.subject);
            let is_member =
                |s: &&Statement| matches!(s.fact, Fact::Species) && s.subject.starts_with(&prefix);
            inherited.extend(statements.iter().filter(is_member).map(|member| Statement {
                subject: member.subject.clone(),
                ..placement.clone()
            }));
        }
    }
    statements.splice(0..0, inherited);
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
