//! The roots of a polynomial as series in a parameter: Duval, "Rational Puiseux expansions".
//!
//! Each edge of the Newton polygon and each root of its characteristic polynomial give a change of
//! variables that needs no root of that root, so conjugate series are computed once. When a root
//! is simple, Newton's iteration doubles its terms. Radicals enter only at the end, to undo the
//! scaling of the parameter.

use super::newton_polygon::{Edge, edges};
use super::{Centre, Series, Term, first_left_out};
use crate::algebra::arith::{GcdDomain, Rational, Ring};
use crate::algebra::poly::{Univariate, UnivariateRing};
use crate::control::{Error, Result, checkpoint};
use crate::symbolic::expression::solving::{irreducible_factors, roots_of_irreducible};
use crate::symbolic::expression::{Atom, Expression, Expressions, Symbol};

const RING: UnivariateRing<Expressions> = UnivariateRing(Expressions);

/// Arithmetic on `RootOf` is canonical, and on Cardano's radicals it is not.
const MAX_RADICAL_DEGREE: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Branches {
    OnePerClass,
    All,
}

/// The coefficients of the powers of the unknown, as polynomials in the parameter.
type Curve = Univariate<Univariate<Expression>>;

/// The original variables in the present `T` and `X`: `t = scale*T^ramification` and
/// `x = known(T) + weight*T^shift*X`.
#[derive(Clone)]
struct Chart {
    scale: Expression,
    ramification: i64,
    known: Vec<(i64, Expression)>,
    weight: Expression,
    shift: i64,
    /// With the input's coefficients, these generate the field so far.
    generators: Vec<Expression>,
}

struct Expansion<'a> {
    centre: &'a Centre,
    order: &'a Rational,
    branches: Branches,
    found: Vec<Series>,
}

/// The roots in `unknown` of `polynomial`, with the terms of exponent below `order`.
pub fn puiseux(
    polynomial: &Expression,
    centre: &Centre,
    unknown: &Symbol,
    order: &Rational,
    branches: Branches,
) -> Result<Vec<Series>> {
    if polynomial.is_zero() {
        return Err(Error::invalid(
            "every series is a root of the zero polynomial",
        ));
    }
    polynomial.coefficients_in(unknown)?;
    let local = centre.localise(&polynomial.exact())?.numerator();
    let chart = Chart {
        scale: Expression::one(),
        ramification: 1,
        known: Vec::new(),
        weight: Expression::one(),
        shift: 0,
        generators: vec![local.clone()],
    };
    let mut all = Vec::new();
    for factor in local.factors_over(&[])? {
        let coefficients = factor.base.coefficients_in(unknown)?.into_iter();
        let coefficients =
            coefficients.map(|part| part.coefficients_in(&centre.variable).map(Univariate::new));
        let mut expansion = Expansion {
            centre,
            order,
            branches,
            found: Vec::new(),
        };
        expansion.split(&coefficients.collect::<Result<Curve>>()?, &chart)?;
        let copies = if branches == Branches::All {
            factor.multiplicity as usize
        } else {
            1
        };
        all.extend(
            expansion
                .found
                .into_iter()
                .flat_map(|series| std::iter::repeat_n(series, copies)),
        );
    }
    Ok(all)
}

impl Expansion<'_> {
    /// Follows every root of `curve`; after the first step, those that vanish with `T`.
    fn split(&mut self, curve: &Curve, chart: &Chart) -> Result<()> {
        checkpoint();
        let is_first = chart.known.is_empty();
        let valuations: Vec<Option<usize>> = curve
            .coefficients()
            .iter()
            .map(Univariate::valuation)
            .collect();
        if !is_first && valuations[1] == Some(0) {
            let length =
                (first_left_out(self.order, chart.ramification)? - chart.shift).max(0) as usize;
            let root = simple_root(curve, length).into_coefficients().into_iter();
            let rest = root
                .zip(chart.shift..)
                .map(|(value, exponent)| (exponent, value * &chart.weight));
            return self.emit(chart, rest.collect());
        }
        for _ in 0..curve.valuation().unwrap_or(0) {
            self.emit(chart, Vec::new())?;
        }
        let heights: Vec<Option<Rational>> = valuations
            .iter()
            .map(|value| value.map(Rational::from))
            .collect();
        for edge in edges(&heights)
            .iter()
            .rev()
            .filter(|edge| is_first || edge.exponent.is_positive())
        {
            let step = Step::new(edge, valuations[edge.first].unwrap_or(0));
            for root in self.characteristic_roots(&step.characteristic(curve, edge), chart)? {
                self.split(&step.transform(curve, &root), &step.advance(chart, &root))?;
            }
        }
        Ok(())
    }

    /// Distinct roots: all, or one of each irreducible factor.
    fn characteristic_roots(
        &self,
        polynomial: &Univariate<Expression>,
        chart: &Chart,
    ) -> Result<Vec<Expression>> {
        // Factoring does not see the equations of such atoms, so no root may stand for another.
        let is_bound = |atom: &Atom| atom.is_algebraic() && !atom.is_algebraic_number();
        let is_opaque = chart
            .generators
            .iter()
            .flat_map(Expression::atoms)
            .any(is_bound);
        let repeated = match is_opaque {
            true => RING.gcd(polynomial, &RING.derivative(polynomial)),
            false => RING.one(),
        };
        let mut roots = Vec::new();
        for factor in
            irreducible_factors(&RING.div_rem(polynomial, &repeated).0, &chart.generators)?
        {
            let conjugates = roots_of_irreducible(&factor.base, MAX_RADICAL_DEGREE)?;
            let count = if is_opaque || self.branches == Branches::All {
                conjugates.len()
            } else {
                1
            };
            roots.extend(conjugates.into_iter().take(count));
        }
        Ok(roots)
    }

    fn emit(&mut self, chart: &Chart, rest: Vec<(i64, Expression)>) -> Result<()> {
        let degree = chart.ramification as u32;
        let roots = match self.branches {
            Branches::All => chart.scale.all_roots(degree)?,
            Branches::OnePerClass => vec![chart.scale.some_root(degree)?],
        };
        // The inverse of each root, written with no radical below the line.
        for root in roots
            .iter()
            .map(|root| root.pow(chart.ramification - 1) / &chart.scale)
        {
            let terms = chart
                .known
                .iter()
                .chain(&rest)
                .filter(|term| !term.1.is_zero());
            let terms = terms.map(|(exponent, coefficient)| Term {
                exponent: Rational::new(*exponent, chart.ramification),
                coefficient: coefficient * root.pow(*exponent),
            });
            self.found.push(Series::new(self.centre, terms, self.order));
        }
        Ok(())
    }
}

