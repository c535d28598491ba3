//! Irreducible components, by a search that does the cheapest thing first.
//!
//! A branch is a system with inequations, and the branches are disjoint. Each is split on factors,
//! rid of the unknowns that it holds linearly, and cut into blocks; only what is left needs a Groebner
//! basis, whose elements are factored in turn: Melenk, Möller and Neun, "Symbolic solution of large
//! stationary chemical kinetics problems", section 4. What no longer factors is made
//! zero-dimensional, split there and contracted.

mod blocks;
mod branch;
mod component;
mod kernel;
mod linear;
mod pivots;
mod points;
mod signs;

use std::collections::{BTreeSet, HashMap};

use super::primary::minimal_among;
use super::{Ideal, Space};
use crate::algebra::poly::Polynomial;
use crate::control::{Result, checkpoint, progress};
use branch::Branch;
pub use component::Component;
use pivots::Coefficient;

/// Which solutions must be kept. Parameters count as positive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Orthant {
    Any,
    Nonnegative,
    Positive,
}

pub struct Decomposition {
    /// None lies in another; greatest dimension first.
    pub components: Vec<Component>,
    /// Polynomials in the parameters that were taken to be nonzero.
    pub assumed: Vec<Polynomial>,
}

/// The components on which no `nonzero` vanishes identically. With an orthant, irreducible sets that
/// hold all its solutions, though each may have none.
pub fn decompose(ideal: &Ideal, nonzero: &[Polynomial], orthant: Orthant) -> Result<Decomposition> {
    let space = ideal.space();
    let mut search = Search {
        ideal,
        space,
        uses_signs: orthant != Orthant::Any,
        pending: Vec::new(),
        found: Vec::new(),
        assumed: BTreeSet::new(),
        factorizations: HashMap::new(),
    };
    let mut nonzero = nonzero.to_vec();
    if orthant == Orthant::Positive {
        nonzero.extend((0..space.unknowns).map(Polynomial::variable));
    }
    let mut root = Branch::default();
    search.add_equations(&mut root, ideal.generators());
    search.add_inequations(&mut root, &nonzero);
    if search.uses_signs {
        let terms = signs::zero_terms_of_combinations(&root.polynomials(space));
        search.add_equations(&mut root, &terms);
    } else {
        root.least_dimension = space.unknowns.saturating_sub(root.equations.len());
    }
    search.pending.push(root);
    while let Some(branch) = search.pending.pop() {
        checkpoint();
        progress("components", search.found.len(), None);
        search.advance(branch)?;
    }
    Ok(Decomposition {
        components: irredundant(search.found)?,
        assumed: search.assumed.into_iter().collect(),
    })
}

/// The branches are disjoint, so only a smaller component can lie in another.
fn irredundant(mut components: Vec<Component>) -> Result<Vec<Component>> {
    components.sort_by_key(|component| std::cmp::Reverse(component.dimension()));
    let mut kept: Vec<Component> = Vec::new();
    'components: for component in components {
        for larger in (kept.iter()).take_while(|other| other.dimension() > component.dimension()) {
            if component.lies_in(larger)? {
                continue 'components;
            }
        }
        kept.push(component);
    }
    Ok(kept)
}

impl Ideal {
    /// Primes over the ideal that hold all its solutions in the orthant. No rational combination of
    /// the elements of one of their bases has coefficients of one sign, unless its terms are members.
    pub fn primes_in(&self, orthant: Orthant, nonzero: &[Polynomial]) -> Result<Vec<Self>> {
        if orthant == Orthant::Any {
            let components = decompose(self, nonzero, orthant)?.components;
            return components.iter().map(Component::ideal).collect();
        }
        let (mut pending, mut primes) = (vec![self.clone()], Vec::new());
        while let Some(ideal) = pending.pop() {
            for component in decompose(&ideal, nonzero, orthant)?.components {
                let prime = component.ideal()?;
                let terms = signs::zero_terms_of_combinations(prime.generators());
                let smaller = prime.with(terms);
                if prime.includes(&smaller)? {
                    primes.push(prime);
                } else {
                    pending.push(smaller);
                }
            }
        }
        minimal_among(primes)
    }
}

struct Search<'a> {
    ideal: &'a Ideal,
    space: &'a Space,
    uses_signs: bool,
    pending: Vec<Branch>,
    found: Vec<Component>,
    assumed: BTreeSet<Polynomial>,
    factorizations: HashMap<Polynomial, Vec<Polynomial>>,
}

impl Search<'_> {
    /// Takes one step: leaves simpler branches pending, or components found.
    fn advance(&mut self, mut branch: Branch) -> Result<()> {
        if !branch.tidy() || branch.greatest_dimension(self.space) < branch.least_dimension {
            return Ok(());
        }
        if self.uses_signs && self.add_if_any(&branch, signs::zero_terms)
            || self.reduce_linear(&branch)?
        {
            return Ok(());
        }
        if let Some(pivot) = self.pivot(&branch, Coefficient::Nonzero) {
            self.eliminate(branch, pivot);
        } else if let Some(factor) = branch.most_frequent_factor() {
            self.split(branch, factor);
        } else if self.uses_signs && self.add_if_any(&branch, signs::zero_terms_of_combinations) {
            // The branch goes on with the new equations.
        } else if let Some(pivot) = self.pivot(&branch, Coefficient::Any) {
            self.eliminate(branch, pivot);
        } else if !self.split_block(&branch)? {
            self.solve_kernel(branch)?;
        }
        Ok(())
    }

    /// Whether a rule draws new equations from the branch; if so it is pending again, with them.
    fn add_if_any(&mut self, branch: &Branch, rule: fn(&[Polynomial]) -> Vec<Polynomial>) -> bool {
        let consequences = rule(&branch.polynomials(self.space));
        if !consequences.is_empty() {
            self.continue_with(branch.clone(), &consequences);
        }
        !consequences.is_empty()
    }

    fn continue_with(&mut self, mut branch: Branch, equations: &[Polynomial]) {
        self.add_equations(&mut branch, equations);
        self.pending.push(branch);
    }

    fn split(&mut self, mut branch: Branch, factor: Polynomial) {
        let mut elsewhere = branch.clone();
        elsewhere.nonzero.insert(factor.clone());
        branch.equations.push(vec![factor]);
        self.pending.extend([elsewhere, branch]);
    }

    /// The distinct irreducible factors of a nonzero polynomial that hold an unknown.
    fn factors(&mut self, polynomial: &Polynomial) -> Vec<Polynomial> {
        if let Some(known) = self.factorizations.get(polynomial) {
            return known.clone();
        }
        let space = self.space;
        let content = space.content(polynomial);
        let rest = space.exact_quotient(polynomial, &content);
        if !content.is_constant() {
            self.assumed.insert(content.primitive());
        }
        let factors: Vec<Polynomial> = match space.degree(&rest) {
            0 => Vec::new(),
            1 if space.modulus.is_none() => vec![rest.primitive()],
            _ => space.factors(&rest).into_iter().map(|f| f.base).collect(),
        };
        (self.factorizations).insert(polynomial.clone(), factors.clone());
        factors
    }

    fn add_equations(&mut self, branch: &mut Branch, equations: &[Polynomial]) {
        for equation in equations.iter().filter(|equation| !equation.is_zero()) {
            branch.equations.push(self.factors(equation));
        }
    }

    fn add_inequations(&mut self, branch: &mut Branch, inequations: &[Polynomial]) {
        for inequation in inequations {
            if inequation.is_zero() {
                branch.equations.push(Vec::new());
            } else {
                branch.nonzero.extend(self.factors(inequation));
            }
        }
    }
}
