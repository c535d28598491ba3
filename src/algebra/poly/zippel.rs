//! Recovers divisors of polynomials over a large finite field, one variable after another.
//!
//! Once all later variables have random values, the terms that a divisor shows are with high probability
//! all that it has in the earlier ones: Zippel, "Probabilistic algorithms for sparse polynomials". The
//! next variable then takes as many images in it and the main variable as the longest coefficient has
//! terms. Each image is scaled to agree with the stage before, so that no leading coefficient need be
//! known: Chen and Monagan, "A new black box factorization algorithm - the non-monic case".

use std::ops::Range;

use super::nested::Nested;
use super::{Layout, Nodes, Polynomial, Terms, Univariate, UnivariateRing};
use crate::algebra::arith::{Element, Field, FiniteField, GcdDomain, Ring};
use crate::control::{Random, checkpoint, parallel, reserve};

/// By powers of the main variable, with coefficients in the variable of the stage.
pub type Bivariate<E> = Univariate<Univariate<E>>;

/// Terms whose table of powers stays in the first cache.
const TABLE_TERMS: usize = 128;

/// Word operations that a coefficient of a slice costs, to judge whether threads pay.
const CELL_OPERATIONS: usize = 300;

/// Points tried until the monomials have distinct values, which in a small field can take several.
const MAX_DRAWS: usize = 12;

/// One image problem, in the main variable and `variable`.
pub struct Slice<E> {
    pub variable: usize,
    pub inputs: Vec<Bivariate<E>>,
    /// The divisors at the base point's value of `variable`.
    pub divisors: Vec<Univariate<E>>,
}

/// Finds each divisor's image, primitive and up to a constant; `None` if the slice is unlucky.
pub type Solver<'a, E> = &'a (dyn Fn(Slice<E>) -> Option<Vec<Bivariate<E>>> + Sync);

/// A polynomial with ever more of its last variables at the base point.
pub struct Restrictions<E> {
    nested: Nested,
    /// For each variable, the coefficients while it is the last one left.
    coefficients: Vec<Vec<E>>,
}

impl<E: Element> Restrictions<E> {
    /// `base` has a value for each variable; that of the main variable 0 is not used.
    pub fn new(ring: &impl Ring<Element = E>, polynomial: &Polynomial<E>, base: &[E]) -> Self {
        let nested = Nested::new(polynomial, base.len());
        let mut coefficients = vec![Vec::new(); base.len()];
        coefficients[base.len() - 1] = polynomial.coefficients().to_vec();
        for variable in (1..base.len()).rev() {
            let powers = nested.powers(ring, variable, &base[variable]);
            coefficients[variable - 1] =
                nested.collapse(ring, variable, &coefficients[variable], &powers);
        }
        Self {
            nested,
            coefficients,
        }
    }

    pub fn univariate(&self) -> Univariate<E> {
        self.nested.univariate(&self.coefficients[0])
    }
}

/// The coefficient of one monomial of the slices, in each of them.
struct Cell<E> {
    exponents: [usize; 2],
    values: Vec<E>,
}

/// For each k in `1..=count`, the sum of `coefficient * ratio^k` over some terms. Baby steps and giant
/// steps turn most of the products into sums of products.
fn power_sums<R: Ring>(
    ring: &R,
    terms: &[usize],
    coefficients: &[R::Element],
    ratios: &[R::Element],
    count: usize,
) -> Vec<R::Element> {
    let mut sums = vec![ring.zero(); count];
    let steps = count.isqrt();
    let mut table = Vec::with_capacity(steps * terms.len().min(TABLE_TERMS));
    for terms in terms.chunks(TABLE_TERMS) {
        checkpoint();
        table.clear();
        table.extend(terms.iter().map(|&term| ratios[term].clone()));
        for _ in 1..steps {
            let previous = table.len() - terms.len();
            (0..terms.len())
                .for_each(|index| table.push(ring.mul(&table[previous + index], &table[index])));
        }
        let mut giants: Vec<R::Element> = terms
            .iter()
            .map(|&term| coefficients[term].clone())
            .collect();
        for (round, sums) in sums.chunks_mut(steps).enumerate() {
            if round > 0 {
                let strides = &table[table.len() - terms.len()..];
                giants
                    .iter_mut()
                    .zip(strides)
                    .for_each(|(giant, stride)| *giant = ring.mul(giant, stride));
            }
            for (sum, babies) in sums.iter_mut().zip(table.chunks(terms.len())) {
                ring.add_assign(sum, &ring.sum_of_products(giants.iter().zip(babies)));
            }
        }
    }
    sums
}

