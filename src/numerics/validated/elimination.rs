//! Removes unknowns that an equation gives as `x^e = P/L`, where `P` and `L` are free of `x`.
//!
//! The terms of `P` are the flows that make `x`, and those of `L` the ways in which it is lost. In the other
//! equations each flow is split into the shares that go each way, so that what only comes back cancels
//! exactly and nothing is ever subtracted: Grassmann, Taksar and Heyman, "Regenerative analysis and steady
//! state distributions for Markov chains".

use super::Case;
use crate::algebra::arith::{Rational, Sign};
use crate::control::checkpoint;
use crate::numerics::graph::{Formula, Map, Normaliser, Part, Rewriter, Signs};

/// A free elimination makes at most this many more terms than it removes.
const FREE_GROWTH: f64 = 1.0;

/// A free elimination splits the flows into at most so many shares.
const MAX_SHARES: f64 = 8.0;

/// An equation is not cleared of its denominators into more terms than this.
const MAX_CLEARED_TERMS: usize = 40;

/// A family is not described by formulas with more nodes than this.
const MAX_NODES: usize = 40_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Zeal {
    /// Only where the value is a product, and makes no atom more intricate.
    Plain,
    /// Only where the signs stay evident and the system does not grow.
    Free,
    /// Wherever the divisor cannot vanish.
    Forced,
}

/// The terms of an equation by the exponent of one unknown, each without it. The exponent 0 comes first.
type Groups = Vec<(Rational, Vec<Part>)>;

#[derive(Clone)]
struct Pivot {
    unknown: usize,
    exponent: Rational,
    /// The equation is `slope * x^exponent + offset`.
    slope: Formula,
    offset: Formula,
    /// Whether the value has the sign that the unknown needs, by its form.
    is_evident: bool,
}

/// For each unknown that occurs in no other atom.
fn groups(equation: &Formula) -> Vec<(usize, Groups)> {
    let terms = equation.terms();
    let atoms: Vec<Part> = terms.iter().flat_map(|term| term.0.factors()).collect();
    let inner = Formula::varying_nodes(
        atoms
            .iter()
            .map(|atom| &atom.0)
            .filter(|atom| atom.as_unknown().is_none()),
    );
    let hidden: Map<usize, ()> = inner
        .into_iter()
        .filter_map(Formula::as_unknown)
        .map(|unknown| (unknown, ()))
        .collect();
    let mut places: Vec<(usize, Rational, usize)> = Vec::new();
    for (index, term) in terms.iter().enumerate() {
        places.extend(term.0.factors().into_iter().filter_map(|(base, exponent)| {
            Some((
                base.as_unknown().filter(|own| !hidden.contains_key(own))?,
                exponent,
                index,
            ))
        }));
    }
    places.sort();
    let of_unknown = |own: &[(usize, Rational, usize)]| {
        let x = Formula::unknown(own[0].0);
        let without = |place: &(usize, Rational, usize)| {
            (
                Formula::powers([
                    (terms[place.2].0.clone(), Rational::ONE),
                    (x.clone(), -&place.1),
                ]),
                terms[place.2].1.clone(),
            )
        };
        let free = terms
            .iter()
            .enumerate()
            .filter(|(index, _)| own.iter().all(|place| place.2 != *index))
            .map(|term| term.1.clone());
        let others = own
            .chunk_by(|a, b| a.1 == b.1)
            .map(|alike| (alike[0].1.clone(), alike.iter().map(without).collect()));
        (
            own[0].0,
            [(Rational::ZERO, free.collect())]
                .into_iter()
                .chain(others)
                .collect(),
        )
    };
    places.chunk_by(|a, b| a.0 == b.0).map(of_unknown).collect()
}

struct Eliminator {
    case: Case,
    normaliser: Normaliser,
    zeal: Zeal,
    /// For each equation, its unknowns and its pivots, until it changes.
    known: Map<Formula, (Vec<usize>, Vec<Pivot>)>,
    /// The unknowns of each term, each with whether it is a plain factor of it and no more.
    occurrences: Map<Formula, Vec<(usize, bool)>>,
    /// The unknowns of each atom.
    atoms: Map<Formula, Vec<usize>>,
}

