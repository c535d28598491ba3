//! The determinant of the Jacobian within a stoichiometric class, as a polynomial in positive
//! unknowns, and the signs that it takes.
//!
//! Over all states it decides injectivity: Craciun and Feinberg, "Multiple equilibria in complex
//! chemical reaction networks I". Over the steady states, in Clarke's convex parameters, its sign
//! counts them: Conradi, Feliu, Mincheva and Wiuf, "Identifying parameter regions for multistationarity".

use std::collections::BTreeMap;

use super::complexes::{ComplexGraph, Kinetics, evident_sign};
use crate::algebra::arith::{Integer, Rational, Sign};
use crate::algebra::linalg::Matrix;
use crate::algebra::poly::Polynomial;
use crate::control::{Random, Result, checkpoint};
use crate::geometry::polytope::{separating_direction, support};
use crate::kinetics::network::Sparse;
use crate::symbolic::expression::Symbol;

/// The expansion of a determinant is given up when its minors hold more terms than this.
const MAX_TERMS: usize = 300_000;

/// Each vertex of a Newton polytope costs an exact linear program with a row for every term.
const MAX_POLYTOPE_TERMS: usize = 1500;
const MAX_VERTICES_TRIED: usize = 12;

/// The derivative of an arrow's rate in a species, up to a positive factor common to all.
struct Slope {
    arrow: usize,
    species: usize,
    value: Polynomial,
}

/// Minus the Jacobian, with a conservation law in the row of each dependent species. The determinant
/// is positive at a stable state.
pub struct SignMatrix {
    matrix: Matrix<Polynomial>,
    pub unknowns: usize,
}

fn cleared(row: &Sparse, multiple: &Integer) -> Vec<(usize, Integer)> {
    row.iter()
        .map(|(index, value)| (*index, value.numerator_over(multiple)))
        .collect()
}

fn common_denominator<'a>(rows: impl IntoIterator<Item = &'a Sparse>) -> Integer {
    Rational::common_denominator(rows.into_iter().flatten().map(|entry| &entry.1))
}

/// Unknown `i` is the inverse of the amount of species `i`.
fn mass_action_slopes(
    graph: &ComplexGraph,
    arrow: usize,
    rate: &Polynomial,
) -> impl Iterator<Item = Slope> {
    let orders = cleared(
        &graph.complexes[graph.arrows[arrow].source],
        &common_denominator(&graph.complexes),
    );
    orders.into_iter().map(move |(species, order)| Slope {
        arrow,
        species,
        value: rate * &Polynomial::term(order, &[(species, 1)]),
    })
}

impl SignMatrix {
    fn new(graph: &ComplexGraph, slopes: Vec<Slope>, unknowns: usize) -> Self {
        let size = graph.species_count();
        let echelon = graph.reaction_vectors(&graph.arrows).echelon();
        let multiple = common_denominator(graph.complexes.iter().chain(&echelon.rows));
        let mut matrix: Matrix<Polynomial> = Matrix::zero(size, size);
        for Slope {
            arrow,
            species,
            value,
        } in slopes
        {
            for (changed, change) in
                cleared(&graph.reaction_vector(&graph.arrows[arrow]), &multiple)
            {
                if echelon.pivots.binary_search(&changed).is_ok() {
                    matrix[(changed, species)] =
                        &matrix[(changed, species)] - &value.scale(&change);
                }
            }
        }
        for dependent in (0..size).filter(|species| echelon.pivots.binary_search(species).is_err())
        {
            matrix[(dependent, dependent)] = Polynomial::constant(multiple.clone());
        }
        for (row, &pivot) in echelon.rows.iter().zip(&echelon.pivots) {
            for (dependent, weight) in cleared(row, &multiple)
                .into_iter()
                .filter(|entry| entry.0 != pivot)
            {
                matrix[(dependent, pivot)] = Polynomial::constant(-weight);
            }
        }
        Self { matrix, unknowns }
    }

    /// At all positive states and constants. Of a rate law only the signs of its slopes are used.
    pub fn everywhere(graph: &ComplexGraph, species: &[Symbol]) -> Result<Self> {
        let (mut slopes, mut unknowns) = (Vec::new(), species.len());
        let mut fresh = || {
            unknowns += 1;
            Polynomial::variable(unknowns - 1)
        };
        for (arrow, kinetics) in graph.arrows.iter().map(|arrow| &arrow.kinetics).enumerate() {
            match kinetics {
                Kinetics::MassAction(_) if graph.is_mass_action() => {
                    slopes.extend(mass_action_slopes(graph, arrow, &fresh()))
                }
                Kinetics::MassAction(_) => {
                    let reactants = &graph.complexes[graph.arrows[arrow].source];
                    slopes.extend(reactants.iter().map(|&(species, _)| Slope {
                        arrow,
                        species,
                        value: fresh(),
                    }));
                }
                Kinetics::Law(rate) => {
                    for (species, name) in species
                        .iter()
                        .enumerate()
                        .filter(|(_, name)| rate.depends_on(name))
                    {
                        // A jump has no slope, but breaks the argument as a slope of either sign does.
                        let is_smooth = evident_sign(&rate.denominator()).is_some()
                            && rate
                                .numerator()
                                .terms()
                                .iter()
                                .all(|term| evident_sign(term).is_some());
                        let value = match is_smooth
                            .then(|| rate.derivative(name))
                            .transpose()?
                            .as_ref()
                            .and_then(evident_sign)
                        {
                            Some(Sign::Positive) => fresh(),
                            Some(Sign::Negative) => -fresh(),
                            _ => fresh() - fresh(),
                        };
                        slopes.push(Slope {
                            arrow,
                            species,
                            value,
                        });
                    }
                }
                Kinetics::Reverse => {}
            }
        }
        Ok(Self::new(graph, slopes, unknowns))
    }

