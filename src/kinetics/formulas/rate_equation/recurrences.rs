//! The order in which the residues of monomials follow from one another.
//!
//! Each binomial step recurrences the residues of two monomials of one degree to one of lower degree. So the
//! monomials of a degree form a graph, in which a spanning tree and one unbalanced cycle settle each component.

use std::collections::HashMap;

use crate::algebra::arith::PrimeField;
use crate::algebra::poly::Polynomial;
use crate::control::checkpoint;

/// Beyond this many monomials a probe takes seconds, and a Groebner basis is the better way.
const MAX_MONOMIALS: usize = 400_000;

type Exponents = Vec<u32>;

/// One step, times a monomial `base`. Its terms are the monomials `ends`; an irreversible step has
/// the same twice, once with the coefficient 0.
#[derive(Clone, Copy)]
pub struct Recurrence {
    pub step: usize,
    pub base: usize,
    pub ends: [usize; 2],
}

pub struct Tree {
    pub root: usize,
    /// Each recurrence gives the end of this number from the other.
    pub branches: Vec<(Recurrence, usize)>,
    /// `None` for the socle, whose scale is set by the residue of the Jacobian.
    pub closing: Option<Recurrence>,
}

/// The monomials up to a degree.
pub struct Monomials {
    list: Vec<Exponents>,
    numbers: HashMap<Exponents, usize>,
    pub starts: Vec<usize>,
    pub multiples: Vec<Vec<usize>>,
}

impl Monomials {
    pub fn new(unknowns: usize, degree: usize) -> Option<Self> {
        let one = vec![0; unknowns];
        let mut all = Self {
            numbers: HashMap::from([(one.clone(), 0)]),
            list: vec![one],
            starts: vec![0, 1],
            multiples: Vec::new(),
        };
        for lower in 0..degree {
            for index in all.starts[lower]..all.starts[lower + 1] {
                checkpoint();
                let multiple = |unknown: usize| {
                    let mut exponents = all.list[index].clone();
                    exponents[unknown] += 1;
                    *all.numbers
                        .entry(exponents)
                        .or_insert_with_key(|exponents| {
                            all.list.push(exponents.clone());
                            all.list.len() - 1
                        })
                };
                let multiples = (0..unknowns).map(multiple).collect();
                all.multiples.push(multiples);
            }
            all.starts
                .push(Some(all.list.len()).filter(|count| *count <= MAX_MONOMIALS)?);
        }
        Some(all)
    }

    pub fn times(&self, index: usize, powers: &[(usize, u32)]) -> usize {
        powers
            .iter()
            .flat_map(|&(unknown, exponent)| (0..exponent).map(move |_| unknown))
            .fold(index, |index, unknown| self.multiples[index][unknown])
    }

    fn of_degree(&self, degree: usize) -> std::ops::Range<usize> {
        self.starts[degree]..self.starts[degree + 1]
    }
}

pub struct Binomial {
    powers: [Vec<(usize, u32)>; 2],
    pub coefficients: [Polynomial; 2],
    pub degree: usize,
}

impl Binomial {
    pub fn new(form: &Polynomial, unknowns: usize) -> Option<Self> {
        let mut terms = form.collect_by(|variable| variable < unknowns);
        if let [(only, _)] = &terms[..] {
            terms.push((only.clone(), Polynomial::zero()));
        }
        let [(first, a), (second, b)] = <[_; 2]>::try_from(terms).ok()?;
        let [degree, other] =
            [&first, &second].map(|powers| powers.iter().map(|power| power.1 as usize).sum());
        (degree == other && degree > 0).then_some(Self {
            powers: [first, second],
            coefficients: [a, b],
            degree,
        })
    }
}

/// The trees of one degree. `values` are the steps' coefficients at a random point.
pub fn trees(
    monomials: &Monomials,
    degree: usize,
    binomials: &[Binomial],
    field: PrimeField,
    values: &[u64],
) -> Vec<Tree> {
    let span = monomials.of_degree(degree);
    let mut recurrences: Vec<Vec<Recurrence>> = vec![Vec::new(); span.len()];
    for (step, binomial) in binomials
        .iter()
        .enumerate()
        .filter(|(_, binomial)| binomial.degree <= degree)
    {
        for base in monomials.of_degree(degree - binomial.degree) {
            let ends = binomial
                .powers
                .each_ref()
                .map(|powers| monomials.times(base, powers));
            ends.iter().for_each(|end| {
                recurrences[end - span.start].push(Recurrence { step, base, ends })
            });
        }
    }
    let (mut gains, mut trees) = (vec![0; span.len()], Vec::new());
    for root in span.clone() {
        if gains[root - span.start] != 0 {
            continue;
        }
        gains[root - span.start] = 1;
        let (mut tree, mut waiting) = (
            Tree {
                root,
                branches: Vec::new(),
                closing: None,
            },
            vec![root],
        );
        while let Some(monomial) = waiting.pop() {
            checkpoint();
            for &recurrence in &recurrences[monomial - span.start] {
                let terms = [0, 1].map(|side| {
                    field.mul(
                        values[3 * recurrence.step + side],
                        gains[recurrence.ends[side] - span.start],
                    )
                });
                if let Some(side) =
                    (0..2).find(|&side| gains[recurrence.ends[side] - span.start] == 0)
                {
                    gains[recurrence.ends[side] - span.start] = field
                        .divide(
                            field.neg(terms[1 - side]),
                            values[3 * recurrence.step + side],
                        )
                        .unwrap_or(1);
                    tree.branches.push((recurrence, side));
                    waiting.push(recurrence.ends[side]);
                } else if field.add(terms[0], terms[1]) != 0 {
                    tree.closing.get_or_insert(recurrence);
                }
            }
        }
        trees.push(tree);
    }
    trees
}