impl Eliminator {
    fn pivots(&mut self, equation: &Formula) -> Vec<Pivot> {
        if self.zeal != Zeal::Forced && equation.terms().len() > 24 {
            return Vec::new();
        }
        let pivot = |(unknown, mut groups): (usize, Groups)| {
            let signs = self.case.unknowns[&unknown];
            if signs == Signs::POSITIVE && groups.len() == 3 && groups[0].1.is_empty() {
                let (lowest, terms) = groups.remove(1);
                groups = vec![
                    (Rational::ZERO, terms),
                    (&groups[1].0 - lowest, groups[1].1.clone()),
                ];
            }
            let [(_, offset), (exponent, slope)] = <[_; 2]>::try_from(groups).ok()?;
            let [offset, slope] = [offset, slope].map(Formula::combination);
            let [above, below] = [&offset, &slope].map(|part| self.normaliser.signs(part));
            let is_invertible = exponent.is_one()
                || signs == Signs::POSITIVE
                || signs == Signs::NONNEGATIVE && exponent.is_positive();
            let is_evident = (-above * below).is_within(signs) && !below.has(Sign::Zero);
            (is_invertible && !(above & below).has(Sign::Zero)).then_some(Pivot {
                unknown,
                exponent,
                slope,
                offset,
                is_evident,
            })
        };
        groups(equation).into_iter().filter_map(pivot).collect()
    }

    /// For each unknown, the distinct terms that hold it as a plain factor, and those that hold it otherwise.
    fn uses(&mut self) -> Map<usize, [usize; 2]> {
        let (mut uses, mut seen): (Map<usize, [usize; 2]>, Map<Formula, ()>) = Default::default();
        for (term, _) in self.case.formulas().flat_map(Formula::terms) {
            if seen.insert(term.clone(), ()).is_none() {
                let own = self.occurrences.entry(term).or_insert_with_key(|term| {
                    let mut own = Vec::new();
                    for (base, exponent) in term.factors() {
                        let is_plain = base.as_unknown().is_some() && exponent.is_one();
                        own.extend(
                            self.atoms
                                .entry(base)
                                .or_insert_with_key(Formula::unknowns)
                                .iter()
                                .map(|unknown| (*unknown, is_plain)),
                        );
                    }
                    own.sort_unstable();
                    own.dedup_by_key(|entry| entry.0);
                    own
                });
                own.iter().for_each(|(unknown, is_plain)| {
                    uses.entry(*unknown).or_default()[usize::from(!is_plain)] += 1
                });
            }
        }
        uses
    }

    /// The pivots worth taking, each with its equation, the cheapest first.
    fn choices(&mut self) -> Vec<(Formula, Pivot)> {
        let (uses, mut choices) = (self.uses(), Vec::new());
        for equation in self.case.equations.clone() {
            if !self.known.contains_key(&equation) {
                let pivots = self.pivots(&equation);
                self.known
                    .insert(equation.clone(), (equation.unknowns(), pivots));
            }
            let (unknowns, pivots) = &self.known[&equation];
            for pivot in pivots {
                let [plain, other] = uses[&pivot.unknown].map(|count| count as f64);
                let [flows, ways] =
                    [&pivot.offset, &pivot.slope].map(|part| part.terms().len() as f64);
                let is_monomial = flows <= 1.0 && pivot.slope.monomials().len() == 1;
                let growth = flows * plain - flows - plain
                    + if is_monomial {
                        0.0
                    } else {
                        4.0 * other + f64::from(ways > 1.0) / 2.0
                    };
                let is_affine = pivot.slope.is_constant()
                    && pivot.exponent.is_one()
                    && other == 0.0
                    && pivot
                        .offset
                        .monomials()
                        .iter()
                        .all(|part| part.0.is_one() || part.0.as_unknown().is_some());
                let is_bare = [&pivot.offset, &pivot.slope]
                    .iter()
                    .flat_map(|part| part.terms())
                    .flat_map(|term| term.0.factors())
                    .all(|factor| factor.0.is_constant() || factor.0.as_unknown().is_some());
                let cost = match self.zeal {
                    _ if unknowns.len() == 1 => f64::MIN,
                    Zeal::Free
                        if pivot.is_evident
                            && growth <= FREE_GROWTH
                            && (is_monomial || pivot.exponent.is_one())
                            && (pivot.slope.monomials().len() == 1
                                || ways * plain <= MAX_SHARES) =>
                    {
                        growth + f64::from(!pivot.exponent.is_one()) * 3.0
                    }
                    Zeal::Plain if pivot.is_evident && is_monomial && (other == 0.0 || is_bare) => {
                        growth + f64::from(!pivot.exponent.is_one()) * 3.0 + f64::from(!is_bare)
                    }
                    Zeal::Plain
                        if pivot.is_evident
                            && pivot.exponent.is_one()
                            && pivot.slope.is_constant()
                            && other == 0.0
                            && growth < 0.0 =>
                    {
                        4.0 + growth
                    }
                    Zeal::Plain | Zeal::Free => continue,
                    Zeal::Forced => {
                        growth
                            + f64::from(!pivot.is_evident) * (8.0 + 4.0 * plain)
                            + f64::from(!pivot.exponent.abs().is_one()) * 50.0
                            + f64::from(!is_affine)
                    }
                };
                choices.push((cost, equation.clone(), pivot.clone()));
            }
        }
        choices.sort_by(|a, b| a.0.total_cmp(&b.0));
        // A sum as divisor hides the binomials that are still to be found.
        let is_simple = |choice: &(f64, Formula, Pivot)| choice.2.slope.monomials().len() == 1;
        if self.zeal == Zeal::Free && choices.iter().any(is_simple) {
            choices.retain(is_simple);
        }
        choices
            .into_iter()
            .map(|choice| (choice.1, choice.2))
            .collect()
    }