/// The slices at the powers `1..=count` of a point in the variables between the main one and the last.
fn cells<R: Ring>(
    ring: &R,
    nested: &Nested,
    coefficients: &[R::Element],
    point: &[R::Element],
    count: usize,
) -> Vec<Cell<R::Element>> {
    let last = point.len() - 1;
    let ratios = nested.monomial_values(ring, point);
    let mut mains: Vec<usize> = nested.exponents(0).collect();
    for variable in 1..=last {
        mains = nested
            .parents(variable)
            .map(|parent| mains[parent])
            .collect();
    }
    let mut groups: Vec<([usize; 2], Vec<usize>)> = Vec::new();
    let mut terms = nested.exponents(last).enumerate();
    for run in mains.chunk_by(|a, b| a == b) {
        let mut lists: Vec<Vec<usize>> = Vec::new();
        for (term, exponent) in terms.by_ref().take(run.len()) {
            lists.resize(lists.len().max(exponent + 1), Vec::new());
            lists[exponent].push(term);
        }
        let lists = lists
            .into_iter()
            .enumerate()
            .rev()
            .filter(|list| !list.1.is_empty());
        groups.extend(lists.map(|(exponent, terms)| ([run[0], exponent], terms)));
    }
    reserve(groups.len() * count * size_of::<R::Element>());
    parallel::map_sized(groups.len(), coefficients.len() * count, |index| {
        let (exponents, terms) = &groups[index];
        Cell {
            exponents: *exponents,
            values: power_sums(ring, terms, coefficients, &ratios, count),
        }
    })
}

/// From cells whose exponents fall.
fn slice<E: Element>(cells: &[Cell<E>], index: usize) -> Bivariate<E> {
    let mut rows = vec![Univariate::zero(); cells.first().map_or(0, |top| top.exponents[0] + 1)];
    for run in cells.chunk_by(|a, b| a.exponents[0] == b.exponents[0]) {
        let mut row = vec![E::default(); run[0].exponents[1] + 1];
        run.iter()
            .for_each(|cell| row[cell.exponents[1]] = cell.values[index].clone());
        rows[run[0].exponents[0]] = Univariate::new(row);
    }
    Univariate::new(rows)
}

/// Without the gcd of its coefficients.
pub fn primitive_part<F: Field>(
    ring: &UnivariateRing<F>,
    a: Bivariate<F::Element>,
) -> Bivariate<F::Element> {
    let mut rows = a.coefficients().iter().rev();
    let mut content = rows.next().cloned().unwrap_or_default();
    while let Some(row) = rows.next().filter(|_| !content.is_constant()) {
        content = ring.gcd(row, &content);
    }
    if content.is_constant() {
        a
    } else {
        a.map(|row| ring.exact_quotient(row, &content))
    }
}

/// The divisors of the inputs, primitive in variable 0, that become `divisors` at the base point.
/// `None` if a random choice is seen to be unlucky; the result is right with high probability.
pub fn recover<F: FiniteField>(
    field: &F,
    inputs: &[Restrictions<F::Element>],
    base: &[F::Element],
    divisors: &[Univariate<F::Element>],
    solver: Solver<F::Element>,
    random: &mut Random,
) -> Option<Vec<Polynomial<F::Element>>> {
    let ring = UnivariateRing(field.clone());
    let mut known: Vec<_> = divisors
        .iter()
        .map(|divisor| Polynomial::from_univariate(divisor, 0))
        .collect();
    for (variable, value) in base.iter().enumerate().skip(1) {
        let trees: Vec<Nested> = known
            .iter()
            .map(|divisor| Nested::new(divisor, variable + 1))
            .collect();
        let draw = |_| {
            let mut point = vec![field.one(); variable + 1];
            point[1..variable].fill_with(|| field.random(random));
            let support = |(divisor, tree): (_, &Nested)| {
                Support::new(field, divisor, &tree.monomial_values(field, &point))
            };
            let supports: Vec<Support<F>> = known
                .iter()
                .zip(&trees)
                .map(support)
                .collect::<Option<_>>()?;
            Some((point, supports))
        };
        let (point, supports) = (0..MAX_DRAWS).find_map(draw)?;
        // One slice more than the terms shows whether any term was missed.
        let count = supports.iter().map(Support::longest).max()? + usize::from(variable > 1);
        let sample = |tree: &Nested, coefficients: &[F::Element]| {
            cells(field, tree, coefficients, &point, count)
        };
        let operations = inputs[0].coefficients[variable].len() * (count + variable);
        let input_cells = parallel::map_sized(inputs.len(), operations, |index| {
            sample(&inputs[index].nested, &inputs[index].coefficients[variable])
        });
        let known_cells: Vec<_> = trees
            .iter()
            .zip(&known)
            .map(|(tree, divisor)| sample(tree, divisor.coefficients()))
            .collect();
        let solve = |index: usize| {
            let inputs = input_cells
                .iter()
                .map(|cells| slice(cells, index))
                .collect();
            let starts: Vec<_> = known_cells
                .iter()
                .map(|cells| slice(cells, index).map(|row| row.coefficient(0)))
                .collect();
            let images = solver(Slice {
                variable,
                inputs,
                divisors: starts.clone(),
            })?;
            let scaled = images.iter().zip(&starts).map(|(image, start)| {
                let scale =
                    field.divide(start.leading()?, &ring.evaluate(image.leading()?, value))?;
                (image.length() == start.length()).then(|| image.map(|row| ring.scale(row, &scale)))
            });
            scaled.collect::<Option<Vec<_>>>()
        };
        let images =
            parallel::map_sized(count, count * input_cells[0].len() * CELL_OPERATIONS, solve);
        let images: Vec<_> = images.into_iter().collect::<Option<_>>()?;
        for (index, (divisor, support)) in known.iter_mut().zip(&supports).enumerate() {
            let images: Vec<_> = images.iter().map(|images| &images[index]).collect();
            *divisor = support.extend(field, divisor, variable, &images)?;
        }
    }
    Some(known)
}