/// The substitution `T = root^v * T'^q`, `X = T'^m * (root^u + X')` for an edge of exponent `m/q`,
/// where `u*q - v*m = 1`. It makes the curve divisible by `T'^level`.
struct Step {
    m: i64,
    q: i64,
    u: i64,
    v: i64,
    level: i64,
}

impl Step {
    fn new(edge: &Edge, first_valuation: usize) -> Self {
        let [m, q] = [edge.exponent.numerator(), edge.exponent.denominator()]
            .map(|part| part.to_i64().unwrap_or(1));
        let v = (0..q).find(|v| (1 + v * m) % q == 0).unwrap_or(0);
        Self {
            m,
            q,
            u: (1 + v * m) / q,
            v,
            level: q * first_valuation as i64 + m * edge.first as i64,
        }
    }

    fn characteristic(&self, curve: &Curve, edge: &Edge) -> Univariate<Expression> {
        let on_edge = |degree: usize| {
            let exponent = (self.level - self.m * degree as i64) / self.q;
            curve.coefficients()[degree].coefficient(exponent as usize)
        };
        (edge.first..=edge.last)
            .step_by(self.q as usize)
            .map(on_edge)
            .collect()
    }

    fn transform(&self, curve: &Curve, root: &Expression) -> Curve {
        let scaled = curve.coefficients().iter().zip(0..).map(|(part, degree)| {
            let mut coefficients = Vec::new();
            for (value, exponent) in part
                .coefficients()
                .iter()
                .zip(0..)
                .filter(|term| !term.0.is_zero())
            {
                coefficients.resize(
                    (self.q * exponent + self.m * degree - self.level) as usize,
                    Expression::zero(),
                );
                coefficients.push(value * root.pow(self.v * exponent));
            }
            Univariate::new(coefficients)
        });
        let shift = Univariate::new(vec![Univariate::constant(root.pow(self.u)), RING.one()]);
        UnivariateRing(RING).compose(&scaled.collect(), &shift)
    }

    fn advance(&self, chart: &Chart, root: &Expression) -> Chart {
        let rescaled = |value: &Expression, exponent: i64| value * root.pow(self.v * exponent);
        let (weight, shift) = (
            rescaled(&chart.weight, chart.shift),
            chart.shift * self.q + self.m,
        );
        let known = chart
            .known
            .iter()
            .map(|(exponent, value)| (exponent * self.q, rescaled(value, *exponent)));
        Chart {
            scale: rescaled(&chart.scale, chart.ramification),
            ramification: chart.ramification * self.q,
            known: known.chain([(shift, &weight * root.pow(self.u))]).collect(),
            weight,
            shift,
            generators: chart.generators.iter().chain([root]).cloned().collect(),
        }
    }
}

/// The first `length` terms of the simple root of `curve` that vanishes with the parameter.
fn simple_root(curve: &Curve, length: usize) -> Univariate<Expression> {
    let slope = UnivariateRing(RING).derivative(curve);
    let (mut root, mut right) = (Univariate::zero(), 1);
    while right < length {
        right = length.min(2 * right);
        let at_root = |polynomial: &Curve| {
            let falling = polynomial.coefficients().iter().rev();
            falling.fold(RING.zero(), |sum, part| {
                RING.add(&RING.mul(&sum, &root), part).truncated(right)
            })
        };
        let correction = RING.mul(
            &at_root(curve),
            &RING.inverse_series(&at_root(&slope), right),
        );
        root = RING.sub(&root, &correction.truncated(right));
    }
    root
}