    /// For pivots whose equations hold none of the others' unknowns.
    fn eliminate(&mut self, batch: Vec<(Formula, Pivot)>) {
        checkpoint();
        let used: Map<&Formula, ()> = batch.iter().map(|(equation, _)| (equation, ())).collect();
        self.case
            .equations
            .retain(|other| !used.contains_key(other));
        let (mut rewriter, mut shares, mut conditions) =
            (Rewriter::default(), Vec::new(), Vec::new());
        for (
            _,
            Pivot {
                unknown,
                exponent,
                slope,
                offset,
                ..
            },
        ) in batch
        {
            let (slope_signs, inverse, ways) = (
                self.normaliser.signs(&slope),
                self.normaliser.normal(&slope.pow(-1)),
                slope.terms(),
            );
            let value = (-&offset * &inverse).pow(Rational::ONE / &exponent);
            rewriter.insert(Formula::unknown(unknown), value.clone());
            if slope.monomials().len() > 1 && slope_signs.is_one_sided() && exponent.is_one() {
                for (flow, _) in offset.terms() {
                    let parts = ways.iter().map(|(way, factor)| {
                        (
                            self.normaliser.expand(&Formula::product([
                                flow.clone(),
                                way.clone(),
                                inverse.clone(),
                            ])),
                            factor.clone(),
                        )
                    });
                    shares.push((Formula::combination(Vec::from_iter(parts)), flow));
                }
            }
            conditions.extend(
                slope_signs
                    .has(Sign::Zero)
                    .then_some((slope, Signs::NONZERO)),
            );
            conditions.extend(
                self.case
                    .unknowns
                    .remove(&unknown)
                    .filter(|signs| {
                        !self.normaliser.signs(&value).is_within(*signs) || !exponent.is_one()
                    })
                    .map(|signs| (value.clone(), signs)),
            );
            self.case.solved.push((unknown, value));
        }
        for other in &mut self.case.equations {
            let split = |(term, factor): Part| {
                (
                    shares
                        .iter()
                        .find(|share| share.1 == term && !term.is_one())
                        .map_or(term, |share| share.0.clone()),
                    factor,
                )
            };
            let image = rewriter.substitute(other);
            if image != *other || !shares.is_empty() {
                let image = if image == *other {
                    image
                } else {
                    self.normaliser.expand(&image)
                };
                *other = Formula::combination(image.terms().into_iter().map(split));
            }
        }
        self.case
            .conditions
            .iter_mut()
            .for_each(|condition| condition.0 = rewriter.substitute(&condition.0));
        self.case.conditions.extend(conditions);
    }
}