/// The values of a divisor's monomials at a point, which differ within each coefficient.
struct Support<F: Field> {
    /// For each falling power of the main variable, its terms and their values.
    groups: Vec<(Range<usize>, Nodes<F>)>,
    inverses: Vec<F::Element>,
}

impl<F: Field> Support<F> {
    fn new(field: &F, divisor: &Polynomial<F::Element>, values: &[F::Element]) -> Option<Self> {
        let mains: Vec<u32> = divisor.exponents(0).collect();
        let group = |main: u32| {
            let terms = mains.partition_point(|&other| other > main)
                ..mains.partition_point(|&other| other >= main);
            Some((terms.clone(), Nodes::new(field, &values[terms])?))
        };
        Some(Self {
            groups: (0..=*mains.first()?)
                .rev()
                .map(group)
                .collect::<Option<_>>()?,
            inverses: field.inverse_all(values)?,
        })
    }

    fn longest(&self) -> usize {
        self.groups
            .iter()
            .map(|(terms, _)| terms.len())
            .max()
            .unwrap_or(0)
    }

    /// The polynomial with the monomials of `divisor`, times powers of `variable`, that has these slices.
    fn extend(
        &self,
        field: &F,
        divisor: &Polynomial<F::Element>,
        variable: usize,
        images: &[&Bivariate<F::Element>],
    ) -> Option<Polynomial<F::Element>> {
        if images
            .iter()
            .any(|image| image.length() != self.groups.len())
        {
            return None;
        }
        // For each term of a group, a polynomial in `variable`.
        let solve = |step: usize| {
            let (terms, nodes) = &self.groups[step];
            let rows = || {
                images
                    .iter()
                    .map(|image| &image.coefficients()[self.groups.len() - 1 - step])
            };
            let mut columns = vec![Vec::new(); terms.len()];
            for exponent in 0..rows().map(Univariate::length).max()? {
                let sums: Vec<F::Element> = rows().map(|row| row.coefficient(exponent)).collect();
                let masses = if sums.len() > terms.len() {
                    nodes.checked_masses(&sums)?
                } else {
                    nodes.masses(&sums)
                };
                let coefficients = masses
                    .iter()
                    .zip(&self.inverses[terms.clone()])
                    .map(|(mass, inverse)| field.mul(mass, inverse));
                columns
                    .iter_mut()
                    .zip(coefficients)
                    .for_each(|(column, coefficient)| column.push(coefficient));
            }
            Some(columns)
        };
        let solved = parallel::map_sized(
            self.groups.len(),
            self.inverses.len() * CELL_OPERATIONS,
            solve,
        );
        let columns = solved.into_iter().collect::<Option<Vec<_>>>()?.concat();
        let exponent = (columns.iter().map(Vec::len).max()? as u64)
            .max(divisor.layout().max_exponent().into());
        let mut terms = Terms::new(Layout::new(variable + 1, exponent));
        for (monomial, column) in divisor.monomials().zip(columns) {
            for (exponent, coefficient) in column.into_iter().enumerate().rev() {
                terms.push(
                    monomial.powers().chain([(variable, exponent as u32)]),
                    coefficient,
                );
            }
        }
        Some(terms.finish_sorted())
    }
}