    /// At the positive steady states of mass action, whose rates are combinations of the `currents`.
    /// The weights of the currents are the unknowns after the species.
    pub fn at_steady_states(graph: &ComplexGraph, currents: &[Sparse]) -> Self {
        let (first, multiple) = (graph.species_count(), common_denominator(currents));
        let mut rates = vec![Polynomial::zero(); graph.arrows.len()];
        for (index, current) in currents.iter().enumerate() {
            for (arrow, share) in cleared(current, &multiple) {
                rates[arrow] = &rates[arrow] + &Polynomial::term(share, &[(first + index, 1)]);
            }
        }
        let slopes = rates
            .iter()
            .enumerate()
            .flat_map(|(arrow, rate)| mass_action_slopes(graph, arrow, rate));
        Self::new(graph, slopes.collect(), first + currents.len())
    }

    pub fn sign_at(&self, point: &[Rational]) -> Sign {
        self.matrix
            .map(|entry| entry.evaluate(point))
            .determinant()
            .sign()
    }

    /// Round numbers within so many decades of 1.
    pub fn random_point(&self, decades: i64, random: &mut Random) -> Vec<Rational> {
        (0..self.unknowns)
            .map(|_| round_number(decades, random))
            .collect()
    }

    /// By minors of the first columns, each computed once. None if they grow too large.
    pub fn determinant(&self) -> Option<Polynomial> {
        let size = self.matrix.rows();
        let last_use = |row: usize| {
            self.matrix
                .row(row)
                .iter()
                .rposition(|entry| !entry.is_zero())
        };
        let last_uses: Vec<_> = (0..size).map(last_use).collect();
        let mut minors = BTreeMap::from([(vec![false; size], Polynomial::one())]);
        for column in 0..size {
            let (mut larger, mut terms) = (BTreeMap::<Vec<bool>, Polynomial>::new(), 0);
            for (used, minor) in &minors {
                checkpoint();
                for row in
                    (0..size).filter(|&row| !used[row] && !self.matrix[(row, column)].is_zero())
                {
                    let mut rows = used.clone();
                    rows[row] = true;
                    if (0..size).any(|other| !rows[other] && last_uses[other] <= Some(column)) {
                        continue;
                    }
                    let term = minor * &self.matrix[(row, column)];
                    let is_odd = used[row..].iter().filter(|&&later| later).count() % 2 == 1;
                    let sum = larger.entry(rows).or_default();
                    terms -= sum.term_count();
                    *sum = if is_odd { &*sum - &term } else { &*sum + &term };
                    terms += sum.term_count();
                    if terms > MAX_TERMS {
                        return None;
                    }
                }
            }
            larger.retain(|_, minor| !minor.is_zero());
            minors = larger;
        }
        Some(minors.into_values().next().unwrap_or_default())
    }
}

/// One, two or five times a power of ten.
pub fn round_number(decades: i64, random: &mut Random) -> Rational {
    Rational::from([1, 2, 5][random.index(3)])
        * Rational::from(10).pow(random.range(-decades..=decades))
}

/// A positive point where the polynomial has this sign: far along a direction that exposes a vertex
/// of the Newton polytope whose coefficient has it.
pub fn point_from_polytope(
    polynomial: &Polynomial,
    unknowns: usize,
    sign: Sign,
) -> Option<Vec<Rational>> {
    if polynomial.term_count() > MAX_POLYTOPE_TERMS {
        return None;
    }
    let exponents: Vec<Vec<i64>> = support(polynomial, unknowns);
    let signed = polynomial
        .terms()
        .filter(|(_, coefficient)| coefficient.sign() == sign);
    let direction = signed.take(MAX_VERTICES_TRIED).find_map(|(monomial, _)| {
        let own: Vec<i64> = monomial
            .exponents(unknowns)
            .into_iter()
            .map(i64::from)
            .collect();
        separating_direction(
            &exponents,
            exponents.iter().position(|point| *point == own)?,
        )
    })?;
    let multiple = Rational::common_denominator(&direction);
    let direction = direction
        .iter()
        .map(|slope| slope.numerator_over(&multiple).to_i64());
    let direction = direction.collect::<Option<Vec<_>>>()?;
    let mut points = (1..).map(|step| {
        direction
            .iter()
            .map(|slope| Rational::from(2).pow(slope * step))
            .collect::<Vec<_>>()
    });
    points.find(|point| polynomial.evaluate(point).sign() == sign)
}