/// The case with fewer unknowns; `None` if none can be removed.
pub fn eliminate(case: &Case, zeal: Zeal) -> Option<Case> {
    let mut eliminator = Eliminator {
        normaliser: case.normaliser(),
        case: case.clone(),
        zeal,
        known: Map::default(),
        occurrences: Map::default(),
        atoms: Map::default(),
    };
    loop {
        let (has_begun, mut choices) = (
            eliminator.case.solved.len() > case.solved.len(),
            eliminator.choices(),
        );
        let Some((first, pivot)) = choices
            .first()
            .filter(|choice| choice.1.is_evident || !has_begun)
        else {
            return has_begun.then_some(eliminator.case);
        };
        let is_last = !pivot.is_evident || eliminator.known[first].0.len() == 1;
        // Pivots that share no flows go together, so that a chain costs a few passes.
        let goes_along = |pivot: &Pivot| pivot.is_evident && pivot.slope.monomials().len() == 1;
        if is_last || !goes_along(pivot) {
            choices.truncate(1);
        } else {
            let mut is_pivot: Map<usize, bool> = Map::default();
            choices.retain(|(equation, pivot)| {
                let unknowns = &eliminator.known[equation].0;
                let is_free = goes_along(pivot)
                    && !is_pivot.contains_key(&pivot.unknown)
                    && unknowns
                        .iter()
                        .all(|unknown| is_pivot.get(unknown) != Some(&true));
                is_pivot.extend(
                    unknowns
                        .iter()
                        .filter(|_| is_free)
                        .map(|&unknown| (unknown, unknown == pivot.unknown)),
                );
                is_free
            });
        }
        eliminator.eliminate(choices);
        if is_last {
            return Some(eliminator.case)
                .filter(|case| Formula::varying_nodes(case.formulas()).len() <= MAX_NODES);
        }
    }
}

/// The case with as few unknowns as can be had.
pub fn eliminate_fully(
    case: &Case,
    simplified: &mut dyn FnMut(Case) -> Option<Case>,
) -> Option<Case> {
    let mut smallest: Option<Case> = None;
    loop {
        let known = smallest.as_ref().unwrap_or(case);
        let Some(smaller) = (!known.equations.is_empty())
            .then(|| eliminate(known, Zeal::Forced).or_else(|| eliminate_harder(known)))
            .flatten()
        else {
            return smallest;
        };
        match simplified(smaller.clone()) {
            Some(simple) => smallest = Some(simple),
            None => return Some(smaller),
        }
    }
}

/// The case with an equation cleared of denominators, or solved as a quadratic, if an unknown can then be removed.
pub fn eliminate_harder(case: &Case) -> Option<Case> {
    let mut normaliser = case.normaliser();
    let mut cleared = case.clone();
    for equation in &mut cleared.equations {
        let mut poles = equation.least_powers();
        poles.retain(|(base, exponent)| {
            exponent.is_negative()
                && exponent.as_integer().is_some()
                && !normaliser.signs(base).has(Sign::Zero)
        });
        let numerator = Formula::combination(Vec::from_iter(
            equation
                .divided_by(&poles)
                .terms()
                .into_iter()
                .map(|(term, factor)| (normaliser.expand(&term), factor)),
        ));
        if poles.len() <= 3 && numerator.terms().len() <= MAX_CLEARED_TERMS {
            *equation = numerator;
        }
    }
    eliminate(&cleared, Zeal::Forced).or_else(|| {
        let (index, unknown, root) =
            cleared
                .equations
                .iter()
                .enumerate()
                .find_map(|(index, equation)| {
                    groups(equation).into_iter().find_map(|(unknown, groups)| {
                        let [(_, c), (one, b), (two, a)] = <[_; 3]>::try_from(groups).ok()?;
                        let [a, b, c] = [a, b, c].map(Formula::combination);
                        let (leading, constant) = (normaliser.signs(&a), normaliser.signs(&c));
                        // The roots have opposite signs, so just one is wanted.
                        let has_one_root = one.is_one()
                            && two == 2.into()
                            && leading * constant == Signs::NEGATIVE
                            && case.unknowns[&unknown].is_within(Signs::NONNEGATIVE);
                        let radical = (b.pow(2) - Formula::from(4) * &a * c).sqrt();
                        has_one_root.then(|| {
                            (
                                index,
                                unknown,
                                (if leading == Signs::POSITIVE {
                                    radical
                                } else {
                                    -radical
                                } - b)
                                    / (&a + &a),
                            )
                        })
                    })
                })?;
        cleared.equations.remove(index);
        cleared.unknowns.insert(unknown, Signs::ANY);
        cleared.assign(vec![(unknown, root)]);
        Some(cleared)
    })
}
